package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/pipeline"
)

func init() { subcommands = append(subcommands, newParseCommand) }

type parseFlags struct {
	decoder, model string
	threads        int
	stats          bool
	tuning         model.Options
	// given holds the flags that package pipeline declares, which complete reads into options.
	given   optionFlags
	options pipeline.Options
}

func newParseCommand() *cobra.Command {
	var flags parseFlags
	command := &cobra.Command{
		Use:   "parse [FILE...]",
		Short: "Parse text from files or standard input",
		Long: `Parse text, and write the trees to standard output in order. Plain text is
segmented, tokenized and tagged. Tagged input keeps its words and its tags.

The input's format and encoding are recognised, and it may be gzipped. A bad
sentence is reported with its line, the others are still parsed, and the exit
status is 1. ARCSTREAM_DECODER, ARCSTREAM_MODEL, ARCSTREAM_FROM and ARCSTREAM_TO
stand in for flags that are not given.`,
		Example: `  echo 'Dogs chase cats. Cats run.' | arcstream parse --to tree
  arcstream parse headlines.txt --from lines --to json
  arcstream parse articles.jsonl --field title --field body --into syntax --relations
  arcstream parse tagged.conllu.gz --confidence > parsed.conllu
  arcstream parse spacy.jsonl --to json --terms
  arcstream parse latin.conllu --model la.model --decoder mst`,
		RunE: func(command *cobra.Command, files []string) error { return flags.run(command, files) },
	}
	var decoders []string
	for _, info := range model.Decoders() {
		decoders = append(decoders, info.Name)
	}
	set := command.Flags()
	set.SortFlags = false
	set.StringVar(&flags.decoder, "decoder", "",
		"the decoder's `name`; \"plugin list\" describes them (default "+model.DefaultDecoder+")")
	offerChoices(command, "decoder", decoders)
	set.StringVar(&flags.model, "model", "", "a model `file` (default: the bundled model of each text's language)")
	flags.given = addOptionFlags(command)
	set.IntVar(&flags.threads, "threads", 0, "parse `N` sentences at once (default: one for each core)")
	set.Float64Var(&flags.tuning.Beam, "beam", 0,
		"prune heads less than this `share` as likely as a word's best; larger is faster (default: the model's)")
	set.IntVar(&flags.tuning.MaxReattachments, "max-reattachments", 0,
		"stop a greedy decoder after `N` changes (default: no bound)")
	set.IntVar(&flags.tuning.CubeBeam, "cube-beam", 0, "cube keeps `N` subtrees for each phrase (default 16)")
	set.StringVar(&flags.tuning.CubeFeatures, "cube-features", "",
		"cube's feature sets, a `list` of phrase, deps and gen (default: all that were trained)")
	set.BoolVar(&flags.stats, "stats", false, "report the counts and the speed on standard error")
	return command
}

// complete fills in the variables and the defaults, and refuses what cannot work.
func (f *parseFlags) complete() (err error) {
	f.decoder = cmp.Or(f.decoder, os.Getenv("ARCSTREAM_DECODER"), model.DefaultDecoder)
	f.model = cmp.Or(f.model, os.Getenv("ARCSTREAM_MODEL"))
	f.threads = cmp.Or(f.threads, runtime.GOMAXPROCS(0))
	f.given.fallBack("from", os.Getenv("ARCSTREAM_FROM"))
	if !f.given.has("into") { // That implies JSON, whatever the variable says.
		f.given.fallBack("to", os.Getenv("ARCSTREAM_TO"))
	}
	f.options, err = f.given.options()
	if err != nil {
		return err
	}
	const maxThreads = 1024
	switch {
	case f.threads < 1 || f.threads > maxThreads:
		return fmt.Errorf("--threads must be from 1 to %d", maxThreads)
	case !(f.tuning.Beam >= 0 && f.tuning.Beam <= 1):
		return errors.New("--beam must be from 0 to 1, such as 0.001")
	case f.tuning.MaxReattachments < 0:
		return errors.New("--max-reattachments must not be negative")
	}
	if problems := f.options.Check(spellFlag); len(problems) > 0 {
		return errors.New(problems[0].Message(spellFlag))
	}
	return f.checkDecoder()
}

// checkDecoder refuses a flag that the decoder cannot honour, and names those that can.
func (f *parseFlags) checkDecoder() error {
	unmet := map[string][]pipeline.Problem{}
	for _, d := range model.Decoders() {
		unmet[d.Name] = f.options.CheckDecoder(d.Name, pipeline.Capabilities{
			Confidence: d.Confidence, KBest: d.KBest, KeepHeads: d.KeepHeads, Constituents: d.Constituents,
		})
	}
	if len(unmet[f.decoder]) == 0 {
		return nil
	}
	problem := unmet[f.decoder][0]
	var able []string
	for _, d := range model.Decoders() {
		if !slices.ContainsFunc(unmet[d.Name], func(p pipeline.Problem) bool { return p.Option == problem.Option }) {
			able = append(able, d.Name)
		}
	}
	return fmt.Errorf("%s; these offer it: %s", problem.Message(spellFlag), strings.Join(able, ", "))
}

// newPipeline loads the model, and makes a parser for each thread.
func (f *parseFlags) newPipeline() (*pipeline.Pipeline, error) {
	load := model.Bundled
	if f.model != "" {
		load = func() (*model.Model, error) { return model.Load(f.model) }
	}
	loaded, err := load()
	if err != nil {
		return nil, err
	}
	annotator := &pipeline.Pipeline{Options: f.options}
	for range f.threads {
		parser, err := loaded.NewParser(f.decoder, f.tuning)
		if err != nil {
			return nil, err
		}
		annotator.Parsers = append(annotator.Parsers, parser)
		if !parser.ReadsText() {
			annotator.NeedsTags = model.ErrTaggedOnly
		}
	}
	if f.options.Request.Retag && annotator.NeedsTags != nil {
		return nil, fmt.Errorf("--retag: %w", annotator.NeedsTags)
	}
	return annotator, nil
}

func (f *parseFlags) run(command *cobra.Command, files []string) error {
	report := &parseReport{log: command.ErrOrStderr(), warnings: map[string]int{}}
	if err := f.complete(); err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200) // little is live, so a few more megabytes buy a twentieth of the speed
	}
	start := time.Now()
	annotator, err := f.newPipeline()
	if err != nil {
		return err
	}
	loaded := time.Now()
	if len(files) == 0 {
		files = []string{"-"}
		stdin, isFile := command.InOrStdin().(*os.File)
		if isFile && term.IsTerminal(int(stdin.Fd())) {
			report.logf("type some text; a blank line has it parsed, and Ctrl-D ends")
		}
	}
	annotator.Observer = report
	err = annotator.Run(command.Context(), fileSources(files, command.InOrStdin()), command.OutOrStdout())
	if err != nil {
		err = fmt.Errorf("writing the output: %w", err)
	} else {
		err = report.finish()
	}
	if f.stats {
		seconds := time.Since(loaded).Seconds()
		report.logf("%d sentences, %d words in %.3f s (%.0f words/s), after %.3f s to load the model",
			report.sentences, report.words, seconds, float64(report.words)/seconds, loaded.Sub(start).Seconds())
	}
	return err
}

// fileSources describes the files, of which "-" is standard input. Files of the
// same name get different IDs, so that their sentences do too.
func fileSources(files []string, stdin io.Reader) []pipeline.Source {
	sources := make([]pipeline.Source, len(files))
	uses := map[string]int{}
	for i, file := range files {
		id := filepath.Base(file)
		if file == "-" {
			id = "stdin"
		}
		uses[id]++
		if uses[id] > 1 {
			id = fmt.Sprintf("%s~%d", id, uses[id])
		}
		open := func() (io.ReadCloser, error) {
			input, err := openInput(stdin, file)
			if err != nil {
				return nil, errors.Unwrap(err) // the message names the file already
			}
			return input, nil
		}
		sources[i] = pipeline.Source{Name: inputName(file), ID: id, Open: open, Live: mayPause(file, stdin)}
	}
	return sources
}

// mayPause reports whether an input is a terminal, a pipe or the like.
func mayPause(file string, stdin io.Reader) bool {
	stat := func() (os.FileInfo, error) { return os.Stat(file) }
	if file == "-" {
		opened, isFile := stdin.(*os.File)
		if !isFile {
			return false
		}
		stat = opened.Stat
	}
	info, err := stat()
	return err == nil && !info.Mode().IsRegular()
}
