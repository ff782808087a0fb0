package pipeline

import (
	"cmp"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/language"
	"github.com/arcstream/arcstream/internal/notation"
)

// AutoLanguage is the [Input.Language] under which each text's is identified.
const AutoLanguage = "auto"

// DefaultLanguage is that of a text that leaves a doubt, unless [Input.DefaultLanguage] names another.
const DefaultLanguage = language.English

// A title says little of its language, so the text after it is read first, up to these limits.
const (
	maxUnitsAhead = 64
	maxWordsAhead = 4096
)

// sampleWords is how much of a sentence that came as words is looked at, and glanceWords how much at a glance.
const sampleWords, glanceWords = 24, 6

// identifier gives the units of one source their languages, as they are read.
//
// A paragraph or a sentence is in the language of the text around it, unless its own words clearly
// say otherwise. That text is its JSON object, or else its document. A line that stands alone has none.
type identifier struct {
	from unitReader
	// forced, if set, is the language of everything.
	forced, byDefault string
	// hasPaused, if set, reports whether reading on could mean a wait.
	hasPaused func() bool

	reader language.Reader
	// around is the evidence of the text around the next unit, with that of the units which are ahead.
	around language.Evidence
	ahead  []readAhead
	// last is the unit that was returned last, or nil.
	last document.Unit
}

type readAhead struct {
	unit     document.Unit
	err      error
	evidence language.Evidence
}

func (in *Input) identifying(from unitReader) *identifier {
	i := &identifier{from: from, byDefault: cmp.Or(in.DefaultLanguage, DefaultLanguage)}
	if in.Language != AutoLanguage {
		i.forced = in.Language
	}
	return i
}

func (i *identifier) ReadUnit() (document.Unit, error) {
	if i.forced != "" {
		unit, err := i.from.ReadUnit()
		if err == nil {
			document.SetLanguage(unit, i.forced, false)
		}
		return unit, err
	}
	next, isCounted := i.next()
	if next.err != nil {
		return nil, next.err
	}
	if i.last == nil || !belongTogether(i.last, next.unit) {
		i.around = next.evidence
		i.lookAhead(next.unit)
	} else if !isCounted {
		i.around.Fade()
		i.around.Add(&next.evidence)
	}
	code, isDefault := i.judge(&next)
	document.SetLanguage(next.unit, code, isDefault)
	i.last = next.unit
	return next.unit, nil
}

// next also reports whether the unit was read ahead.
func (i *identifier) next() (next readAhead, wasAhead bool) {
	if len(i.ahead) == 0 {
		return i.read(i.last), false
	}
	next, i.ahead[0] = i.ahead[0], readAhead{}
	i.ahead = i.ahead[1:]
	return next, true
}

// read takes the unit before, if the language around that is settled. Most units go on in it, and a glance shows so.
func (i *identifier) read(before document.Unit) (next readAhead) {
	next.unit, next.err = i.from.ReadUnit()
	if next.err != nil {
		return next
	}
	if before != nil && belongTogether(before, next.unit) {
		i.glance(next.unit)
		if next.evidence = i.reader.Evidence(); next.evidence.Confirms(&i.around) {
			return next
		}
	}
	switch unit := next.unit.(type) {
	case *document.RawText:
		i.reader.Read(unit.Text)
	case *document.Sentence:
		for j := range unit.Words[:min(len(unit.Words), sampleWords)] {
			i.reader.Read(unit.Words[j].Form)
		}
	}
	next.evidence = i.reader.Evidence()
	return next
}

func (i *identifier) glance(unit document.Unit) {
	switch unit := unit.(type) {
	case *document.RawText:
		i.reader.Glance(unit.Text)
	case *document.Sentence:
		for j := 0; j < len(unit.Words); j += max(len(unit.Words)/glanceWords, 1) {
			i.reader.Glance(unit.Words[j].Form)
		}
	}
}

// lookAhead reads on from the first unit of a text, until that text's language is clear. Nothing is ahead yet.
func (i *identifier) lookAhead(last document.Unit) {
	for words := 0; words < maxWordsAhead && len(i.ahead) < maxUnitsAhead && !i.around.IsClear(); {
		if !i.mayGoOn(last) {
			return
		}
		next := i.read(nil)
		i.ahead = append(i.ahead, next)
		if next.err != nil || !belongTogether(last, next.unit) {
			return
		}
		i.around.Add(&next.evidence)
		last, words = next.unit, words+next.unit.EstimateWords()
	}
}

// mayGoOn reports whether more of a unit's text may follow, and can be read without a wait. A JSON
// object has been read whole. Whoever sends sentences down a pipe may be waiting for each one's parse.
func (i *identifier) mayGoOn(unit document.Unit) bool {
	if document.EnvelopeOf(unit) != nil {
		return !endsEnvelope(unit)
	}
	raw, isRaw := unit.(*document.RawText)
	return isRaw && raw.Format == document.Text && (i.hasPaused == nil || !i.hasPaused())
}

func (i *identifier) judge(next *readAhead) (code string, isDefault bool) {
	if stated, _ := document.LanguageOf(next.unit); language.IsKnown(stated) {
		return stated, false
	}
	switch unit := next.unit.(type) {
	case *document.RawText:
		if unit.Resumes && i.last != nil {
			return document.LanguageOf(i.last)
		}
	case *document.Sentence:
		if stated, _ := unit.Comment(notation.LanguageComment); language.IsKnown(stated) {
			return stated, false
		}
	}
	code, isDefault = i.around.Language(i.byDefault)
	if next.evidence.Departs(code) {
		return next.evidence.Likeliest(), false
	}
	return code, isDefault
}

// belongTogether reports whether a unit is of the same text as the one before it.
func belongTogether(before, next document.Unit) bool {
	if document.EnvelopeOf(before) != nil || document.EnvelopeOf(next) != nil {
		return document.EnvelopeOf(before) != nil && !endsEnvelope(before)
	}
	if raw, isRaw := next.(*document.RawText); isRaw && raw.Format != document.Text {
		return raw.Resumes
	}
	return new(document.Document).GoesOnWith(next)
}

func endsEnvelope(unit document.Unit) bool {
	if raw, isRaw := unit.(*document.RawText); isRaw {
		return raw.EndsEnvelope || raw.Text == ""
	}
	origin := unit.(*document.Sentence).Origin
	return origin != nil && origin.EndsEnvelope
}
