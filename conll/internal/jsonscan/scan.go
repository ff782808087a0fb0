package jsonscan

import (
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/bytescan"
)

// MaxBytes is the length of the longest text that can be scanned.
const MaxBytes = math.MaxInt32

// ShortBytes is the length beyond which a text's nodes are counted before they
// are listed. A long list that grew step by step would leave several times its
// size in garbage. So a longer text should hold no more than the value.
const ShortBytes = 64 << 10

// maxDepth is that of encoding/json, which is given pieces of what is scanned here.
const maxDepth = 10000

// Node places a key or a value. In a list, it is followed by those nested in it.
type Node struct {
	start, end int32
	nested     int32
	escaped    bool
}

// Index reads the value at the start of text, and lists its keys and values in the
// memory of nodes. It returns the list too, to be used again once the Value is
// done with. The Value is absent if text does not start with a whole, valid one.
func Index(text string, nodes []Node) (Value, []Node) {
	s := scanner{text: text, nodes: nodes[:0]}
	if len(text) > ShortBytes {
		s.nodes = slices.Grow(s.nodes, mostNodes(text))
	}
	end := s.value(0, 0)
	if end == bad {
		return Value{}, s.nodes
	}
	return Value{Text: text[:end], inside: s.nodes[1:]}, s.nodes
}

// mostNodes is an upper bound: every node but the first follows one of four marks.
func mostNodes(text string) int {
	return 1 + strings.Count(text, "[") + strings.Count(text, "{") + strings.Count(text, ",") + strings.Count(text, ":")
}

// scanner descends through RFC 8259's grammar. Each method takes the position at
// which something starts, and returns the one after it, or bad.
type scanner struct {
	text  string
	nodes []Node
}

const bad = -1

// peek returns 0 past the end.
func (s *scanner) peek(at int) byte {
	if uint(at) < uint(len(s.text)) {
		return s.text[at]
	}
	return 0
}

func (s *scanner) space(at int) int {
	for c := s.peek(at); c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r'); c = s.peek(at) {
		at++
	}
	return at
}

func (s *scanner) value(at, depth int) int {
	var end int
	switch s.peek(at) {
	case '"':
		return s.string(at)
	case '[':
		return s.container(at, depth, ']')
	case '{':
		return s.container(at, depth, '}')
	case 't':
		end = s.literal(at, "true")
	case 'f':
		end = s.literal(at, "false")
	case 'n':
		end = s.literal(at, "null")
	default:
		end = s.number(at)
	}
	s.nodes = append(s.nodes, Node{start: int32(at), end: int32(end)})
	return end
}

func (s *scanner) container(start, depth int, closer byte) int {
	if depth == maxDepth {
		return bad
	}
	index := len(s.nodes)
	s.nodes = append(s.nodes, Node{start: int32(start)})
	at := s.space(start + 1)
	for more := s.peek(at) != closer; more; {
		if closer == '}' {
			at = s.key(at)
		}
		at = s.space(s.value(at, depth+1))
		more = s.peek(at) == ','
		if more {
			at = s.space(at + 1)
		}
	}
	if s.peek(at) != closer {
		return bad
	}
	s.nodes[index].end = int32(at + 1)
	s.nodes[index].nested = int32(len(s.nodes) - index - 1)
	return at + 1
}

// key goes on past the colon.
func (s *scanner) key(at int) int {
	if s.peek(at) != '"' {
		return bad
	}
	at = s.space(s.string(at))
	if s.peek(at) != ':' {
		return bad
	}
	return s.space(at + 1)
}

func (s *scanner) string(start int) int {
	text, escaped := s.text, false
	for at := pastPlain(text, start+1); at < len(text); at = pastPlain(text, at+1) {
		switch c := text[at]; {
		case c == '"':
			s.nodes = append(s.nodes, Node{start: int32(start), end: int32(at + 1), escaped: escaped})
			return at + 1
		case c == '\\':
			escaped = true
			at++
			if !s.isEscape(at) {
				return bad
			}
		case c < ' ':
			return bad
		}
	}
	return bad
}

// pastPlain skips bytes that stand for themselves in a string. It takes eight at a time, which is most of a
// key or a tag in one step. So it leaves the last seven of the text to its caller.
func pastPlain(text string, at int) int {
	const lowBits, highBits = bytescan.LowBits, bytescan.HighBits
	for ; at+8 <= len(text); at += 8 {
		group := bytescan.Eight(text, at)
		// A subtraction sets the high bit of an ASCII byte that is too small for it. Its borrow spoils
		// only later bytes.
		quotes := (group ^ '"'*lowBits) - lowBits
		backslashes := (group ^ '\\'*lowBits) - lowBits
		controls := group - ' '*lowBits
		if stops := (quotes | backslashes | controls) &^ group & highBits; stops != 0 {
			return at + bits.TrailingZeros64(stops)/8
		}
	}
	return at
}

// isEscape checks what follows a backslash.
func (s *scanner) isEscape(at int) bool {
	const hexDigits = 4
	if s.peek(at) != 'u' {
		return strings.IndexByte(`"\/bfnrt`, s.peek(at)) >= 0
	}
	return at+hexDigits < len(s.text) && strings.Trim(s.text[at+1:at+1+hexDigits], "0123456789abcdefABCDEF") == ""
}

func (s *scanner) literal(at int, word string) int {
	if !strings.HasPrefix(s.text[at:], word) {
		return bad
	}
	return at + len(word)
}

func (s *scanner) number(at int) int {
	if s.peek(at) == '-' {
		at++
	}
	if s.peek(at) == '0' {
		at++
	} else {
		at = s.digits(at)
	}
	if s.peek(at) == '.' {
		at = s.digits(at + 1)
	}
	if s.peek(at) == 'e' || s.peek(at) == 'E' {
		at++
		if s.peek(at) == '+' || s.peek(at) == '-' {
			at++
		}
		at = s.digits(at)
	}
	return at
}

// digits takes one or more.
func (s *scanner) digits(at int) int {
	if !isDigit(s.peek(at)) {
		return bad
	}
	for isDigit(s.peek(at)) {
		at++
	}
	return at
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
