package conll

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/arcstream/arcstream/conll/internal/charset"
	"github.com/arcstream/arcstream/conll/internal/table"
)

// The limits that hold where [ReadOptions] sets none.
const (
	DefaultMaxWords = 2000
	DefaultMaxBytes = 8 << 20
)

// ReadOptions configures reading. The zero value recognises the format and the
// encoding, and has the default limits.
type ReadOptions struct {
	Format Format
	// Encoding is a name such as "utf-8" or "windows-1252". A byte-order mark
	// overrules it.
	Encoding string
	// MaxWords limits a sentence.
	MaxWords int
	// MaxBytes limits a record, before and after it is unpacked. In a stream
	// it limits one sentence or one JSON document.
	MaxBytes int
	// AllowUntagged accepts a table's or a JSON sentence in which no word has a tag.
	AllowUntagged bool
	// AllowText accepts plain text: the formats [Text], [Lines] and [Tokens].
	// What is read from them has a [Sentence.Passage] in place of words.
	AllowText bool
	// SpacesInWords reads "New York/NNP" as one word. Without it that is
	// refused, since "New" may have lost its tag.
	SpacesInWords bool
	// Columns gives the roles of a table's columns, or of a token's fields, such
	// as "form,_,xpos". Without it they are found from a header or from the content.
	Columns string
}

// Reader reads sentences one at a time, in memory that does not grow with the input.
type Reader struct {
	options ReadOptions
	raw     io.Reader // the input, until the first Read opens it
	source  source
	record  bool // the input is a record, which must hold a sentence
	index   int
	tags    tagSorter
	lines   []sourceLine // the current sentence's; kept to be reused

	recognition recognitionState
	table       tableState
	json        jsonState
	brackets    *bracketFeed

	nextPassage passagePlace
	paused      func() bool  // see SetPauseCheck
	fields      *fieldReader // see SetFields
}

// NewReader returns a Reader of input, which may be gzipped.
func NewReader(input io.Reader, options ReadOptions) *Reader {
	r := &Reader{raw: input}
	r.configure(options)
	return r
}

func (r *Reader) configure(options ReadOptions) {
	options.MaxWords = cmp.Or(max(options.MaxWords, 0), DefaultMaxWords)
	options.MaxBytes = cmp.Or(max(options.MaxBytes, 0), DefaultMaxBytes)
	r.options = options
	r.source = source{line: 1, maxBytes: options.MaxBytes}
	if options.Format != "" && !slices.Contains(InputFormats(), options.Format) {
		r.raw, r.source.err = nil, unknownFormatError(string(options.Format), "input", InputFormats())
	}
	if options.Columns != "" {
		var err error
		r.table.named, err = table.ParseRoles(options.Columns)
		if err != nil {
			r.raw, r.source.err = nil, fmt.Errorf("columns: %w", err)
		}
	}
}

// Read returns the next sentence, or io.EOF. After a [*SyntaxError] it can be
// called again, and goes on past the bad sentence. Any other error is the
// underlying reader's, and is followed by io.EOF.
func (r *Reader) Read() (*Sentence, error) {
	if r.raw != nil {
		named, err := findEncoding(r.options.Encoding)
		if err == nil {
			r.source.encoding.Named = named != nil
			r.source.input, err = charset.Open(r.raw, named)
		}
		r.raw, r.source.err = nil, inputError(err)
	}
	s, err := r.readSentence()
	for err == nil && s.Passage == nil && len(s.Words) == 0 { // its tokens were all white space
		s, err = r.readSentence()
	}
	if errors.Is(err, io.EOF) {
		if r.source.err != nil {
			err, r.source.err = r.source.err, nil
		} else if r.record && r.index == 0 {
			r.record = false
			err = &SyntaxError{Cause: "the input holds no sentence", kind: ErrNoSentence}
		}
		return nil, err
	}
	r.index++
	if err != nil {
		return nil, err
	}
	if err := r.accept(s); err != nil {
		return nil, err
	}
	s.Index = r.index
	return s, nil
}

// accept sorts the sentence's tags, and holds it to the options.
func (r *Reader) accept(s *Sentence) error {
	if s.Passage != nil {
		if r.options.AllowText {
			return nil
		}
		return untaggedError(s.firstText())
	}
	if len(s.Words) > r.options.MaxWords {
		return r.tooManyWords(s.Line)
	}
	tagged := r.tags.sort(s.Words)
	if !tagged && !r.options.AllowUntagged {
		return untaggedError(s.Line, s.Text())
	}
	return nil
}

func (r *Reader) readSentence() (*Sentence, error) {
	if r.fields != nil {
		return r.readField()
	}
	if err := r.recognise(); err != nil {
		return nil, err
	}
	switch r.options.Format {
	case CoNLLU, CoNLLX, Vertical:
		return r.readTable()
	case Slash, Underscore, Pipe:
		return r.readJoined(separatorOf(r.options.Format))
	case JSON:
		return r.readJSON()
	case PTB:
		return r.readPTB()
	case Text, Lines, Tokens:
		return r.readPassage()
	}
	return nil, io.EOF // configure has set the error
}

func (r *Reader) tooManyWords(line int) error {
	return tooManyWords(line, r.options.MaxWords)
}

func tooManyWords(line, limit int) error {
	return limitErrorf(line, "the sentence is longer than the limit of %d words", limit)
}

func (r *Reader) tooManyBytes(line int) error {
	return limitErrorf(line, "the sentence is longer than the limit of %d bytes", r.options.MaxBytes)
}

// Format returns the input's format. Where it is left to be recognised, it is
// the zero Format until Read has done so.
func (r *Reader) Format() Format { return r.options.Format }

// GuessedEncoding reports whether some of the input so far was not UTF-8, and
// was taken for Windows-1252.
func (r *Reader) GuessedEncoding() bool { return r.source.encoding.Guessed }
