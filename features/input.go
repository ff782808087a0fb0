package features

// LexicalInputs is how many of the keys that AppendInputs gives first name the word itself.
const LexicalInputs = 2

// AppendInputs appends the keys that describe a word on its own, for a model
// that learns a vector for each.
func AppendInputs(keys []uint32, w *Word) []uint32 {
	keys = append(keys,
		t(901)+w.Form,
		t(902)+w.Lemma,
		t(903)+w.Suffix,
		t(904)+w.Shape,
		t(905)+w.Coarse,
		t(906)+w.Fine,
	)
	for _, attribute := range w.Attributes {
		keys = append(keys, t(907)+attribute.Pair)
	}
	return keys
}

// t is the seed of template number n. Model files depend on the numbers.
func t(n uint32) uint32 {
	n *= 0x9E3779B1
	return (n ^ n>>15) * 0x85EBCA6B
}
