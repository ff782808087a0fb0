package conll

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// jsonState is where a Reader stands in JSON input.
type jsonState struct {
	value shapeReader // the rest of the current top-level value
	// array is the document that a top-level array of sentences makes. Such an
	// array is read an element at a time, because it may be the whole corpus.
	array     *document
	arrayLine int
	// records gathers the words that come one to a value, as a data frame's rows do.
	records recordRun
	// held is the error that ended such a run, and is reported after its last sentence.
	held error

	// badUntil is the line on which the last bad value ended, and retries counts
	// the bad values since that have started inside it.
	badUntil, retries int

	nodes   []jsonscan.Node // kept to be reused
	builder sentenceBuilder // likewise
}

// readResult is a sentence or the error in its place. The zero value is neither.
type readResult struct {
	sentence *Sentence
	err      error
}

func resultOf(s *Sentence, err error) readResult { return readResult{s, err} }

func (r readResult) exists() bool { return r.sentence != nil || r.err != nil }

func (r *Reader) readJSON() (*Sentence, error) {
	state := &r.json
	for !state.value.ahead.exists() {
		if state.held != nil {
			err := state.held
			state.held = nil
			return nil, err
		}
		finished := r.readJSONValue()
		if finished.exists() {
			return finished.sentence, finished.err
		}
	}
	next := state.value.next()
	return next.sentence, next.err
}

// readJSONValue starts on the next top-level value. It returns the sentence of
// records that this completes, if it does.
func (r *Reader) readJSONValue() readResult {
	state := &r.json
	v, line, err := r.nextJSONValue()
	if err == nil && !v.Exists() {
		return state.records.finish() // at the end of their array
	}
	if err != nil {
		state.held = err
		if errors.Is(err, io.EOF) && r.source.err != nil {
			state.records = recordRun{} // its sentence may have been cut short
		}
		return state.records.finish()
	}
	text := v.Text
	v = jsonscan.Payload(v)
	word, isRecord := state.records.recordOf(v)
	if isRecord {
		return state.records.add(&word, line, state.array, r.options.MaxWords)
	}
	state.value = shapeReader{options: &r.options, builder: &state.builder, top: v.Offset, text: text, line: line}
	state.value.start(v, state.array)
	return state.records.finish()
}

// nextJSONValue consumes a top-level value, and returns it with its line. At the
// end of an array that is read by its elements, the value is absent.
func (r *Reader) nextJSONValue() (v jsonscan.Value, line int, err error) {
	s, state := &r.source, &r.json
	for s.skipSpace() {
		switch c := s.unread[0]; {
		case c == ',':
			s.consume(1)
		case c == 0 && s.skipRegistryPrefix():
		case c == ']' && state.array != nil:
			s.consume(1)
			state.array = nil
			return jsonscan.Value{}, s.line, nil
		case c == '[' && state.array == nil && r.startsArrayOfSentences():
			state.array, state.arrayLine = &document{}, s.line
			s.consume(1)
		default:
			line = s.line
			v, err = r.cutJSON()
			return v, line, err
		}
	}
	if state.array != nil && s.err == nil {
		state.array = nil
		return v, 0, syntaxErrorf(state.arrayLine, "the JSON array that starts here is never closed")
	}
	return v, 0, io.EOF
}

// skipRegistryPrefix consumes Schema Registry's prefix, and reports whether there was one.
func (s *source) skipRegistryPrefix() bool {
	if !s.startsRegistryRecord() {
		return false
	}
	s.unread = s.unread[jsonscan.RegistryPrefixSize:] // not by consume: a byte of the ID is no line break
	return true
}

// startsArrayOfSentences looks at an array's first element. Unless that is a word
// that does not name its sentence, the array holds more than one sentence.
func (r *Reader) startsArrayOfSentences() bool {
	s := &r.source
	start := s.pastSpace(1)
	if s.byteAt(start) != '[' && s.byteAt(start) != '{' {
		return s.byteAt(start) == ']'
	}
	first, _, _ := r.scanJSON(start)
	if !first.Exists() {
		return false
	}
	if !isWordValue(jsonscan.Payload(first)) {
		return true
	}
	word, isRecord := r.json.records.recordOf(first)
	return isRecord && word.sentence != ""
}

// scanJSON returns the value at start in unread, which is absent if it is bad or
// over the limit, and where it ends.
func (r *Reader) scanJSON(start int) (v jsonscan.Value, end int, withinLimit bool) {
	s, state := &r.source, &r.json
	limit := s.jsonLimit()
	// Most values are short, sound, and have arrived: one pass does for them.
	short := s.unread[start:min(len(s.unread), start+min(limit, jsonscan.ShortBytes))]
	v, state.nodes = jsonscan.Index(short, state.nodes)
	if v.Exists() {
		return v, start + len(v.Text), true
	}
	var cutter jsonscan.Cutter
	for !cutter.Advance(s.unread[start:]) && cutter.At <= limit && s.fill() {
	}
	end = min(start+cutter.At, len(s.unread))
	if cutter.At > limit {
		return v, end, false
	}
	v, state.nodes = jsonscan.Index(s.unread[start:end], state.nodes)
	return v, end, true
}

func (s *source) jsonLimit() int { return min(s.maxBytes, jsonscan.MaxBytes) }

// cutJSON consumes one array, object or string. After a bad one, it moves on to the
// next line that could start another.
func (r *Reader) cutJSON() (jsonscan.Value, error) {
	s, state := &r.source, &r.json
	v, end, err := r.checkJSON()
	if err == nil {
		s.consume(end)
		return v, nil
	}
	// The lines inside a bad value may be good ones, so they are tried. But if they
	// are bad too, and as long, that would take quadratic time.
	const mostRetries = 4
	state.retries++
	if s.line >= state.badUntil {
		state.retries = 0
	}
	state.array, state.badUntil = nil, max(state.badUntil, s.line+strings.Count(s.unread[:end], "\n"))
	if state.retries > mostRetries {
		s.consume(max(0, end-1))
	}
	s.skipToJSONLine()
	return jsonscan.Value{}, err
}

func (r *Reader) checkJSON() (v jsonscan.Value, end int, err error) {
	s := &r.source
	if strings.IndexByte(`[{"`, s.unread[0]) < 0 {
		found := lookahead{source: s}.following()
		if pythonValue.MatchString(found) {
			return v, 0, pythonError(s.line, found)
		}
		return v, 0, syntaxErrorf(s.line, "%s is not a JSON object or array", quote(found))
	}
	v, end, withinLimit := r.scanJSON(0)
	if !withinLimit {
		return v, end, limitErrorf(s.line, "the JSON value is longer than the limit of %d bytes", s.jsonLimit())
	}
	text, err := s.decode(s.unread[:end], s.line)
	if err != nil {
		return v, end, err
	}
	if len(text) != end { // it was in another encoding
		v, r.json.nodes = jsonscan.Index(text, r.json.nodes)
	}
	if !v.Exists() {
		return v, end, badJSONError(s.line, text)
	}
	return v, end, nil
}

func pythonError(line int, text string) error {
	return syntaxErrorf(line, "%s is a list, a tuple or a dictionary as Python prints it, not JSON; "+
		"write it with json.dumps", quote(text))
}

func badJSONError(line int, text string) error {
	const shown = 40 // bytes before the fault
	if strings.HasPrefix(text, "[(") || pythonValue.MatchString(text[:min(len(text), sampleBytes)]) {
		return pythonError(line, text)
	}
	text = strings.TrimSpace(text)
	at, cause := len(text), json.Unmarshal([]byte(text), new(json.RawMessage))
	var syntax *json.SyntaxError
	if errors.As(cause, &syntax) {
		at = min(int(syntax.Offset), at)
	}
	return syntaxErrorf(line+strings.Count(text[:at], "\n"), "bad JSON: %v, at the end of %s",
		cause, quote(strings.ToValidUTF8(text[max(0, at-shown):at], "")))
}

func (s *source) skipToJSONLine() {
	for {
		_, err := s.nextLine()
		if errors.Is(err, io.EOF) || s.unread == "" && !s.fill() {
			return
		}
		if s.unread[0] == '[' || s.unread[0] == '{' || s.unread[0] == 0 && s.startsRegistryRecord() {
			return
		}
	}
}
