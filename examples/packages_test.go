package examples

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/pipeline"
)

func Example_annotate() {
	english, _ := model.Bundled()
	parser, _ := english.NewParser(model.DefaultDecoder, model.Options{})
	annotator := pipeline.New(parser, pipeline.Relations)
	doc, _ := annotator.Annotate("The mill was bought by Contoso. We waited.")
	fmt.Println(len(doc.Sentences), doc.Sentences[0].Relations[0].Subject.Lemma)
	// Output: 2 Contoso
}

func Example_offsets() {
	annotator := pipeline.New(newParser())
	doc, err := annotator.Annotate("Zoë left. She didn't wait.")
	if err != nil {
		log.Fatal(err)
	}
	sentence := doc.Sentences[1]
	for i, at := range sentence.Offsets() {
		word := sentence.Words[i]
		fmt.Println(sentence.Origin.Start+at.Start, word.Form, word.Lemma, word.Deprel)
	}
	// Output:
	// 10 She she nsubj
	// 14 did do aux
	// 17 n't not advmod
	// 21 wait wait root
	// 25 . . punct
}

func Example_files() {
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(`{"body": "Dogs bark."}`)), nil }
	annotator := pipeline.New(newParser())
	annotator.Input.Fields = []string{"body"}
	annotator.Output.Format = document.Tree
	err := annotator.Run(context.Background(), []pipeline.Source{{Open: open}}, os.Stdout)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// Dogs bark.
	// root: bark (2) VERB
	// ├─ nsubj: Dogs (1) NOUN
	// └─ punct: . (3) PUNCT
}

func newParser() *model.Parser {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser(model.DefaultDecoder, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return parser
}

func Example_readParseWrite() {
	english, err := model.Bundled() // or model.Load("latin.model")
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser(model.DefaultDecoder, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	reader := conll.NewReader(strings.NewReader("Dogs/NNS chase/VBP cats/NNS\n"), conll.ReadOptions{})
	writer := conll.NewWriter(os.Stdout, conll.WriteOptions{Format: conll.Tree})
	for {
		sentence, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Print(err) // the reader goes on with the next sentence
			continue
		}
		analysis, err := parser.Parse(sentence, conll.Request{})
		if err != nil {
			log.Fatal(err)
		}
		sentence.Apply(analysis)
		if err := writer.Write(sentence); err != nil {
			log.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Dogs chase cats
	// root: chase (2) VERB
	// ├─ nsubj: Dogs (1) NOUN
	// └─ obj: cats (3) NOUN
}

// Programs that were written before package pipeline segment text themselves, and must keep working.
func Example_plainText() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser(model.DefaultDecoder, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	options := conll.ReadOptions{Format: conll.Text, AllowText: true}
	passages, err := conll.ReadRecord([]byte("She opened the door. We waited."), options)
	if err != nil {
		log.Fatal(err)
	}
	var cut *conll.Segmentation
	for _, passage := range passages {
		passage = cut.Resume(passage) // a very long paragraph comes as several passages
		segments, err := parser.Segment(*passage.Passage)
		if err != nil {
			log.Fatal(err)
		}
		cut, err = passage.Cut(segments)
		if err != nil {
			log.Fatal(err)
		}
		for _, sentence := range cut.Sentences {
			analysis, err := parser.Parse(sentence, conll.Request{}) // this tags too
			if err != nil {
				log.Fatal(err)
			}
			sentence.Apply(analysis)
			root := sentence.Words[slices.Index(analysis.Heads, 0)]
			fmt.Println(sentence.Text(), root.Lemma, root.UPOS)
		}
	}
	// Output:
	// She opened the door. open VERB
	// We waited. wait VERB
}

func Example_confidence() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	parser, err := english.NewParser(model.DefaultDecoder, model.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sentence := &conll.Sentence{Words: []conll.Word{
		{Form: "She", XPOS: "PRP"}, {Form: "sells", XPOS: "VBZ"}, {Form: "shells", XPOS: "NNS"},
	}}
	analysis, err := parser.Parse(sentence, conll.Request{Confidence: true})
	if err != nil {
		log.Fatal(err)
	}
	for i, head := range analysis.Heads { // heads count words from 1, and the root's is 0
		if head > 0 && analysis.Confidence[i] > 0.9 {
			fmt.Println(sentence.Words[head-1].Form, analysis.Labels[i], sentence.Words[i].Form)
		}
	}
	// Output:
	// sells nsubj She
	// sells obj shells
}

// A Model is shared, and each goroutine has a Parser of its own.
func Example_goroutines() {
	english, err := model.Bundled()
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := conll.ReadRecord([]byte("Dogs/NNS bark/VBP\nFeed/VB the/DT cat/NN\n"), conll.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	const workers = 2
	analyses := make([]*conll.Analysis, len(sentences))
	var running sync.WaitGroup
	for worker := range workers {
		parser, err := english.NewParser("mst", model.Options{})
		if err != nil {
			log.Fatal(err)
		}
		running.Go(func() {
			for i := worker; i < len(sentences); i += workers {
				analysis, err := parser.Parse(sentences[i], conll.Request{})
				if err != nil {
					log.Fatal(err)
				}
				analyses[i] = analysis
			}
		})
	}
	running.Wait()
	fmt.Println(analyses[0].Heads, analyses[1].Heads)
	// Output: [2 0] [0 3 1]
}

func TestThePageOnThePackagesQuotesTheseExamples(t *testing.T) {
	page, err := os.ReadFile("../docs/go.md")
	rig.Must(t, err)
	source, err := os.ReadFile("packages_test.go")
	rig.Must(t, err)
	oneLine := func(code []byte) string { return strings.Join(strings.Fields(string(code)), " ") }
	blocks := regexp.MustCompile("(?s)```go(.*?)```").FindAllSubmatch(page, -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no Go code")
	}
	for _, block := range blocks {
		if !strings.Contains(oneLine(source), oneLine(block[1])) {
			t.Errorf("no example has this code:%s", block[1])
		}
	}
}
