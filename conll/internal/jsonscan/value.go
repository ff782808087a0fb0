// Package jsonscan walks JSON text in place. Unlike decoding, that keeps the
// order and the exact digits of the fields that carry through to the output, and
// costs no allocation for a word.
//
// A [Cutter] finds where a value ends. Once the caller has validated the value,
// [Index] lists its parts, and a [Value] walks over them.
package jsonscan

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
)

// MaxBytes is the length of the longest text that can be indexed.
const MaxBytes = math.MaxInt32

// countedBytes is the length from which a text's nodes are counted before they
// are listed. A long list that grew step by step would leave several times its
// size in garbage.
const countedBytes = 64 << 10

// Value is a piece of text that is known to be valid JSON. The zero Value is an
// absent one.
type Value struct {
	Text string
	// Offset is where Text starts in the top-level value.
	Offset int
	inside []Node
}

// Node places a key or a value. In a list, it is followed by those nested in it.
type Node struct {
	start, end int32
	nested     int32
}

// Index lists the keys and values of a valid array or object, in the memory of
// nodes. It returns the list too, to be used again once the Value is done with.
func Index(text string, nodes []Node) (Value, []Node) {
	nodes = nodes[:0]
	if len(text) >= countedBytes {
		nodes = slices.Grow(nodes, mostNodes(text))
	}
	open := make([]int, 0, 16) // the arrays and objects that enclose the position
	for at := 0; at < len(text); at++ {
		start := int32(at)
		switch text[at] {
		case ' ', '\t', '\r', '\n', ',', ':':
		case '[', '{':
			open = append(open, len(nodes))
			nodes = append(nodes, Node{start: start})
		case ']', '}':
			index := open[len(open)-1]
			open = open[:len(open)-1]
			nodes[index].end = int32(at + 1)
			nodes[index].nested = int32(len(nodes) - index - 1)
		case '"':
			for at++; text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
			nodes = append(nodes, Node{start: start, end: int32(at + 1)})
		default:
			for !endsLiteral(text[at+1]) {
				at++
			}
			nodes = append(nodes, Node{start: start, end: int32(at + 1)})
		}
	}
	return Value{Text: text, inside: nodes[1:]}, nodes
}

// mostNodes is an upper bound: every node but the first follows one of four marks.
func mostNodes(text string) int {
	return 1 + strings.Count(text, "[") + strings.Count(text, "{") + strings.Count(text, ",") + strings.Count(text, ":")
}

// endsLiteral reports whether c is past the end of a number, true, false or null.
func endsLiteral(c byte) bool { return c <= ' ' || c == ',' || c == ']' || c == '}' }

// Exists reports whether the value is there, be it null.
func (v Value) Exists() bool { return v.Text != "" }

// IsObject reports whether the value is an object.
func (v Value) IsObject() bool { return strings.HasPrefix(v.Text, "{") }

// IsArray reports whether the value is an array.
func (v Value) IsArray() bool { return strings.HasPrefix(v.Text, "[") }

// IsString reports whether the value is a string.
func (v Value) IsString() bool { return strings.HasPrefix(v.Text, `"`) }

// String returns a string's content or a number's digits, and "" for anything else.
func (v Value) String() string {
	switch {
	case v.Text == "":
		return ""
	case v.Text[0] == '-' || '0' <= v.Text[0] && v.Text[0] <= '9':
		return v.Text
	case !v.IsString():
		return ""
	case !strings.Contains(v.Text, `\`):
		return v.Text[1 : len(v.Text)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(v.Text), &text) // it has been validated
	return text
}

// Elements yields the items of an array or, in turn, the keys and values of an object.
func (v Value) Elements(yield func(Value) bool) {
	for nodes := v.inside; len(nodes) > 0; nodes = nodes[1+nodes[0].nested:] {
		if !yield(v.element(nodes)) {
			return
		}
	}
}

// element returns the value of the first of the nodes.
func (v *Value) element(nodes []Node) Value {
	start, end := int(nodes[0].start), int(nodes[0].end)
	return Value{v.Text[start-v.Offset : end-v.Offset], start, nodes[1 : 1+nodes[0].nested]}
}

// First returns the first of the Elements, which is absent if there is none.
func (v Value) First() Value {
	if len(v.inside) == 0 {
		return Value{}
	}
	return v.element(v.inside)
}

// Members yields the keys and values of an object, and nothing for another value.
func (v Value) Members(yield func(string, Value) bool) {
	if !v.IsObject() {
		return
	}
	var key Value
	for item := range v.Elements {
		if !key.Exists() {
			key = item
			continue
		}
		if !yield(key.String(), item) {
			return
		}
		key = Value{}
	}
}

// Member returns an object's first value of that name, which may be absent.
func (v Value) Member(name string) Value {
	for key, value := range v.Members {
		if key == name {
			return value
		}
	}
	return Value{}
}

// Cursor steps through a value's Elements, for a caller that stops between
// them. The zero Cursor has none.
type Cursor struct{ rest Value }

// Cursor returns a cursor that stands before the first element.
func (v Value) Cursor() Cursor { return Cursor{v} }

// Next returns the next element, which is absent after the last.
func (c *Cursor) Next() Value {
	next := c.rest.First()
	if next.Exists() {
		c.rest.inside = c.rest.inside[1+len(next.inside):]
	}
	return next
}

// Done reports whether Next has returned the last element.
func (c *Cursor) Done() bool { return len(c.rest.inside) == 0 }
