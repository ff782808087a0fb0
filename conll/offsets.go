package conll

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// spellings lists how the text may have a token that the Penn Treebank rewrites.
var spellings = map[string][]string{
	"-LRB-": {"("}, "-RRB-": {")"}, "-LSB-": {"["}, "-RSB-": {"]"}, "-LCB-": {"{"}, "-RCB-": {"}"},
	"``": {`"`, "“"}, "''": {`"`, "”"},
}

// locate finds each word in text. The words of a multiword token
// share its span, unless they spell it. A token that the text lacks has noSpan.
func (s *Sentence) locate(text string) []span {
	words := make([]span, len(s.Words))
	position := 0
	for t := range s.tokens {
		found := noSpan
		if skip, length := findToken(text, t.form); length > 0 {
			found.start = position + utf8.RuneCountInString(text[:skip])
			found.end = found.start + utf8.RuneCountInString(text[skip:skip+length])
			text, position = text[skip+length:], found.end
		}
		spelt := found != noSpan && t.first < t.last && spell(s.Words[t.first:t.last+1], t.form)
		for i := t.first; i <= t.last; i++ {
			words[i] = found
			if spelt {
				words[i].end = found.start + utf8.RuneCountInString(s.Words[i].Form)
				found.start = words[i].end
			}
		}
	}
	return words
}

func spell(words []Word, form string) bool {
	for i := range words {
		var found bool
		form, found = strings.CutPrefix(form, words[i].Form)
		if !found {
			return false
		}
	}
	return form == ""
}

// findToken returns where form stands at or near the start of text, in bytes.
func findToken(text, form string) (skip, length int) {
	const reach = 32 // how much text that no token covers may be passed over
	rest := strings.TrimLeftFunc(text, unicode.IsSpace)
	skip = len(text) - len(rest)
	if strings.HasPrefix(rest, form) {
		return skip, len(form)
	}
	for _, spelling := range append([]string{columnText(form)}, spellings[form]...) {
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
