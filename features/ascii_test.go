package features

import (
	"math/rand/v2"
	"testing"
)

func TestTheShortWayGivesTheHashesOfThePlainOne(t *testing.T) {
	const alphabet = "abcxyzABZ019-'`.~\x00\x7f"
	random := rand.New(rand.NewPCG(1, 2))
	taken := 0
	for range 20_000 {
		form := make([]byte, random.IntN(shortASCII+3)>>random.IntN(3))
		for i := range form {
			form[i] = alphabet[random.IntN(len(alphabet))]
		}
		var got Word
		shape, ok := spellShortASCII(&got, string(form), true)
		if !ok {
			continue
		}
		taken++
		var plain Encoder
		wantShape, folded := plain.fold(string(form)), &plain.folded
		if shape != wantShape || got.Form != hash(*folded) || got.Prefix != hash(prefix(*folded)) ||
			got.Suffix != hash(suffix(*folded)) || got.Affixes != affixesOf(*folded) {
			t.Fatalf("%q has other hashes the short way", form)
		}
	}
	if taken < 5000 {
		t.Errorf("only %d forms went the short way", taken)
	}
	for _, form := range []string{"café", "-LRB-", "``"} {
		if _, ok := spellShortASCII(new(Word), form, true); ok {
			t.Errorf("%q went the short way", form)
		}
	}
}
