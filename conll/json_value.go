package conll

import (
	"encoding/json"
	"strings"
)

// jsonValue is a piece of text that is known to be valid JSON. Walking it in
// place keeps the order and the exact digits of the fields that carry through,
// and costs no allocation for a word. The zero value is an absent one.
type jsonValue struct {
	text   string
	offset int // within the top-level value
}

func (v jsonValue) isObject() bool { return strings.HasPrefix(v.text, "{") }
func (v jsonValue) isArray() bool  { return strings.HasPrefix(v.text, "[") }
func (v jsonValue) isString() bool { return strings.HasPrefix(v.text, `"`) }

// String returns a string's content or a number's digits, and "" for anything else.
func (v jsonValue) String() string {
	switch {
	case v.text == "":
		return ""
	case v.text[0] == '-' || v.text[0]-'0' <= 9:
		return v.text
	case !v.isString():
		return ""
	case !strings.Contains(v.text, `\`):
		return v.text[1 : len(v.text)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(v.text), &text) // it has been validated
	return text
}

// number returns a whole number that is not negative, and -1 for anything else.
func (v jsonValue) number() int {
	if n, ok := parseNumber(v.String()); ok {
		return n
	}
	return -1
}

// elements yields the items of an array or, in turn, the keys and values of an object.
func (v jsonValue) elements(yield func(jsonValue) bool) {
	if !v.isArray() && !v.isObject() {
		return
	}
	for at := 1; at < len(v.text)-1; {
		if c := v.text[at]; c <= ' ' || c == ',' || c == ':' {
			at++
			continue
		}
		end := at + jsonLength(v.text[at:])
		if !yield(jsonValue{v.text[at:end], v.offset + at}) {
			return
		}
		at = end
	}
}

func (v jsonValue) members(yield func(string, jsonValue) bool) {
	if !v.isObject() {
		return
	}
	var key jsonValue
	for item := range v.elements {
		if key.text == "" {
			key = item
			continue
		}
		if !yield(key.String(), item) {
			return
		}
		key = jsonValue{}
	}
}

func (v jsonValue) member(name string) jsonValue {
	for key, value := range v.members {
		if key == name {
			return value
		}
	}
	return jsonValue{}
}

func (v jsonValue) first() jsonValue {
	for item := range v.elements {
		return item
	}
	return jsonValue{}
}

// jsonLength returns the length of the valid value that text starts with.
func jsonLength(text string) int {
	if c := text[0]; c != '"' && c != '[' && c != '{' {
		return strings.IndexAny(text, ",]} \t\r\n")
	}
	var cutter jsonCutter
	cutter.advance(text)
	return cutter.at
}

// jsonCutter finds where a string, an array or an object ends, in text that may
// be damaged and may arrive in pieces.
type jsonCutter struct {
	at, depth int
	inString  bool
	last      byte // the last one outside strings that was not space
}

// advance goes on through text, and reports whether the value has ended. It
// also ends where a line break shows that a line of JSON Lines was cut short.
func (c *jsonCutter) advance(text string) bool {
	for ; c.at < len(text); c.at++ {
		b := text[c.at]
		switch {
		case c.inString && b == '\\':
			c.at++
			continue
		case c.inString && b == '\n':
			return true
		case c.inString && b != '"', b <= ' ':
			continue
		case b == '"':
			c.inString = !c.inString
		case b == '[' || b == '{':
			if c.at > 0 && text[c.at-1] == '\n' && c.last != '[' && c.last != ',' && c.last != ':' {
				return true
			}
			c.depth++
		case b == ']' || b == '}':
			c.depth--
		}
		if c.last = b; c.depth <= 0 && !c.inString {
			c.at++
			return true
		}
	}
	return false
}
