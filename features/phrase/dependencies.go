package phrase

// This file is the dependency feature set (section 3.2 of the paper). No feature
// sees a label. Four of the five classes are parts of the dependency decoders, and
// take their templates, whose positions start from 1.

// withVariant adds, for each key from first on, its copy that is joined with a length.
func withVariant(keys []uint32, variant uint32, first int) []uint32 {
	for _, key := range keys[first:] {
		keys = append(keys, key^variant)
	}
	return keys
}

// AppendModifier appends the class Modifier, which depends on the two words alone.
func (x *Extractor) AppendModifier(keys []uint32, arc Arc) []uint32 {
	first := len(keys)
	keys, variant := x.shared.Dependency(keys, int(arc.Head+1), int(arc.Mod+1))
	return withVariant(keys, variant, first)
}

// sibling is the position that the shared templates want: a first modifier has its head there.
func sibling(head, sib int32) int {
	if sib == none {
		return int(head + 1)
	}
	return int(sib + 1)
}

// AppendHigherOrder appends the other four classes. The modifier's own modifiers
// are all known, since its subtree is finished.
func (x *Extractor) AppendHigherOrder(keys []uint32, arc Arc) []uint32 {
	head, mod := int(arc.Head+1), int(arc.Mod+1)
	h, m, s := x.at(arc.Head), x.at(arc.Mod), x.at(arc.sib)

	// Sibling
	first := len(keys)
	keys, variant := x.shared.Sibling(keys, head, sibling(arc.Head, arc.sib), mod)
	keys = withVariant(keys, variant, first)

	for _, link := range x.subtrees[arc.subtree].outermost {
		for ; link != none; link = x.modifiers[link].inner {
			child, inner := x.modifiers[link].word, x.modifierWord(x.modifiers[link].inner)

			// Grandchild
			first = len(keys)
			keys, variant = x.shared.Grandchild(keys, head, mod, int(child+1))
			keys = withVariant(keys, variant, first)

			// Grandchild+Grandsibling
			keys, _ = x.shared.GrandSibling(keys, head, mod, sibling(arc.Mod, inner), int(child+1))

			// Sibling+Grandchild
			g, sides := x.at(child), flag(arc.Head < arc.Mod)<<1|flag(arc.Mod < child)
			keys = append(keys,
				key(100, sides, h.tag, s.tag, m.tag, g.tag),
				key(101, sides, h.tag, s.tag, m.tag, g.word),
				key(102, sides, h.word, s.tag, g.word, 0),
				key(103, sides, h.tag, s.word, g.word, 0),
			)
		}
	}
	return keys
}
