package tagnoise

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
)

func TestMistakesFallWhereTagsAreAmbiguous(t *testing.T) {
	var encoder features.Encoder
	var gold [][]features.Word
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		either := []string{"NOUN", "VERB"}[rng.IntN(2)]
		words := []document.Word{{Form: "the", UPOS: "DET"}, {Form: "walk", UPOS: "NOUN"}, {Form: "ends", UPOS: either}}
		gold = append(gold, encoder.Encode(nil, words))
	}
	var mistakes [3]int
	taggers := Train(gold, 1)
	for i := range gold {
		words := slices.Clone(gold[i])
		taggers.Retag(words, i)
		for j, w := range words {
			if w.Coarse != gold[i][j].Coarse {
				mistakes[j]++
			}
		}
	}
	if mistakes[0]+mistakes[1] > 0 || mistakes[2] < 50 {
		t.Errorf("mistakes by position: %v", mistakes)
	}
}
