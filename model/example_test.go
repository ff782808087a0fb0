package model_test

import (
	"fmt"
	"log"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

func Example() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser("third-order", model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sentence := &conll.Sentence{Words: []conll.Word{{Form: "Otters", XPOS: "NNS"}, {Form: "eat", XPOS: "VBP"}, {Form: "crabs", XPOS: "NNS"}}}
	analysis, err := parser.Parse(sentence, conll.Request{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(analysis.Heads, analysis.Labels, analysis.UPOS)
	// Output: [2 0 2] [nsubj root obj] [NOUN VERB NOUN]
}
