package evaluate

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/document"
)

// EntityEvaluation holds the scores of predicted entities against gold ones.
type EntityEvaluation struct {
	// All counts the entities whose type and ends are right, and Untyped those whose ends are.
	All     Score `json:"all"`
	Untyped Score `json:"untyped"`
	// ByType has the most frequent gold type first.
	ByType []TypeScore `json:"by_type"`
	// BySentence holds each gold sentence's counts, for [Bootstrap].
	BySentence []Score `json:"-"`
}

// TypeScore counts the entities of one type.
type TypeScore struct {
	Type  string `json:"type"`
	Score Score  `json:"score"`
}

// stretch is a part of a corpus's characters.
type stretch struct{ start, end int }

// placedEntity is an entity in a corpus.
type placedEntity struct {
	stretch
	entityType string
}

// EvaluateEntities scores the entities that the sentences mark in MISC.
func EvaluateEntities(gold, predicted []*document.Sentence) (*EntityEvaluation, error) {
	goldText, predictedText := newCorpus(gold), newCorpus(predicted)
	if string(goldText.characters) != string(predictedText.characters) {
		return nil, differentTextError(goldText, predictedText)
	}
	e := &EntityEvaluation{BySentence: make([]Score, len(gold))}
	byType := map[string]Score{}
	add := func(entity placedEntity, score Score) {
		e.All.add(score)
		e.BySentence[goldText.sentenceAt(entity.start)].add(score)
		sum := byType[entity.entityType]
		sum.add(score)
		byType[entity.entityType] = sum
	}
	goldTypes := map[stretch]string{}
	for _, entity := range goldText.entities() {
		goldTypes[entity.stretch] = entity.entityType
		add(entity, Score{Gold: 1})
		e.Untyped.Gold++
	}
	for _, entity := range predictedText.entities() {
		goldType, found := goldTypes[entity.stretch]
		delete(goldTypes, entity.stretch)
		add(entity, Score{Predicted: 1, Correct: count(goldType == entity.entityType)})
		e.Untyped.add(Score{Predicted: 1, Correct: count(found)})
	}
	for name, score := range byType {
		e.ByType = append(e.ByType, TypeScore{name, score})
	}
	slices.SortFunc(e.ByType, func(a, b TypeScore) int {
		return cmp.Or(b.Score.Gold-a.Score.Gold, cmp.Compare(a.Type, b.Type))
	})
	return e, nil
}

func (c *corpus) entities() (all []placedEntity) {
	first := 0
	for _, s := range c.sentences {
		entities, _ := s.MarkedEntities()
		for _, entity := range entities {
			start, end := c.stretchOf(first+entity.First-1).start, c.stretchOf(first+entity.Last-1).end
			all = append(all, placedEntity{stretch{start, end}, entity.Type})
		}
		first += len(s.Words)
	}
	return all
}

// stretchOf places a word. Those that spell a multiword token share it out, so that the
// "Ada" of "Ada's" is the same in a file that has it as a token of its own.
func (c *corpus) stretchOf(index int) stretch {
	word := c.words[index]
	token := stretch{word.start, word.end}
	if !word.inMultiword {
		return token
	}
	first := index
	for first > 0 && c.words[first-1].inMultiword && c.words[first-1].start == token.start {
		first--
	}
	var spelt string
	var own stretch
	for i := first; i < len(c.words) && c.words[i].inMultiword && c.words[i].start == token.start; i++ {
		start := token.start + len(spelt)
		spelt += comparableForm(c.words[i].Form)
		if i == index {
			own = stretch{start, token.start + len(spelt)}
		}
	}
	if spelt != string(c.characters[token.start:token.end]) {
		return token
	}
	return own
}

// sentenceAt returns the index of the sentence that holds a character.
func (c *corpus) sentenceAt(character int) int {
	at, _ := slices.BinarySearchFunc(c.words, character+1, func(w placedWord, end int) int { return w.end - end })
	return c.words[min(at, len(c.words)-1)].sentence
}
