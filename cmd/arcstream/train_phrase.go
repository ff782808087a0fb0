package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcstream/arcstream/model"
)

func init() { otherTrainers = append(otherTrainers, newPhraseTrainer) }

func isPhraseDecoder(name string) bool { return name == "pcfg" || name == "cube" }

func newPhraseTrainer(command *cobra.Command) otherTrainer {
	o, flags := model.DefaultPhraseOptions(), command.Flags()
	command.Example += "\n  arcstream train train.mrg --dev dev.mrg --decoder pcfg,cube --out phrase.model"
	flags.StringVar(&o.Grammar, "grammar", o.Grammar, "pcfg: latent, plain, or parent for parent annotation")
	flags.IntVar(&o.Vertical, "vertical", o.Vertical, "pcfg: the parent grammar's vertical Markov order")
	flags.IntVar(&o.Horizontal, "horizontal", o.Horizontal, "pcfg: the parent grammar's horizontal Markov order")
	flags.IntVar(&o.Rounds, "rounds", 0, "pcfg: split-merge rounds of the latent grammar (default: by the treebank's size)")
	flags.IntVar(&o.Product, "product", o.Product, "pcfg: decode with the product of `N` latent grammars")
	flags.StringVar(&o.CubeFeatures, "cube-features", "phrase,deps,gen", "cube: the feature sets")
	flags.IntVar(&o.Folds, "folds", o.Folds, "cube: make the training forests with `N` held-out grammars")
	return otherTrainer{
		takes: func(decoders []string) bool { return slices.ContainsFunc(decoders, isPhraseDecoder) },
		train: func(ctx context.Context, j *trainJob) (*model.Model, error) {
			for _, name := range j.options.Decoders {
				if !isPhraseDecoder(name) {
					return nil, fmt.Errorf("pcfg and cube learn from Penn brackets, and %s does not: train them apart, and join them with --base", name)
				}
			}
			o.Cube = slices.Contains(j.options.Decoders, "cube")
			if err := checkPhraseFlags(flags, o); err != nil {
				return nil, err
			}
			if flags.Changed("epochs") {
				o.Epochs = j.options.Epochs
			}
			o.Seed, o.Credit, o.Progress = j.options.Seed, j.options.Credit, j.options.Progress
			return trainPhrases(ctx, j, o)
		},
	}
}

// checkPhraseFlags refuses a flag that would be ignored.
func checkPhraseFlags(flags *pflag.FlagSet, o model.PhraseOptions) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		needs := ""
		switch flag.Name {
		case "vertical", "horizontal":
			if o.Grammar != "parent" {
				needs = "--grammar parent"
			}
		case "rounds", "product":
			if o.Grammar != "latent" {
				needs = "--grammar latent"
			}
		case "cube-features", "folds", "epochs":
			if !o.Cube {
				needs = "--decoder cube"
			}
		case "algorithm", "l2", "pruner-epochs", "features", "ablation", "pure", "beam", "unpruned", "table-bits", "tag-noise", "drop-columns":
			needs = "a dependency decoder"
		}
		if needs != "" {
			err = fmt.Errorf("--%s has no effect here: it needs %s", flag.Name, needs)
		}
	})
	return err
}

func trainPhrases(ctx context.Context, j *trainJob, o model.PhraseOptions) (*model.Model, error) {
	train, err := j.readBrackets(j.train)
	if err != nil {
		return nil, err
	}
	var dev *model.Treebank
	if j.dev != "" {
		if dev, err = j.readBrackets(j.dev); err != nil {
			return nil, err
		}
	}
	if j.base != "" {
		if o.Base, err = openModel(j.base); err != nil {
			return nil, err
		}
	}
	return model.TrainPhrase(ctx, train, dev, o)
}

func (j *trainJob) readBrackets(path string) (*model.Treebank, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	bank, err := model.ReadPhraseTreebank(path, file)
	if err != nil {
		return nil, err
	}
	for _, problem := range bank.Broken[:min(len(bank.Broken), maxReported)] {
		fmt.Fprintln(j.log, problem)
	}
	if len(bank.Broken) > 0 && !j.skipBroken {
		return nil, fmt.Errorf("%s: %d of %d trees are broken; mend them, or leave them out with --skip-broken",
			path, len(bank.Broken), len(bank.Broken)+len(bank.Sentences))
	}
	return bank, nil
}
