package conll_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/arcstream/arcstream/conll"
)

func ExampleReader() {
	reader := conll.NewReader(strings.NewReader("Dogs/NNS bark/VBP\nCats/NNS purr\nGo/VERB\n"), conll.ReadOptions{})
	for {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Println(s.Text())
	}
	// Output:
	// Dogs bark
	// line 2: "purr" has no tag; write each word as word/TAG
	// Go
}

func ExampleAppendRecord() {
	sentences, err := conll.ReadRecord([]byte(`[["Dogs", "NOUN"], ["bark", "VERB"]]`), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	analysis := &conll.Analysis{Heads: []int{2, 0}, Labels: []string{"nsubj", "root"}}
	if err := analysis.Check(len(sentences[0].Words)); err != nil {
		log.Fatal(err)
	}
	sentences[0].Apply(analysis)
	value, err := conll.AppendRecord(nil, sentences, conll.WriteOptions{Source: "sentences/0/42"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(value))
	// Output:
	// # sent_id = sentences-0-42-1
	// # text = Dogs bark
	// 1	Dogs	_	NOUN	_	_	2	nsubj	_	_
	// 2	bark	_	VERB	_	_	0	root	_	_
}

func ExampleOpenRecord() {
	record, err := conll.OpenRecord([]byte("Sit/VB\nStay/VB\n"), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer record.Close()
	encoder := conll.NewRecordEncoder(conll.WriteOptions{Format: conll.CoNLLX})
	var value []byte
	for {
		s, err := record.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		s.Apply(&conll.Analysis{Heads: []int{0}, Labels: []string{"root"}})
		value, err = encoder.AppendSentence(value, s)
		if err != nil {
			log.Fatal(err)
		}
	}
	fmt.Print(string(encoder.AppendEnd(value)))
	// Output:
	// 1	Sit	_	VB	VB	_	0	root	_	_
	//
	// 1	Stay	_	VB	VB	_	0	root	_	_
}

func ExampleEvaluate() {
	gold, _ := conll.ReadRecord([]byte("1 Dogs _ NOUN _ _ 2 nsubj\n2 bark _ VERB _ _ 0 root"), conll.ReadOptions{})
	predicted, _ := conll.ReadRecord([]byte("1 Dogs _ NOUN _ _ 2 obj\n2 bark _ VERB _ _ 0 root"), conll.ReadOptions{})
	scores, err := conll.Evaluate(gold, predicted, conll.EvalOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scores.UAS.F1(), scores.LAS.F1())
	// Output: 100 50
}
