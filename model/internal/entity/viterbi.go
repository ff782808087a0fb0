package entity

import (
	"math"
	"slices"

	"github.com/arcstream/arcstream/document"
)

// Part is a word's place in an entity, as in BIOES. Model files depend on the numbers.
type Part int

// The parts, and their number.
const (
	Begin Part = iota
	Inside
	End
	Single
	Parts
)

// Outside is the class of a word that is in no entity.
const Outside = 0

// Class returns the network's class for a part of an entity, given the index of its type.
func Class(entityType int, part Part) int { return 1 + entityType*int(Parts) + int(part) }

// Classes counts those of a network for so many types.
func Classes(types int) int { return Class(types, Begin) }

// viterbi finds the classes with the highest sum of scores, among those that make whole entities.
// The best class of each word alone would often begin one type and end another.
//
//	closed[i]  = max(closed[i-1] + O, closed[i-1] + S(t), open[i-1][t] + E(t))    over all types t
//	open[i][t] = max(closed[i-1] + B(t), open[i-1][t] + I(t))
type viterbi struct {
	// open has the best path that ends inside an entity, for each type.
	open []openEntity
	// endings says for each word how the best closed path ends there.
	endings []ending
}

type openEntity struct {
	score int64
	first int // the word at which it begins
}

// ending is the last entity of a path, or else the word outside any.
type ending struct{ first, entityType int }

const noType = -1

// best takes the number of words, and a function that returns a word's score for each class.
func (v *viterbi) best(words int, types []string, scoresOf func(word int) []int16) (entities []document.Span) {
	v.open, v.endings = v.open[:0], v.endings[:0]
	for range types {
		v.open = append(v.open, openEntity{score: math.MinInt64 / 2})
	}
	var closed int64
	for word := range words {
		scores, before := scoresOf(word), closed
		closed += int64(scores[Outside])
		last := ending{word, noType}
		for entityType := range v.open {
			open, of := &v.open[entityType], scores[Class(entityType, Begin):][:Parts]
			if score := before + int64(of[Single]); score > closed {
				closed, last = score, ending{word, entityType}
			}
			if score := open.score + int64(of[End]); score > closed {
				closed, last = score, ending{open.first, entityType}
			}
			open.score += int64(of[Inside])
			if score := before + int64(of[Begin]); score > open.score {
				*open = openEntity{score, word}
			}
		}
		v.endings = append(v.endings, last)
	}
	for word := words - 1; word >= 0; word = v.endings[word].first - 1 {
		if last := v.endings[word]; last.entityType != noType {
			entities = append(entities,
				document.Span{First: last.first + 1, Last: word + 1, Type: types[last.entityType]})
		}
	}
	slices.Reverse(entities)
	return entities
}
