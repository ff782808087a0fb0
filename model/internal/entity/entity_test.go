package entity

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// scoreOf adds up the classes that a list of entities stands for.
func scoreOf(entities []document.Span, types []string, scores [][]int16) (sum int) {
	classes := make([]int, len(scores))
	for _, span := range entities {
		for id := span.First; id <= span.Last; id++ {
			part := map[[2]bool]Part{
				{true, true}: Single, {true, false}: Begin, {false, true}: End, {false, false}: Inside,
			}[[2]bool{id == span.First, id == span.Last}]
			classes[id-1] = Class(slices.Index(types, span.Type), part)
		}
	}
	for word, class := range classes {
		sum += int(scores[word][class])
	}
	return sum
}

// bestByEnumeration tries every way to go on from a word, after the given entities.
func bestByEnumeration(entities []document.Span, first int, types []string, scores [][]int16) int {
	if first > len(scores) {
		return scoreOf(entities, types, scores)
	}
	best := bestByEnumeration(entities, first+1, types, scores)
	for last := first; last <= len(scores); last++ {
		for _, name := range types {
			longer := append(slices.Clip(entities), document.Span{First: first, Last: last, Type: name})
			best = max(best, bestByEnumeration(longer, last+1, types, scores))
		}
	}
	return best
}

func TestTheSearchFindsWhatEnumerationDoes(t *testing.T) {
	rng, types := rand.New(rand.NewPCG(1, 0)), []string{"A", "B"}
	var search viterbi
	for trial := range 300 {
		scores := make([][]int16, 1+trial%5)
		spread := []int{3, math.MaxUint16}[trial%2] // with many ties, and with the extremes
		for word := range scores {
			for range Classes(len(types)) {
				scores[word] = append(scores[word], int16(rng.IntN(spread)-spread/2))
			}
		}
		found := search.best(len(scores), types, func(word int) []int16 { return scores[word] })
		if err := document.CheckEntities(found, len(scores)); err != nil {
			t.Fatal(err)
		}
		if got, want := scoreOf(found, types, scores), bestByEnumeration(nil, 1, types, scores); got != want {
			t.Fatalf("trial %d: %v scores %d, and the best %d", trial, found, got, want)
		}
	}
}

func TestWordClassesAreFoundAndFewAreInvented(t *testing.T) {
	const words = 20_000
	rng, table := rand.New(rand.NewPCG(1, 0)), NewWordClasses(words)
	forms := make([]uint32, words)
	for i := range forms {
		forms[i] = rng.Uint32()
		table.Add(forms[i], [ClassesPerWord]byte{byte(i), 5: byte(i >> 8)})
	}
	mistakes := 0
	for i, form := range forms {
		if got := table.Get(form); got == nil || got[0] != byte(i) || got[5] != byte(i>>8) {
			mistakes++
		}
		if table.Get(rng.Uint32()) != nil {
			mistakes++
		}
	}
	if mistakes > words/1000 {
		t.Errorf("%d of %d look-ups went wrong", mistakes, 2*words)
	}
	full := WordClasses(slices.Repeat([]byte{1}, 3*wordEntrySize))
	if WordClasses(nil).Get(7) != nil || full.Get(7) != nil {
		t.Error("an empty or a damaged table knows a word")
	}
}
