package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/conll"
)

func init() { subcommands = append(subcommands, newEvalCommand) }

type evalFlags struct {
	conll.EvalOptions
	byLabel, byLength, asJSON bool
	samples                   int
	seed                      uint64
}

// evalReport is what --json prints. The second system's scores, and the
// comparisons, are there only if one was given.
type evalReport struct {
	systemScores
	Other       *systemScores               `json:"other,omitempty"`
	Comparisons map[string]conll.Comparison `json:"comparisons,omitempty"`
}

// systemScores holds the scores of one file: of its dependencies or its brackets, and of its entities.
type systemScores struct {
	File string `json:"file"`
	*conll.Evaluation
	Brackets *bracketScores          `json:"brackets,omitempty"`
	Entities *conll.EntityEvaluation `json:"entities,omitempty"`
}

type bracketScores struct {
	Labelled      conll.Score `json:"labelled"`
	CompleteMatch conll.Score `json:"complete_match"`
	Tags          conll.Score `json:"tags"`
	// Crossing is the number of predicted brackets that cross a gold one.
	Crossing   int `json:"crossing"`
	bySentence []conll.Score
}

func newEvalCommand() *cobra.Command {
	var flags evalFlags
	command := &cobra.Command{
		Use:   "eval GOLD PREDICTED [OTHER]",
		Short: "Score parses against gold trees",
		Long: `Score parses against gold trees.

Dependencies are scored as the official UD scorer does: punctuation counts, and
label subtypes do not. Tokens, sentences, tags and lemmas are scored too, where
they differ from the gold ones. Penn brackets are scored as EVALB does. Named
entities, in IOB columns or as NER in MISC, are scored as whole spans, by type.
With OTHER, the two outputs are compared by a paired bootstrap. "-" is standard
input.`,
		Example: `  arcstream parse test.conllu | arcstream eval test.conllu -
  arcstream parse test.txt | arcstream eval test.conllu -
  arcstream eval test.conllu mst.conllu third.conllu --no-punct
  arcstream eval test.conllu parsed.conllu --by-label --by-length
  arcstream parse test.iob --entities | arcstream eval test.iob -
  arcstream eval test.mrg parsed.mrg --json`,
		Args: func(_ *cobra.Command, files []string) error {
			if len(files) < 2 || len(files) > 3 {
				return errors.New("eval takes a gold file and one or two predicted ones: arcstream eval GOLD PREDICTED [OTHER]")
			}
			if first := slices.Index(files, "-"); first >= 0 && slices.Contains(files[first+1:], "-") {
				return errors.New("only one of the files can be standard input")
			}
			return nil
		},
		RunE: func(command *cobra.Command, files []string) error {
			report, err := flags.evaluate(command.InOrStdin(), files)
			if err != nil {
				return err
			}
			if !flags.asJSON {
				return flags.print(command.OutOrStdout(), report)
			}
			encoder := json.NewEncoder(command.OutOrStdout())
			encoder.SetIndent("", "  ")
			return encoder.Encode(report)
		},
	}
	set := command.Flags()
	set.BoolVar(&flags.SkipPunctuation, "no-punct", false, "leave punctuation out, as the parsing papers do")
	set.BoolVar(&flags.FullLabels, "full-labels", false, `compare subtypes too, so that "nmod:poss" is not "nmod"`)
	set.BoolVar(&flags.byLabel, "by-label", false, "add precision, recall and F for each label")
	set.BoolVar(&flags.byLength, "by-length", false, "add UAS and LAS by sentence length")
	set.BoolVar(&flags.asJSON, "json", false, "print everything as JSON")
	set.IntVar(&flags.samples, "samples", 10000, "the number of test sets that the bootstrap draws")
	set.Uint64Var(&flags.seed, "seed", 1, "the bootstrap's seed")
	return command
}

func (f *evalFlags) evaluate(stdin io.Reader, files []string) (*evalReport, error) {
	if f.samples < 1 {
		return nil, errors.New("--samples must be at least 1")
	}
	gold, format, err := readAnnotation(stdin, files[0])
	if err != nil {
		return nil, err
	}
	if format == conll.PTB && (f.byLabel || f.byLength || f.FullLabels) {
		return nil, errors.New("--by-label, --by-length and --full-labels are for dependencies, and the gold file holds brackets")
	}
	systems := make([]systemScores, len(files)-1)
	for i, file := range files[1:] {
		predicted, _, err := readAnnotation(stdin, file)
		if err != nil {
			return nil, err
		}
		systems[i].File = file
		err = f.score(&systems[i], gold, predicted, format)
		if err != nil {
			return nil, fmt.Errorf("scoring %s against %s: %w", inputName(file), inputName(files[0]), err)
		}
	}
	report := &evalReport{systemScores: systems[0]}
	if len(systems) > 1 {
		report.Other = &systems[1]
		report.Comparisons = f.compare(systems[0], systems[1])
	}
	return report, nil
}

// score scores what the gold file has. Entities beside trees count only if both files have some.
func (f *evalFlags) score(system *systemScores, gold, predicted []*conll.Sentence, format conll.Format) (err error) {
	entitiesAlone := marksEntities(gold) && !hasHeads(gold)
	switch {
	case format == conll.PTB:
		system.Brackets, err = scoreBracketFile(gold, predicted)
	case !entitiesAlone:
		system.Evaluation, err = conll.Evaluate(gold, predicted, f.EvalOptions)
	}
	if err == nil && (entitiesAlone || marksEntities(gold) && marksEntities(predicted)) {
		system.Entities, err = conll.EvaluateEntities(gold, predicted)
	}
	return err
}

func marksEntities(sentences []*conll.Sentence) bool {
	return slices.ContainsFunc(sentences, func(s *conll.Sentence) bool {
		_, marked := s.MarkedEntities()
		return marked
	})
}

func hasHeads(sentences []*conll.Sentence) bool {
	return slices.ContainsFunc(sentences, func(s *conll.Sentence) bool { return s.Words[0].Head != conll.NoHead })
}

func (f *evalFlags) compare(a, b systemScores) map[string]conll.Comparison {
	bootstrap := func(a, b []conll.Score) conll.Comparison { return conll.Bootstrap(a, b, f.samples, f.seed) }
	if a.Brackets != nil {
		return map[string]conll.Comparison{"brackets": bootstrap(a.Brackets.bySentence, b.Brackets.bySentence)}
	}
	comparisons := map[string]conll.Comparison{}
	if a.Evaluation != nil {
		comparisons["uas"] = bootstrap(a.SentenceUAS, b.SentenceUAS)
		comparisons["las"] = bootstrap(a.SentenceLAS, b.SentenceLAS)
		comparisons["arcs"] = bootstrap(a.SentenceArcs, b.SentenceArcs)
	}
	if a.Entities != nil && b.Entities != nil {
		comparisons["entities"] = bootstrap(a.Entities.BySentence, b.Entities.BySentence)
	}
	return comparisons
}

// openInput opens a file that the user named, or standard input for "-".
func openInput(stdin io.Reader, file string) (io.ReadCloser, error) {
	if file == "-" {
		return io.NopCloser(stdin), nil
	}
	return os.Open(file)
}

func inputName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}

// readAnnotation reads a file of trees, or else of IOB columns.
func readAnnotation(stdin io.Reader, file string) ([]*conll.Sentence, conll.Format, error) {
	input, err := openInput(stdin, file)
	if err != nil {
		return nil, "", err
	}
	defer input.Close()
	data, err := io.ReadAll(input)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", inputName(file), err)
	}
	sentences, format, err := readTrees(bytes.NewReader(data), file)
	if err == nil && hasHeads(sentences) || format == conll.PTB {
		return sentences, format, err
	}
	columns, columnsErr := conll.ReadIOB(bytes.NewReader(data))
	switch {
	case errors.Is(columnsErr, conll.ErrNoEntities):
		return sentences, format, err
	case columnsErr != nil:
		return nil, "", fmt.Errorf("%s: %w", inputName(file), cmp.Or(errors.Unwrap(err), columnsErr))
	}
	return columns, conll.Vertical, nil
}

// readTrees stops at a bad sentence, since a score without it would mislead.
func readTrees(input io.Reader, file string) ([]*conll.Sentence, conll.Format, error) {
	reader := conll.NewReader(input, conll.ReadOptions{AllowUntagged: true, MaxWords: math.MaxInt32})
	var sentences []*conll.Sentence
	for {
		s, err := reader.Read()
		switch {
		case err == nil:
			sentences = append(sentences, s)
		case !errors.Is(err, io.EOF):
			return nil, "", fmt.Errorf("%s: %w", inputName(file), err)
		case len(sentences) == 0:
			return nil, "", fmt.Errorf("%s holds no sentence", inputName(file))
		default:
			return sentences, reader.Format(), nil
		}
	}
}

func scoreBracketFile(gold, predicted []*conll.Sentence) (*bracketScores, error) {
	if predicted[0].Constituents == nil {
		return nil, errors.New(`the gold file holds brackets, and the predicted one does not; write it with "parse --to ptb"`)
	}
	tree := func(s *conll.Sentence) *conll.PhraseTree {
		return &conll.PhraseTree{Words: s.Words, Root: s.Constituents, Line: s.Line}
	}
	labelled := func(s conll.BracketScore) conll.Score {
		return conll.Score{Correct: s.Matched, Gold: s.Gold, Predicted: s.Predicted}
	}
	var total conll.BracketScore
	var bySentence []conll.Score
	for i := range min(len(gold), len(predicted)) {
		score, err := conll.ScoreBrackets(tree(gold[i]), tree(predicted[i]))
		if err != nil {
			return nil, err
		}
		total.Add(score)
		bySentence = append(bySentence, labelled(score))
	}
	if len(gold) != len(predicted) {
		return nil, fmt.Errorf("the gold file has %d trees, and the predicted one has %d", len(gold), len(predicted))
	}
	return &bracketScores{
		Labelled:      labelled(total),
		CompleteMatch: conll.Score{Correct: total.Exact, Gold: total.Sentences, Predicted: total.Sentences},
		Tags:          conll.Score{Correct: total.Tagged, Gold: total.Words, Predicted: total.Words},
		Crossing:      total.Crossing,
		bySentence:    bySentence,
	}, nil
}
