package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/evaluate/diff"
	"github.com/arcstream/arcstream/internal/gunzip"
)

func init() { subcommands = append(subcommands, newDiffCommand) }

// The exit statuses of diff(1).
const (
	statusDifferent = 1
	statusTrouble   = 2
)

type diffFlags struct {
	into            string
	kinds, examples int
	asJSON          bool
}

// diffResult is the JSON form.
type diffResult struct {
	Same   bool               `json:"same"`
	Layers []diff.LayerReport `json:"layers"`
	// NotCompared names the layers that only one side has.
	NotCompared []string `json:"not_compared,omitempty"`
}

func newDiffCommand() *cobra.Command {
	var flags diffFlags
	command := &cobra.Command{
		Use:   "diff A B",
		Short: "Show where two annotations of one input differ",
		Long: `Count the sentences, words, lemmas, tags, arcs, entities, references and relations
in which two annotations differ, and show the commonest kinds of change.

Each file is CoNLL-U or JSON, perhaps gzipped, and one may be "-". They may split
the text into other sentences and words. The exit status is 0 if they agree, 1 if
they differ, and 2 if they cannot be compared.`,
		Example: `  arcstream parse articles.jsonl --field body --relations --into syntax > old.jsonl
  arcstream parse articles.jsonl --field body --relations --into syntax --model new.model | arcstream diff old.jsonl -`,
		RunE: func(command *cobra.Command, files []string) error {
			same, err := flags.run(command, files)
			switch {
			case err != nil:
				return &exitError{statusTrouble, err}
			case !same:
				return &exitError{statusDifferent, errPrinted}
			}
			return nil
		},
	}
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return &exitError{statusTrouble, err} })
	set := command.Flags()
	set.SortFlags = false
	set.IntVar(&flags.kinds, "kinds", 5, "list `N` kinds of change for each layer")
	set.IntVar(&flags.examples, "examples", 1, "show `N` examples of each kind")
	set.StringVar(&flags.into, "into", "", "the `key` that holds a document's annotation (default: found)")
	set.BoolVar(&flags.asJSON, "json", false, "print JSON")
	return command
}

func (f *diffFlags) run(command *cobra.Command, files []string) (same bool, err error) {
	switch {
	case len(files) != 2:
		return false, fmt.Errorf("diff takes two files, and was given %d", len(files))
	case files[0] == "-" && files[1] == "-":
		return false, errors.New("only one of the files can be standard input")
	case f.kinds < 0 || f.examples < 0:
		return false, errors.New("--kinds and --examples must not be negative")
	}
	var readers [2]diff.Reader
	for i, file := range files {
		input, err := openInput(command.InOrStdin(), file)
		if err != nil {
			return false, err
		}
		defer input.Close()
		readers[i] = namingErrors(f.newReader(input), inputName(file))
	}
	report := diff.Report{ListsKinds: true, Examples: f.examples}
	if err := report.Compare(readers[0], readers[1]); err != nil {
		return false, err
	}
	var result diffResult
	result.Layers, result.NotCompared = report.Layers(f.kinds)
	if len(result.Layers) == 0 {
		return false, errors.New("the files have no layer in common: each must be CoNLL-U, or the JSON of \"parse\"")
	}
	result.Same = !slices.ContainsFunc(result.Layers, func(l diff.LayerReport) bool { return l.Differences > 0 })
	if f.asJSON {
		encoder := json.NewEncoder(command.OutOrStdout())
		encoder.SetEscapeHTML(false)
		return result.Same, encoder.Encode(result)
	}
	return result.Same, printDiff(command.OutOrStdout(), result)
}

// newReader goes by the first character. Our reader of JSON input takes only words, so it cannot serve.
func (f *diffFlags) newReader(input io.Reader) diff.Reader {
	const lookahead = 1024
	content, err := gunzip.IfPacked(input)
	if err != nil {
		return func() (*diff.Annotation, error) { return nil, err }
	}
	buffered := bufio.NewReader(transform.NewReader(content, unicode.BOMOverride(transform.Nop)))
	if start, _ := buffered.Peek(lookahead); bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return diff.ReadJSON(buffered, f.into)
	}
	const anyLength = 1 << 30
	return diff.ReadSentences(conll.NewReader(buffered, conll.ReadOptions{MaxWords: anyLength, AllowUntagged: true}).Read)
}

func namingErrors(read diff.Reader, name string) diff.Reader {
	return func() (*diff.Annotation, error) {
		next, err := read()
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return next, err
	}
}
