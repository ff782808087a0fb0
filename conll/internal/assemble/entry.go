package assemble

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// NoID is the ID of an entry that the input does not number.
const NoID = -1

// Entry is a row of a table, or an item in a JSON list of words. It is a word or a multiword token.
type Entry struct {
	document.Word
	document.Range
	ID          int
	First, Last int // of a multiword token, and 0 for a word
	// Sentence and group are the cells of those roles; several of the second are joined.
	Sentence, group string
}

// NewEntry returns an entry with no ID, head or offsets.
func NewEntry() Entry {
	return Entry{Word: document.Word{Head: document.NoHead}, Range: document.NoRange, ID: NoID}
}

// EntryOfCells reads a row, which may be shorter or longer than its roles.
func EntryOfCells(roles table.Roles, cells []string) Entry {
	e := NewEntry()
	for i, cell := range cells[:min(len(cells), len(roles))] {
		if !isMissingValue(roles[i], cell) {
			e.Set(roles[i], cell)
		}
	}
	if e.Lemma == missingInR && !table.AreAlike(e.Form, e.Lemma) {
		e.Lemma = ""
	}
	switch e.Lemma {
	case "<unknown>": // these three are TreeTagger's
		e.Lemma = ""
	case "@card@", "@ord@":
		e.Lemma = e.Form
	}
	return e
}

// missingInR is what R writes in an empty cell.
const missingInR = "NA"

// isMissingValue is false for words, lemmas and tags, where "NA" may be meant.
func isMissingValue(role table.Role, cell string) bool {
	return cell == missingInR && role != table.Form && role != table.Lemma && !role.IsTag()
}

// Set takes the text of a column or a field.
func (e *Entry) Set(role table.Role, text string) {
	switch role {
	case table.Form:
		e.Form = text
	case table.Lemma:
		e.Lemma = notation.Present(text)
	case table.UPOS:
		e.UPOS = notation.Present(notation.TrimBlanks(text))
	case table.XPOS:
		e.XPOS = notation.Present(notation.TrimBlanks(text))
	case table.Feats:
		e.Feats = notation.Present(text)
	case table.Head:
		e.Head = NumberOf(text)
	case table.Deprel:
		e.Deprel = notation.Present(text)
	case table.Deps:
		e.Deps = notation.Present(text)
	case table.Misc:
		e.Misc = notation.Present(text)
	case table.Start:
		e.Start = NumberOf(text)
	case table.End:
		e.End = NumberOf(text)
	case table.Sentence:
		e.Sentence = text
	case table.Group:
		e.group += text
	case table.ID:
		e.ID = NumberOf(text)
		if e.ID == NoID && notation.IsNumberPair(text, "-") {
			e.First, e.Last = notation.LeadingNumber(text), notation.LeadingNumber(text[strings.IndexByte(text,
				'-')+1:])
			e.ID = e.First
		}
	}
}

// NumberOf returns a whole number that is not negative, and -1 for anything else.
func NumberOf(text string) int {
	n, ok := notation.ParseNumber(strings.TrimSuffix(text, ".0"))
	if !ok {
		return -1
	}
	return n
}

// IsSpaceToken reports whether the entry is white space, of which only the tag may be left.
func (e *Entry) IsSpaceToken() bool {
	return IsWhiteSpace(e.Form) && (e.Form != "" || tagset.IsSpaceTag(e.UPOS) || tagset.IsSpaceTag(e.XPOS))
}

// IsWhiteSpace reports whether a form is empty, or is only white space.
func IsWhiteSpace(form string) bool {
	return form == "" || (form[0] <= ' ' || form[0] >= utf8.RuneSelf) && strings.TrimSpace(form) == ""
}

// IsSpanLabel recognises the label of a chunk or an entity, unless it could be the form's lemma.
func IsSpanLabel(label, form string) bool {
	return tagset.IsSpanLabel(label) && !strings.HasPrefix(strings.ToUpper(form), strings.ToUpper(label)) ||
		label == "O" && !strings.EqualFold(form, label)
}

// WordAndTag is the usual layout of a token, and of a table.
var WordAndTag = table.Roles{table.Form, table.XPOS}

// UsualTuple is NLTK's pair, with room for a lemma.
var UsualTuple = table.Roles{table.Form, table.XPOS, table.Lemma}
