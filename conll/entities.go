package conll

import (
	"io"

	"github.com/arcstream/arcstream/conll/internal/iob"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/internal/evaluate"
)

// ErrNoEntities says that no column of a file marks entities.
var ErrNoEntities = iob.ErrNoEntities

// ReadIOB reads a whole file that has a word on each line, and a column of tags such as B-ORG, as
// CoNLL-2003 and Universal NER do. The tags go into MISC, for [document.Sentence.MarkedEntities].
// The file may be gzipped. It stops at the first bad line.
func ReadIOB(input io.Reader) ([]*Sentence, error) {
	from := source.New(source.Options{MaxWords: DefaultMaxWords, MaxBytes: DefaultMaxBytes})
	from.Open(input, "")
	return iob.Read(&from)
}

// The results of scoring entities.
type (
	// EntityEvaluation holds a [Score] for all entities, and one for each type.
	EntityEvaluation = evaluate.EntityEvaluation
	// TypeScore counts the entities of one type.
	TypeScore = evaluate.TypeScore
)

// EvaluateEntities scores the entities that the sentences mark in MISC. One is right if its type and both
// its ends are. The files must have the same text, but may split it differently into words and sentences.
func EvaluateEntities(gold, predicted []*Sentence) (*EntityEvaluation, error) {
	return evaluate.EvaluateEntities(gold, predicted)
}
