package lexicon

import "strings"

// Frame is a word with one way of taking a clause or an event: "manage" with "to", or "accuse" with "of".
type Frame struct {
	Word string
	// Link is a preposition, or one of the constants.
	Link string
}

// The links that are no prepositions.
const (
	// Finite is for a clause with a tense of its own, and Question for one that asks "whether" or "who".
	Finite   = "that"
	Question = "whether"
	// Infinitive is for one with "to" or without.
	Infinitive = "inf"
	Gerund     = "ing"
	Participle = "ed"
	// Noun is for an object that names an event: "blocked the sale".
	Noun = "noun"
)

// Effect says what follows about a clause from the word that governs it (Karttunen, 1971; Nairn,
// Condoravdi and Karttunen, 2006). Each comment says what holds, and then what holds if the governor is negated.
type Effect uint8

// The effects.
const (
	// Unlisted leaves the clause to the defaults and the model.
	Unlisted Effect = iota
	// Entails: it happened; it did not. "manage to"
	Entails
	// Causes: it happened; it may have. "force to"
	Causes
	// Fails: it did not happen; it did. "fail to"
	Fails
	// Prevents: it did not happen; it may have. "stop from"
	Prevents
	// Presupposes: it happened either way. "regret that"
	Presupposes
	// Reports: it happened, by the subject's account; it may have. "say that"
	Reports
	// Believes is Reports, but often of what has yet to happen or to be shown. "think that"
	Believes
	// Alleges: it may have happened, as the subject says; it may have. "accuse of"
	Alleges
	// Denies: it did not happen, by the subject's account; it may have. "deny that"
	Denies
	// Opens: it may happen; it may, but is negated if it is an infinitive. "want to"
	Opens
)

// Attributes reports whether the governor's subject is the source of the clause.
func (e Effect) Attributes() bool { return e >= Reports && e <= Denies }

// Implication is what a frame says of its clause.
type Implication struct {
	Effect Effect
	// ObjectDoes says that the clause's doer is the governor's object: "fined the firm for polluting".
	ObjectDoes bool
}

// Implications is a language's table of them.
type Implications map[Frame]Implication

// Add enters the frames of a list such as "manage:inf succeed:in,at". forms gives the
// spellings under which a word is looked up.
func (table Implications) Add(implication Implication, list string, forms func(string) []string) {
	for item := range strings.FieldsSeq(list) {
		word, links, _ := strings.Cut(item, ":")
		for link := range strings.SplitSeq(links, ",") {
			table[Frame{word, link}] = implication
			for _, form := range forms(word) {
				if _, taken := table[Frame{form, link}]; !taken {
					table[Frame{form, link}] = implication
				}
			}
		}
	}
}

// NewImplications makes a table for input that has lemmas, from a list for each implication. See [Implications.Add].
// A frame stands in one list at most.
func NewImplications(lists map[Implication]string) Implications {
	table := Implications{}
	for implication, list := range lists {
		table.Add(implication, list, func(string) []string { return nil })
	}
	return table
}
