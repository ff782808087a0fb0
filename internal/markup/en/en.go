// Package en holds the English words by which a hyphen at a line's end is known to belong to its word.
package en

// A compound keeps its hyphen if it starts with one of the first, or ends with one of the second.
// Each is seldom a syllable of a longer word.
const (
	CompoundStarts = `well self half ill twenty thirty forty fifty sixty seventy eighty ninety first third`
	CompoundEnds   = `based known term owned related old year month scale level quality income profit class range
		risk cost tech speed free driven funded backed made called run making effective party wide friendly
		specific efficient intensive oriented sized`
)

// Conjunctions can follow a hyphen that stands for the rest of a compound: "pre- and post-war".
const Conjunctions = `and or to`
