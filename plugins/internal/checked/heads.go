package checked

import "github.com/arcstream/arcstream/document"

// CanKeepHeads reports whether some tree holds the heads that a sentence gives. If
// none does, a plugin that must keep them is right to refuse, and the host needs
// no evidence.
func CanKeepHeads(input document.Unit) bool {
	sentence, isSentence := input.(*document.Sentence)
	if !isSentence {
		return true // Raw text gives none.
	}
	words := sentence.Words
	roots := 0
	for _, word := range words {
		if word.Head > len(words) {
			return false
		}
		if word.Head == 0 {
			roots++
		}
	}
	if roots > 1 {
		return false
	}

	// From each word, climb until the root, a word with no head, or a word that has
	// been reached before. If this same climb reached it, that is a cycle.
	reachedFrom := make([]int, len(words)+1)
	for start := 1; start <= len(words); start++ {
		at := start
		for at > 0 && reachedFrom[at] == 0 {
			reachedFrom[at] = start
			at = words[at-1].Head
		}
		if at > 0 && reachedFrom[at] == start {
			return false
		}
	}
	return true
}
