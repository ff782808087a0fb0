package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

// entityFlags are those of train that only entities heed.
type entityFlags struct {
	only        bool
	epochs      int
	wordClasses string
	// all is the command's. The network's sizes count only if they were given.
	all *pflag.FlagSet
}

func (f *entityFlags) addTo(flags *pflag.FlagSet) {
	f.all = flags
	flags.BoolVar(&f.only, "entities", false, "learn only named entities, although TRAIN has trees")
	flags.IntVar(&f.epochs, "entity-epochs", 0, "passes for the entities (default: by the data's size)")
	flags.StringVar(&f.wordClasses, "word-classes", "",
		"a `file` of word classes for the entities (default: the bundled ones, if the data is English)")
}

// trainEntitiesAlone makes a model that parses with --base, or else with the bundled model.
func trainEntitiesAlone(ctx context.Context, j *trainJob) (*model.Model, error) {
	if len(j.labelled) > 0 {
		return nil, errors.New("--labelled is for trees; " +
			"to learn entities from several files, name their folder as TRAIN")
	}
	train, err := readEntityData(ctx, j.train)
	if err != nil {
		return nil, err
	}
	var dev *model.EntityData
	if j.dev != "" {
		if dev, err = readEntityData(ctx, j.dev); err != nil {
			return nil, err
		}
	}
	var options model.EntityOptions
	if j.base != "" {
		if options.Base, err = openModel(j.base); err != nil {
			return nil, err
		}
	}
	given := func(flag string, value int) int {
		if j.entities.all.Changed(flag) {
			return value
		}
		return 0
	}
	options.Embedding = given("embedding", j.options.Embedding)
	options.Width, options.Depth = given("width", j.options.Width), given("depth", j.options.Depth)
	return j.trainEntities(ctx, train, dev, options)
}

// entitiesOf returns those of the treebanks that mark any, or nil.
func entitiesOf(banks ...*model.Treebank) (data *model.EntityData, err error) {
	for _, bank := range banks {
		if bank == nil || !bank.MarksEntities() {
			continue
		}
		data = cmp.Or(data, new(model.EntityData))
		if err := data.Add(bank); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func (j *trainJob) trainEntities(
	ctx context.Context, train, dev *model.EntityData, options model.EntityOptions,
) (*model.Model, error) {
	options.Epochs, options.Seed, options.Credit = j.entities.epochs, j.options.Seed, j.options.Credit
	options.Vocabulary, options.Language = j.options.Vocabulary, j.options.Language
	options.Progress = showProgress(j.log)
	if j.entities.wordClasses != "" {
		file, err := os.Open(j.entities.wordClasses)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		options.WordClasses = file
	}
	return model.TrainEntities(ctx, train, dev, options)
}

// readEntityData reads a file, or those of a folder.
func readEntityData(ctx context.Context, path string) (*model.EntityData, error) {
	paths, err := filesIn(path, ".iob", ".iob2", ".bio", ".tsv", ".conll", ".conllu")
	if err != nil {
		return nil, err
	}
	data := new(model.EntityData)
	for _, path := range paths {
		file, err := readEntityFile(path)
		if err == nil {
			err = data.Add(file)
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func readEntityFile(path string) (*model.Treebank, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	bank, err := model.ReadEntityFile(path, file)
	if errors.Is(err, conll.ErrNoEntities) {
		return nil, fmt.Errorf("%w, and no word has NER in MISC", err)
	}
	return bank, err
}

// holdsEntitiesAlone reports whether TRAIN is a folder, or a file that marks entities and has no tree.
func holdsEntitiesAlone(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // A pipe can be read only once, so it needs --entities.
		return err == nil && info.IsDir()
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	if bank, err := model.ReadTreebank(path, file); err == nil && len(bank.Sentences) > 0 {
		return false
	}
	_, err = readEntityFile(path)
	return !errors.Is(err, conll.ErrNoEntities)
}
