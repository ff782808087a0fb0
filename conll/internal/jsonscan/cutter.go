package jsonscan

// Cutter finds where an array or an object ends, in text that may be damaged and
// may arrive in pieces. The zero Cutter stands at the start of the value.
type Cutter struct {
	// At is the number of bytes that have been passed.
	At int

	depth    int
	inString bool
	last     byte // the last one outside strings that was not space
}

// Advance goes on through text, which is the text of earlier calls and perhaps
// more, and reports whether the value has ended.
//
// In JSON Lines, a line that was cut short would swallow all the lines after it.
// So a value also ends at a line break inside a string, and before a line that
// opens a value where none can stand.
func (c *Cutter) Advance(text string) bool {
	for ; c.At < len(text); c.At++ {
		b := text[c.At]
		switch {
		case c.inString && b == '\\':
			c.At++
			continue
		case c.inString && b == '\n':
			return true
		case c.inString && b != '"', b <= ' ':
			continue
		case b == '"':
			c.inString = !c.inString
		case b == '[' || b == '{':
			startsLine := c.At > 0 && text[c.At-1] == '\n'
			if startsLine && c.last != '[' && c.last != ',' && c.last != ':' {
				return true
			}
			c.depth++
		case b == ']' || b == '}':
			c.depth--
		}
		c.last = b
		if c.depth <= 0 && !c.inString {
			c.At++
			return true
		}
	}
	return false
}
