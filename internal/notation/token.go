package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Spellings lists how the text may have a token that the Penn Treebank rewrites.
var Spellings = map[string][]string{
	"-LRB-": {"("}, "-RRB-": {")"}, "-LSB-": {"["}, "-RSB-": {"]"}, "-LCB-": {"{"}, "-RCB-": {"}"},
	"``": {`"`, "“"}, "''": {`"`, "”"},
}

// FindToken returns where form stands at or near the start of text, in bytes.
func FindToken(text, form string) (skip, length int) {
	const reach = 32 // how much text that no token covers may be passed over
	rest := strings.TrimLeftFunc(text, unicode.IsSpace)
	skip = len(text) - len(rest)
	if strings.HasPrefix(rest, form) {
		return skip, len(form)
	}
	for _, spelling := range append([]string{ColumnText(form)}, Spellings[form]...) {
		if strings.HasPrefix(rest, spelling) {
			return skip, len(spelling)
		}
	}
	if at := strings.Index(text[:min(len(text), skip+reach+len(form))], form); at >= 0 {
		return at, len(form)
	}
	// Plain text may have any number of zero-width spaces between two tokens.
	rest = strings.TrimLeftFunc(rest, IsSpace)
	if strings.HasPrefix(rest, form) {
		return len(text) - len(rest), len(form)
	}
	return 0, 0
}

// AppendBracketToken appends a word or a label so that it is one token between brackets.
func AppendBracketToken(dst []byte, token string) []byte {
	if token == "" {
		return append(dst, '_')
	}
	for _, r := range token {
		switch {
		case r == '(':
			dst = append(dst, "-LRB-"...)
		case r == ')':
			dst = append(dst, "-RRB-"...)
		case unicode.IsSpace(r) || unicode.IsControl(r):
			dst = append(dst, '_')
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
