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
	inside []jsonNode
}

// jsonNode places a key or a value. It is followed by those nested in it.
type jsonNode struct {
	start, end int
	nested     int
}

// indexJSON lists the keys and values of a valid array or object in one pass. It reuses nodes.
func indexJSON(text string, nodes []jsonNode) (jsonValue, []jsonNode) {
	nodes = nodes[:0]
	open := make([]int, 0, 16)
	for at := 0; at < len(text); at++ {
		switch start := at; text[at] {
		case ' ', '\t', '\r', '\n', ',', ':':
		case '[', '{':
			open, nodes = append(open, len(nodes)), append(nodes, jsonNode{start: at})
		case ']', '}':
			index := open[len(open)-1]
			open, nodes[index].end, nodes[index].nested = open[:len(open)-1], at+1, len(nodes)-index-1
		case '"':
			for at++; text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
			nodes = append(nodes, jsonNode{start: start, end: at + 1})
		default:
			for c := text[at+1]; c > ' ' && c != ',' && c != ']' && c != '}'; c = text[at+1] {
				at++
			}
			nodes = append(nodes, jsonNode{start: start, end: at + 1})
		}
	}
	return jsonValue{text: text, inside: nodes[1:]}, nodes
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
	if n, ok := parseNumber(strings.TrimSuffix(v.String(), ".0")); ok {
		return n
	}
	return -1
}

// elements yields the items of an array or, in turn, the keys and values of an object.
func (v jsonValue) elements(yield func(jsonValue) bool) {
	for nodes := v.inside; len(nodes) > 0; nodes = nodes[1+nodes[0].nested:] {
		node := nodes[0]
		if !yield(jsonValue{v.text[node.start-v.offset : node.end-v.offset], node.start, nodes[1 : 1+node.nested]}) {
			return
		}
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

// jsonCutter finds where an array or an object ends, in text that may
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
