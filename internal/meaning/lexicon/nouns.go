package lexicon

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/linear"
)

// Nominals holds the nouns that name an event, and the words that say who takes part in it.
type Nominals struct {
	EventNouns map[string]EventNoun
	// ObjectMarker and AgentMarker introduce a noun's object and its subject: "of" and "by".
	ObjectMarker, AgentMarker string
	// LightVerbs has the pairs of a verb and a noun in which only the noun says what happened: "make decision".
	LightVerbs map[[2]string]bool
	// NamedByMeans are the event nouns before which another noun is no object: "a rocket attack".
	NamedByMeans Set
	// SupportVerbs have for their subject the doer of their object: "completed the sale", "signed a deal to buy".
	SupportVerbs Set
	// ReceivingVerbs do so only for the Permissions: "won approval to buy", but not "got an offer to buy".
	ReceivingVerbs, Permissions Set
	// PastMarkers introduce an event that has happened, "after the sale", and GoalMarkers one that may not: "for".
	PastMarkers, GoalMarkers Set
	// DoubtfulModifiers say that an event has not: "the proposed sale".
	DoubtfulModifiers Set
	// AllegingModifiers cast doubt on all that is said of their noun: "the alleged bribe that it paid".
	AllegingModifiers Set
	// Portions are parts of something else, which one of the PortionMarkers introduces: "a stake in".
	Portions       Set
	PortionMarkers []string
	// Possessives gives the pronoun that each stands for, as the subject of a noun: "they" for "their".
	Possessives map[string]string
}

// EventNoun is a noun that stands for a verb.
type EventNoun struct {
	Verb string
	Kind EventKind
	// ObjectMarker is a further preposition of its object, or "": "an attack on".
	ObjectMarker string
}

// EventKind says how to read "its N" and "the N of it".
type EventKind uint8

// The kinds.
const (
	// Transitive has the possessor for its subject, and the other for its object: "its sale of the mill".
	Transitive EventKind = iota
	// Intransitive has either for its subject: "its arrival", "the arrival of the train".
	Intransitive
	// Undergone has either for its object, unless there are both: "her arrest".
	Undergone
	// Given is Transitive, but a person or a body after "of" is its subject: "the approval of the board".
	Given
)

// References holds what is needed to find the mention that a pronoun or a description goes back to.
type References struct {
	// Pronouns are those of the third person, by their form in lower case.
	Pronouns map[string]Pronoun
	// ClassOf returns a noun's class, such as [Person], or a place's kind, such as "city", or "".
	ClassOf func(word string) string
	// GenderOf returns that of a given name, or of a noun such as "widow".
	GenderOf func(word string) Gender
	// Titles are those that show a gender: "Mrs".
	Titles map[string]Gender
	// Descriptions has the nouns that can stand for a named organisation or place, with
	// their kind. Two nouns of one kind can stand for the same thing: "company" and "firm".
	Descriptions map[string]Description
	// NearKinds has the pairs of a noun's kind and a name's that can go together: a "company" may be a "bank".
	NearKinds map[[2]string]bool
	// OtherOnes are the adjectives by which a description is of another thing: "the new company".
	OtherOnes Set
	// NameKinds gives the kind that a word in a name shows: "Ltd".
	NameKinds map[string]string
	// LegalForms are the words that a firm's name has only in full: "Inc".
	LegalForms Set
	// Generations are those that follow a surname: "Jr".
	Generations Set
	// DefiniteWords are the determiners of a description: "the".
	DefiniteWords Set
	// Impersonals are the predicates whose subject "it" refers to nothing: those of weather and time.
	Impersonals Set
	// Ranker scores the mentions.
	Ranker linear.Model
}

// The classes that the rules know. A language may have more, for its Ranker.
const (
	Person   = "person"
	Group    = "group"
	Location = "location"
)

// Description is a noun that can stand for a name.
type Description struct {
	// Class is [Group] or [Location].
	Class, Kind string
	// Generic says that it can stand for a name whose kind is not known.
	Generic bool
}

// Gender is that of a person. Stored weights depend on the numbers.
type Gender uint8

// The genders.
const (
	NoGender Gender = iota
	Masculine
	Feminine
)

// Pronoun is what one agrees with.
type Pronoun struct {
	// Gender is set for one that refers to a person.
	Gender            Gender
	Plural, Reflexive bool
}

// NamesAlone returns the References of a language in which only short names are resolved. actors lists its
// common nouns for people and for bodies, and endings those by which others are known.
func NamesAlone(actors, endings string, legalForms Set) References {
	listed, suffixes := Words(actors), strings.Fields(endings)
	classOf := func(word string) string {
		if listed[word] || slices.ContainsFunc(suffixes, func(ending string) bool { return strings.HasSuffix(word, ending) }) {
			return Group
		}
		return ""
	}
	return References{
		Pronouns:   map[string]Pronoun{},
		ClassOf:    classOf,
		GenderOf:   func(string) Gender { return NoGender },
		LegalForms: legalForms,
	}
}
