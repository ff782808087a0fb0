// Package jsonread reads JSON: sentences in the shapes that taggers write, and the text in
// the named fields of a user's own objects.
package jsonread

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// Reader finds sentences and texts in JSON, whichever tool's shape it has.
type Reader struct {
	source *source.Source
	// openInner returns a reader of a string's content, which may be in any format.
	openInner func(content string) func() (document.Unit, error)

	value shapeReader // the rest of the current top-level value
	// array is the envelope that a top-level array of sentences makes. Such an
	// array is read an element at a time, because it may be the whole corpus.
	array     document.Envelope
	arrayLine int
	// records gathers the words that come one to a value, as a data frame's rows do.
	records recordRun
	// held is the error that ended such a run, and is reported after its last sentence.
	held error

	// badUntil is the line on which the last bad value ended, and retries counts
	// the bad values since that have started inside it.
	badUntil, retries int

	nodes   []jsonscan.Node  // kept to be reused
	builder assemble.Builder // likewise
}

// Reset makes the reader new, for another source. It keeps its memory, unless a large value has made that large.
func (r *Reader) Reset(from *source.Source, openInner func(content string) func() (document.Unit, error)) {
	const keptNodes = 4096
	nodes := r.nodes
	if cap(nodes) > keptNodes {
		nodes = nil
	}
	*r = Reader{source: from, openInner: openInner, nodes: nodes, builder: r.builder.Reusable()}
}

// Read returns the next sentence or text, or io.EOF.
func (r *Reader) Read() (document.Unit, error) {
	for !r.value.ahead.exists() {
		if r.held != nil {
			err := r.held
			r.held = nil
			return nil, err
		}
		finished := r.readJSONValue()
		if finished.exists() {
			return finished.unit(), finished.err
		}
	}
	next := r.value.next()
	return next.unit(), next.err
}

// readJSONValue starts on the next top-level value. It returns the sentence of
// records that this completes, if it does.
func (r *Reader) readJSONValue() readResult {
	v, line, err := r.nextJSONValue()
	if err == nil && !v.Exists() {
		return r.records.finish() // at the end of their array
	}
	if err != nil {
		r.held = err
		if errors.Is(err, io.EOF) && r.source.Err != nil {
			r.records = recordRun{} // its sentence may have been cut short
		}
		return r.records.finish()
	}
	text := v.Text
	v = jsonscan.Payload(v)
	word, isRecord := r.records.recordOf(v)
	if isRecord {
		return r.records.add(&word, line, r.array, r.source.MaxWords)
	}
	r.value = shapeReader{
		source: r.source, openInner: r.openInner, builder: &r.builder,
		top: v.Offset, text: text, line: line,
	}
	r.value.start(v, r.array)
	return r.records.finish()
}

// nextJSONValue consumes a top-level value, and returns it with its line. At the
// end of an array that is read by its elements, the value is absent.
func (r *Reader) nextJSONValue() (v jsonscan.Value, line int, err error) {
	s := r.source
	for s.SkipSpace() {
		switch c := s.Unread[0]; {
		case c == ',':
			s.Consume(1)
		case c == 0 && skipRegistryPrefix(s):
		case c == ']' && r.array != nil:
			s.Consume(1)
			r.array = nil
			return jsonscan.Value{}, s.Line, nil
		case c == '[' && r.array == nil && r.startsArrayOfSentences():
			r.array, r.arrayLine = envelope.NewPlace("", nil), s.Line
			s.Consume(1)
		default:
			line = s.Line
			v, err = r.cutJSON()
			return v, line, err
		}
	}
	if r.array != nil && s.Err == nil {
		r.array = nil
		return v, 0, source.SyntaxErrorf(r.arrayLine, "the JSON array that starts here is never closed")
	}
	return v, 0, io.EOF
}

// skipRegistryPrefix consumes Schema Registry's prefix, and reports whether there was one.
func skipRegistryPrefix(s *source.Source) bool {
	if !startsRegistryRecord(s) {
		return false
	}
	s.Unread = s.Unread[jsonscan.RegistryPrefixSize:] // not by consume: a byte of the ID is no line break
	return true
}

// startsArrayOfSentences looks at an array's first element. Unless that is a word
// that does not name its sentence, the array holds more than one sentence.
func (r *Reader) startsArrayOfSentences() bool {
	s := r.source
	start := pastSpace(s, 1)
	if s.ByteAt(start) != '[' && s.ByteAt(start) != '{' {
		return s.ByteAt(start) == ']'
	}
	first, _, _ := r.scanJSON(start)
	if !first.Exists() {
		return false
	}
	if !isWordValue(jsonscan.Payload(first)) {
		return true
	}
	word, isRecord := r.records.recordOf(first)
	return isRecord && word.Sentence != ""
}

// scanJSON returns the value at start in unread, which is absent if it is bad or
// over the limit, and where it ends.
func (r *Reader) scanJSON(start int) (v jsonscan.Value, end int, withinLimit bool) {
	s := r.source
	limit := jsonLimit(s)
	// Most values are short, sound, and have arrived: one pass does for them.
	short := s.Unread[start:min(len(s.Unread), start+min(limit, jsonscan.ShortBytes))]
	v, r.nodes = jsonscan.Index(short, r.nodes)
	if v.Exists() {
		return v, start + len(v.Text), true
	}
	var cutter jsonscan.Cutter
	for !cutter.Advance(s.Unread[start:]) && cutter.At <= limit && s.Fill() {
	}
	end = min(start+cutter.At, len(s.Unread))
	if cutter.At > limit {
		return v, end, false
	}
	v, r.nodes = jsonscan.Index(s.Unread[start:end], r.nodes)
	return v, end, true
}

func jsonLimit(s *source.Source) int { return min(s.MaxBytes, jsonscan.MaxBytes) }

// cutJSON consumes one array, object or string. After a bad one, it moves on to the
// next line that could start another.
func (r *Reader) cutJSON() (jsonscan.Value, error) {
	s := r.source
	v, end, err := r.checkJSON()
	if err == nil {
		s.Consume(end)
		return v, nil
	}
	// The lines inside a bad value may be good ones, so they are tried. But if they
	// are bad too, and as long, that would take quadratic time.
	const mostRetries = 4
	r.retries++
	if s.Line >= r.badUntil {
		r.retries = 0
	}
	r.array, r.badUntil = nil, max(r.badUntil, s.Line+strings.Count(s.Unread[:end], "\n"))
	if r.retries > mostRetries {
		s.Consume(max(0, end-1))
	}
	skipToJSONLine(s)
	return jsonscan.Value{}, err
}

func (r *Reader) checkJSON() (v jsonscan.Value, end int, err error) {
	s := r.source
	if strings.IndexByte(`[{"`, s.Unread[0]) < 0 {
		found := s.Ahead().Following()
		if pythonValue.MatchString(found) {
			return v, 0, pythonError(s.Line, found)
		}
		return v, 0, source.SyntaxErrorf(s.Line, "%s is not a JSON object or array", notation.Quote(found))
	}
	v, end, withinLimit := r.scanJSON(0)
	if !withinLimit {
		return v, end, source.LimitErrorf(s.Line, "the JSON value is longer than the limit of %d bytes", jsonLimit(s))
	}
	text, err := s.Decode(s.Unread[:end], s.Line)
	if err != nil {
		return v, end, err
	}
	if len(text) != end { // it was in another encoding
		v, r.nodes = jsonscan.Index(text, r.nodes)
	}
	if !v.Exists() {
		return v, end, badJSONError(s.Line, text)
	}
	return v, end, nil
}

func pythonError(line int, text string) error {
	return source.SyntaxErrorf(line, "%s is a list, a tuple or a dictionary as Python prints it, not JSON; "+
		"write it with json.dumps", notation.Quote(text))
}

func badJSONError(line int, text string) error {
	const shown = 40 // bytes before the fault
	if strings.HasPrefix(text, "[(") || pythonValue.MatchString(text[:min(len(text), source.SampleBytes)]) {
		return pythonError(line, text)
	}
	text = strings.TrimSpace(text)
	at, cause := len(text), json.Unmarshal([]byte(text), new(json.RawMessage))
	var syntax *json.SyntaxError
	if errors.As(cause, &syntax) {
		at = min(int(syntax.Offset), at)
	}
	return source.SyntaxErrorf(line+strings.Count(text[:at], "\n"), "bad JSON: %v, at the end of %s",
		cause, notation.Quote(strings.ToValidUTF8(text[max(0, at-shown):at], "")))
}

func skipToJSONLine(s *source.Source) {
	for {
		_, err := s.NextLine()
		if errors.Is(err, io.EOF) || s.Unread == "" && !s.Fill() {
			return
		}
		if s.Unread[0] == '[' || s.Unread[0] == '{' || s.Unread[0] == 0 && startsRegistryRecord(s) {
			return
		}
	}
}
