// Package en holds the words of English, as tables that fill a lexicon.
// The type [lexicon.Lexicon] says what each table is for.
package en

import (
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// Lexicon returns English. Its larger tables are built when it is first asked for.
var Lexicon = sync.OnceValue(func() *lexicon.Lexicon {
	english := &lexicon.Lexicon{
		Labels:     labels,
		Clauses:    clauses,
		Polarity:   polarity,
		Modality:   modality,
		Nominals:   nominals(),
		References: references(),
	}
	english.Implications = implications()
	return english
})

// Doubtful is for a sentence that may be English, and shows no sign of it. It has the
// English words that other languages seldom use in the same place, and none of English's grammar.
var Doubtful = &lexicon.Lexicon{
	Labels: lexicon.Labels{
		AgentLabels: labels.AgentLabels,
	},
	Clauses: lexicon.Clauses{
		RelativeWords:          clauses.RelativeWords,
		RelativeDemonstratives: clauses.RelativeDemonstratives,
		SubjectControlVerbs:    clauses.SubjectControlVerbs,
	},
	Polarity: lexicon.Polarity{
		NegativeMarkers: polarity.NegativeMarkers,
		CancelNegation:  polarity.CancelNegation,
		CancelExclusion: polarity.CancelExclusion,
		Contrasts:       polarity.Contrasts,
	},
	Modality: lexicon.Modality{
		Modals:         modality.Modals,
		ModalSpellings: modality.ModalSpellings,
		Conditionals:   modality.Conditionals,
	},
}

// These are the signs that a sentence is English.
var (
	// PennTags leaves out NN, which German and Swedish tag sets have too.
	PennTags = lexicon.Words("NNS NNP NNPS VBD VBG VBN VBP VBZ MD PRP PRP$ WDT CC RB JJR JJS")
	// CommonWords are those that few other languages have.
	CommonWords = lexicon.Words(`the and or with from you she it him his they them their our that this which who
		not n't were been has have would could should to of by`)
)
