package conll

import (
	"unicode"
	"unicode/utf8"
)

// AppendBrackets appends a tree as one line of Penn brackets, with an unlabelled
// outer pair and a final newline. A word's tag is its XPOS, or else its UPOS, or
// else X. So that any reader finds the same tokens, parentheses become -LRB- and
// -RRB-, and white space becomes "_".
func AppendBrackets(dst []byte, words []Word, root *Constituent) []byte {
	dst = append(dst, '(')
	if root.Label == RootLabel {
		dst = appendBracketChildren(dst, words, root)
	} else {
		dst = appendBracketPhrase(dst, words, root)
	}
	return append(dst, " )\n"...)
}

func appendBracketPhrase(dst []byte, words []Word, phrase *Constituent) []byte {
	dst = appendBracketToken(append(dst, " ("...), phrase.Label)
	return append(appendBracketChildren(dst, words, phrase), ')')
}

func appendBracketChildren(dst []byte, words []Word, phrase *Constituent) []byte {
	children := phrase.Children
	for at := phrase.Start; at < phrase.End; {
		if len(children) > 0 && children[0].Start == at {
			dst = appendBracketPhrase(dst, words, children[0])
			at, children = children[0].End, children[1:]
			continue
		}
		dst = appendBracketToken(append(dst, " ("...), bracketTag(&words[at]))
		dst = appendBracketToken(append(dst, ' '), words[at].Form)
		if dst[len(dst)-1] == '\\' {
			dst = append(dst, ' ') // NLTK takes `\)` for an escape.
		}
		dst = append(dst, ')')
		at++
	}
	return dst
}

func bracketTag(word *Word) string {
	switch {
	case word.XPOS != "":
		return word.XPOS
	case word.UPOS != "":
		return word.UPOS
	}
	return "X"
}

func appendBracketToken(dst []byte, token string) []byte {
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
