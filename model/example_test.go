package model_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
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
	sentence := &conll.Sentence{Words: []conll.Word{
		{Form: "Otters", XPOS: "NNS"},
		{Form: "eat", XPOS: "VBP"},
		{Form: "crabs", XPOS: "NNS"},
	}}
	analysis, err := parser.Parse(sentence, conll.Request{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(analysis.Heads, analysis.Labels, analysis.UPOS)
	// Output: [2 0 2] [nsubj root obj] [NOUN VERB NOUN]
}

// A caller who knows some heads can give them, and have the rest parsed around them.
func ExampleParser_Parse_keepHeads() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser(model.DefaultDecoder, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := conll.ReadRecord([]byte("We/PRP saw/VBD otters/NNS with/IN cubs/NNS"), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	sentence := sentences[0]
	sentence.Words[4].Head = 3 // The cubs are with the otters.
	analysis, err := parser.Parse(sentence, conll.Request{KeepHeads: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(analysis.Heads)
	// Output: [2 0 2 5 3]
}

// The model prunes, scores and labels, and the caller's function finds the tree.
func ExampleModel_NewParserWithSearch() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	// This one runs Eisner's algorithm on the weights of mst.
	eisner, _ := decoders.Lookup("eisner")
	var search decoders.Search
	parser, err := english.NewParserWithSearch("mst", func(graph *decoders.Graph, scorer decoders.Scorer) []int {
		tree, _ := search.Best(&eisner, graph, scorer) // Parse refuses what is no tree.
		return tree.Heads
	}, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := conll.ReadRecord([]byte("Otters/NNS eat/VBP crabs/NNS"), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	analysis, err := parser.Parse(sentences[0], conll.Request{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(analysis.Heads, analysis.Labels)
	// Output: [2 0 2] [nsubj root obj]
}

func ExampleTrain() {
	const tree = "1\tOwls\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n" +
		"2\thunt\t_\tVERB\t_\t_\t0\troot\t_\t_\n" +
		"3\tvoles\t_\tNOUN\t_\t_\t2\tobj\t_\t_\n\n"
	treebank, err := model.ReadTreebank("owls.conllu", strings.NewReader(strings.Repeat(tree, 10)))
	if err != nil {
		log.Fatal(err)
	}
	options := model.DefaultTrainOptions()
	options.Decoders = []string{"mst"}
	trained, err := model.Train(context.Background(), treebank, nil, options)
	if err != nil {
		log.Fatal(err)
	}
	// trained.Save would write it to a file.
	fmt.Println(trained.Decoders(), trained.Describe().Labels)
	// Output: [mst] [nsubj obj root]
}

func ExampleTrainPhrase() {
	const tree = "(S (NP (NNS Owls)) (VP (VBP hunt) (NP (NNS voles))))"
	treebank, err := model.ReadPhraseTreebank("owls.mrg", strings.NewReader(tree))
	if err != nil {
		log.Fatal(err)
	}
	options := model.DefaultPhraseOptions()
	options.Grammar = "plain"
	trained, err := model.TrainPhrase(context.Background(), treebank, nil, options)
	if err != nil {
		log.Fatal(err)
	}
	parser, err := trained.NewParser("pcfg", model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := conll.ReadRecord([]byte("Otters/NNS eat/VBP crabs/NNS"), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	analysis, err := parser.Parse(sentences[0], conll.Request{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", conll.AppendBrackets(nil, sentences[0].Words, analysis.Constituents))
	// Output: ( (S (NP (NNS Otters)) (VP (VBP eat) (NP (NNS crabs)))) )
}
