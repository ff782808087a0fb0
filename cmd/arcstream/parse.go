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

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/annotate"
	"github.com/arcstream/arcstream/model"
)

func init() { subcommands = append(subcommands, newParseCommand) }

type parseFlags struct {
	decoder, model, from, to string
	threads                  int
	stats, taggedOnly        bool
	options                  model.Options
	request                  conll.Request
	read                     annotate.Input
	write                    annotate.Output
}

func newParseCommand() *cobra.Command {
	var flags parseFlags
	command := &cobra.Command{
		Use:   "parse [FILE...]",
		Short: "Parse text from files or standard input",
		Long: `Parse text, and write the trees to standard output in order. Plain text is cut
into sentences and words, and tagged. Tagged input keeps its words and its tags.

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
	inputs, outputs := formatNames(conll.InputFormats()), formatNames(conll.OutputFormats())
	set := command.Flags()
	set.SortFlags = false
	set.StringVar(&flags.decoder, "decoder", "",
		"the decoder's `name`; \"plugin list\" describes them (default "+model.DefaultDecoder+")")
	set.StringVar(&flags.model, "model", "", "a model `file` (default: the bundled English model)")
	set.StringVar(&flags.from, "from", "", "the input `format`: "+strings.Join(inputs, ", ")+" (default: recognised)")
	set.StringVar(&flags.to, "to", "", "the output `format`: "+strings.Join(outputs, ", ")+" (default conllu)")
	set.BoolVar(&flags.taggedOnly, "tagged-only", false, "refuse plain text, and words that have no tags")
	set.BoolVar(&flags.request.Retag, "retag", false, "ignore the input's tags, lemmas and features, and predict them")
	set.StringArrayVar(&flags.read.Fields, "field", nil,
		"read JSON documents, and parse the text in the field of this `name`; may be repeated")
	set.StringVar(&flags.write.Into, "into", "", "write each document as it came, with the annotation under this `key`")
	set.IntVar(&flags.threads, "threads", 0, "parse `N` sentences at once (default: one for each core)")
	set.BoolVar(&flags.request.Confidence, "confidence", false, "add the probability that each head is right")
	set.IntVar(&flags.request.KBest, "k-best", 1, "add the `N` best trees, with their scores")
	set.BoolVar(&flags.request.KeepHeads, "keep-heads", false,
		"keep the heads that the input gives, and parse the rest")
	set.BoolVar(&flags.write.Terms, "terms", false, "add head-label-dependent terms to JSON")
	set.BoolVar(&flags.write.Enhanced, "enhanced", false, "fill DEPS with enhanced dependencies")
	set.BoolVar(&flags.write.Relations, "relations", false, "add predicates with their arguments to JSON")
	set.StringVar((*string)(&flags.write.Omit), "omit", "", "leave a `part` out of JSON: words, or sentences")
	set.Float64Var(&flags.options.Beam, "beam", 0,
		"prune heads less than this `share` as likely as a word's best; larger is faster (default: the model's)")
	set.IntVar(&flags.options.MaxReattachments, "max-reattachments", 0,
		"stop a greedy decoder after `N` changes (default: no bound)")
	set.IntVar(&flags.options.CubeBeam, "cube-beam", 0, "cube keeps `N` subtrees for each phrase (default 16)")
	set.StringVar(&flags.options.CubeFeatures, "cube-features", "",
		"cube's feature sets, a `list` of phrase, deps and gen (default: all that were trained)")
	set.StringVar(&flags.read.Encoding, "encoding", "",
		"the input's encoding, by `name`, such as windows-1250 (default: recognised)")
	set.StringVar(&flags.read.Columns, "columns", "",
		"the roles of a table's columns, a `list` such as form,_,xpos (default: recognised)")
	set.BoolVar(&flags.read.SpacesInWords, "spaces-in-words", false, `read "New York/NNP" as one word`)
	set.IntVar(&flags.read.MaxWords, "max-words", conll.DefaultMaxWords,
		"refuse a sentence of more than `N` words; in plain text, cut it")
	set.IntVar(&flags.read.MaxBytes, "max-bytes", conll.DefaultMaxBytes,
		"refuse a sentence or JSON document of more than `N` bytes")
	set.BoolVar(&flags.stats, "stats", false, "report the counts and the speed on standard error")
	for flag, values := range map[string][]string{"decoder": decoders, "from": inputs, "to": outputs} {
		complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
		cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, complete))
	}
	return command
}

func formatNames(formats []conll.Format) []string {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	return names
}

// complete fills in the variables and the defaults, and refuses what cannot work.
func (f *parseFlags) complete() (err error) {
	f.decoder = cmp.Or(f.decoder, os.Getenv("ARCSTREAM_DECODER"), model.DefaultDecoder)
	f.model = cmp.Or(f.model, os.Getenv("ARCSTREAM_MODEL"))
	f.threads = cmp.Or(f.threads, runtime.GOMAXPROCS(0))
	f.read.Format, err = conll.ParseInputFormat(cmp.Or(f.from, os.Getenv("ARCSTREAM_FROM")))
	if err != nil {
		return fmt.Errorf("--from: %w", err)
	}
	if f.write.Into != "" {
		f.to = cmp.Or(f.to, string(conll.JSON))
	}
	f.write.Format, err = conll.ParseOutputFormat(cmp.Or(f.to, os.Getenv("ARCSTREAM_TO")))
	if err != nil {
		return fmt.Errorf("--to: %w", err)
	}
	if err := conll.CheckEncoding(f.read.Encoding); err != nil {
		return fmt.Errorf("--encoding: %w", err)
	}
	if err := conll.CheckColumns(f.read.Columns); err != nil {
		return fmt.Errorf("--columns: %w", err)
	}
	f.read.SetTaggedOnly(f.taggedOnly)
	const maxThreads, maxKBest = 1024, 1000
	switch {
	case f.threads < 1 || f.threads > maxThreads:
		return fmt.Errorf("--threads must be from 1 to %d", maxThreads)
	case f.request.KBest < 1 || f.request.KBest > maxKBest:
		return fmt.Errorf("--k-best must be from 1 to %d", maxKBest)
	case !(f.options.Beam >= 0 && f.options.Beam <= 1):
		return errors.New("--beam must be from 0 to 1, such as 0.001")
	case f.options.MaxReattachments < 0:
		return errors.New("--max-reattachments must not be negative")
	case f.read.MaxWords < 1 || f.read.MaxBytes < 1:
		return errors.New("--max-words and --max-bytes must be at least 1")
	case f.taggedOnly && f.read.Format.IsText():
		return fmt.Errorf("--tagged-only would refuse all input of --from %s", f.read.Format)
	case f.write.Terms && f.write.Format != conll.JSON:
		return errors.New("--terms needs --to json")
	case f.write.Format == conll.PTB && (f.request.Confidence || f.request.KBest > 1):
		return errors.New("brackets have no place for --confidence or --k-best; use --to json")
	}
	return cmp.Or(
		f.write.Check(spellFlag),
		f.read.CheckFields(&f.write, spellFlag),
		f.require(f.request.Confidence, "--confidence", func(d model.DecoderInfo) bool { return d.Confidence }),
		f.require(f.request.KBest > 1, "--k-best", func(d model.DecoderInfo) bool { return d.KBest }),
		f.require(f.request.KeepHeads, "--keep-heads", func(d model.DecoderInfo) bool { return d.KeepHeads }),
		f.require(f.write.Format == conll.PTB, "--to ptb", func(d model.DecoderInfo) bool { return d.Constituents }),
	)
}

func spellFlag(name, value string) string { return strings.TrimSpace("--" + name + " " + value) }

// require refuses a flag that the decoder cannot honour, and names those that can.
func (f *parseFlags) require(given bool, flag string, can func(model.DecoderInfo) bool) error {
	var able []string
	known := false
	for _, info := range model.Decoders() {
		known = known || info.Name == f.decoder
		if can(info) {
			able = append(able, info.Name)
		}
	}
	if !given || !known || slices.Contains(able, f.decoder) {
		return nil
	}
	return fmt.Errorf("the decoder %s does not offer %s; these do: %s", f.decoder, flag, strings.Join(able, ", "))
}

// newStream loads the model, and makes a parser for each thread.
func (f *parseFlags) newStream() (*annotate.Stream, error) {
	load := model.Bundled
	if f.model != "" {
		load = func() (*model.Model, error) { return model.Load(f.model) }
	}
	loaded, err := load()
	if err != nil {
		return nil, err
	}
	stream := &annotate.Stream{Input: f.read, Output: f.write, Request: f.request}
	for range f.threads {
		parser, err := loaded.NewParser(f.decoder, f.options)
		if err != nil {
			return nil, err
		}
		stream.Parsers = append(stream.Parsers, parser)
		if !parser.ReadsText() {
			stream.TaggedOnly = model.ErrTaggedOnly
		}
	}
	if f.request.Retag && stream.TaggedOnly != nil {
		return nil, fmt.Errorf("--retag: %w", stream.TaggedOnly)
	}
	return stream, nil
}

func (f *parseFlags) run(command *cobra.Command, files []string) error {
	if err := f.complete(); err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200) // little is live, so a few more megabytes buy a twentieth of the speed
	}
	start := time.Now()
	stream, err := f.newStream()
	if err != nil {
		return err
	}
	loaded := time.Now()
	report := &parseReport{log: command.ErrOrStderr(), warnings: map[string]int{}}
	if len(files) == 0 {
		files = []string{"-"}
		stdin, isFile := command.InOrStdin().(*os.File)
		if isFile && term.IsTerminal(int(stdin.Fd())) {
			report.logf("type some text; a blank line has it parsed, and Ctrl-D ends")
		}
	}
	stream.Observer = report
	err = stream.Run(command.Context(), fileSources(files, command.InOrStdin()), command.OutOrStdout())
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
func fileSources(files []string, stdin io.Reader) []annotate.Source {
	sources := make([]annotate.Source, len(files))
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
		sources[i] = annotate.Source{Name: inputName(file), ID: id, Open: open, Live: mayPause(file, stdin)}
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
