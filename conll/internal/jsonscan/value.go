// Package jsonscan walks JSON text in place. Unlike decoding, that keeps the
// order and the exact digits of the fields that carry through to the output, and
// costs no allocation for a word.
//
// [Index] checks a value and lists its parts in one pass, and a [Value] walks over
// them. For text that is damaged, or has not all arrived, a [Cutter] finds where the value ends.
package jsonscan

import (
	"encoding/json"
	"strconv"
	"strings"
)

// Value is a piece of text that is known to be valid JSON. The zero Value is an
// absent one.
type Value struct {
	Text string
	// Offset is where Text starts in the top-level value.
	Offset int
	inside []Node
}

// Exists reports whether the value is there, be it null.
func (v Value) Exists() bool { return v.Text != "" }

// IsObject reports whether the value is an object.
func (v Value) IsObject() bool { return v.Text != "" && v.Text[0] == '{' }

// IsArray reports whether the value is an array.
func (v Value) IsArray() bool { return v.Text != "" && v.Text[0] == '[' }

// IsString reports whether the value is a string.
func (v Value) IsString() bool { return v.Text != "" && v.Text[0] == '"' }

// IsNumber reports whether the value is a number.
func (v Value) IsNumber() bool { return v.Text != "" && (v.Text[0] == '-' || isDigit(v.Text[0])) }

// String returns a string's content or a number's digits, and "" for anything else.
func (v Value) String() string { return v.Scalar().Content }

// Scalar is all that there is to a value that has none inside it. A Value is too
// large for the registers, so a loop over many fields does better with this.
type Scalar struct {
	// Content is what [Value.String] returns.
	Content  string
	IsString bool
}

// Scalar returns the value as one.
func (v Value) Scalar() Scalar {
	return scalarOf(v.Text, v.IsString() && strings.Contains(v.Text, `\`))
}

func scalarOf(text string, escaped bool) Scalar {
	switch {
	case escaped:
		return Scalar{unescape(text), true}
	case text == "":
		return Scalar{}
	case text[0] == '"':
		return Scalar{text[1 : len(text)-1], true}
	case text[0] == '-' || isDigit(text[0]):
		return Scalar{Content: text}
	}
	return Scalar{}
}

func unescape(literal string) string {
	// Go reads JSON's escapes as JSON does, and far sooner. It refuses the two that it lacks: \/ and surrogates.
	text, err := strconv.Unquote(literal)
	if err != nil {
		_ = json.Unmarshal([]byte(literal), &text) // it has been validated
	}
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
	for nodes := v.inside; len(nodes) > 0; nodes = nodes[2+nodes[1].nested:] {
		if !yield(v.key(nodes[0]), v.element(nodes[1:])) {
			return
		}
	}
}

func (v *Value) key(node Node) string {
	text := v.Text[int(node.start)-v.Offset : int(node.end)-v.Offset]
	if node.escaped {
		return unescape(text)
	}
	return text[1 : len(text)-1]
}

// Member returns an object's first value of that name, which may be absent.
func (v Value) Member(name string) Value {
	if !v.IsObject() {
		return Value{}
	}
	for nodes := v.inside; len(nodes) > 0; nodes = nodes[2+nodes[1].nested:] {
		if v.key(nodes[0]) == name {
			return v.element(nodes[1:])
		}
	}
	return Value{}
}

// Len returns the number of the Elements.
func (v Value) Len() int {
	count := 0
	for nodes := v.inside; len(nodes) > 0; nodes = nodes[1+nodes[0].nested:] {
		count++
	}
	return count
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

// NextMember returns the next key of an object, and its value. If that is
// an array or an object, it is left for Next.
func (c *Cursor) NextMember() (key string, scalar Scalar, isNested bool) {
	v := &c.rest
	key, value := v.key(v.inside[0]), v.inside[1]
	text := v.Text[int(value.start)-v.Offset : int(value.end)-v.Offset]
	if text[0] == '[' || text[0] == '{' {
		v.inside = v.inside[1:]
		return key, Scalar{}, true
	}
	v.inside = v.inside[2:]
	return key, scalarOf(text, value.escaped), false
}

// Done reports whether Next has returned the last element.
func (c *Cursor) Done() bool { return len(c.rest.inside) == 0 }
