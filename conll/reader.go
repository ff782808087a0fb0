package conll

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/brackets"
	"github.com/arcstream/arcstream/conll/internal/detect"
	"github.com/arcstream/arcstream/conll/internal/joined"
	"github.com/arcstream/arcstream/conll/internal/jsonread"
	"github.com/arcstream/arcstream/conll/internal/prose"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/vertical"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/markup"
)

// Reader reads sentences one at a time, in memory that does not grow with the input.
type Reader struct {
	options ReadOptions
	raw     io.Reader // the input, until the first Read opens it
	source  source.Source
	record  bool // the input is a record, which must hold a sentence
	index   int
	tags    assemble.TagSorter

	// The detector holds the format, which chooses among the readers after it.
	detector detect.Detector
	tables   vertical.Reader
	joined   joined.Reader
	json     jsonread.Reader
	trees    brackets.SentenceReader
	prose    prose.Reader
	fields   *jsonread.FieldReader // see SetFields
	// inner is the method openInner, which would cost each record an allocation.
	inner func(content string) func() (document.Unit, error)
}

// NewReader returns a Reader of input, which may be gzipped.
func NewReader(input io.Reader, options ReadOptions) *Reader {
	r := &Reader{}
	r.reset(input, options)
	return r
}

// reset makes the reader new, but for the buffers that its parts keep.
func (r *Reader) reset(input io.Reader, options ReadOptions) {
	options.MaxWords = cmp.Or(max(options.MaxWords, 0), DefaultMaxWords)
	options.MaxBytes = cmp.Or(max(options.MaxBytes, 0), DefaultMaxBytes)
	r.options, r.raw = options, input
	r.record, r.index, r.tags, r.fields = false, 0, assemble.TagSorter{}, nil
	r.source = source.New(source.Options{
		MaxWords: options.MaxWords, MaxBytes: options.MaxBytes,
		AllowText: options.AllowText, SpacesInWords: options.SpacesInWords,
	})
	if options.Format != "" && !slices.Contains(InputFormats(), options.Format) {
		r.raw, r.source.Err = nil, unknownFormatError(string(options.Format), "input", InputFormats())
	}
	var named table.Roles
	if options.Columns != "" {
		var err error
		named, err = table.ParseRoles(options.Columns)
		if err != nil {
			r.raw, r.source.Err = nil, fmt.Errorf("columns: %w", err)
		}
	}
	r.tables.Reset(&r.source, named)
	r.joined.Reset(&r.source, named)
	if r.inner == nil {
		r.inner = r.openInner
	}
	r.json.Reset(&r.source, r.inner)
	r.trees = brackets.SentenceReader{Source: &r.source}
	r.prose = prose.Reader{Source: &r.source}
	if options.AllowText && options.Markup != MarkupNone {
		r.prose.Markup = markup.Options{Kind: markup.Kind(options.Markup), WholePage: options.WholePage}
	}
	r.detector = detect.Detector{
		Source: &r.source, Format: options.Format,
		Tables: &r.tables, Joined: &r.joined, Prose: &r.prose,
	}
}

// openInner returns a reader of a JSON string's content, which may be in any format.
func (r *Reader) openInner(content string) func() (document.Unit, error) {
	options := r.options
	options.Format, options.Encoding = "", "utf-8"
	return NewReader(strings.NewReader(content), options).ReadUnit
}

// Read is [Reader.ReadUnit] for callers who take only sentences. Under [ReadOptions.AllowText] it returns plain text
// as a stand-in, which has a Passage in place of words.
func (r *Reader) Read() (*Sentence, error) {
	unit, err := r.ReadUnit()
	if raw, isRaw := unit.(*document.RawText); isRaw {
		standIn := raw.AsSentence()
		standIn.Index = r.index
		return standIn, nil
	}
	s, _ := unit.(*Sentence)
	return s, err
}

// ReadUnit returns the next sentence or raw text, or io.EOF. After a [*SyntaxError] it can be
// called again, and goes on past the bad sentence. Any other error is the
// underlying reader's, and is followed by io.EOF.
func (r *Reader) ReadUnit() (document.Unit, error) {
	if r.raw != nil {
		r.source.Open(r.raw, r.options.Encoding)
		r.raw = nil
	}
	unit, err := r.readFormat()
	for err == nil && unit.EstimateWords() == 0 { // its tokens were all white space
		unit, err = r.readFormat()
	}
	if errors.Is(err, io.EOF) {
		if r.source.Err != nil {
			err, r.source.Err = r.source.Err, nil
		} else if r.record && r.index == 0 {
			r.record = false
			err = &SyntaxError{Cause: "the input holds no sentence", Kind: ErrNoSentence}
		}
		return nil, err
	}
	r.index++
	if err == nil {
		err = r.accept(unit)
	}
	if err != nil {
		return nil, err
	}
	return unit, nil
}

// accept holds a unit to the options. It numbers a sentence, and sorts its tags.
func (r *Reader) accept(unit document.Unit) error {
	switch unit := unit.(type) {
	case *document.RawText:
		if !r.options.AllowText {
			return sniff.UntaggedError(prose.FirstText(unit))
		}
	case *Sentence:
		if len(unit.Words) > r.options.MaxWords {
			return source.TooManyWords(unit.Line, r.options.MaxWords)
		}
		tagged := r.tags.Sort(unit.Words)
		if !tagged && !r.options.AllowUntagged {
			return sniff.UntaggedError(unit.Line, unit.Text())
		}
		unit.Index = r.index
	}
	return nil
}

// readFormat asks the reader of the input's format. The unit counts only if there is no error.
func (r *Reader) readFormat() (document.Unit, error) {
	if r.index == 0 {
		r.source.SkipRegistryPrefix()
	}
	if r.fields != nil {
		return r.fields.Read()
	}
	if err := r.detector.Recognise(); err != nil {
		return nil, err
	}
	switch format := r.Format(); format {
	case CoNLLU, CoNLLX, Vertical:
		return r.tables.Read(format)
	case Slash, Underscore, Pipe:
		return r.joined.Read(format)
	case JSON:
		return r.json.Read()
	case PTB:
		return r.trees.Read()
	case Text, Lines, Tokens:
		return r.prose.Read(format)
	}
	return nil, io.EOF // reset has set the error
}

// Format returns the input's format. Where it is left to be recognised, it is
// the zero Format until Read has done so.
func (r *Reader) Format() Format { return r.detector.Format }

// GuessedEncoding reports whether some of the input so far was not UTF-8, and
// was taken for Windows-1252.
func (r *Reader) GuessedEncoding() bool { return r.source.Encoding.Guessed }

// SetPauseCheck is for text that arrives slowly, as from a terminal. Blank lines
// at the very end of the input belong to its last passage, so Read holds each
// passage until it has seen what follows. Before it waits for that it calls
// paused, and returns the passage at once if the answer is true.
func (r *Reader) SetPauseCheck(paused func() bool) { r.source.Paused = paused }

// SetFields makes the input JSON objects, and reads the text in their fields of these
// names. A name has dots for nesting, and a list on the way is taken item by item.
// The text is running text, unless the options' format is [Lines] or [Tokens].
// A document with no text gives one empty passage, so that it is still written.
// A table such as a CSV file counts as an object a row, whose keys are its header's.
//
// It needs [ReadOptions.AllowText], and must come before the first Read.
func (r *Reader) SetFields(names []string) {
	if len(names) == 0 {
		return
	}
	format := Text
	if r.Format().IsText() {
		format = r.Format()
	}
	r.fields = jsonread.NewFieldReader(&r.json, names, format, r.prose.Markup)
	r.detector.Format = JSON
}

// FieldUse says how often the documents so far have had the fields of [Reader.SetFields].
// A misspelt name is no error, and shows only in this.
type FieldUse struct {
	Documents int
	// Missing counts, for each name, the documents that have no such key. It is nil if there was no document.
	Missing []int
	// Seen lists some fields that hold text, in the first documents that lacked a name.
	Seen []string
}

// FieldUse returns the counts so far, which the next read may change.
func (r *Reader) FieldUse() FieldUse {
	if r.fields == nil {
		return FieldUse{}
	}
	return FieldUse(r.fields.Use())
}
