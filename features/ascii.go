package features

import "unicode/utf8"

// This file holds a faster way to the hashes of the usual word. The plain way has a loop for each of eight
// hashes, and the CPU mispredicts where each ends. A test holds the two equal.

// shortASCII is the most letters that spellShortASCII takes. It is a power of two.
const shortASCII = 32

// spellShortASCII sets the hashes of a form and its affixes, and returns its shape. It
// declines a form that is long, is not ASCII, or may be one of the Penn Treebank's escapes.
func spellShortASCII(w *Word, form string, withAffixes bool) (shape uint64, ok bool) {
	length := len(form)
	if length == 0 || length > shortASCII || length > 1 && !isASCIILetter(form[0]) {
		return 0, false
	}
	// A prefix's hash is a step on the way to the form's. last has the latest letters, the newest lowest.
	var prefixes [shortASCII]uint64
	var last uint64
	var all byte
	whole := uint64(emptyHash)
	for i := range length {
		all |= form[i]
		folded := asciiFolds[form[i]%utf8.RuneSelf]
		shape |= uint64(folded.kind)
		last = last<<8 | uint64(folded.to)
		whole = extend(whole, folded.to)
		prefixes[i%shortASCII] = whole
	}
	if all >= utf8.RuneSelf {
		return 0, false
	}
	if asciiFolds[form[0]%utf8.RuneSelf].kind == hasUpper {
		shape |= startsUpper
	}

	// The suffixes are hashed whatever the length. One that the form is too short for is the form itself.
	suffix := func(letters int, hashed uint64) uint32 {
		if length < letters {
			hashed = whole
		}
		return finish(hashed)
	}
	const start = emptyHash
	a, b, c, d, e := byte(last>>32), byte(last>>24), byte(last>>16), byte(last>>8), byte(last)
	w.Form = finish(whole)
	w.Prefix = finish(prefixes[min(length, affixLetters)-1])
	w.Suffix = suffix(affixLetters, extend(extend(extend(start, c), d), e))
	if withAffixes {
		w.Affixes = Affixes{
			finish(extend(start, e)),
			suffix(2, extend(extend(start, d), e)),
			suffix(4, extend(extend(extend(extend(start, b), c), d), e)),
			suffix(stemLetters, extend(extend(extend(extend(extend(start, a), b), c), d), e)),
			finish(prefixes[min(length, stemLetters)-1]),
		}
	}
	return shape, true
}
