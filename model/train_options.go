package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/train"
)

// TrainOptions says what to train, and how. Start from DefaultTrainOptions.
type TrainOptions struct {
	Decoders []string
	// Base, if set, lends its pruner and labeller, and keeps the decoders that are not trained again.
	Base *Model
	// FineTune, if set, has the network from which training goes on, with its sizes, its words, its tags and
	// its labels. All else is learned anew.
	FineTune *Model
	// MoreTreebanks follow the same guidelines as the one that is trained on, and count as part of it.
	MoreTreebanks []*Treebank
	// Lexicon, if set, tells the lemmatiser which words exist, and the tokenizer which are abbreviations.
	Lexicon *Lexicon
	// Labelled, if set, holds model-labelled trees to learn from as well.
	Labelled *Labelled
	// GoldShare is the treebank's share of the words that training sees, beside those of Labelled.
	GoldShare float64
	// Embedding, Width and Depth size the network: the length of a word's vector, the LSTM's
	// units in each direction, and its levels. 0 stands for the default.
	Embedding, Width, Depth int
	// Vocabulary is the most input keys that get a vector, which take most of a model's file. 0 stands for the default.
	Vocabulary int
	// Language is the ISO 639 code that the model records. If it is "", the treebank's is identified.
	Language string
	// Algorithm is "mira", "perceptron" or, for a first-order decoder, "crf".
	Algorithm string
	// L2 is the strength of the CRF's regulariser.
	L2 float64
	// Epochs is the most passes over the treebank for each decoder.
	Epochs int
	// Pruner is "network" or "log-linear", which is Koo and Collins' own. Empty stands for the first.
	Pruner string
	// PrunerEpochs is the pruner's passes. 0 chooses them by the treebank's size.
	PrunerEpochs int
	// Features lists groups of features: basic, lexical, distance and context, and
	// both-tags, which gives each template a fine-tag and a coarse-tag copy.
	Features []string
	// Ablation takes parts away, as in Koo and Collins' table 3: "no-3rd", "no-G" or "carreras".
	Ablation string
	// Pure gives the papers' models: their parts alone, and no share of the pruner's score.
	Pure bool
	// Beam fixes the pruner's threshold, in training and after. 0 chooses it on dev data.
	Beam float64
	// Unpruned lets the decoders see every arc, as far as memory allows.
	Unpruned bool
	// TableBits sets each decoder's table to 2^TableBits weights. 0 chooses it by the treebank's size.
	TableBits int
	// TagNoise is the share of sentences that are seen with a tagger's mistakes.
	TagNoise float64
	// DropColumns is the share of sentences that are seen without lemmas and morphology, or with one tag.
	DropColumns float64
	// Untagged is the share of sentences that the network sees without tags, from which
	// it learns to tag. 0 stands for the default.
	Untagged float64
	Seed     uint64
	// Credit is stored in the model: who made the data, and its licence.
	Credit string
	// Progress, if set, is called after each pass, by one goroutine at a time.
	Progress func(Progress)
}

const (
	networkPruner    = "network"
	defaultUntagged  = 0.45
	defaultGoldShare = 0.15
)

// DefaultTrainOptions returns the options of "arcstream train".
func DefaultTrainOptions() TrainOptions {
	return TrainOptions{
		Decoders:    []string{DefaultDecoder},
		Pruner:      networkPruner,
		Algorithm:   "mira",
		L2:          0.01,
		Epochs:      6,
		Features:    []string{"basic", "lexical", "distance", "context"},
		DropColumns: 0.2,
		Untagged:    defaultUntagged,
		GoldShare:   defaultGoldShare,
		Embedding:   train.DefaultSizes.Embedding,
		Width:       train.DefaultSizes.Units,
		Depth:       train.DefaultSizes.Depth,
		Seed:        1,
	}
}

var featureGroups = map[string]features.Groups{
	"basic":     features.Basic,
	"lexical":   features.Lexical,
	"distance":  features.Distance,
	"context":   features.Context,
	"both-tags": features.BothTags,
}

// ablations holds the parts that each takes away.
var ablations = map[string]decoders.Kind{
	"no-3rd":   decoders.GrandSibling | decoders.TriSibling,
	"no-G":     decoders.Grandchild | decoders.InnerGrandchild | decoders.GrandSibling,
	"carreras": decoders.GrandSibling | decoders.TriSibling | decoders.InnerGrandchild,
}

// oneOf looks a name up. Its error lists the names that there are.
func oneOf[T any](kind, name string, known map[string]T) (T, error) {
	value, ok := known[name]
	if !ok {
		names := strings.Join(slices.Sorted(maps.Keys(known)), ", ")
		return value, fmt.Errorf("there is no %s %q; there are %s", kind, name, names)
	}
	return value, nil
}

// config checks the options, and resolves the names in them.
func (o *TrainOptions) config() (train.Config, error) {
	if err := cmp.Or(o.checkRanges(), checkLanguage(o.Language), checkVocabulary(o.Vocabulary)); err != nil {
		return train.Config{}, err
	}
	rule, err := oneOf("learning algorithm", o.Algorithm, train.UpdateRules)
	if err != nil {
		return train.Config{}, err
	}
	untrained, err := o.decoders()
	if err != nil {
		return train.Config{}, err
	}
	isLogLinear := map[string]bool{networkPruner: false, "log-linear": true}
	logLinear, err := oneOf("pruner", cmp.Or(o.Pruner, networkPruner), isLogLinear)
	if err != nil {
		return train.Config{}, err
	}
	config := train.Config{
		LogLinear:    logLinear && !o.Unpruned,
		Decoders:     untrained,
		Rule:         rule,
		L2:           o.L2,
		Epochs:       o.Epochs,
		PrunerEpochs: o.PrunerEpochs,
		Pure:         o.Pure,
		Unpruned:     o.Unpruned,
		Beam:         o.Beam,
		TableBits:    o.TableBits,
		TagNoise:     o.TagNoise,
		DropColumns:  o.DropColumns,
		Untagged:     cmp.Or(o.Untagged, defaultUntagged),
		GoldShare:    cmp.Or(o.GoldShare, defaultGoldShare),
		Sizes:        train.DefaultSizes,
		Vocabulary:   cmp.Or(o.Vocabulary, train.DefaultVocabulary),
		Seed:         o.Seed,
		Progress:     reportTo(o.Progress),
	}
	sizes := &config.Sizes
	sizes.Embedding = cmp.Or(o.Embedding, sizes.Embedding)
	sizes.Units = cmp.Or(o.Width, sizes.Units)
	sizes.Depth = cmp.Or(o.Depth, sizes.Depth)
	if o.Labelled != nil {
		config.Labelled = &o.Labelled.corpus
	}
	if o.Lexicon != nil {
		config.Lexicon = o.Lexicon.lists
	}
	if o.FineTune != nil {
		config.Start = &train.Result{Model: o.FineTune.cascade, Text: o.FineTune.text}
	}
	if o.Base != nil {
		config.Base = o.Base.cascade
		config.BaseLogLinear = o.Base.logLinearPruner(untrained[0].Groups)
	}
	return config, nil
}

func (o *TrainOptions) checkRanges() error {
	const minTableBits, maxTableBits = 10, 26
	switch {
	case len(o.Decoders) == 0 || len(o.Features) == 0:
		return errors.New("training needs a decoder and a group of features")
	case o.Epochs < 1 || o.PrunerEpochs < 0:
		return errors.New("the number of epochs must be at least 1")
	case !isShare(o.Beam) || !isShare(o.TagNoise) || !isShare(o.DropColumns) || !isShare(o.L2):
		return errors.New("the beam, the tag noise, the share of dropped columns and L2 must lie between 0 and 1")
	case !isShare(o.Untagged) || !isShare(o.GoldShare):
		return errors.New("the shares of untagged sentences and of gold words must lie between 0 and 1")
	case o.TableBits != 0 && (o.TableBits < minTableBits || o.TableBits > maxTableBits):
		return fmt.Errorf("the table's bits must lie between %d and %d", minTableBits, maxTableBits)
	case o.Base != nil && o.Lexicon != nil:
		return errors.New("a lexicon is for the tokenizer and the lemmatiser, and a base keeps its own")
	case o.FineTune != nil && o.Base != nil:
		return errors.New("a base keeps its network, so none can be fine-tuned beside it")
	case o.FineTune != nil && (o.FineTune.cascade == nil || o.FineTune.text == nil || !o.FineTune.cascade.NormalForms):
		return fmt.Errorf("%s cannot be fine-tuned: only a dependency model of format version 3 can", o.FineTune.name)
	case o.Base != nil && o.Base.cascade == nil:
		return fmt.Errorf("%s has no pruner to lend", o.Base.name)
	}
	return nil
}

func checkVocabulary(keys int) error {
	const fewest = 1000
	if keys != 0 && keys < fewest {
		return fmt.Errorf("the vocabulary is %d, and must be %d at least", keys, fewest)
	}
	return nil
}

// decoders returns each decoder that is named, once, with its parts and its groups of features.
func (o *TrainOptions) decoders() (list []cascade.Decoder, err error) {
	var groups features.Groups
	for _, name := range o.Features {
		group, err := oneOf("group of features", name, featureGroups)
		if err != nil {
			return nil, err
		}
		groups |= group
	}
	if groups&^(features.Distance|features.BothTags) == 0 {
		return nil, errors.New("distance or both-tags is joined with the other groups of features, and has none alone")
	}
	for i, name := range o.Decoders {
		parts, err := o.parts(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(o.Decoders[:i], name) {
			list = append(list, cascade.Decoder{Name: name, Parts: parts, Groups: groups})
		}
	}
	return list, nil
}

// parts returns the kinds of part that a decoder is to have weights for.
func (o *TrainOptions) parts(decoder string) (decoders.Kind, error) {
	a, known := decoders.Lookup(decoder)
	if !known {
		if err := checkDecoderName(decoder); err != nil {
			return 0, err
		}
		return 0, fmt.Errorf("%s learns from bracketed trees, and not beside a dependency decoder", decoder)
	}
	if o.Algorithm == "crf" && a.Parts != decoders.Dependency {
		return 0, fmt.Errorf("crf trains the first-order decoders, mst and eisner, and not %s", decoder)
	}
	if o.Pure {
		a.Parts &^= decoders.Outermost
	}
	if o.Ablation == "" {
		return a.Parts, nil
	}
	removed, err := oneOf("ablation", o.Ablation, ablations)
	switch {
	case err != nil:
		return 0, err
	case o.Ablation == "carreras" && a.Parts&decoders.TriSibling == 0:
		return 0, fmt.Errorf("the decoder that emulates Carreras's parser is tri-sibling, not %s", decoder)
	case a.Parts&removed == 0:
		return 0, fmt.Errorf("%s has none of the parts that %s takes away", decoder, o.Ablation)
	}
	return a.Parts &^ removed, nil
}
