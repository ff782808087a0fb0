package decoders_test

import (
	"fmt"
	"log"

	"github.com/arcstream/arcstream/decoders"
)

func ExampleSearch_Best() {
	// "dogs chase cats", with every arc allowed.
	var graph decoders.Graph
	graph.Reset(3)
	for mod := 1; mod <= 3; mod++ {
		graph.AddAll(mod)
	}
	likesTheVerb := decoders.ScoreFunc(func(p decoders.Part) float64 {
		if p.Kind == decoders.Dependency && p.Head == 2 {
			return 1
		}
		return 0
	})
	algorithm, _ := decoders.Lookup("third-order")
	tree, err := new(decoders.Search).Best(&algorithm, &graph, likesTheVerb)
	fmt.Println(tree.Heads, err)
	// Output: [2 0 2] <nil>
}

// twoReadings is "saw otters with cubs", pruned so that only the head of "cubs" is open.
// The verb scores 1 as that head, and the noun 0.
func twoReadings() (*decoders.Graph, decoders.Scorer) {
	var graph decoders.Graph
	graph.Reset(4)
	graph.AddTree([]int{0, 1, 4, 1})
	graph.Add(2, 4)
	return &graph, decoders.ScoreFunc(func(p decoders.Part) float64 {
		if p.Kind == decoders.Dependency && p.Head == 1 && p.Mod == 4 {
			return 1
		}
		return 0
	})
}

func ExampleSearch_Marginals() {
	graph, scorer := twoReadings()
	algorithm, _ := decoders.Lookup("mst")
	posterior, err := new(decoders.Search).Marginals(&algorithm, graph, scorer)
	if err != nil {
		log.Fatal(err)
	}
	for i, arc := range graph.Arcs() {
		fmt.Printf("%d → %d: %.2f\n", arc.Head, arc.Mod, posterior.Arcs[i])
	}
	// Output:
	// 0 → 1: 1.00
	// 1 → 2: 1.00
	// 4 → 3: 1.00
	// 1 → 4: 0.73
	// 2 → 4: 0.27
}

func ExampleSearch_KBest() {
	graph, scorer := twoReadings()
	algorithm, _ := decoders.Lookup("eisner")
	trees, err := new(decoders.Search).KBest(&algorithm, graph, scorer, 5)
	if err != nil {
		log.Fatal(err)
	}
	for _, tree := range trees {
		fmt.Println(tree.Heads, tree.Score)
	}
	// Output:
	// [0 1 4 1] 1
	// [0 1 4 2] 0
}
