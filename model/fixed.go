package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

// fixedHeads returns the heads that a sentence gives, or nil if it gives none.
// It names those that no tree can hold.
func fixedHeads(words []conll.Word, a *decoders.Algorithm) ([]int, error) {
	if !slices.ContainsFunc(words, func(w conll.Word) bool { return w.Head >= 0 }) {
		return nil, nil
	}
	heads := make([]int, len(words))
	var roots []int
	for i, w := range words {
		if heads[i] = max(w.Head, conll.NoHead); w.Head > len(words) {
			return nil, conflict(words, fmt.Sprintf("the sentence has only %d words", len(words)), i+1)
		} else if w.Head == 0 {
			roots = append(roots, i+1)
		}
	}
	if len(roots) > 1 {
		return nil, conflict(words, "a tree has one root", roots...)
	}
	for start := 1; start <= len(words); start++ {
		path := []int{start}
		for word := heads[start-1]; word > 0 && len(path) <= len(words); word = heads[word-1] {
			if word == start {
				return nil, conflict(words, "they form a cycle", path...)
			}
			path = append(path, word)
		}
		// In a projective tree, no arc passes over an ancestor of its head.
		for k := 2; k < len(path) && a.Projective(); k++ {
			if min(path[0], path[1]) < path[k] && path[k] < max(path[0], path[1]) {
				return nil, conflict(words, notProjective(a), path[:k]...)
			}
		}
	}
	if one, other, crossed := decoders.Crossing(heads); crossed && a.Projective() {
		return nil, conflict(words, notProjective(a), one.Mod, other.Mod)
	}
	return heads, nil
}

func notProjective(a *decoders.Algorithm) string {
	return "they need arcs that cross, which " + a.Name + " never gives, although mst and second-order do"
}

const maxNamedHeads = 12

func conflict(words []conll.Word, cause string, mods ...int) error {
	var names []string
	for _, mod := range mods[:min(len(mods), maxNamedHeads)] {
		names = append(names, fmt.Sprintf("word %d (%q) with head %d", mod, words[mod-1].Form, words[mod-1].Head))
	}
	if len(mods) > maxNamedHeads {
		names = append(names, fmt.Sprintf("%d more", len(mods)-maxNamedHeads))
	}
	return fmt.Errorf("no tree can keep %s: %s", strings.Join(names, " and "), cause)
}

// allFixed is the error for heads whose conflict only the search found.
func allFixed(words []conll.Word, a *decoders.Algorithm) error {
	var mods []int
	for i, w := range words {
		if w.Head >= 0 {
			mods = append(mods, i+1)
		}
	}
	return conflict(words, notProjective(a), mods...)
}
