package features

// Each method here appends the keys of one kind of part, and returns its
// variant. sib is head when mod is the first modifier on its side.

// Sibling is for two neighbouring modifiers of a head.
func (s *Sentence) Sibling(keys []uint32, head, sib, mod int) ([]uint32, uint32) {
	h, b, m := &s.tokens[head].head, s.sibling(head, sib), &s.tokens[mod].mod
	d, variant := s.shape(head, mod, mod-sib)
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(101)+d+h.coarse+b.coarse+m.coarse,
			t(102)+d+h.fine+b.fine+m.fine,
			t(103)+d+b.coarse+m.coarse,
			t(104)+d+b.fine+m.fine,
			t(105)+d+h.coarse+b.coarse+b.morph+m.coarse+m.morph,
		)
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(106)+d+b.word+m.word,
			t(107)+d+b.word+m.fine,
			t(108)+d+b.fine+m.word,
			t(109)+d+h.lemma+b.coarse+m.coarse,
			t(110)+d+h.coarse+b.lemma+m.coarse,
			t(111)+d+h.coarse+b.coarse+m.lemma,
			t(112)+d+h.lemma+b.lemma+m.lemma,
		)
	}
	if s.groups&Context != 0 {
		keys = append(keys,
			t(113)+d+h.coarse+b.coarse+m.coarse+b.nextCoarse+m.prevCoarse,
			t(114)+d+h.coarse+b.coarse+m.coarse+b.prevCoarse+m.nextCoarse,
		)
	}
	return keys, variant
}

// Outermost is for a head's last modifier on the left or the right. mod is head when there is none.
func (s *Sentence) Outermost(keys []uint32, head, mod int, right bool) ([]uint32, uint32) {
	h, m := &s.tokens[head].head, s.sibling(head, mod)
	_, variant := s.shape(head, mod, head-mod)
	d := flag(right, t(120))
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(121)+d+h.coarse+m.coarse,
			t(122)+d+h.fine+m.fine,
			t(123)+d+h.coarse+h.morph+m.coarse,
		)
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(124)+d+h.lemma+m.coarse,
			t(125)+d+h.fine+m.lemma,
		)
	}
	if s.groups&Context != 0 {
		keys = append(keys, t(126)+d+h.coarse+m.coarse+h.prevCoarse+h.nextCoarse)
	}
	return keys, variant
}

// Grandchild is for two arcs, one below the other.
func (s *Sentence) Grandchild(keys []uint32, grand, head, mod int) ([]uint32, uint32) {
	g, h, m := &s.tokens[grand].other, &s.tokens[head].head, &s.tokens[mod].mod
	d, variant := s.shape(head, mod, grand-mod)
	d += s.place(grand, head, mod)
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(201)+d+g.coarse+h.coarse+m.coarse,
			t(202)+d+g.fine+h.fine+m.fine,
			t(203)+d+g.coarse+m.coarse,
			t(204)+d+g.fine+m.fine,
		)
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(205)+d+g.lemma+m.lemma,
			t(206)+d+g.fine+m.lemma,
			t(207)+d+g.lemma+h.coarse+m.coarse,
			t(208)+d+g.coarse+h.lemma+m.coarse,
			t(209)+d+g.coarse+h.coarse+m.lemma,
			t(210)+d+g.lemma+h.coarse+m.lemma,
			t(211)+d+g.coarse+h.lemma+m.lemma,
			t(212)+d+g.lemma+h.lemma+m.lemma,
			t(213)+d+g.suffix+g.coarse+m.lemma,
		)
	}
	if s.groups&Context != 0 {
		keys = append(keys,
			t(214)+d+g.coarse+h.coarse+m.coarse+g.nextCoarse+m.prevCoarse,
			t(215)+d+g.coarse+h.coarse+m.coarse+g.prevCoarse,
		)
	}
	// Where the conjunction hangs from a conjunct, as in UD, grand and head are
	// the conjuncts; where it heads one, grand and mod are.
	if s.tokens[mod].coordinator {
		keys = s.coordination(keys, t(216)+d, grand, head)
	}
	if s.tokens[head].coordinator {
		keys = s.coordination(keys, t(217)+d, grand, mod)
	}
	return keys, variant
}

// coordination looks at how alike two words are that a conjunction relates.
func (s *Sentence) coordination(keys []uint32, d uint32, first, second int) []uint32 {
	// A role rotates a word's hashes. So to compare the two, same is the second in the first's role.
	a, b, same := &s.tokens[first].head, &s.tokens[second].mod, &s.tokens[second].head
	if s.groups&Basic != 0 {
		keys = append(s.agreement(keys, t(220)+d, first, second),
			t(221)+d+a.coarse+b.coarse,
			t(222)+d+a.fine+b.fine,
			t(223)+d+flag(a.fine == same.fine, t(224))+flag(a.morph == same.morph, t(225)),
		)
	}
	if s.groups&Lexical != 0 {
		alike := flag(a.lemma == same.lemma, t(228)) +
			flag(a.suffix == same.suffix, t(229)) +
			flag(a.prevWord == same.prevWord, t(230))
		keys = append(keys,
			t(226)+d+a.lemma+b.lemma,
			t(227)+d+alike,
		)
	}
	return keys
}

// GrandSibling is for two neighbouring modifiers, their head, and its head.
func (s *Sentence) GrandSibling(keys []uint32, grand, head, sib, mod int) ([]uint32, uint32) {
	d, variant := s.shape(head, mod, grand-head)
	d += t(300) + s.place(grand, head, mod)
	keys = s.fourGrams(keys, d, &s.tokens[grand].other, head, sib, mod)
	if sib != head && s.tokens[sib].coordinator {
		// Koo and Collins' coordination features: mod would modify grand but for the conjunction.
		keys = s.coordination(keys, d, grand, mod)
	}
	return keys, variant
}

// TriSibling is for three neighbouring modifiers of a head. inner is head when sib is the first.
func (s *Sentence) TriSibling(keys []uint32, head, inner, sib, mod int) ([]uint32, uint32) {
	d, variant := s.shape(head, mod, mod-inner)
	d += t(400)
	other := &s.tokens[inner].other
	if inner == head {
		other = &absent
	}
	keys = s.fourGrams(keys, d, other, head, sib, mod)
	if s.tokens[sib].coordinator {
		keys = s.coordination(keys, d, inner, mod)
	}
	return keys, variant
}

// fourGrams holds the third-order templates. o is the grandparent or the inner sibling.
func (s *Sentence) fourGrams(keys []uint32, d uint32, o *atoms, head, sib, mod int) []uint32 {
	h, b, m := &s.tokens[head].head, s.sibling(head, sib), &s.tokens[mod].mod
	coarse := d + o.coarse + h.coarse + b.coarse + m.coarse
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(301)+coarse,
			t(302)+d+o.fine+h.fine+b.fine+m.fine,
			// Backed off: what no smaller part sees.
			t(303)+d+o.coarse+b.coarse+m.coarse,
			t(304)+d+o.fine+b.fine+m.fine,
			t(305)+d+o.fine+m.fine,
		)
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(306)+coarse+o.lemma,
			t(307)+coarse+h.lemma,
			t(308)+coarse+b.lemma,
			t(309)+coarse+m.lemma,
		)
	}
	if s.groups&Context != 0 {
		keys = append(keys,
			t(310)+coarse+o.nextCoarse+h.nextCoarse+m.nextCoarse,
			t(311)+coarse+o.prevCoarse+h.prevCoarse+m.prevCoarse,
		)
	}
	return keys
}
