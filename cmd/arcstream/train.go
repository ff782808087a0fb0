package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/arcstream/arcstream/model"
)

func init() { subcommands = append(subcommands, newTrainCommand) }

// trainJob is what the flags of train ask for.
type trainJob struct {
	train, dev, out, base, fineTune string
	// more has the treebanks after the first.
	more, labelled, lexicons []string
	skipBroken               bool
	options                  model.TrainOptions
	entities                 entityFlags
	log                      io.Writer
}

// otherTrainer trains decoders that learn from something else than dependency trees.
type otherTrainer struct {
	takes func(decoders []string) bool
	train func(context.Context, *trainJob) (*model.Model, error)
}

// otherTrainers each add their flags to the command.
var otherTrainers []func(*cobra.Command) otherTrainer

func newTrainCommand() *cobra.Command {
	job := trainJob{options: model.DefaultTrainOptions()}
	command := &cobra.Command{
		Use:   "train TRAIN... --out FILE",
		Short: "Train a model on a treebank",
		Long: `Train learns from a treebank how to segment and tokenize text, to tag it and to parse
it with each named decoder, and writes it all to one file. Each decoder keeps its best epoch on
the dev data. The same data, flags and seed give the same file. Several treebanks count as one,
and must follow the same guidelines.

It learns named entities too, if the treebank has NER in MISC. From a file of IOB columns, or
a folder of those, it learns only entities, and the model parses with the bundled one.`,
		Example: `  arcstream train train.conllu --dev dev.conllu --out my.model
  arcstream train train.conllu --decoder mst,second-order,third-order --out my.model
  arcstream train train.conllu --base my.model --decoder tri-sibling --out my.model
  arcstream train train.iob --dev dev.iob --out names.model`,
		Args: cobra.MinimumNArgs(1),
	}
	flags, o := command.Flags(), &job.options
	flags.StringVar(&job.out, "out", "", "the model `file` to write")
	flags.StringVar(&job.dev, "dev", "", "a treebank `file` to tune on (default: the last tenth of TRAIN)")
	flags.StringSliceVar(&o.Decoders, "decoder", o.Decoders, "the decoders to train")
	flags.StringVar(&job.base, "base", "",
		"add the decoders to this model `file`, to \"bundled\" or to \"bundled:de\", and keep its pruner and labeller")
	flags.StringVar(&job.fineTune, "fine-tune", "", "go on training the network of this model `file`, or of \"bundled\"")
	flags.StringArrayVar(&job.labelled, "labelled", nil,
		"a `file` of model-labelled trees, or a folder of them, to learn from as well")
	flags.StringArrayVar(&job.lexicons, "lexicon", nil,
		"a `file` of the language's lemmas, irregular forms and abbreviations")
	flags.Float64Var(&o.GoldShare, "gold-share", o.GoldShare,
		"TRAIN's share of the words seen, beside those of --labelled")
	flags.IntVar(&o.Width, "width", o.Width, "the network's units in each direction, in steps of 32")
	flags.IntVar(&o.Depth, "depth", o.Depth, "the network's levels")
	flags.IntVar(&o.Embedding, "embedding", o.Embedding, "the length of a word's vector, in steps of 64")
	flags.IntVar(&o.Vocabulary, "vocabulary", 0,
		"give vectors to at most `N` words and parts of words, for a smaller file (default 110000; for entities 60000)")
	flags.StringVar(&o.Language, "language", "", "the ISO 639 `code` that the model records (default: identified)")
	flags.Float64Var(&o.Untagged, "untagged", o.Untagged,
		"the share of sentences seen without tags, to learn tagging from")
	flags.StringVar(&o.Algorithm, "algorithm", o.Algorithm, "mira, perceptron, or crf for a first-order decoder")
	flags.Float64Var(&o.L2, "l2", o.L2, "the strength of crf's regulariser")
	flags.IntVar(&o.Epochs, "epochs", o.Epochs, "passes over the treebank for each decoder")
	flags.StringVar(&o.Pruner, "pruner", o.Pruner, "network, or log-linear for Koo and Collins' own")
	flags.IntVar(&o.PrunerEpochs, "pruner-epochs", 0, "passes for the pruner (default: by the treebank's size)")
	flags.StringSliceVar(&o.Features, "features", o.Features, "the groups of features")
	flags.StringVar(&o.Ablation, "ablation", "", "take parts away, as Koo and Collins do: no-3rd, no-G or carreras")
	flags.BoolVar(&o.Pure, "pure", false, "score with the papers' parts alone, and no share of the pruner's score")
	flags.Float64Var(&o.Beam, "beam", 0, "the pruner's threshold (default: chosen on the dev data)")
	flags.BoolVar(&o.Unpruned, "unpruned", false, "let the decoders see every arc")
	flags.IntVar(&o.TableBits, "table-bits", 0, "give each decoder 2^`N` weights (default: by the treebank's size)")
	flags.Float64Var(&o.TagNoise, "tag-noise", o.TagNoise, "the share of sentences seen with a tagger's mistakes")
	flags.Float64Var(&o.DropColumns, "drop-columns", o.DropColumns,
		"the share of sentences seen without lemmas and features, or with one tag")
	flags.Uint64Var(&o.Seed, "seed", o.Seed, "the seed of every random choice")
	flags.StringVar(&o.Credit, "credit", "", "the data's authors and licence, to store in the model")
	flags.BoolVar(&job.skipBroken, "skip-broken", false, "report broken gold trees, and train on the rest")
	job.entities.addTo(flags)
	command.MarkFlagsMutuallyExclusive("beam", "unpruned")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	var others []otherTrainer
	for _, add := range otherTrainers {
		others = append(others, add(command))
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		job.train, job.more, job.log = args[0], args[1:], command.ErrOrStderr()
		var train func(context.Context, *trainJob) (*model.Model, error)
		if job.entities.only || holdsEntitiesAlone(job.train) {
			train = trainEntitiesAlone
		}
		for _, other := range others {
			if other.takes(o.Decoders) {
				train = other.train
			}
		}
		if train == nil {
			train = trainDependencies
		} else if len(job.more)+len(job.lexicons) > 0 || job.fineTune != "" {
			return errors.New("only dependency decoders learn from several treebanks or a --lexicon, and can be fine-tuned")
		}
		ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt)
		defer stop()
		context.AfterFunc(ctx, stop) // a second interrupt ends the process
		return job.run(ctx, train)
	}
	return command
}

func (j *trainJob) run(ctx context.Context, train func(context.Context, *trainJob) (*model.Model, error)) error {
	if err := j.checkOut(); err != nil {
		return err
	}
	start := time.Now()
	j.options.Progress = showProgress(j.log)
	m, err := train(ctx, j)
	if errors.Is(err, context.Canceled) {
		return errors.New("training was interrupted, and nothing was written")
	}
	if err == nil {
		err = m.Save(j.out)
	}
	if err != nil {
		return err
	}
	contents := m.Decoders()
	if m.FindsEntities() {
		contents = append(contents, "entities")
	}
	fmt.Fprintf(j.log, "wrote %s in %s: model %s, with %s\n",
		j.out, time.Since(start).Round(time.Second), m.Hash(), strings.Join(contents, ", "))
	if m.Language() == "" {
		fmt.Fprintln(j.log, "its language is not recorded; --language names it")
	} else if j.options.Language == "" {
		fmt.Fprintf(j.log, "its language is recorded as %s; --language names another\n", m.Language())
	}
	return nil
}

// checkOut finds now what would otherwise fail only after the training.
func (j *trainJob) checkOut() error {
	if out, err := os.Stat(j.out); err == nil {
		for _, path := range slices.Concat([]string{j.train, j.dev}, j.more, j.lexicons) {
			if in, err := os.Stat(path); err == nil && os.SameFile(in, out) {
				return fmt.Errorf("--out %s would overwrite the treebank", j.out)
			}
		}
		if out.IsDir() {
			return fmt.Errorf("--out %s is a folder", j.out)
		}
		if !out.Mode().IsRegular() {
			return nil
		}
	}
	probe, err := os.CreateTemp(filepath.Dir(j.out), ".arcstream")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", j.out, errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func trainDependencies(ctx context.Context, j *trainJob) (*model.Model, error) {
	train, err := j.readTreebank(j.train)
	if err != nil {
		return nil, err
	}
	var dev *model.Treebank
	if j.dev != "" {
		if dev, err = j.readTreebank(j.dev); err != nil {
			return nil, err
		}
	}
	if dev == nil && len(train.Sentences) < model.FewestToHoldOut {
		fmt.Fprintf(j.log, "%s: with only %s, nothing could be held out: the dev scores below are on the training "+
			"sentences, and so too high, and confidence will be too sure; give more sentences, or --dev\n",
			j.train, countOf(len(train.Sentences), "sentence"))
	}
	if j.base != "" {
		if j.options.Base, err = openModel(j.base); err != nil {
			return nil, err
		}
	}
	if j.fineTune != "" {
		if j.options.FineTune, err = openModel(j.fineTune); err != nil {
			return nil, err
		}
	}
	for _, path := range j.more {
		bank, err := j.readTreebank(path)
		if err != nil {
			return nil, err
		}
		j.options.MoreTreebanks = append(j.options.MoreTreebanks, bank)
	}
	if j.options.Lexicon, err = readLexicon(j.lexicons); err != nil {
		return nil, err
	}
	j.options.Labelled, err = j.readLabelled(ctx)
	if err != nil {
		return nil, err
	}
	trainEntities, trainErr := entitiesOf(append(j.options.MoreTreebanks, train)...)
	devEntities, devErr := entitiesOf(dev)
	if err := cmp.Or(trainErr, devErr); err != nil {
		return nil, err
	}
	m, err := model.Train(ctx, train, dev, j.options)
	if err != nil || trainEntities == nil {
		return m, err
	}
	return j.trainEntities(ctx, trainEntities, devEntities, model.EntityOptions{Base: m})
}

// readLexicon returns nil if there is no file.
func readLexicon(paths []string) (lexicon *model.Lexicon, err error) {
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		lexicon = cmp.Or(lexicon, new(model.Lexicon))
		if err := lexicon.Read(path, bytes.NewReader(content)); err != nil {
			return nil, err
		}
	}
	return lexicon, nil
}

func openModel(path string) (*model.Model, error) {
	if path == "bundled" {
		return model.Bundled()
	}
	if code, isBundled := strings.CutPrefix(path, "bundled:"); isBundled {
		return model.BundledFor(code)
	}
	return model.Load(path)
}

const maxReported = 20

func (j *trainJob) readTreebank(path string) (*model.Treebank, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	bank, err := model.ReadTreebank(path, file)
	if err != nil {
		return nil, err
	}
	j.report(path, bank.Repaired)
	return bank, j.reportBroken(path, bank.Broken, len(bank.Sentences))
}

func (j *trainJob) report(path string, problems []error) {
	for _, problem := range problems[:min(len(problems), maxReported)] {
		fmt.Fprintln(j.log, problem)
	}
	if len(problems) > maxReported {
		fmt.Fprintf(j.log, "%s: and %d more\n", path, len(problems)-maxReported)
	}
}

func (j *trainJob) reportBroken(path string, broken []error, sound int) error {
	j.report(path, broken)
	if len(broken) > 0 && !j.skipBroken {
		return fmt.Errorf("%s: %d of %d sentences are broken; mend them, or leave them out with --skip-broken",
			path, len(broken), len(broken)+sound)
	}
	return nil
}

// showProgress draws a bar on a terminal, and writes a line for each pass elsewhere.
func showProgress(log io.Writer) func(model.Progress) {
	file, _ := log.(*os.File)
	onTerminal := file != nil && term.IsTerminal(int(file.Fd()))
	var bar *progressbar.ProgressBar
	return func(p model.Progress) {
		status := fmt.Sprintf("%s %d/%d", p.Stage, p.Epoch, p.Epochs)
		if p.Score > 0 {
			status += fmt.Sprintf(": dev %.2f", p.Score)
		}
		if !onTerminal {
			fmt.Fprintf(log, "[%3d%%] %s\n", 100*p.Done/max(p.Total, 1), status)
			return
		}
		if bar == nil {
			bar = progressbar.NewOptions(p.Total, progressbar.OptionSetWriter(log),
				progressbar.OptionSetWidth(24), progressbar.OptionClearOnFinish())
		}
		// The bar is only for show, so a failure to draw it is no failure to train.
		if p.Epoch == p.Epochs {
			_ = bar.Clear()
			fmt.Fprintln(log, status)
		}
		bar.Describe(status)
		_ = bar.Set(p.Done)
	}
}
