// Command relations scores enhanced dependencies and relations for docs/relations.md,
// and measures annotated documents for docs/documents.md:
//
//	go run ./bench/relations -data DIR -write docs
//
// DIR holds treebanks/, peers/ and meaning/. Without -write, the tables go to standard output.
package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// system is one row of the tables: sentences with their enhanced graphs.
type system struct {
	name      string
	sentences []*conll.Sentence
}

func main() {
	data := flag.String("data", "data", "the `folder` that holds treebanks/, peers/ and meaning/")
	write := flag.String("write", "", "replace the tables in this `folder` of documentation")
	model := flag.String("model", "", "a model `file` for the graphs and the sizes (default: the bundled one)")
	split := flag.String("split", "test", "the `part` of en_ewt: dev or test")
	flag.Parse()
	work := manual.Must(os.MkdirTemp("", "arcstream-relations"))
	defer os.RemoveAll(work)
	binary := manual.Must(rig.Build(work))
	run := func(arguments ...string) []byte {
		command := exec.Command(binary, append([]string{"parse", "--model", *model}, arguments...)...)
		command.Stderr = os.Stderr
		return manual.Must(command.Output())
	}
	parse := func(arguments ...string) []*conll.Sentence {
		return manual.Sentences(run(append(arguments, "--enhanced")...))
	}
	publish := func(page, name string, table *manual.Table) {
		path := ""
		if *write != "" {
			path = filepath.Join(*write, page)
		}
		manual.Check(manual.Write(path, name, table.String()))
	}

	treebank := filepath.Join(*data, "treebanks", "en_ewt", *split+".conllu")
	gold := manual.ReadSentences(treebank)
	systems := []system{
		{"gold trees", enhanceTrees(gold)},
		{"gold words and tags", parse(manual.WriteInput(work, gold, nil))},
		{"plain text", parse("--from", "text", filepath.Join(*data, "peers", "en_ewt."+*split+".txt"))},
	}
	publish("relations.md", "enhanced", enhancedTable(gold, systems))
	publish("relations.md", "relations", relationsTable(filepath.Join(*data, "meaning"), binary))
	publish("documents.md", "size", sizeTable(writeDocuments(work, gold), run))
}

// enhanceTrees rebuilds each sentence's graph from its tree.
func enhanceTrees(gold []*conll.Sentence) []*conll.Sentence {
	var enhanced []*conll.Sentence
	for _, s := range gold {
		bare := *s
		bare.Words = slices.Clone(s.Words)
		for i := range bare.Words {
			bare.Words[i].Deps = ""
		}
		enhanced = append(enhanced, enhance.Enhance(&bare, meaning.LexiconOf(s)))
	}
	return enhanced
}

func enhancedTable(gold []*conll.Sentence, systems []system) *manual.Table {
	table := manual.NewTable("from", "LAS", "ELAS")
	for _, s := range systems {
		scores := manual.Must(conll.Evaluate(gold, s.sentences, conll.EvalOptions{}))
		table.Row(s.name, scores.LAS.F1(), scores.ELAS.F1())
	}
	return table
}
