package phrase_test

import (
	"fmt"

	"github.com/arcstream/arcstream/decoders/phrase"
)

// In "saw owls with binoculars", the prepositional phrase may go with either word.
func Example() {
	const (
		verb = iota
		noun
		preposition
		np
		vp
		pp
		start
	)
	grammar, err := phrase.NewGrammar(3, 7, []phrase.Rule{
		{Parent: start, Left: phrase.None, Right: vp},
		{Parent: vp, Left: verb, Right: np},
		{Parent: vp, Left: vp, Right: pp},
		{Parent: np, Left: phrase.None, Right: noun},
		{Parent: np, Left: np, Right: pp},
		{Parent: pp, Left: preposition, Right: np},
	}, []float32{1, 0.7, 0.3, 0.9, 0.1, 1})
	if err != nil {
		fmt.Println(err)
		return
	}
	tags := []int32{verb, noun, preposition, noun}

	var forest phrase.Forest
	logProb, _ := phrase.NewCKY(grammar).Parse(&forest, tags)
	fmt.Printf("the best tree has the log probability %.2f\n", logProb)

	phrase.NewChart(grammar).Parse(&forest, tags, 0)
	fmt.Printf("the owls have the binoculars with the probability %.2f\n", forest.SpanPosterior(np, 1, 4))
	// Output:
	// the best tree has the log probability -1.77
	// the owls have the binoculars with the probability 0.25
}
