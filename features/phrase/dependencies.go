package phrase

// This file is the dependency feature set (section 3.2 of the paper). Four of its five
// classes are parts of the dependency decoders, and take their templates, whose
// positions start from 1. Each class also has templates with the arcs' relations,
// which the paper leaves to future work.

// withVariant adds, for each key from first on, its copy that is joined with a length.
func withVariant(keys []uint32, variant uint32, first int) []uint32 {
	for _, key := range keys[first:] {
		keys = append(keys, key^variant)
	}
	return keys
}

// AppendModifier appends the part of the class Modifier that depends on the two words alone.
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

// AppendHigherOrder appends the rest. The modifier's own modifiers are all known,
// since its subtree is finished.
func (x *Extractor) AppendHigherOrder(keys []uint32, arc Arc) []uint32 {
	head, mod, sib := int(arc.Head+1), int(arc.Mod+1), x.modifierAt(arc.inner)
	h, m, s := x.at(arc.Head), x.at(arc.Mod), x.at(sib.word)
	relation, length := arc.relation+flag(arc.Head < arc.Mod), bucket(max(arc.Head-arc.Mod, arc.Mod-arc.Head))

	first := len(keys)
	keys, variant := x.shared.Sibling(keys, head, sibling(arc.Head, sib.word), mod)
	keys = append(withVariant(keys, variant, first),
		// Modifier
		key(100, relation, h.tag, m.tag, length, 0),
		key(101, relation, h.word, 0, 0, 0),
		key(102, relation, m.word, 0, 0, 0),
		key(103, relation, h.word, m.word, 0, 0),
		key(104, relation, h.shape, m.shape, 0, 0),
		key(105, relation, h.suffix, m.tag, 0, 0),
		key(106, relation, h.tag, m.suffix, 0, 0),
		key(107, relation, x.at(arc.Head-1).tag, h.tag, x.at(arc.Head+1).tag, 0),
		key(108, relation, x.at(arc.Mod-1).tag, m.tag, x.at(arc.Mod+1).tag, 0),
		// Sibling
		key(110, relation, sib.relation, 0, 0, 0),
		key(111, relation, sib.relation, h.tag, s.tag, m.tag),
		key(112, relation, sib.relation, h.word, 0, 0),
		key(113, relation, sib.relation, s.word, 0, 0),
		key(114, relation, sib.relation, m.word, 0, 0),
	)
	for _, link := range x.subtrees[arc.subtree].outermost {
		for ; link != none; link = x.modifiers[link].inner {
			child := x.modifiers[link]
			inner, g := x.modifierAt(child.inner), x.at(child.word)
			sides := flag(arc.Head < arc.Mod)<<1 | flag(arc.Mod < child.word)

			first = len(keys)
			keys, variant = x.shared.Grandchild(keys, head, mod, int(child.word+1))
			keys = withVariant(keys, variant, first)
			keys, _ = x.shared.GrandSibling(keys, head, mod, sibling(arc.Mod, inner.word), int(child.word+1))
			keys = append(keys,
				// Grandchild
				key(120, relation, child.relation, sides, 0, 0),
				key(121, relation, child.relation, g.word, 0, 0),
				key(122, relation, h.word, g.word, 0, 0),
				key(123, relation, m.word, g.word, 0, 0),
				// Sibling+Grandchild
				key(130, sides, h.tag, s.tag, m.tag, g.tag),
				key(131, sides, h.tag, s.tag, m.tag, g.word),
				key(132, sides, h.word, s.tag, g.word, 0),
				key(133, sides, h.tag, s.word, g.word, 0),
				key(134, relation, sib.relation, child.relation, sides, 0),
				// Grandchild+Grandsibling
				key(140, relation, child.relation, inner.relation, sides, 0),
			)
		}
	}
	return keys
}
