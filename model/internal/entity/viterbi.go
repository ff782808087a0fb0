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
	// open has the best path that ends inside an entity of each type: before the word in hand, and after it.
	open []path
	// endings says for each word how the best closed path ends there.
	endings []ending
}

// path packs a score above a rank, which counts down. So max finds the best path without a branch, and
// of two with one score the earlier. An open path's rank is the word at which its entity begins.
type path int64

const (
	rankBits = 20
	maxRank  = 1<<rankBits - 1
	noPath   = path(math.MinInt64 / 2)
)

func (p path) plus(score int16) path { return p + path(score)<<rankBits }
func (p path) ranked(rank int) path  { return (p | maxRank) - path(rank) }
func (p path) rank() int             { return maxRank - int(p&maxRank) }

// ending is the last entity of a path, or else the word outside any.
type ending struct{ first, entityType int }

const noType = -1

// best takes the number of words, and a function that returns a word's score for each class.
func (v *viterbi) best(words int, types []string, scoresOf func(word int) []int16) (entities []document.Span) {
	v.endings = v.endings[:0]
	v.open = slices.Grow(v.open[:0], 2*len(types))[:2*len(types)]
	before, after := v.open[:len(types)], v.open[len(types):]
	for entityType := range before {
		before[entityType] = noPath
	}
	var closed path
	for word := range words {
		scores := scoresOf(word)
		// A closed path's rank is 0 outside an entity, and then has two for each type.
		best, begun := closed.plus(scores[Outside]).ranked(0), closed.ranked(word)
		for entityType, open := range before {
			of := (*[Parts]int16)(scores[Class(entityType, Begin):])
			single, end := closed.plus(of[Single]).ranked(2*entityType+1), open.plus(of[End]).ranked(2*entityType+2)
			best = max(best, single, end)
			after[entityType] = max(open.plus(of[Inside]), begun.plus(of[Begin]))
		}
		last := ending{word, (best.rank()+1)/2 - 1}
		if last.entityType != noType && best.rank()%2 == 0 {
			last.first = before[last.entityType].rank()
		}
		v.endings = append(v.endings, last)
		closed, before, after = best, after, before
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
