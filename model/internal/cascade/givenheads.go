package cascade

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/document"
)

// This file serves document.Request.KeepHeads. The search could only report that no
// tree has all the given heads, so the usual conflicts are found first, and named.

// givenHeads returns the heads that the input gives, with document.NoHead for the
// other words, or nil if it gives none.
func givenHeads(words []document.Word, a *decoders.Algorithm) ([]int, error) {
	if !slices.ContainsFunc(words, func(w document.Word) bool { return w.Head >= 0 }) {
		return nil, nil
	}
	heads := make([]int, len(words))
	var roots []int
	for i, w := range words {
		if w.Head > len(words) {
			return nil, conflict(words, fmt.Sprintf("the sentence has only %d words", len(words)), i+1)
		}
		if w.Head == 0 {
			roots = append(roots, i+1)
		}
		heads[i] = max(w.Head, document.NoHead)
	}
	if len(roots) > 1 {
		return nil, conflict(words, "a tree has one root", roots...)
	}
	for word := 1; word <= len(words); word++ {
		if err := checkAncestors(words, word, a); err != nil {
			return nil, err
		}
	}
	if one, other, crossed := decoders.Crossing(heads); crossed && a.Projective() {
		return nil, conflict(words, needsCrossing(a), one.Mod, other.Mod)
	}
	return heads, nil
}

// checkAncestors follows the given heads upwards from a word.
func checkAncestors(words []document.Word, start int, a *decoders.Algorithm) error {
	path := []int{start}
	for word := words[start-1].Head; word > 0 && len(path) <= len(words); word = words[word-1].Head {
		if word == start {
			return conflict(words, "they form a cycle", path...)
		}
		path = append(path, word)
	}
	// In a projective tree, no arc passes over an ancestor of its head.
	for k := 2; k < len(path) && a.Projective(); k++ {
		if min(path[0], path[1]) < path[k] && path[k] < max(path[0], path[1]) {
			return conflict(words, needsCrossing(a), path[:k]...)
		}
	}
	return nil
}

// conflictOfAll is the error for a conflict that only the search found, and so has no culprit.
func conflictOfAll(words []document.Word, a *decoders.Algorithm) error {
	var mods []int
	for i, w := range words {
		if w.Head >= 0 {
			mods = append(mods, i+1)
		}
	}
	return conflict(words, needsCrossing(a), mods...)
}

func needsCrossing(a *decoders.Algorithm) string {
	return "they need arcs that cross, which " + a.Name + " never gives, although mst and second-order do"
}

// maxNamedHeads keeps an error readable.
const maxNamedHeads = 12

// conflict is the error for the given heads of mods.
func conflict(words []document.Word, cause string, mods ...int) error {
	var names []string
	for _, mod := range mods[:min(len(mods), maxNamedHeads)] {
		names = append(names, fmt.Sprintf("word %d (%q) with head %d", mod, words[mod-1].Form, words[mod-1].Head))
	}
	if len(mods) > maxNamedHeads {
		names = append(names, fmt.Sprintf("%d more", len(mods)-maxNamedHeads))
	}
	return fmt.Errorf("no tree can keep %s: %s", strings.Join(names, " and "), cause)
}
