package reranker

import (
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

// Example is a forest to learn from.
type Example struct {
	rerank.Forest
	gold *conll.PhraseTree
	// matched says which productions add a gold bracket.
	matched []bool
	// oracle is the target, since the forest may lack the gold tree.
	oracle rerank.Derivation
}

// NewExample finds a forest's oracle. The example keeps the forest's memory.
func NewExample(f rerank.Forest, gold *conll.PhraseTree) *Example {
	matched, total := f.Matches(gold.Root)
	return &Example{Forest: f, gold: gold, matched: matched, oracle: f.OracleDerivation(matched, total)}
}

// evaluate is EVALB's score for a derivation.
func (e *Example) evaluate(d rerank.Derivation) conll.BracketScore {
	// The words are the gold tree's own, so they cannot differ.
	score, _ := conll.ScoreBrackets(e.gold, &conll.PhraseTree{Words: e.gold.Words, Root: e.Tree(d)})
	return score
}
