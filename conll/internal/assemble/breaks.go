package assemble

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/en"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/tagset"
)

// BreakFinder finds where sentences end in a run of entries: a table's rows, or JSON records.
type BreakFinder struct {
	Previous Entry
	Started  bool
	// CountsWords is set if IDs are known to count the words, so that 1 after 1 starts a sentence.
	CountsWords bool

	lowerCase bool // the sentence starts so, and so may the next
	inQuotes  bool
	// mayEnd is set once the sentence has a word. A full stop after a list's number, as
	// in "1 . Mix", ends nothing; nor does that of a title.
	mayEnd bool
	stop   stopKind // of the last word, not counting closing marks
}

type stopKind uint8

const (
	// NoStop is any other word.
	NoStop stopKind = iota
	// LikelyStop is a full stop, which also stands inside sentences.
	LikelyStop
	// sureStop is a tag that says that the sentence ends, as TreeTagger's do.
	sureStop
)

func stopKindOf(word *document.Word) stopKind {
	switch {
	case strings.EqualFold(word.XPOS, "SENT") || word.XPOS == "$.":
		return sureStop
	case table.IsStop(word.Form):
		return LikelyStop
	}
	return NoStop
}

// MarksBreak reports whether an entry says that it starts a sentence: its
// sentence or group is a new one, or the IDs start again.
func (f *BreakFinder) MarksBreak(e *Entry) bool {
	if !f.Started {
		return false
	}
	last := &f.Previous
	restarts := e.ID != NoID && e.ID <= 1 && (e.ID < last.ID || e.ID == last.ID && last.Last == 0 && f.CountsWords)
	return restarts || e.Sentence != "" && e.Sentence != last.Sentence || e.group != "" && e.group != last.group
}

// StopBefore returns the kind of stop that ends the sentence before an entry.
func (f *BreakFinder) StopBefore(e *Entry) stopKind {
	if f.stop == NoStop || f.trailsStop(e) {
		return NoStop
	}
	first, _ := utf8.DecodeRuneInString(e.Form)
	goesOn := unicode.IsLower(first) && !f.lowerCase || strings.ContainsRune(",;:.", first)
	if f.stop == LikelyStop && goesOn {
		return NoStop
	}
	return f.stop
}

// trailsStop reports whether a word after a stop still belongs to its sentence.
func (f *BreakFinder) trailsStop(e *Entry) bool {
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
	return stopKindOf(&e.Word) != NoStop || e.IsSpaceToken()
}

// Pass takes an entry into the current sentence.
func (f *BreakFinder) Pass(e *Entry) {
	if !f.Started {
		first, _ := utf8.DecodeRuneInString(e.Form)
		f.Started, f.lowerCase = true, unicode.IsLower(first)
	}
	if f.stop == NoStop || !f.trailsStop(e) {
		f.stop = stopKindOf(&e.Word)
	}
	if f.stop == LikelyStop && !f.mayEnd {
		f.stop = NoStop
	}
	f.mayEnd = (f.mayEnd || tagset.HasLetter(e.Form)) && !en.Titles[e.Form]
	if e.Form == `"` {
		f.inQuotes = !f.inQuotes
	}
	f.Previous.ID, f.Previous.Last = e.ID, e.Last
	// A spreadsheet names the sentence in its first row alone.
	if e.Sentence != "" {
		f.Previous.Sentence = e.Sentence
	}
	if e.group != "" {
		f.Previous.group = e.group
	}
}

// EndsBefore reports whether the sentence ends before an entry: by a mark or, if stops count, at a stop.
func (f *BreakFinder) EndsBefore(e *Entry, stopsCount bool) bool {
	return f.MarksBreak(e) || stopsCount && f.Previous.Sentence == "" && f.StopBefore(e) != NoStop
}
