package text

import (
	"regexp"
	"strings"
)

// A web or mail address is one token in every language, and most treebanks have too few to learn that from.
var addressPattern = regexp.MustCompile(
	`(?i)(\b[a-z][a-z0-9+]*://|\bmailto:|\bwww\.)[\pL\pN/\[][\pL\pM\pN!#-&(-;=?@\[\]_|~]*` +
		`|[\pL\pN][\pL\pM\pN._%+-]*@[\pL\pM\pN-]+(\.[\pL\pM\pN-]+)+`)

// findAddress returns the bytes of the first address in a chunk, or an empty span.
func findAddress(chunk string) (start, end int) {
	// The pattern is slow, and few chunks have what it needs.
	const shortest = len("a@b.c")
	if len(chunk) < shortest || !strings.ContainsAny(chunk[1:len(chunk)-1], ".:") {
		return 0, 0
	}
	span := addressPattern.FindStringIndex(chunk)
	if span == nil {
		return 0, 0
	}
	address := chunk[span[0]:span[1]]
	address = address[:balancedLength(address)]
	return span[0], span[0] + len(strings.TrimRight(address, ".,:;!?*"))
}

// balancedLength is the length up to a closing bracket that was opened before the text.
func balancedLength(text string) int {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if depth < 0 {
			return i
		}
	}
	return len(text)
}
