package model

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/train/grammar"
	"github.com/arcstream/arcstream/model/internal/train/phrase"
)

// PhraseOptions says how TrainPhrase trains. Start from DefaultPhraseOptions.
type PhraseOptions struct {
	// Cube trains the cube decoder as well as the grammar.
	Cube bool
	// Grammar is "latent"; "plain", as it is read off the treebank; or "parent", with
	// parent annotation and Markovisation.
	Grammar string
	// Vertical and Horizontal are the parent grammar's Markov orders: a symbol knows
	// Vertical-1 ancestors and, within a long rule, Horizontal children.
	Vertical, Horizontal int
	// Rounds is the latent grammar's number of split-merge rounds. 0 chooses it by the treebank's size.
	Rounds int
	// Product is the number of latent grammars that decode together.
	Product int
	// CubeFeatures names the cube decoder's feature sets: any of phrase, deps and gen, joined by commas.
	CubeFeatures string
	// Folds is the number of held-out grammars that make the cube decoder's training forests.
	Folds int
	// Epochs is the cube decoder's passes over those forests.
	Epochs int
	Seed   uint64
	// Base, if set, keeps its dependency decoders in the new model.
	Base *Model
	// Credit is stored in the model: who made the data, and its licence.
	Credit string
	// Progress, if set, is called after each step, by one goroutine at a time.
	Progress func(Progress)
}

// DefaultPhraseOptions returns the options of the train command.
func DefaultPhraseOptions() PhraseOptions {
	return PhraseOptions{
		Grammar:      "latent",
		Vertical:     2,
		Horizontal:   2,
		Product:      3,
		CubeFeatures: rerank.AllSets.String(),
		Folds:        5,
		Epochs:       3,
		Seed:         1,
	}
}

// roundsFor gives a treebank as many substates as it can fill.
func roundsFor(words int) int {
	switch {
	case words < 15_000:
		return 3
	case words < 150_000:
		return 4
	}
	return 5
}

func (o PhraseOptions) checkRanges() error {
	for _, limit := range []struct {
		name             string
		value, low, high int
	}{
		{"the vertical order", o.Vertical, 1, 4},
		{"the horizontal order", o.Horizontal, 0, 100},
		{"the number of split-merge rounds", o.Rounds, 0, pcfg.MaxRounds},
		{"the number of grammars in the product", o.Product, 1, pcfg.MaxGrammars},
		{"the number of folds", o.Folds, 2, 100},
		{"the number of epochs", o.Epochs, 1, 1000},
	} {
		if limit.value < limit.low || limit.value > limit.high {
			return fmt.Errorf("%s is %d, and must lie between %d and %d",
				limit.name, limit.value, limit.low, limit.high)
		}
	}
	return nil
}

// config checks the options, and resolves them for a treebank of so many words.
func (o PhraseOptions) config(words int) (config phrase.Config, err error) {
	if err := o.checkRanges(); err != nil {
		return config, err
	}
	config = phrase.Config{
		Grammar:  grammar.Config{Seed: o.Seed, Threads: runtime.GOMAXPROCS(0)},
		Folds:    o.Folds,
		Epochs:   o.Epochs,
		Progress: reportTo(o.Progress),
	}
	switch o.Grammar {
	case "latent":
		config.Grammar.Rounds = cmp.Or(o.Rounds, roundsFor(words))
		config.Grammar.Grammars = o.Product
	case "plain":
		config.Grammar.Markov = grammar.Markov{Vertical: 1, Horizontal: grammar.Unlimited}
	case "parent":
		config.Grammar.Markov = grammar.Markov{Vertical: o.Vertical, Horizontal: o.Horizontal}
	default:
		return config, fmt.Errorf("there is no grammar %q; there are latent, plain and parent", o.Grammar)
	}
	if o.Cube {
		config.Sets, err = rerank.ParseSets(o.CubeFeatures)
	}
	return config, err
}

// TrainPhrase trains the decoder pcfg, and cube if it is asked for, on sentences
// with Constituents. cube tunes on dev, or on the end of train if dev is nil. The
// same treebanks and options give the same model.
func TrainPhrase(ctx context.Context, train, dev *Treebank, o PhraseOptions) (*Model, error) {
	m := newDraft(o.Base)
	if m.Credit != "" && o.Credit != "" {
		m.Credit += "; "
	}
	m.Credit += o.Credit
	trainTrees, trainErr := m.addPhraseTreebank("train", train)
	devTrees, devErr := m.addPhraseTreebank("dev", dev)
	if err := cmp.Or(trainErr, devErr); err != nil {
		return nil, err
	}
	words := 0
	for _, tree := range trainTrees {
		words += len(tree.Words)
	}
	config, err := o.config(words)
	if err != nil {
		return nil, err
	}
	trained, err := phrase.Train(ctx, trainTrees, devTrees, config)
	if err != nil {
		return nil, err
	}
	m.sections[phraseSection] = trained.Marshal()
	if m.cascade == nil { // Otherwise the tags in the header are the cascade's.
		m.FineTags = trained.Grammar.TagsByFrequency()
	}
	return m.finish()
}

// addPhraseTreebank is addTreebank for brackets. It puts each word's tag in XPOS, where the grammar looks first.
func (m *Model) addPhraseTreebank(role string, bank *Treebank) ([]*conll.PhraseTree, error) {
	if bank == nil {
		return nil, nil
	}
	trees := make([]*conll.PhraseTree, len(bank.Sentences))
	for i, s := range bank.Sentences {
		if err := checkBrackets(bank.Name, s); err != nil {
			return nil, err
		}
		words := make([]conll.Word, len(s.Words))
		for w, word := range s.Words {
			words[w] = conll.Word{Form: word.Form, XPOS: cmp.Or(word.XPOS, word.UPOS, "_")}
		}
		trees[i] = &conll.PhraseTree{Words: words, Root: s.Constituents, Line: s.Line}
	}
	m.Data = append(m.Data, bank.source(role))
	return trees, nil
}
