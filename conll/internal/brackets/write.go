package brackets

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// AppendBrackets appends a tree as one line. Package conll says how.
func AppendBrackets(dst []byte, words []document.Word, root *document.Constituent) []byte {
	dst = append(dst, '(')
	if root.Label == document.RootLabel {
		dst = appendBracketChildren(dst, words, root)
	} else {
		dst = appendBracketPhrase(dst, words, root)
	}
	return append(dst, " )\n"...)
}

func appendBracketPhrase(dst []byte, words []document.Word, phrase *document.Constituent) []byte {
	dst = notation.AppendBracketToken(append(dst, " ("...), phrase.Label)
	return append(appendBracketChildren(dst, words, phrase), ')')
}

func appendBracketChildren(dst []byte, words []document.Word, phrase *document.Constituent) []byte {
	children := phrase.Children
	for at := phrase.Start; at < phrase.End; {
		if len(children) > 0 && children[0].Start == at {
			dst = appendBracketPhrase(dst, words, children[0])
			at, children = children[0].End, children[1:]
			continue
		}
		dst = notation.AppendBracketToken(append(dst, " ("...), words[at].BracketTag())
		dst = notation.AppendBracketToken(append(dst, ' '), words[at].Form)
		if dst[len(dst)-1] == '\\' {
			dst = append(dst, ' ') // NLTK takes `\)` for an escape.
		}
		dst = append(dst, ')')
		at++
	}
	return dst
}
