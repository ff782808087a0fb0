package train

import (
	"strings"

	"github.com/arcstream/arcstream/model/internal/text"
)

// Lexicon is what a dictionary says of a language, beyond what any text is sure to show. Its zero value is empty.
type Lexicon struct {
	Words         []ListedWord
	Abbreviations []ListedAbbreviation
	// Hyphenated has clitics, which start with their hyphen, and compounds that end like one.
	Hyphenated []string
}

// ListedWord is a lemma, or an irregular form with its lemma.
type ListedWord struct{ Form, Lemma, UPOS string }

// ListedAbbreviation has its last dot in Form.
type ListedAbbreviation struct {
	Form string
	Lead text.Lead
}

// addAbbreviations enters them, and the hyphenated words, among the uses of words, in place of what the text seemed to show.
func (l *Lexicon) addAbbreviations(uses map[uint32]int) {
	for _, form := range l.Hyphenated {
		key := text.HyphenatedKey(text.RunKey(form))
		if form[0] == '-' {
			uses[key] = text.ListedClitic
		} else {
			uses[key] = text.ListedCompound
		}
	}
	for _, a := range l.Abbreviations {
		key, capital := text.RunKey(strings.TrimSuffix(a.Form, ".")), startsWithCapital(a.Form)
		if a.Lead != text.LeadsNowhere {
			uses[text.LeadKey(key, capital)] = int(a.Lead)
		}
		// Many that lead to a number are words too, as "No." and "Art." are. The text says how often.
		if a.Lead == text.LeadsToNumber {
			continue
		}
		uses[text.CapitalKey(key)] = text.Abbreviation
		if !capital {
			uses[key] = text.Abbreviation
		}
	}
}
