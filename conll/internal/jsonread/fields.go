package jsonread

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/charset"
	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/filetype"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/prose"
	"github.com/arcstream/arcstream/conll/internal/sheet"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/markup"
	"github.com/arcstream/arcstream/internal/notation"
)

// FieldReader reads the text in the named fields of one object after another. It yields a paragraph at a time,
// since a field may have megabytes.
type FieldReader struct {
	values *Reader
	names  []string
	format document.Format // of the text
	markup markup.Options
	// rows is set if the input is a table. keys are the names as the input spells them.
	rows  *sheet.Reader
	keys  []string
	begun bool
	use   FieldUse
	// arrayLine is where the top-level array that is being read starts, or 0.
	arrayLine int

	object *envelope.Object
	line   int
	// offset is where the object starts in the top-level value.
	offset int
	// fields has one for each of the names.
	fields []envelope.Field
	// found says of each whether the object has its key.
	found []bool
	// place is the string that paragraphs is reading, and the strings in waiting are still to come.
	place      *envelope.Place
	paragraphs *prose.Reader
	isFirst    bool
	waiting    []fieldString
	// ahead is the next paragraph. It is read early, to know which one is the last.
	ahead *document.RawText
}

// fieldString is a string that is not empty. An object may have millions, so this is kept small.
type fieldString struct {
	// field is an index into fields, and item the string's index in that field.
	field, item uint32
	// start and end place its JSON in the top-level value.
	start, end uint32
}

// NewFieldReader returns a reader of the values' fields of these names, whose text is in that format.
func NewFieldReader(values *Reader, names []string, format document.Format, options markup.Options) *FieldReader {
	return &FieldReader{values: values, names: names, keys: names, format: format, markup: options}
}

// Read returns the next paragraph, or io.EOF. An object with no text gives an empty one, so that it is still written.
func (f *FieldReader) Read() (*document.RawText, error) {
	if f.ahead == nil {
		value, line, err := f.nextValue()
		if err != nil {
			return nil, err
		}
		if err := f.start(value, line); err != nil {
			return nil, err
		}
	}
	raw := f.ahead
	f.ahead = f.nextParagraph()
	raw.EndsEnvelope = f.ahead == nil
	return raw, nil
}

// nextValue cuts the next value off the input. A top-level array is read an
// element at a time, because it may be the whole corpus.
func (f *FieldReader) nextValue() (value jsonscan.Value, line int, err error) {
	s := f.values.source
	if !f.begun {
		f.begun = true
		if err := f.openTable(); err != nil {
			return value, 0, err
		}
	}
	if f.rows != nil {
		object, line, err := f.rows.Next()
		if err == nil {
			value, _ = jsonscan.Index(object, nil)
		}
		return value, line, err
	}
	for s.SkipSpace() {
		switch c := s.Unread[0]; {
		case c == '[' && f.arrayLine == 0:
			f.arrayLine = s.Line
		case c == ']' && f.arrayLine != 0:
			f.arrayLine = 0
		case c == 0 && skipRegistryPrefix(s):
			continue
		case c != ',':
			line = s.Line
			value, err = f.values.cutJSON()
			return value, line, err
		}
		s.Consume(1)
	}
	if f.arrayLine != 0 && s.Err == nil {
		line, f.arrayLine = f.arrayLine, 0
		return value, 0, source.SyntaxErrorf(line, "the JSON array that starts here is never closed")
	}
	return value, 0, io.EOF
}

// openTable reads the header, if the input is a table and no JSON.
func (f *FieldReader) openTable() error {
	s := f.values.source
	start := 0
	if s.ByteAt(0) == charset.ByteOrderMark[0] && s.ByteAt(len(charset.ByteOrderMark)-1) != 0 {
		start = len(s.Unread) - len(strings.TrimPrefix(s.Unread, charset.ByteOrderMark))
	}
	start = pastSpace(s, start)
	first := s.ByteAt(start)
	isName := first == '[' && unicode.IsLetter(rune(s.ByteAt(start+1))) // "[id],[body]"
	if first == 0 || first == '{' || first == '[' && !isName {
		return nil
	}
	if kind := filetype.Name(s.Unread); kind != "" {
		return s.GiveUp(0, "this is %s", kind)
	}
	if f.rows = sheet.Open(s, f.names); f.rows == nil {
		if columns := sheet.Columns(s); columns != "" {
			return s.GiveUp(s.Line, "the table has no column %s; it has %s", notation.QuoteList(f.names), columns)
		}
		return nil
	}
	f.keys = slices.Clone(f.names)
	for i, name := range f.names {
		at := slices.IndexFunc(f.rows.Columns, func(column string) bool { return sheet.SameName(column, name) })
		if at >= 0 && !slices.Contains(f.rows.Columns, name) {
			f.keys[i] = f.rows.Columns[at]
		}
	}
	return nil
}

// start finds the fields of an object, and reads its first paragraph.
func (f *FieldReader) start(value jsonscan.Value, line int) error {
	value = f.unwrapPayload(value)
	if !value.IsObject() {
		return source.SyntaxErrorf(line, "%s is not a JSON object, so it has no field %s",
			notation.Quote(value.Text), notation.Quote(f.names[0]))
	}
	verbatim := &envelope.Verbatim{Text: value.Text}
	for key, inner := range value.Members {
		start := inner.Offset - value.Offset
		verbatim.Members = append(verbatim.Members,
			envelope.Member{Key: key, Start: start, End: start + len(inner.Text)})
	}
	f.line, f.offset, f.paragraphs, f.waiting = line, value.Offset, nil, nil
	f.fields, f.found = make([]envelope.Field, len(f.names)), make([]bool, len(f.names))
	for i, name := range f.names {
		f.fields[i].Name = name
		if err := f.collect(i, value, f.keys[i]); err != nil {
			return source.SyntaxErrorf(line, "the field %s %v", notation.Quote(name), err)
		}
	}
	f.use.add(value, f.found)
	f.object = &envelope.Object{ID: value.Member("id").String(), Verbatim: verbatim}

	f.ahead = f.nextParagraph()
	if f.ahead == nil {
		empty := document.Passage{Format: f.format, MaxWords: f.values.source.MaxWords}
		f.ahead = &document.RawText{Passage: empty, Line: line, Envelope: &envelope.Place{Object: f.object}}
	}
	start := strings.TrimSuffix("# newdoc id = "+withoutSpaces(f.object.ID), " id = ")
	f.ahead.Comments = slices.Insert(f.ahead.Comments, 0, start)
	return nil
}

// unwrapPayload returns the payload of a value that Kafka Connect has wrapped with its
// schema, unless the names of the fields lead into the payload themselves.
func (f *FieldReader) unwrapPayload(value jsonscan.Value) jsonscan.Value {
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

// collect counts the strings that the rest of a name leads to from a value, and queues those that are not empty.
func (f *FieldReader) collect(index int, value jsonscan.Value, path string) error {
	field := &f.fields[index]
	f.found[index] = f.found[index] || value.Exists() && (path == "" || value.Text == "null" || value.Text == "[]")
	switch {
	case value.IsArray():
		field.IsList = true
		for element := range value.Elements {
			if err := f.collect(index, element, path); err != nil {
				return err
			}
		}
	case path != "" && value.IsObject():
		inner, rest := descend(value, path)
		return f.collect(index, inner, rest)
	case path != "", !value.Exists(), value.Text == "null", value.Text == `""`:
		field.Items++
	case value.IsString():
		if f.markup.Kind == markup.Markdown { // Its limits must refuse the object before any of it is written.
			if err := markup.CheckMarkdown(value.String()); err != nil {
				return fmt.Errorf("cannot be read: %w", err)
			}
		}
		f.waiting = append(f.waiting, fieldString{
			field: uint32(index), item: uint32(field.Items),
			start: uint32(value.Offset), end: uint32(value.Offset + len(value.Text)),
		})
		field.Items++
	default:
		return errors.New("holds " + notation.Quote(value.Text) + ", which is neither a string nor a list of strings")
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

// nextParagraph returns nil at the end of the object.
func (f *FieldReader) nextParagraph() *document.RawText {
	for f.paragraphs != nil || f.nextString() {
		raw, err := f.paragraphs.Read(f.format)
		if err != nil { // the end: the text is decoded and within the limit, so nothing else can fail
			f.paragraphs = nil
			continue
		}
		raw.Line, raw.Envelope = f.line, f.place
		if f.isFirst {
			f.isFirst = false
			raw.Comments = []string{"# " + notation.FieldComment + " = " + notation.OneLine(f.place.Field())}
		}
		return raw
	}
	return nil
}

// nextString starts on the object's next string, and reports whether there is one.
func (f *FieldReader) nextString() bool {
	if len(f.waiting) == 0 {
		return false
	}
	next := f.waiting[0]
	json := f.object.Verbatim.Text[int(next.start)-f.offset : int(next.end)-f.offset]
	text := source.OfText(jsonscan.Value{Text: json}.String(), f.values.source.MaxWords)
	item := envelope.Item{Field: &f.fields[next.field], Index: int(next.item)}
	f.place = &envelope.Place{Object: f.object, Item: item}
	f.paragraphs = &prose.Reader{Source: &text, Markup: f.markup}
	f.isFirst = true
	f.waiting = f.waiting[1:]
	return true
}
