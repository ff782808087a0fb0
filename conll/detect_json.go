package conll

import (
	"regexp"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

var (
	// pythonValue starts as Python prints a list, a tuple or a dictionary of strings.
	pythonValue = regexp.MustCompile(`^[\[({][\[({\s]*(\d+, )?u?('[^']*'|"[^"]*'[^"]*")\s*[,:]\s*u?['"\[({\d]`)
	// jsonLine starts a list of lists of strings or an object, or is the first of several lines that do.
	jsonLine = regexp.MustCompile(`^\s*(\[*\s*\{\s*"[^"]*"\s*:|\[\[+"[^"]*",|[\[{]$)`)
	// scriptValue starts as an object of JavaScript's, whose keys have no quotes.
	scriptValue = regexp.MustCompile(`^[\[\s]*\{\s*\w+\s*:\s*["'\[{]`)
)

// startsJSON tells JSON, even if it is broken, from tagged text or prose that
// starts with a bracket or a quote.
func (s *source) startsJSON(allowText bool) bool {
	switch s.unread[0] {
	case 0:
		return s.startsRegistryRecord()
	case '"':
		return s.startsJSONString(allowText)
	case '{':
		at := s.pastSpace(1)
		c := s.byteAt(at)
		return c == '"' || c == 0 || c == '}' && !s.wordFollows(at+1) || s.startsPrintedValue()
	case '[':
		return s.startsJSONArray(allowText) || s.startsPrintedValue()
	case '(':
		return s.startsPrintedValue()
	}
	return false
}

func (s *source) startsRegistryRecord() bool {
	s.byteAt(jsonscan.RegistryPrefixSize)
	return jsonscan.HasRegistryPrefix(s.unread)
}

// startsPrintedValue recognises what was meant to be JSON, so that its reader can say what it is.
func (s *source) startsPrintedValue() bool {
	const enough = 256
	line := lookahead{source: s}.following()
	line = line[:min(len(line), enough)]
	return pythonValue.MatchString(line) || scriptValue.MatchString(line)
}

// startsJSONArray looks at what stands inside the first brackets. Prose has
// "[1]", "[ ] buy milk", "[[Main Page]]" and `["Hi," he said]`.
func (s *source) startsJSONArray(allowText bool) bool {
	at, depth := s.pastSpace(1), 1
	for s.byteAt(at) == '[' {
		at, depth = s.pastSpace(at+1), depth+1
	}
	switch c := s.byteAt(at); {
	case c == 0:
		return true
	case !allowText:
		return depth > 1 || c == '{' || c == '"' || c == ']' || c == '(' && at == 1
	case c == ']':
		return !s.wordFollows(at + depth)
	case c == '{':
		next := s.byteAt(s.pastSpace(at + 1))
		return next == '"' || next == '}' || next == 0
	case c == '"':
		var cutter jsonscan.Cutter
		for !cutter.Advance(s.unread[at:]) && cutter.At <= s.maxBytes && s.fill() {
		}
		end := s.pastSpace(at + cutter.At)
		if s.byteAt(end) == ']' {
			return depth > 1 || !s.wordFollows(end+1)
		}
		return s.byteAt(end) < ' ' || strings.IndexByte(`,:"[{}`, s.byteAt(end)) >= 0 || s.byteAt(at+cutter.At) == '\n'
	}
	for '0' <= s.byteAt(at) && s.byteAt(at) <= '9' {
		at++
	}
	return depth > 1 && s.byteAt(at) == ','
}

// startsJSONString tells a line that is a JSON string from one of quoted speech.
// It must hold tags or JSON, or have an escape.
func (s *source) startsJSONString(allowText bool) bool {
	line := trimBlanks(lookahead{source: s}.following())
	if len(line) > s.jsonLimit() {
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
	return isJoined(content) && !isJoinedFrom(line)
}

// isJoinedFrom recognises a line whose first token is a tagged quotation mark, such as "/“.
func isJoinedFrom(line string) bool {
	first, _, _ := strings.Cut(line, " ")
	return len(first) > 2 && strings.Contains("/_|", first[1:2]) && tagset.IsKnown(first[2:])
}

// isJSONAfterRemark recognises JSON under a comment or a code fence, which JSON has no place for.
func isJSONAfterRemark(start *preamble) bool {
	ahead, hasRemark := start.content, start.content.offset > 0
	line, _ := ahead.next()
	for strings.HasPrefix(line, "//") && !isJoined(line) && ahead.offset < sampleBytes {
		line, _ = ahead.next()
		hasRemark = true
	}
	return hasRemark && jsonLine.MatchString(line[:min(len(line), sampleBytes)])
}

// pastSpace returns the first index of unread, from at on, that is not white space.
func (s *source) pastSpace(at int) int {
	for c := s.byteAt(at); c != 0 && c <= ' '; c = s.byteAt(at) {
		at++
	}
	return at
}

// wordFollows reports whether the line goes on with something that cannot follow a JSON value.
func (s *source) wordFollows(at int) bool {
	for s.byteAt(at) == ' ' {
		at++
	}
	return s.byteAt(at) > ' ' && strings.IndexByte(`,[]{}"`, s.byteAt(at)) < 0
}
