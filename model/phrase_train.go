package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/phrase"
	"github.com/arcstream/arcstream/model/internal/phrase/pcfg"
	"github.com/arcstream/arcstream/model/internal/phrase/rerank"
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
	return PhraseOptions{Grammar: "latent", Vertical: 2, Horizontal: 2, Product: 3, CubeFeatures: rerank.AllSets.String(), Folds: 5, Epochs: 3, Seed: 1}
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

func (o PhraseOptions) resolve(words int) (options phrase.Options, err error) {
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
			return options, fmt.Errorf("%s is %d, and must lie between %d and %d", limit.name, limit.value, limit.low, limit.high)
		}
	}
	options = phrase.Options{Grammar: pcfg.Options{Seed: o.Seed, Threads: runtime.GOMAXPROCS(0)}, Folds: o.Folds, Epochs: o.Epochs}
	switch o.Grammar {
	case "latent":
		options.Grammar.Rounds, options.Grammar.Grammars = cmp.Or(o.Rounds, roundsFor(words)), o.Product
	case "plain":
		options.Grammar.Markov = pcfg.Markov{Vertical: 1, Horizontal: pcfg.Unlimited}
	case "parent":
		options.Grammar.Markov = pcfg.Markov{Vertical: o.Vertical, Horizontal: o.Horizontal}
	default:
		return options, fmt.Errorf("there is no grammar %q; there are latent, plain and parent", o.Grammar)
	}
	if o.Cube {
		options.Sets, err = rerank.ParseSets(o.CubeFeatures)
	}
	return options, err
}

// TrainPhrase trains the decoder pcfg, and cube if it is asked for, on sentences
// with Constituents. cube tunes on dev, or on the end of train if dev is nil. The
// same treebanks and options give the same model.
func TrainPhrase(ctx context.Context, train, dev *Treebank, o PhraseOptions) (*Model, error) {
	h, sections := header{}, map[string][]byte{}
	if o.Base != nil {
		h, sections = o.Base.header, maps.Clone(o.Base.sections)
	}
	if h.Credit != "" && o.Credit != "" {
		h.Credit += "; "
	}
	h.Credit, h.Data = h.Credit+o.Credit, slices.Clone(h.Data)
	var trees [2][]*conll.PhraseTree
	var words [2]int
	for i, bank := range []*Treebank{train, dev} {
		if bank == nil {
			continue
		}
		var err error
		if trees[i], err = phraseTrees(bank.Sentences); err != nil {
			return nil, fmt.Errorf("%s: %w", bank.Name, err)
		}
		for _, tree := range trees[i] {
			words[i] += len(tree.Words)
		}
		h.Data = append(h.Data, Source{Role: [2]string{"train", "dev"}[i], Name: bank.Name, SHA256: bank.SHA256, Sentences: len(trees[i]), Words: words[i]})
	}
	options, err := o.resolve(words[0])
	if err != nil {
		return nil, err
	}
	m, err := phrase.Train(ctx, trees[0], trees[1], options, func(s phrase.Step) {
		if o.Progress != nil {
			o.Progress(Progress{Stage: s.Stage, Epoch: s.Number, Epochs: s.Of, Score: s.F1, Done: s.Done, Total: s.Total})
		}
	})
	if err != nil {
		return nil, err
	}
	if sections[phraseSection] = m.Marshal(); len(h.Weights) == 0 {
		h.FineTags = m.Tags()
	}
	return assemble(h, sections)
}

var errNoBrackets = errors.New("the sentence has no phrase structure: pcfg and cube learn from Penn brackets, such as (S (NP (NNS Owls)) (VP (VBP hunt)))")

// phraseTrees puts each word's tag in XPOS, where the grammar looks first.
func phraseTrees(sentences []*conll.Sentence) ([]*conll.PhraseTree, error) {
	trees := make([]*conll.PhraseTree, len(sentences))
	for i, s := range sentences {
		if s.Constituents == nil {
			return nil, fmt.Errorf("line %d: %w", s.Line, errNoBrackets)
		}
		words := make([]conll.Word, len(s.Words))
		for w, word := range s.Words {
			words[w] = conll.Word{Form: word.Form, XPOS: cmp.Or(word.XPOS, word.UPOS, "_")}
		}
		trees[i] = &conll.PhraseTree{Words: words, Root: s.Constituents, Line: s.Line}
	}
	return trees, nil
}

// ReadPhraseTreebank reads a treebank of Penn brackets. name is for errors.
func ReadPhraseTreebank(name string, r io.Reader) (*Treebank, error) {
	return readTreebankWith(name, r, func(t *Treebank, s *conll.Sentence) error {
		if s.Constituents == nil {
			return fmt.Errorf("%s: line %d: %w", name, s.Line, errNoBrackets)
		}
		t.Sentences = append(t.Sentences, s)
		return nil
	})
}
