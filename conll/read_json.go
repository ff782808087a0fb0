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
	nodes     []jsonscan.Node // kept to be reused
}

// readResult is a sentence or the error in its place. The zero value is neither.
type readResult struct {
	sentence *Sentence
	err      error
}

func (r readResult) exists() bool { return r.sentence != nil || r.err != nil }

// startsJSON tells JSON from tagged text whose first word is a bracket.
func (s *source) startsJSON() bool {
	followers := `"}`
	switch s.unread[0] {
	case '[':
		followers = `[{"](`
	case '{':
	default:
		return false
	}
	at, ok := s.peekPastSpace(1)
	if !ok {
		return true
	}
	if s.unread[at] == '(' { // a list as Python prints it, or NLTK's tag for a bracket
		return at == 1
	}
	return strings.IndexByte(followers, s.unread[at]) >= 0
}

// peekPastSpace returns the first index of unread, from at on, that is not space.
func (s *source) peekPastSpace(at int) (int, bool) {
	for ; at < len(s.unread) || at <= s.maxBytes && s.fill(); at++ {
		if s.unread[at] > ' ' {
			return at, true
		}
	}
	return at, false
}

func (r *Reader) readJSON() (*Sentence, error) {
	for !r.json.value.ahead.exists() {
		if err := r.startJSONValue(); err != nil {
			return nil, err
		}
	}
	next := r.json.value.next()
	return next.sentence, next.err
}

// startJSONValue consumes a top-level value, or a mark between two of them.
func (r *Reader) startJSONValue() error {
	s, state := &r.source, &r.json
	if !s.skipSpace() {
		if state.array != nil && s.err == nil {
			state.array = nil
			return syntaxErrorf(state.arrayLine, "the JSON array that starts here is never closed")
		}
		return io.EOF
	}
	switch c := s.unread[0]; {
	case c == ',':
		s.consume(1)
	case c == ']' && state.array != nil:
		s.consume(1)
		state.array = nil
	case c == '[' && state.array == nil && s.startsArrayOfSentences():
		state.array, state.arrayLine = &document{}, s.line
		s.consume(1)
	default:
		line := s.line
		text, err := s.cutJSON()
		if err != nil {
			state.array = nil
			return err
		}
		state.value = shapeReader{options: &r.options, text: text, line: line}
		var value jsonscan.Value
		value, state.nodes = jsonscan.Index(text, state.nodes)
		state.value.start(value, state.array)
	}
	return nil
}

// startsArrayOfSentences looks at an array's first element: unless that is a
// word, the array holds sentences or documents.
func (s *source) startsArrayOfSentences() bool {
	start, ok := s.peekPastSpace(1)
	if !ok || s.unread[start] != '[' && s.unread[start] != '{' {
		return ok && s.unread[start] == ']'
	}
	end, ok := s.measureJSON(start)
	if !ok || !json.Valid([]byte(s.unread[start:end])) {
		return false
	}
	first, _ := jsonscan.Index(s.unread[start:end], nil)
	return !isWordValue(first)
}

// measureJSON returns where in unread the value at start ends. It fails if the
// value is over the limit.
func (s *source) measureJSON(start int) (end int, ok bool) {
	var cutter jsonscan.Cutter
	limit := s.jsonLimit()
	for !cutter.Advance(s.unread[start:]) && cutter.At <= limit && s.fill() {
	}
	return min(start+cutter.At, len(s.unread)), cutter.At <= limit
}

func (s *source) jsonLimit() int { return min(s.maxBytes, jsonscan.MaxBytes) }

// cutJSON consumes one array or object. After a bad one, it moves on to the
// next line that could start another.
func (s *source) cutJSON() (string, error) {
	text, end, err := s.checkJSON()
	if err != nil {
		s.skipToJSONLine()
		return "", err
	}
	s.consume(end)
	return text, nil
}

func (s *source) checkJSON() (text string, end int, err error) {
	if c := s.unread[0]; c != '[' && c != '{' {
		found, _, _ := strings.Cut(s.unread, "\n")
		return "", 0, syntaxErrorf(s.line, "%s is not a JSON object or array", quote(found))
	}
	end, ok := s.measureJSON(0)
	if !ok {
		return "", 0, limitErrorf(s.line, "the JSON value is longer than the limit of %d bytes", s.jsonLimit())
	}
	text, err = s.decode(s.unread[:end], s.line)
	if err != nil {
		return "", 0, err
	}
	if json.Valid([]byte(text)) {
		return text, end, nil
	}
	if strings.HasPrefix(text, "[(") || strings.HasPrefix(text, "[[(") || strings.HasPrefix(text, "[[{'") {
		return "", 0, syntaxErrorf(s.line,
			"%s is a list as Python prints it, not JSON; write it with json.dumps", quote(text))
	}
	text = strings.TrimSpace(text)
	at, cause := len(text), json.Unmarshal([]byte(text), new(json.RawMessage))
	if syntax := (*json.SyntaxError)(nil); errors.As(cause, &syntax) {
		at = min(int(syntax.Offset), at)
	}
	return "", 0, syntaxErrorf(s.line+strings.Count(text[:at], "\n"), "bad JSON: %v, at the end of %s",
		cause, quote(strings.ToValidUTF8(text[max(0, at-40):at], "")))
}

func (s *source) skipToJSONLine() {
	for {
		_, err := s.nextLine()
		if errors.Is(err, io.EOF) || s.unread == "" && !s.fill() {
			return
		}
		if s.unread[0] == '[' || s.unread[0] == '{' {
			return
		}
	}
}
