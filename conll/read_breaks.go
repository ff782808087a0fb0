package conll

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// breakFinder finds where sentences end in a run of entries: a table's rows, or JSON records.
type breakFinder struct {
	previous entry
	started  bool
	// countsWords is set if IDs are known to count the words, so that 1 after 1 starts a sentence.
	countsWords bool

	lowerCase bool // the sentence starts so, and so may the next
	inQuotes  bool
	// mayEnd is set once the sentence has a word. A full stop after a list's number, as
	// in "1 . Mix", ends nothing; nor does that of a title.
	mayEnd bool
	stop   stopKind // of the last word, not counting closing marks
}

type stopKind uint8

const (
	noStop stopKind = iota
	// likelyStop is a full stop, which also stands inside sentences.
	likelyStop
	// sureStop is a tag that says that the sentence ends, as TreeTagger's do.
	sureStop
)

func stopKindOf(word *Word) stopKind {
	switch {
	case strings.EqualFold(word.XPOS, "SENT") || word.XPOS == "$.":
		return sureStop
	case table.IsStop(word.Form):
		return likelyStop
	}
	return noStop
}

// isTitle recognises the abbreviations that stand before a name, and so before a capital.
func isTitle(form string) bool {
	switch form {
	case "Mr", "Mrs", "Ms", "Dr", "Prof":
		return true
	}
	return false
}

// marksBreak reports whether an entry says that it starts a sentence: its
// sentence or group is a new one, or the IDs start again.
func (f *breakFinder) marksBreak(e *entry) bool {
	if !f.started {
		return false
	}
	last := &f.previous
	restarts := e.id != noID && e.id <= 1 && (e.id < last.id || e.id == last.id && last.last == 0 && f.countsWords)
	return restarts || e.sentence != "" && e.sentence != last.sentence || e.group != "" && e.group != last.group
}

// stopBefore returns the kind of stop that ends the sentence before an entry.
func (f *breakFinder) stopBefore(e *entry) stopKind {
	if f.stop == noStop || f.trailsStop(e) {
		return noStop
	}
	first, _ := utf8.DecodeRuneInString(e.Form)
	goesOn := unicode.IsLower(first) && !f.lowerCase || strings.ContainsRune(",;:.", first)
	if f.stop == likelyStop && goesOn {
		return noStop
	}
	return f.stop
}

// trailsStop reports whether a word after a stop still belongs to its sentence.
func (f *breakFinder) trailsStop(e *entry) bool {
	switch e.XPOS {
	case "''", ")", "-RRB-":
		return true
	}
	switch e.Form {
	case "''", ")", "]", "”", "’", "»", "-RRB-":
		return true
	case `"`:
		return f.inQuotes
	}
	return stopKindOf(&e.Word) != noStop || e.isSpaceToken()
}

// pass takes an entry into the current sentence.
func (f *breakFinder) pass(e *entry) {
	if !f.started {
		first, _ := utf8.DecodeRuneInString(e.Form)
		f.started, f.lowerCase = true, unicode.IsLower(first)
	}
	if f.stop == noStop || !f.trailsStop(e) {
		f.stop = stopKindOf(&e.Word)
	}
	if f.stop == likelyStop && !f.mayEnd {
		f.stop = noStop
	}
	f.mayEnd = (f.mayEnd || tagset.HasLetter(e.Form)) && !isTitle(e.Form)
	if e.Form == `"` {
		f.inQuotes = !f.inQuotes
	}
	f.previous.id, f.previous.last = e.id, e.last
	// A spreadsheet names the sentence in its first row alone.
	if e.sentence != "" {
		f.previous.sentence = e.sentence
	}
	if e.group != "" {
		f.previous.group = e.group
	}
}

// endsBefore reports whether the sentence ends before an entry: by a mark or, if stops count, at a stop.
func (f *breakFinder) endsBefore(e *entry, stopsCount bool) bool {
	return f.marksBreak(e) || stopsCount && f.previous.sentence == "" && f.stopBefore(e) != noStop
}
