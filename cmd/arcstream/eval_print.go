package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/arcstream/arcstream/conll"
)

func (f *evalFlags) print(out io.Writer, report *evalReport) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if report.Other == nil {
		f.printSystem(table, &report.systemScores)
		return table.Flush()
	}
	for _, system := range []*systemScores{&report.systemScores, report.Other} {
		fmt.Fprintf(table, "== %s\n", inputName(system.File))
		f.printSystem(table, system)
		fmt.Fprintln(table)
	}
	fmt.Fprintf(table, "== %s less %s, by a paired bootstrap of %d samples\n",
		inputName(report.Other.File), inputName(report.File), f.samples)
	for _, metric := range [][2]string{
		{"uas", "UAS"}, {"las", "LAS"}, {"arcs", "All arcs, F"}, {"brackets", "F1"},
		{"entities", "Entities"},
	} {
		c, found := report.Comparisons[metric[0]]
		if found && (metric[0] != "arcs" || hasExtraArcs(report.Evaluation) || hasExtraArcs(report.Other.Evaluation)) {
			fmt.Fprintf(table, "%s\t%+.2f\t95%% interval %+.2f to %+.2f\tp = %.4f\n",
				metric[1], c.Difference, c.Low, c.High, c.P)
		}
	}
	return table.Flush()
}

// hasExtraArcs says that scoring all arcs tells more than UAS does.
func hasExtraArcs(e *conll.Evaluation) bool { return e.Arcs != e.UAS }

func (f *evalFlags) printSystem(w io.Writer, system *systemScores) {
	hasTrees := system.Evaluation != nil || system.Brackets != nil
	if hasTrees {
		f.printTrees(w, system)
	}
	if system.Entities == nil {
		return
	}
	if hasTrees {
		fmt.Fprintln(w)
	}
	printScore(w, "Entities", system.Entities.All, "entities")
	printScore(w, "Entities, untyped", system.Entities.Untyped, "entities")
	printHeading(w, "Type")
	for _, row := range system.Entities.ByType {
		printRow(w, row.Type, row.Score)
	}
}

func printHeading(w io.Writer, name string) {
	fmt.Fprintf(w, "\n%s\tGold\tPredicted\tPrecision\tRecall\tF\n", name)
}

func printRow(w io.Writer, name string, s conll.Score) {
	fmt.Fprintf(w, "%s\t%d\t%d\t%.2f\t%.2f\t%.2f\n", name, s.Gold, s.Predicted, s.Precision(), s.Recall(), s.F1())
}

func (f *evalFlags) printTrees(w io.Writer, system *systemScores) {
	if b := system.Brackets; b != nil {
		fmt.Fprintf(w, "Precision\t%.2f\t%d of %d brackets\n", b.Labelled.Precision(),
			b.Labelled.Correct, b.Labelled.Predicted)
		fmt.Fprintf(w, "Recall\t%.2f\t%d of %d brackets\n", b.Labelled.Recall(), b.Labelled.Correct, b.Labelled.Gold)
		fmt.Fprintf(w, "F1\t%.2f\tlabelled, as EVALB\n", b.Labelled.F1())
		printScore(w, "Complete match", b.CompleteMatch, "sentences")
		printScore(w, "Tags", b.Tags, "words")
		fmt.Fprintf(w, "Crossing brackets\t%.2f\ta sentence\n", float64(b.Crossing)/float64(b.CompleteMatch.Gold))
		return
	}
	e, words := system.Evaluation, "words"
	if f.SkipPunctuation {
		words = "words, without punctuation"
	}
	printScore(w, "UAS", e.UAS, words)
	printScore(w, "LAS", e.LAS, words)
	printScore(w, "Complete match", e.CompleteMatch, "sentences")
	printScore(w, "Labelled complete match", e.LabelledCompleteMatch, "sentences")
	printTextScores(w, e, words)
	if c := e.Crossing; c.Gold+c.Predicted > 0 {
		fmt.Fprintf(w, "Crossing arcs\t%.2f\t%d of %d gold arcs; precision %.2f\n",
			c.Recall(), c.Correct, c.Gold, c.Precision())
	}
	if hasExtraArcs(e) {
		printScore(w, "All arcs, F", e.Arcs, "arcs")
		printScore(w, "All arcs, labelled F", e.LabelledArcs, "arcs")
	}
	if e.ELAS.Gold > 0 && e.ELAS.Predicted > 0 {
		printScore(w, "ELAS", e.ELAS, "enhanced arcs")
	}
	if c := e.Calibration; c != nil {
		fmt.Fprintf(w, "Calibration error\t%.4f\tover %d words\n", c.Error, c.Words)
	}
	if f.byLabel {
		printHeading(w, "Label")
		for _, row := range e.ByLabel {
			printRow(w, row.Label, row.LAS)
		}
	}
	if f.byLength {
		fmt.Fprint(w, "\nLength\tSentences\tWords\tUAS\tLAS\n")
		for _, row := range e.ByLength {
			band := fmt.Sprintf("%d-%d", row.From, row.To)
			if row.To == 0 {
				band = fmt.Sprintf("%d+", row.From)
			}
			fmt.Fprintf(w, "%s\t%d\t%d\t%.2f\t%.2f\n", band, row.Sentences, row.UAS.Gold, row.UAS.F1(), row.LAS.F1())
		}
	}
}

// printTextScores prints the scores of the stages before the parser, unless they
// are perfect, as they are when the parser was given the gold words or tags.
func printTextScores(w io.Writer, e *conll.Evaluation, words string) {
	perfect := func(s conll.Score) bool { return s.Correct == max(s.Gold, s.Predicted) }
	if !perfect(e.Tokens) || !perfect(e.SentenceSpans) || !perfect(e.Words) {
		printScore(w, "Tokens", e.Tokens, "tokens")
		printScore(w, "Sentences", e.SentenceSpans, "sentences")
		printScore(w, "Words aligned", e.Words, words)
	}
	if !perfect(e.AllTags) || !perfect(e.Lemmas) {
		printScore(w, "UPOS", e.UPOS, words)
		printScore(w, "XPOS", e.XPOS, words)
		printScore(w, "Features", e.Features, words)
		printScore(w, "All tags", e.AllTags, words)
		printScore(w, "Lemmas", e.Lemmas, words)
	}
}

func printScore(w io.Writer, name string, s conll.Score, unit string) {
	fmt.Fprintf(w, "%s\t%.2f\t%d of %d %s", name, s.F1(), s.Correct, s.Gold, unit)
	if s.Predicted != s.Gold {
		fmt.Fprintf(w, "; precision %.2f, recall %.2f", s.Precision(), s.Recall())
	}
	fmt.Fprintln(w)
}
