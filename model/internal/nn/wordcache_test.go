package nn

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomWeights(rng *rand.Rand, count int) []int8 {
	weights := make([]int8, count)
	for i := range weights {
		weights[i] = int8(rng.IntN(25) - 12)
	}
	return weights
}

func randomEncoder(rng *rand.Rand, keys []uint32) *Encoder {
	sizes := Version1Sizes
	layer := func(inputs int) Layer {
		return NewLayer(randomWeights(rng, inputs*sizes.Gates()), make([]int16, sizes.Gates()))
	}
	e := &Encoder{Sizes: sizes, Vocabulary: NewVocabulary(keys), Vectors: randomWeights(rng, len(keys)*sizes.Embedding)}
	for level := range sizes.Depth {
		inputs := sizes.LevelInputs(level)
		e.Levels = append(e.Levels, [Directions]Cell{
			{layer(inputs), layer(sizes.Units)},
			{layer(inputs), layer(sizes.Units)},
		})
	}
	return e
}

// The keys are small numbers, so that many words have one sum, and fight for one place in the cache.
// Some words have no key, some have unknown ones, and some have too many to be kept.
func TestWhatARunnerHasSeenChangesNoResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	const knownKeys, allKeys = 90, 100
	var keys []uint32
	for key := range uint32(knownKeys) {
		keys = append(keys, key)
	}
	lexicon := make([][]uint32, 1000)
	for i := range lexicon {
		for range rng.IntN(maxCachedKeys + 3) {
			lexicon[i] = append(lexicon[i], rng.Uint32N(allKeys))
		}
	}
	encoder := randomEncoder(rng, keys)
	seasoned, frequency := encoder.NewRunner(), rand.NewZipf(rng, 1.2, 1, uint64(len(lexicon)-1))
	words, computed := 0, 0
	for words < 4*wordsBeforeCache {
		var sentence Input
		for range 1 + rng.IntN(30) {
			sentence.addWord(lexicon[frequency.Uint64()])
		}
		got, want := seasoned.Run(&sentence), encoder.NewRunner().Run(&sentence)
		if !slices.Equal(got.Vectors.Data, want.Vectors.Data) || !slices.Equal(got.States.Data, want.States.Data) {
			t.Fatalf("after %d words, a new runner encodes %v otherwise", words, sentence)
		}
		words += len(sentence.Ends)
		computed += len(seasoned.freshWords)
	}
	if computed > words*3/4 {
		t.Errorf("%d of %d words were computed, so the cache was hardly tried", computed, words)
	}
}
