package jsonread

import (
	"regexp"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

var (
	// pythonValue starts as Python prints a list, a tuple or a dictionary of strings.
	pythonValue = regexp.MustCompile(`^[\[({][\[({\s]*(\d+, )?u?('[^']*'|"[^"]*'[^"]*")\s*[,:]\s*u?['"\[({\d]`)
	// scriptValue starts as an object of JavaScript's, whose keys have no quotes.
	scriptValue = regexp.MustCompile(`^[\[\s]*\{\s*\w+\s*:\s*["'\[{]`)
)

// Starts tells JSON, even if it is broken, from tagged text or prose that
// starts with a bracket or a quote.
func Starts(s *source.Source, allowText bool) bool {
	switch s.Unread[0] {
	case 0:
		return startsRegistryRecord(s)
	case '"':
		return startsJSONString(s, allowText)
	case '{':
		at := pastSpace(s, 1)
		c := s.ByteAt(at)
		return c == '"' || c == 0 || c == '}' && !wordFollows(s, at+1) || startsPrintedValue(s)
	case '[':
		return startsJSONArray(s, allowText) || startsPrintedValue(s)
	case '(':
		return startsPrintedValue(s)
	}
	return false
}

func startsRegistryRecord(s *source.Source) bool {
	s.ByteAt(jsonscan.RegistryPrefixSize)
	return jsonscan.HasRegistryPrefix(s.Unread)
}

// startsPrintedValue recognises what was meant to be JSON, so that its reader can say what it is.
func startsPrintedValue(s *source.Source) bool {
	const enough = 256
	line := s.Ahead().Following()
	line = line[:min(len(line), enough)]
	return pythonValue.MatchString(line) || scriptValue.MatchString(line)
}

// startsJSONArray looks at what stands inside the first brackets. Prose has
// "[1]", "[ ] buy milk", "[[Main Page]]" and `["Hi," he said]`.
func startsJSONArray(s *source.Source, allowText bool) bool {
	at, depth := pastSpace(s, 1), 1
	for s.ByteAt(at) == '[' {
		at, depth = pastSpace(s, at+1), depth+1
	}
	switch c := s.ByteAt(at); {
	case c == 0:
		return true
	case !allowText:
		return depth > 1 || c == '{' || c == '"' || c == ']' || c == '(' && at == 1
	case c == ']':
		return !wordFollows(s, at+depth)
	case c == '{':
		next := s.ByteAt(pastSpace(s, at+1))
		return next == '"' || next == '}' || next == 0
	case c == '"':
		var cutter jsonscan.Cutter
		for !cutter.Advance(s.Unread[at:]) && cutter.At <= s.MaxBytes && s.Fill() {
		}
		end := pastSpace(s, at+cutter.At)
		if s.ByteAt(end) == ']' {
			return depth > 1 || !wordFollows(s, end+1)
		}
		return s.ByteAt(end) < ' ' || strings.IndexByte(`,:"[{}`, s.ByteAt(end)) >= 0 || s.ByteAt(at+cutter.At) == '\n'
	}
	for '0' <= s.ByteAt(at) && s.ByteAt(at) <= '9' {
		at++
	}
	return depth > 1 && s.ByteAt(at) == ','
}

// startsJSONString tells a line that is a JSON string from one of quoted speech.
// It must hold tags or JSON, or have an escape.
func startsJSONString(s *source.Source, allowText bool) bool {
	line := notation.TrimBlanks(s.Ahead().Following())
	if len(line) > jsonLimit(s) {
		return false
	}
	v, _ := jsonscan.Index(line, nil)
	if len(v.Text) != len(line) {
		return false
	}
	content := v.String()
	isEscaped := len(content) != len(line)-len(`""`)
	if isEscaped && (allowText || strings.ContainsAny(content, "\"\t\n")) {
		return true
	}
	return sniff.IsJoined(content) && !isJoinedFrom(line)
}

// isJoinedFrom recognises a line whose first token is a tagged quotation mark, such as "/“.
func isJoinedFrom(line string) bool {
	first, _, _ := strings.Cut(line, " ")
	return len(first) > 2 && strings.Contains("/_|", first[1:2]) && tagset.IsKnown(first[2:])
}

// pastSpace returns the first index of unread, from at on, that is not white space.
func pastSpace(s *source.Source, at int) int {
	for c := s.ByteAt(at); c != 0 && c <= ' '; c = s.ByteAt(at) {
		at++
	}
	return at
}

// wordFollows reports whether the line goes on with something that cannot follow a JSON value.
func wordFollows(s *source.Source, at int) bool {
	for s.ByteAt(at) == ' ' {
		at++
	}
	return s.ByteAt(at) > ' ' && strings.IndexByte(`,[]{}"`, s.ByteAt(at)) < 0
}
