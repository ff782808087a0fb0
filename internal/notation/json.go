package notation

import (
	"slices"
	"unicode/utf8"
)

// standsForItself marks the ASCII bytes that need no escape in a string. Most strings have no others.
var standsForItself = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

// AppendJSONString also escapes the Unicode line breaks, at which some readers
// of JSON Lines would split.
func AppendJSONString(dst []byte, text string) []byte {
	const hex = "0123456789abcdef"
	// Most strings are a few bytes long, and are copied faster as they are checked than by a call.
	start := len(dst) + len(`"`)
	dst = slices.Grow(dst, len(text)+len(`""`))[:start+len(text)]
	dst[start-1] = '"'
	plain, room := 0, dst[start:][:len(text)]
	for ; plain < len(text) && standsForItself[text[plain]]; plain++ {
		room[plain] = text[plain]
	}
	dst = dst[:start+plain]
	for _, r := range text[plain:] {
		switch {
		case r < utf8.RuneSelf && standsForItself[r]:
			dst = append(dst, byte(r))
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case BreaksLine(r):
			dst = append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}
