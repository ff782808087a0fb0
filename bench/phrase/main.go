// Command phrase makes the phrase-structure tables of docs/accuracy.md:
//
//	go run ./bench/phrase -treebanks DIR -write docs/accuracy.md
//
// DIR holds en_craft/{train,dev,test}.mrg and en_ewt/test.conllu. Without -write,
// the tables go to standard output.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

func main() {
	treebanks := flag.String("treebanks", "treebanks", "the `folder` of treebanks")
	trained := flag.String("model", "", "use this model `file` for pcfg and cube, and do not train one")
	write := flag.String("write", "", "replace the tables in this `file`")
	flag.Parse()
	manual.Check(manual.Write(*write, "phrase", manual.Must(run(*treebanks, *trained))))
}

func readTreebank(folder, name string) (*model.Treebank, error) {
	file, err := os.Open(filepath.Join(folder, name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	read := model.ReadPhraseTreebank
	if filepath.Ext(name) == ".conllu" {
		read = model.ReadTreebank
	}
	bank, err := read(name, file)
	if err != nil {
		return nil, err
	}
	return bank, errors.Join(bank.Broken...)
}

func run(folder, trained string) (string, error) {
	var banks [4]*model.Treebank
	for i, name := range []string{"en_craft/train.mrg", "en_craft/dev.mrg", "en_craft/test.mrg", "en_ewt/test.conllu"} {
		var err error
		if banks[i], err = readTreebank(folder, name); err != nil {
			return "", err
		}
	}
	train, dev, craft, web := banks[0], banks[1], banks[2].Sentences, banks[3].Sentences
	m, err := fullModel(trained, train, dev)
	if err == nil {
		err = addDependencies(craft)
	}
	if err != nil {
		return "", err
	}
	var inDomain, outOfDomain map[string]*scores
	var latent *scores
	var grammars [len(labGrammars)]*scores
	var group errgroup.Group
	group.Go(func() (err error) {
		if inDomain, err = scoreAblations(m, craft); err == nil {
			outOfDomain, err = scoreAblations(m, web)
		}
		return err
	})
	group.Go(func() (err error) {
		latent, err = scorePCFG(m, craft)
		return err
	})
	for i, grammar := range labGrammars {
		group.Go(func() (err error) {
			grammars[i], err = grammar.score(train, craft)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return "", err
	}
	return report(inDomain, outOfDomain, grammars[:], latent), nil
}

func fullModel(path string, train, dev *model.Treebank) (*model.Model, error) {
	if path != "" {
		return model.Load(path)
	}
	options := model.DefaultPhraseOptions()
	options.Cube = true
	options.Progress = func(p model.Progress) { log.Printf("step %d of %d: %s %d", p.Done, p.Total, p.Stage, p.Epoch) }
	return model.TrainPhrase(context.Background(), train, dev, options)
}

type labGrammar struct{ name, grammar string }

var labGrammars = [...]labGrammar{
	{"read off the treebank", "plain"},
	{"parent annotation, horizontal Markov order 2", "parent"},
}

func (g labGrammar) score(train *model.Treebank, test []*conll.Sentence) (*scores, error) {
	options := model.DefaultPhraseOptions()
	options.Grammar = g.grammar
	m, err := model.TrainPhrase(context.Background(), train, nil, options)
	if err != nil {
		return nil, err
	}
	defer log.Printf("parsed with the %s grammar", g.grammar)
	return scorePCFG(m, test)
}

func scorePCFG(m *model.Model, test []*conll.Sentence) (*scores, error) {
	parser, err := m.NewParser("pcfg", model.Options{})
	if err != nil {
		return nil, err
	}
	analyses := make([]*conll.Analysis, len(test))
	for i, s := range test {
		if analyses[i], err = parser.Parse(s, conll.Request{}); err != nil {
			return nil, err
		}
	}
	return score(test, analyses)
}
