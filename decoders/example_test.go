package decoders_test

import (
	"fmt"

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
