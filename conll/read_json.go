package conll

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
)

// jsonState is where a Reader stands in JSON input.
type jsonState struct {
	queue []readResult // the rest of the current document
	// array is the document that a top-level array of sentences makes. Such an
	// array is read an element at a time, because it may be the whole corpus.
	array     *document
	arrayLine int
	nodes     []jsonNode // kept to be reused
}

type readResult struct {
	sentence *Sentence
	err      error
}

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
	for len(r.json.queue) == 0 {
		if err := r.queueJSONValue(); err != nil {
			return nil, err
		}
	}
	next := r.json.queue[0]
	r.json.queue[0], r.json.queue = readResult{}, r.json.queue[1:]
	return next.sentence, next.err
}

func (r *Reader) queueJSONValue() error {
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
		shapes := shapeReader{options: &r.options, text: text, line: line}
		var value jsonValue
		value, state.nodes = indexJSON(text, state.nodes)
		state.queue = shapes.read(value, state.array)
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
	first, _ := indexJSON(s.unread[start:end], nil)
	return !isWordValue(first)
}

// measureJSON returns where in unread the value at start ends. It fails if the
// value is over the limit.
func (s *source) measureJSON(start int) (end int, ok bool) {
	var cutter jsonCutter
	for !cutter.advance(s.unread[start:]) && cutter.at <= s.maxBytes && s.fill() {
	}
	return min(start+cutter.at, len(s.unread)), cutter.at <= s.maxBytes
}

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
		return "", 0, limitErrorf(s.line, "the JSON value is longer than the limit of %d bytes", s.maxBytes)
	}
	if text, err = s.decode(s.unread[:end], s.line); err != nil {
		return "", 0, err
	}
	if json.Valid([]byte(text)) {
		return text, end, nil
	}
	if strings.HasPrefix(text, "[(") || strings.HasPrefix(text, "[[(") || strings.HasPrefix(text, "[[{'") {
		return "", 0, syntaxErrorf(s.line, "%s is a list as Python prints it, not JSON; write it with json.dumps", quote(text))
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
		if _, err := s.nextLine(); errors.Is(err, io.EOF) || s.unread == "" && !s.fill() || s.unread[0] == '[' || s.unread[0] == '{' {
			return
		}
	}
}
