package constituency

import (
	"math"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/releasetest"
)

// A parse shows only the best tree, which can survive a changed weight or key. These
// are the scores that the first release gives to the best three, under its own model.
func TestCubeScoresAreThoseOfTheRelease(t *testing.T) {
	stored, err := file.Decode(releasetest.File(t, "latent.model"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := Unmarshal(stored.Sections["phrase"])
	if err != nil {
		t.Fatal(err)
	}
	const text = "She/PRP sold/VBD oars/NNS of/IN oak/NN and/CC nets/NNS with/IN floats/NNS from/IN the/DT barge/NN ./."
	sentences, err := conll.ReadRecord([]byte(text), conll.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	forest, _ := m.NewParser().Forest(sentences[0].Words)
	for names, want := range map[string][3]float64{
		"phrase":          {1.4829, 1.3767, 1.3617},
		"deps":            {0.7650, 0.7194, 0.6868},
		"gen":             {-1.7336, -1.8409, -1.8912},
		"phrase+deps+gen": {1.2999, 1.0996, 0.9953},
	} {
		sets, _ := rerank.ParseSets(names)
		decoder := m.Reranker.NewDecoder(sets, DefaultBeam)
		for i, item := range decoder.Decode(forest)[:len(want)] {
			if got := float64(decoder.Score(item)); math.Abs(got-want[i]) > 1e-4 {
				t.Errorf("%s: tree %d scores %.4f, want %.4f", names, i+1, got, want[i])
			}
		}
	}
}
