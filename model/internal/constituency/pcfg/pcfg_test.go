package pcfg

import (
	"math"
	"testing"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
)

func TestWeightsSurviveTheirOneByte(t *testing.T) {
	for weight := float32(1); weight > 1e-9; weight *= 0.93 {
		if got := decodeWeight(encodeWeight(weight)); math.Abs(float64(got/weight-1)) > 1.0/16 {
			t.Errorf("%v comes back as %v", weight, got)
		}
	}
	if decodeWeight(encodeWeight(0)) != 0 {
		t.Error("0 is not kept")
	}
}

// Model files store these keys, so they must stay those of the first release.
func TestEntryKeysAreThoseOfTheRelease(t *testing.T) {
	want := [...]uint64{
		0x8bf7b9b55bfbea33, 0xe523843f52d1786a, 0x6336818c0e17e2df, 0xd8083dae180c50fb, 0xd30fe8d8770d238a,
	}
	if got := EntryKeys(3, features.Spell("Otters")); got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}

// BestProbability lets the tests that train a grammar see CKY's score.
func (m *Model) BestProbability(words []document.Word) float64 {
	p := m.NewParser()
	p.Load(words)
	logProbability, _ := p.cky.Parse(new(search.Forest), p.tags)
	return math.Exp(float64(logProbability))
}
