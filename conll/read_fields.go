package conll

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// fieldDocument is a user's JSON object, in which named fields hold text.
type fieldDocument struct {
	text string
	// members places the object's own keys, so that an annotation can replace an older one.
	members []member
	fields  []*textField
}

// member is a key of an object, with where its value stands in the object's text.
type member struct {
	key        string
	start, end int
}

// textField is a named field that a document has.
type textField struct {
	name string
	// items has the string as JSON or, for a list, each of them. One that is missing or null is "".
	items  []string
	isList bool
}

// fieldItem is one string of a field: the place that a sentence came from.
type fieldItem struct {
	field *textField
	index int
}

// SetFields makes the input JSON objects, and reads the text in their fields of these
// names. A name has dots for nesting, and a list on the way is taken item by item.
// The text is running text, unless the options' format is [Lines] or [Tokens].
// A document with no text gives one empty passage, so that it is still written.
//
// It needs [ReadOptions.AllowText], and must come before the first Read.
func (r *Reader) SetFields(names []string) {
	if len(names) == 0 {
		return
	}
	r.fields = &fieldReader{names: names, format: Text, maxWords: r.options.MaxWords}
	if r.options.Format.IsText() {
		r.fields.format = r.options.Format
	}
	r.options.Format = JSON
}

// SetFields is like [Reader.SetFields].
func (r RecordReader) SetFields(names []string) { r.reader.SetFields(names) }

// fieldReader gives the passages of one document after another. It makes them
// one at a time, since a field may have megabytes.
type fieldReader struct {
	names    []string
	format   Format
	maxWords int
	// arrayLine is where the top-level array that is being read starts, or 0.
	arrayLine int

	document *document
	line     int
	// item is being read by passages, and the fields in waiting are still to come.
	item     fieldItem
	passages *Reader
	waiting  []*textField
	// ahead is the next passage. It is read early, to know which one is the last.
	ahead *Sentence
}

func (r *Reader) readField() (*Sentence, error) {
	f := r.fields
	if f.ahead == nil {
		value, line, err := f.nextValue(r)
		if err != nil {
			return nil, err
		}
		if err := f.start(value, line); err != nil {
			return nil, err
		}
	}
	passage := f.ahead
	f.ahead = f.nextPassage()
	passage.origin.last = f.ahead == nil
	return passage, nil
}

// nextValue cuts the next value off the input. A top-level array is read an
// element at a time, because it may be the whole corpus.
func (f *fieldReader) nextValue(r *Reader) (value jsonscan.Value, line int, err error) {
	s := &r.source
	for s.skipSpace() {
		switch c := s.unread[0]; {
		case c == '[' && f.arrayLine == 0:
			f.arrayLine = s.line
		case c == ']' && f.arrayLine != 0:
			f.arrayLine = 0
		case c == 0 && s.skipRegistryPrefix():
			continue
		case c != ',':
			line = s.line
			value, err = r.cutJSON()
			return value, line, err
		}
		s.consume(1)
	}
	if f.arrayLine != 0 && s.err == nil {
		line, f.arrayLine = f.arrayLine, 0
		return value, 0, syntaxErrorf(line, "the JSON array that starts here is never closed")
	}
	return value, 0, io.EOF
}

// start finds the fields of a document, and reads its first passage.
func (f *fieldReader) start(value jsonscan.Value, line int) error {
	value = f.openEnvelope(value)
	if !value.IsObject() {
		return syntaxErrorf(line, "%s is not a JSON object, so it has no field %s",
			quote(value.Text), quote(f.names[0]))
	}
	own := &fieldDocument{text: value.Text}
	for key, inner := range value.Members {
		start := inner.Offset - value.Offset
		own.members = append(own.members, member{key, start, start + len(inner.Text)})
	}
	for _, name := range f.names {
		field := &textField{name: name}
		if err := field.collect(value, name); err != nil {
			return syntaxErrorf(line, "the field %s %v", quote(name), err)
		}
		own.fields = append(own.fields, field)
	}
	f.document = &document{id: value.Member("id").String(), own: own}
	f.line, f.item, f.passages, f.waiting = line, fieldItem{}, nil, own.fields

	f.ahead = f.nextPassage()
	if f.ahead == nil {
		empty := &Passage{Format: f.format, MaxWords: f.maxWords}
		f.ahead = &Sentence{Line: line, Passage: empty, origin: &jsonOrigin{document: f.document}}
	}
	start := strings.TrimSuffix("# newdoc id = "+withoutSpaces(f.document.id), " id = ")
	f.ahead.Comments = slices.Insert(f.ahead.Comments, 0, start)
	return nil
}

// openEnvelope returns the payload of a value that Kafka Connect has wrapped with its
// schema, unless the names of the fields lead into the payload themselves.
func (f *fieldReader) openEnvelope(value jsonscan.Value) jsonscan.Value {
	isOuter := func(name string) bool { return name == "payload" || strings.HasPrefix(name, "payload.") }
	if slices.ContainsFunc(f.names, isOuter) {
		return value
	}
	payload := jsonscan.Payload(value)
	if payload.IsObject() {
		return payload
	}
	// Under a string's schema, or from a producer that encoded it twice, the document is a string's content.
	content := strings.TrimSpace(payload.String())
	inner, _ := jsonscan.Index(content, nil)
	if inner.IsObject() && inner.Text == content {
		return inner
	}
	return value
}

// collect adds the strings that the rest of a name leads to from a value.
func (f *textField) collect(value jsonscan.Value, path string) error {
	switch {
	case value.IsArray():
		f.isList = true
		for element := range value.Elements {
			if err := f.collect(element, path); err != nil {
				return err
			}
		}
	case path != "" && value.IsObject():
		return f.collect(descend(value, path))
	case path != "", !value.Exists(), value.Text == "null":
		f.items = append(f.items, "")
	case value.IsString():
		f.items = append(f.items, value.Text)
	default:
		return errors.New("holds " + quote(value.Text) + ", which is neither a string nor a list of strings")
	}
	return nil
}

// descend returns the member that a name starts with, and the rest of the name. A key
// may itself have dots, so the longest that fits is taken. Of equal keys the last counts,
// as it does for most readers of JSON.
func descend(object jsonscan.Value, path string) (inner jsonscan.Value, rest string) {
	longest := 0
	for key, value := range object.Members {
		after, found := strings.CutPrefix(path, key)
		if found && len(key) >= max(longest, 1) && (after == "" || after[0] == '.') {
			inner, rest, longest = value, strings.TrimPrefix(after, "."), len(key)
		}
	}
	return inner, rest
}

// nextPassage returns nil at the end of the document.
func (f *fieldReader) nextPassage() *Sentence {
	for f.passages != nil || f.nextItem() {
		isFirst := f.passages.nextPassage.offset == 0
		passage, err := f.passages.readPassage()
		if err != nil { // the end: the text is decoded and within the limit, so nothing else can fail
			f.passages = nil
			continue
		}
		passage.Line = f.line
		passage.origin = &jsonOrigin{document: f.document, item: f.item}
		if isFirst {
			passage.Comments = []string{"# " + fieldComment + " = " + oneLine(f.item.String())}
		}
		return passage
	}
	return nil
}

// nextItem starts on the document's next string, and reports whether there is one.
func (f *fieldReader) nextItem() bool {
	f.item.index++
	for f.item.field == nil || f.item.index >= len(f.item.field.items) {
		if len(f.waiting) == 0 {
			return false
		}
		f.item, f.waiting = fieldItem{field: f.waiting[0]}, f.waiting[1:]
	}
	text := jsonscan.Value{Text: f.item.field.items[f.item.index]}.String()
	f.passages = &Reader{
		options: ReadOptions{Format: f.format, MaxWords: f.maxWords},
		source:  source{unread: text, valid: true, maxBytes: len(text) + 1},
	}
	return true
}

// fieldComment is the key of the comment before the first sentence of each string.
const fieldComment = "field"

// String returns the field's name, with an index if it is a list: "tags[2]".
func (i fieldItem) String() string {
	if i.field.isList {
		return i.field.name + "[" + strconv.Itoa(i.index) + "]"
	}
	return i.field.name
}

// HasNoText reports whether s is the empty passage of a document without text. It
// stands for no sentence, and is given to an [Encoder] for the document's sake.
func (s *Sentence) HasNoText() bool {
	return s.Passage != nil && s.Passage.Text == "" && s.ownDocument() != nil
}

func (s *Sentence) ownDocument() *fieldDocument {
	if s.origin == nil || s.origin.document == nil {
		return nil
	}
	return s.origin.document.own
}

// partFromNextField takes SpaceAfter=No off the last token of a field. The next field or
// document does not touch it, and the UD validator refuses a paragraph that would.
func (s *Sentence) partFromNextField() {
	misc := &s.Words[len(s.Words)-1].Misc
	last := len(s.MultiwordTokens) - 1
	if last >= 0 && s.MultiwordTokens[last].Last == len(s.Words) {
		misc = &s.MultiwordTokens[last].Misc
	}
	*misc = withoutAttribute(*misc, "SpaceAfter")
}
