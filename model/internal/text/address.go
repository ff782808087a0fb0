package text

import (
	"regexp"
	"strings"
)

// These are one token in every language, and most treebanks have too few to learn that from.
const (
	webAddress  = `(\b[a-z][a-z0-9+]*://|\bmailto:|\bwww\.)[\pL\pN/\[][\pL\pM\pN!#-&(-;=?@\[\]_|~]*`
	mailAddress = `[\pL\pN][\pL\pM\pN._%+-]*@[\pL\pM\pN-]+(\.[\pL\pM\pN-]+)+`
	handleOrTag = `^[@#]\pL[\pL\pM\pN_]+`
	identifier  = `[\pL\pN]+(_[\pL\pN]+)+(\.[\pL\pN]{2,4}\b)?`
)

var addressPattern = regexp.MustCompile(`(?i)` + webAddress + `|` + mailAddress + `|` + handleOrTag + `|` + identifier)

// findAddress returns the bytes of the first address in a chunk, or an empty span.
func findAddress(chunk string) (start, end int) {
	// The pattern is slow, and few chunks have what it needs.
	if !mayHoldAddress(chunk) {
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

// mayHoldAddress looks for a mark that every address has. Dots and colons count only before something else.
func mayHoldAddress(chunk string) bool {
	afterDot := false
	for i := range len(chunk) {
		switch chunk[i] {
		case '.', ':':
			afterDot = true
		case '@', '#', '_':
			return true
		default:
			if afterDot {
				return true
			}
		}
	}
	return false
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
