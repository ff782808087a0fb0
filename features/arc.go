package features

import "math/bits"

// maxBetweenWords is the longest gap whose words are features one by one.
const maxBetweenWords = 3

// Dependency appends the keys of the arc from head to mod, and returns its variant.
func (s *Sentence) Dependency(keys []uint32, head, mod int) ([]uint32, uint32) {
	d, variant := s.shape(head, mod, head-mod)
	return s.arc(keys, d, head, mod), variant
}

func (s *Sentence) arc(keys []uint32, d uint32, head, mod int) []uint32 {
	h, m := &s.tokens[head].head, &s.tokens[mod].mod
	coarse, fine := d+h.coarse+m.coarse, d+h.fine+m.fine
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(1)+d+h.fine,
			t(2)+d+m.fine,
			t(3)+coarse,
			t(4)+fine,
			t(5)+coarse+h.morph,
			t(6)+coarse+m.morph,
			t(7)+coarse+h.morph+m.morph,
		)
		keys = s.agreement(keys, t(8)+coarse, head, mod)
		for _, attribute := range s.tokens[mod].attributes {
			keys = append(keys, t(9)+coarse+attribute.Pair)
		}
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(10)+d+h.word,
			t(11)+d+m.word+m.fine,
			t(12)+d+h.word+m.word,
			t(13)+d+h.lemma+m.lemma,
			t(14)+coarse+h.lemma,
			t(15)+coarse+m.lemma,
			t(16)+fine+h.word,
			t(17)+fine+m.word,
			t(18)+fine+h.word+m.word,
			t(19)+d+h.lemma+m.coarse+m.morph,
			t(20)+coarse+h.suffix+m.suffix,
		)
	}
	if s.groups&Context != 0 {
		keys = append(keys,
			t(21)+coarse+h.prevCoarse+m.prevCoarse,
			t(22)+coarse+h.prevCoarse+m.nextCoarse,
			t(23)+coarse+h.nextCoarse+m.prevCoarse,
			t(24)+coarse+h.nextCoarse+m.nextCoarse,
			t(25)+fine+h.prevFine+m.prevFine,
			t(26)+fine+h.prevFine+m.nextFine,
			t(27)+fine+h.nextFine+m.prevFine,
			t(28)+fine+h.nextFine+m.nextFine,
			t(29)+fine+h.prevCoarse,
			t(30)+fine+h.nextCoarse,
			t(31)+fine+m.prevCoarse,
			t(32)+fine+m.nextCoarse,
		)
		keys = s.between(keys, d, head, mod)
	}
	if s.groups&(Context|Lexical) == Context|Lexical {
		keys = append(keys,
			t(33)+coarse+h.prevWord,
			t(34)+coarse+h.nextWord,
			t(35)+coarse+m.prevWord,
			t(36)+coarse+m.nextWord,
		)
	}
	return keys
}

// agreement says, for each attribute that two words both have, whether they agree in it.
func (s *Sentence) agreement(keys []uint32, seed uint32, a, b int) []uint32 {
	for _, one := range s.tokens[a].attributes {
		for _, other := range s.tokens[b].attributes {
			if one.Name == other.Name {
				keys = append(keys, seed+one.Name+flag(one.Pair == other.Pair, t(40)))
			}
		}
	}
	return keys
}

func (s *Sentence) between(keys []uint32, d uint32, head, mod int) []uint32 {
	h, m := &s.tokens[head].head, &s.tokens[mod].mod
	low, high := min(head, mod), max(head, mod)
	inside := s.tokens[low+1 : high]
	var tags uint64
	for i := range inside {
		tags |= inside[i].tag
	}
	for ; tags != 0; tags &= tags - 1 {
		tag := bits.RotateLeft32(s.tags[bits.TrailingZeros64(tags)], 13)
		keys = append(keys,
			t(41)+d+h.coarse+m.coarse+tag,
			t(42)+d+h.fine+m.fine+tag,
		)
	}
	if s.groups&Lexical != 0 && len(inside) <= maxBetweenWords {
		for i := range inside {
			keys = append(keys, t(43)+d+h.lemma+m.lemma+inside[i].sib.word)
		}
	}
	marks := min(s.tokens[high-1].punctuation-s.tokens[low].punctuation, 3)
	return append(keys, t(44)+d+h.coarse+m.coarse+uint32(marks)*t(45))
}

// ExtraParent is for an arc from head into a word that has the head first already.
func (s *Sentence) ExtraParent(keys []uint32, head, mod, first int) ([]uint32, uint32) {
	h, m, f := &s.tokens[head].head, &s.tokens[mod].mod, &s.tokens[first].other
	d, variant := s.shape(head, mod, head-mod)
	keys = s.arc(keys, d+t(50), head, mod)
	// How far the two parents are from each other says more than either's length.
	_, apart := s.shape(head, first, head-first)
	d += s.place(first, head, mod)
	if s.groups&Basic != 0 {
		keys = append(keys,
			t(51)+d,
			t(52)+d+h.coarse+m.coarse+f.coarse,
			t(53)+d+h.fine+m.coarse+f.fine,
			t(54)+d+h.fine+f.fine+apart*t(55),
			t(56)+d+h.coarse+m.coarse+f.coarse+apart*t(55),
		)
	}
	if s.groups&Lexical != 0 {
		keys = append(keys,
			t(57)+d+h.fine+f.lemma,
			t(58)+d+h.fine+f.lemma+apart*t(55),
			t(59)+d+h.lemma+f.fine,
			t(60)+d+h.fine+m.word+f.fine,
			t(61)+d+h.fine+h.prevWord+f.fine,
			t(62)+d+h.fine+h.prevWord+f.lemma,
		)
	}
	return keys, variant
}
