package linear

import (
	"math/rand/v2"
	"testing"
)

func TestAModelScoresAsAMapDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := range 200 {
		const keyRange = 1000 // small, so that keys collide and are asked for again
		weights := map[uint32]int16{}
		for range size {
			weights[random.Uint32N(keyRange)] = int16(random.IntN(2001) - 1000)
		}
		var keys []uint32
		want := 0
		for range 50 {
			keys = append(keys, random.Uint32N(keyRange))
			want += int(weights[keys[len(keys)-1]])
		}
		if got := New(weights).Score(keys); got != want {
			t.Fatalf("with %d weights the score is %d, want %d", len(weights), got, want)
		}
	}
}

func TestOddsHalveWithEachOne(t *testing.T) {
	for behind, want := range map[int]int{0: Certain, One: Certain / 2, One / 2: 46341, 3 * One: Certain / 8, 100 * One: 0} {
		if got := Odds(behind); got != want {
			t.Errorf("Odds(%d) = %d, want %d", behind, got, want)
		}
	}
}
