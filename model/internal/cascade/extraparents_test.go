package cascade

import (
	"testing"

	"github.com/arcstream/arcstream/features"
)

// Model files store these keys, so they must stay those of the first release.
func TestTagPairsAreThoseOfTheRelease(t *testing.T) {
	verb := &features.Word{Coarse: features.Tag("VERB"), Fine: features.Tag("VBD")}
	noun := &features.Word{Coarse: features.Tag("NOUN"), Fine: features.Tag("NN")}
	fineOnly := &features.Word{Fine: features.Tag("NN")}
	got := [...]uint32{TagPair(verb, noun, true), TagPair(verb, noun, false), TagPair(fineOnly, fineOnly, false)}
	if want := [...]uint32{0x8cb3fd2c, 0x8cb3fd2b, 0xef9aa660}; got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}
