package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

func pair(e *conll.Evaluation) string { return fmt.Sprintf("%.2f / %.2f", e.UAS.F1(), e.LAS.F1()) }

func bundledTable(l *lab) *manual.Table {
	table := manual.NewTable("decoder", "gold, every column", "a tagger's", "gold UPOS alone", "gold Penn tags alone", "complete match", "calibration error, gold", "the same, a tagger's")
	gold := l.gold("en_ewt", "test")
	retagged := manual.Sentences(manual.Must(os.ReadFile(filepath.Join(l.data, "peers", "en_ewt.test.tagged.conllu"))))
	for _, decoder := range []string{"mst", "second-order", "third-order"} {
		t := l.product("en_ewt", decoder)
		full := l.score(t, gold, conll.EvalOptions{}, nil, "--confidence")
		noisy := l.score(t, retagged, conll.EvalOptions{}, nil, "--confidence")
		table.Row("`"+decoder+"`", pair(full), pair(noisy),
			pair(l.score(t, gold, conll.EvalOptions{}, func(w *conll.Word) { w.Lemma, w.XPOS, w.Feats = "", "", "" })),
			pair(l.score(t, gold, conll.EvalOptions{}, func(w *conll.Word) { w.Lemma, w.UPOS, w.Feats = "", "", "" })),
			full.CompleteMatch.F1(), fmt.Sprintf("%.4f", full.Calibration.Error), fmt.Sprintf("%.4f", noisy.Calibration.Error))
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
