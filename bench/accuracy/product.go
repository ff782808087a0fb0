package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model"
)

func pair(e *conll.Evaluation) string { return fmt.Sprintf("%.2f / %.2f", e.UAS.F1(), e.LAS.F1()) }

// inputKinds are what the bundled model may be given.
var inputKinds = []struct {
	name    string
	taggers bool // the tags are a tagger's, and not gold
	hide    func(*conll.Word)
}{
	{name: "gold, every column"},
	{name: "gold UPOS alone", hide: func(w *conll.Word) { w.Lemma, w.XPOS, w.Feats = "", "", "" }},
	{name: "gold Penn tags alone", hide: func(w *conll.Word) { w.Lemma, w.UPOS, w.Feats = "", "", "" }},
	{name: "a tagger's", taggers: true},
	{name: "none", hide: func(w *conll.Word) { w.Lemma, w.UPOS, w.XPOS, w.Feats = "", "", "", "" }},
}

func bundledTable(l *lab) *manual.Table {
	table := manual.NewTable("tags", "the network alone", "`mst`", "`second-order`", "`third-order`",
		"its complete match", "its calibration error")
	for _, kind := range inputKinds {
		gold := l.gold("en_ewt", "test")
		if kind.taggers {
			gold = manual.ReadSentences(filepath.Join(l.data, "peers", "en_ewt.test.tagged.conllu"))
		}
		row := []any{kind.name, pair(networkAlone(gold, kind.hide))}
		var e *conll.Evaluation
		for _, decoder := range []string{"mst", "second-order", "third-order"} {
			e = l.score(l.product("en_ewt", decoder), gold, conll.EvalOptions{}, kind.hide, "--confidence")
			row = append(row, pair(e))
		}
		table.Row(append(row, e.CompleteMatch.F1(), fmt.Sprintf("%.4f", e.Calibration.Error))...)
	}
	return table
}

// networkAlone scores the best projective trees under the bundled network's own scores.
func networkAlone(gold []*conll.Sentence, hide func(*conll.Word)) *conll.Evaluation {
	parser := manual.Must(manual.Must(model.Bundled()).NewParser("third-order", model.Options{NetworkAlone: true}))
	var parses []*conll.Sentence
	for _, s := range gold {
		parse := *s
		parse.Words = slices.Clone(s.Words)
		for i := 0; hide != nil && i < len(parse.Words); i++ {
			hide(&parse.Words[i])
		}
		parse.Apply(manual.Must(parser.Parse(&parse, conll.Request{})))
		parses = append(parses, &parse)
	}
	return manual.Must(conll.Evaluate(gold, parses, conll.EvalOptions{}))
}

// textTable scores whole pipelines on running text.
func textTable(l *lab) *manual.Table {
	table := manual.NewTable("data", "model", "words", "sentences", "UPOS", "XPOS", "features", "lemmas", "UAS", "LAS")
	for _, t := range []trained{
		l.product("en_ewt", "third-order"), l.product("cs_mix", crossing), l.product("la_perseus", crossing),
	} {
		args, name := []string{"parse", l.runningText(t.treebank), "--decoder", t.decoder}, "bundled"
		if t.path != "" {
			args, name = append(args, "--model", t.path), "`train`"
		}
		output, _ := l.run(args...)
		e := manual.Must(conll.Evaluate(l.gold(t.treebank, "test"), manual.Sentences(output), conll.EvalOptions{}))
		table.Row("`"+t.treebank+"`", name, e.Words.F1(), e.SentenceSpans.F1(), e.UPOS.F1(), e.XPOS.F1(),
			e.Features.F1(), e.Lemmas.F1(), e.UAS.F1(), e.LAS.F1())
	}
	return table
}

// runningText returns the path of a test set as text, with a blank line between its paragraphs.
func (l *lab) runningText(treebank string) string {
	if treebank == "en_ewt" {
		return filepath.Join(l.data, "peers", "en_ewt.test.txt")
	}
	var text strings.Builder
	for _, s := range l.gold(treebank, "test") {
		if s.StartsParagraph() {
			text.WriteString("\n\n")
		}
		text.WriteString(s.Text() + " ")
	}
	path := filepath.Join(l.work, treebank+".txt")
	manual.Check(os.WriteFile(path, []byte(text.String()), 0o644))
	return path
}

// defaultsTable shows what the defaults, which also prepare a model for text and
// for missing columns, cost on input that has every column.
func defaultsTable(l *lab) *manual.Table {
	table := manual.NewTable("flags", "`cs_mix`, dev", "test", "`la_perseus`, dev", "test")
	for _, flags := range [][]string{
		nil,
		{"--drop-columns=0", "--untagged=0.001"},
	} {
		row := []any{"none"}
		if flags != nil {
			row[0] = "`" + strings.Join(flags, " ") + "`"
		}
		for _, treebank := range []string{"cs_mix", "la_perseus"} {
			t := l.train(treebank, crossing, "", flags...)
			row = append(row, l.asPapers(t, "dev").UAS.F1(), l.test(t).UAS.F1())
		}
		table.Row(row...)
	}
	return table
}

func decodersTable(l *lab) *manual.Table {
	table := manual.NewTable("decoder", "`en_ewt`", "`cs_mix`", "`la_perseus`", "`da_cdt`", "`da_cdt`, F of all arcs")
	for _, a := range decoders.Algorithms() {
		row := []any{"`" + a.Name + "`"}
		var last *conll.Evaluation
		for _, treebank := range []string{"en_ewt", "cs_mix", "la_perseus", "da_cdt"} {
			if a.Parts&decoders.ExtraParent != 0 && treebank == "la_perseus" {
				row = append(row, "no DEPS")
				continue
			}
			last = l.test(l.product(treebank, a.Name))
			row = append(row, pair(last))
		}
		table.Row(append(row, last.Arcs.F1())...)
	}
	return table
}
