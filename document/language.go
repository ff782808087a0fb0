package document

import (
	"cmp"
	"fmt"
	"slices"
)

// WarnUnsupportedLanguage says that no model knows the text's language, so that it has no annotation.
const WarnUnsupportedLanguage = "unsupported_language"

// LanguageOf returns the ISO 639-1 code of a unit's language, or "" if it has not been identified.
// isDefault says that the text left a doubt, and has the language that such text is given.
func LanguageOf(unit Unit) (code string, isDefault bool) {
	language, byDefault := unit.language()
	return *language, *byDefault
}

// SetLanguage sets what [LanguageOf] returns.
func SetLanguage(unit Unit, code string, isDefault bool) {
	language, byDefault := unit.language()
	*language, *byDefault = code, isDefault
}

func (s *Sentence) language() (*string, *bool) { return &s.Language, &s.LanguageIsDefault }
func (r *RawText) language() (*string, *bool)  { return &r.Language, &r.LanguageIsDefault }

// Unannotated returns the analysis with which a unit goes through that no model can take. A
// sentence stays as it came. Plain text is cut at its white space alone, so that every format can hold it.
func Unannotated(unit Unit) *Analysis {
	code, _ := LanguageOf(unit)
	message := fmt.Sprintf("there is no model for the language %q, so the text is not annotated", code)
	none := &Analysis{Unannotated: true, Warnings: []Warning{{Code: WarnUnsupportedLanguage, Message: message}}}
	raw, isRaw := unit.(*RawText)
	if !isRaw {
		return none
	}
	whole := *raw
	whole.Unfinished = false // No sentence is looked for, so none can be cut in two.
	segmentation := whole.split(raw.cutAtSpaces())
	for _, s := range segmentation.Sentences {
		s.Apply(none)
	}
	return &Analysis{Unannotated: true, Segmentation: segmentation}
}

// cutAtSpaces makes segments that are as long as the limit of words allows.
func (p *Passage) cutAtSpaces() (segments []Segment) {
	var tokens []Token
	inToken := false
	for i, r := range p.Text {
		switch {
		case IsSpace(r) && inToken:
			tokens[len(tokens)-1].End, inToken = i, false
		case !IsSpace(r) && !inToken:
			tokens, inToken = append(tokens, Token{Start: i, End: len(p.Text)}), true
		}
	}
	for run := range slices.Chunk(tokens, cmp.Or(max(p.MaxWords, 0), DefaultMaxWords)) {
		segments = append(segments, Segment{Tokens: run})
	}
	return segments
}

// IsUnannotated reports whether the sentence has gone through without annotation: see [Unannotated].
func (s *Sentence) IsUnannotated() bool { return s.Analysis != nil && s.Analysis.Unannotated }

// LanguageTally measures how much of some text is in each language. Its zero value is empty.
type LanguageTally []languageSize

type languageSize struct {
	code string
	size int
}

// Add counts so much text, in any one measure, for a language. It passes over the code "".
func (t *LanguageTally) Add(code string, size int) {
	if code == "" {
		return
	}
	at := slices.IndexFunc(*t, func(l languageSize) bool { return l.code == code })
	if at < 0 {
		at, *t = len(*t), append(*t, languageSize{code: code})
	}
	(*t)[at].size += size
}

// Main returns the language of the most text, or "" if there is none.
func (t LanguageTally) Main() string {
	if len(t) == 0 {
		return ""
	}
	return slices.MaxFunc(t, func(a, b languageSize) int {
		return cmp.Or(a.size-b.size, cmp.Compare(b.code, a.code)) // The order in which they came must not count.
	}).code
}
