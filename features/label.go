package features

// Label appends the keys from which the arc from head to mod gets its label.
// heads is the finished tree, and children lists the modifiers of mod.
func (s *Sentence) Label(keys []uint32, heads []int, head, mod int, children []int) []uint32 {
	h, m, g := &s.tokens[head].head, &s.tokens[mod].mod, &absent
	if head > 0 {
		g = &s.tokens[heads[head-1]].other
	}
	d := flag(mod < head, t(500))
	length := uint32(min(max(head-mod, mod-head), 5))
	keys = append(keys,
		t(501)+d+h.coarse+m.coarse+length*t(502),
		t(503)+d+h.fine+m.fine,
		t(504)+d+m.word+m.fine,
		t(505)+d+m.lemma+h.coarse,
		t(506)+d+h.lemma+m.coarse,
		t(507)+d+h.lemma+m.lemma,
		t(508)+d+h.coarse+m.coarse+m.morph,
		t(509)+d+h.coarse+m.coarse+h.morph,
		t(510)+d+h.coarse+m.coarse+m.suffix,
		t(511)+d+h.coarse+m.coarse+g.coarse,
		t(512)+d+h.coarse+m.coarse+m.prevCoarse+m.nextCoarse,
		t(513)+d+m.coarse+m.prevWord,
		t(514)+d+m.coarse+m.nextWord,
	)
	var outline uint32
	for _, child := range children[:min(len(children), maxLabelChildren)] {
		c, at := &s.tokens[child].sib, flag(child < mod, t(515))
		outline = outline*31 + c.coarse + at
		keys = append(keys, t(516)+d+at+h.coarse+m.coarse+c.fine)
		if child < mod {
			keys = append(keys, t(517)+d+h.coarse+m.coarse+c.lemma, t(518)+d+h.lemma+c.lemma)
		}
	}
	return append(keys, t(519)+d+h.coarse+m.coarse+outline)
}

// LabelRival appends the keys that another modifier of the same head adds to Label's.
func (s *Sentence) LabelRival(keys []uint32, head, mod, rival int) []uint32 {
	h, m, r := &s.tokens[head].head, &s.tokens[mod].mod, &s.tokens[rival].sib
	d := flag(mod < head, t(520)) + flag(rival < head, t(521)) + flag(rival < mod, t(522))
	return append(keys,
		t(523)+d+h.coarse+m.coarse+r.fine,
		t(524)+d+h.fine+m.coarse+r.lemma,
	)
}

const maxLabelChildren = 8

// CoarseTag appends the keys from which a word's missing coarse tag is filled,
// given the number of its label.
func (s *Sentence) CoarseTag(keys []uint32, word, label int) []uint32 {
	w, l := &s.tokens[word].mod, uint32(label+1)*t(600)
	return append(keys,
		t(601)+w.fine,
		t(602)+w.fine+l,
		t(603)+w.fine+w.word,
		t(604)+w.word+l,
		t(605)+w.fine+w.suffix,
		t(606)+w.word+w.nextFine,
		t(607)+l,
	)
}

// Tagging appends the keys from which a tagger would tag words[i], after the
// tags numbered before and earlier. They look at no tag of the words.
func Tagging(keys []uint32, words []Word, i, earlier, before int) []uint32 {
	at := func(j int) *Word {
		if j < 0 || j >= len(words) {
			return &edgeWord
		}
		return &words[j]
	}
	w, last := at(i), uint32(before+2)*t(700)
	return append(keys,
		t(701)+w.Form,
		t(702)+w.Suffix,
		t(703)+w.Prefix,
		t(704)+w.Shape+flag(i == 0, t(705)),
		t(706)+last,
		t(707)+last+uint32(earlier+2)*t(708),
		t(709)+last+w.Form,
		t(710)+at(i-1).Form,
		t(711)+at(i-2).Form,
		t(712)+at(i+1).Form,
		t(713)+at(i+2).Form,
		t(714)+at(i+1).Suffix,
		t(715)+at(i+1).Shape,
	)
}
