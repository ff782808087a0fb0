package main

import (
	"fmt"
	"strconv"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model"
)

// The papers' own figures stand in strings here, as they were printed.

const (
	paperBeam = "0.0001"
	// ablationBeam is narrower than the paper's, at which the ablations would take hours.
	ablationBeam = "0.001"
)

// paper is a decoder with a paper's parts and features alone. Its base's network only labels the trees.
func (l *lab) paper(treebank, decoder, base string, flags ...string) trained {
	return l.train(treebank, decoder, base, append([]string{"--pure"}, flags...)...)
}

// koo trains as Koo and Collins do: behind a log-linear pruner, with the averaged
// perceptron, and with each template in a fine-tag and a coarse-tag copy.
func (l *lab) koo(treebank, decoder, beam, ablation string) trained {
	flags := []string{"--pruner=log-linear", "--features=basic,lexical,distance,context,both-tags"}
	// The cheapest of models, whose pruner the others borrow.
	pruner := l.paper(treebank, "eisner", l.base(treebank), append(flags, "--epochs=1", "--beam=0.01")...)
	flags = append(flags, "--algorithm=perceptron", "--beam="+beam)
	if ablation != "" {
		flags = append(flags, "--ablation="+ablation)
	}
	return l.paper(treebank, decoder, pruner.path, flags...)
}

func kooBeams(l *lab) *manual.Table {
	table := manual.NewTable("data", "beam", "arcs kept, %", "heads a word", "oracle",
		"Model 1", "Model 2", "time 1", "time 2")
	table.Row("paper, Penn", "0.0001", "26.5", "", "99.92", "93.49", "93.49", "49.6 min", "73.5 min")
	table.Row("", "0.001", "16.7", "", "99.72", "93.37", "93.29", "25.9 min", "24.2 min")
	table.Row("", "0.01", "9.1", "", "99.19", "93.26", "93.16", "6.7 min", "7.9 min")
	perEpoch := func(t trained) string {
		return fmt.Sprintf("%.1f s", t.cpu.Seconds()/float64(model.DefaultTrainOptions().Epochs))
	}
	for _, treebank := range []string{"en_ewt", "cs_mix"} {
		for _, beam := range []string{paperBeam, "0.001", "0.01"} {
			one, two := l.koo(treebank, "third-order", beam, ""), l.koo(treebank, "tri-sibling", beam, "")
			kept, heads, oracle := l.pruning(one, manual.Must(strconv.ParseFloat(beam, 64)))
			table.Row("`"+treebank+"`", beam, kept, heads, oracle,
				l.asPapers(one, "dev").UAS.F1(), l.asPapers(two, "dev").UAS.F1(), perEpoch(one), perEpoch(two))
		}
	}
	return table
}

// pruning measures the pruner on dev data, by a search that knows the gold tree.
func (l *lab) pruning(t trained, beam float64) (percentKept, headsPerWord, oracle float64) {
	var sentence *conll.Sentence
	var search decoders.Search
	eisner, _ := decoders.Lookup("eisner")
	kept, all, words := 0, 0, 0
	closestToGold := func(g *decoders.Graph, _ decoders.Scorer) []int {
		kept, all, words = kept+len(g.Arcs()), all+g.Words()*g.Words(), words+g.Words()
		return manual.Must(search.Best(&eisner, g, decoders.ScoreFunc(func(p decoders.Part) float64 {
			if sentence.Words[p.Mod-1].Head == int(p.Head) {
				return 1
			}
			return 0
		}))).Heads
	}
	m := manual.Must(model.Load(t.path))
	parser := manual.Must(m.NewParserWithSearch(t.decoder, closestToGold, model.Options{Beam: beam}))
	parses := l.gold(t.treebank, "dev")
	for _, sentence = range parses {
		sentence.Apply(manual.Must(parser.Parse(sentence, conll.Request{})))
	}
	options := conll.EvalOptions{SkipPunctuation: t.treebank == "en_ewt"}
	e := manual.Must(conll.Evaluate(l.gold(t.treebank, "dev"), parses, options))
	return 100 * float64(kept) / float64(all), float64(kept) / float64(words), e.UAS.F1()
}

// mcDonald trains as McDonald and Pereira do, with MIRA and no pruner.
func (l *lab) mcDonald(treebank, decoder string) trained {
	return l.paper(treebank, decoder, l.base(treebank), "--unpruned")
}

func kooResults(l *lab) *manual.Table {
	table := manual.NewTable("parser", "paper, Penn", "`en_ewt`", "paper, Prague", "`cs_mix`")
	koo := func(treebank, decoder string) trained { return l.koo(treebank, decoder, paperBeam, "") }
	for _, row := range []struct {
		name, english, czech, penn, prague string
		train                              func(treebank, decoder string) trained
	}{
		{"first order", "eisner", "mst", "90.9", "84.4", l.mcDonald},
		{"McDonald and Pereira", "second-order-projective", "second-order", "91.5", "85.2", l.mcDonald},
		{"Model 1", "third-order", "third-order", "93.04", "87.38", koo},
		{"Model 2", "tri-sibling", "tri-sibling", "92.93", "87.37", koo},
	} {
		table.Row(row.name, row.penn, l.asPapers(row.train("en_ewt", row.english), "test").UAS.F1(),
			row.prague, l.asPapers(row.train("cs_mix", row.czech), "test").UAS.F1())
	}
	return table
}

func kooAblations(l *lab) *manual.Table {
	table := manual.NewTable("parser", "paper, Penn", "`en_ewt`", "p", "paper, Prague", "`cs_mix`", "p")
	for _, row := range [][5]string{
		{"Model 0", "grandchild", "", "93.07", "87.39"},
		{"Carreras emulation", "tri-sibling", "carreras", "93.14", "87.25"},
		{"Model 1", "third-order", "", "93.49", "87.64"},
		{"Model 1, no-3rd", "third-order", "no-3rd", "93.17", "87.57"},
		{"Model 2", "tri-sibling", "", "93.49", "87.46"},
		{"Model 2, no-3rd", "tri-sibling", "no-3rd", "93.20", "87.43"},
		{"Model 2, no-G", "tri-sibling", "no-G", "92.92", "86.76"},
	} {
		cells := []any{row[0]}
		for i, treebank := range []string{"en_ewt", "cs_mix"} {
			e, p := l.asPapers(l.koo(treebank, row[1], ablationBeam, row[2]), "dev"), ""
			if row[0] != "Model 1" {
				modelOne := l.asPapers(l.koo(treebank, "third-order", ablationBeam, ""), "dev")
				p = pValue(modelOne.SentenceUAS, e.SentenceUAS)
			}
			cells = append(cells, row[3+i], e.UAS.F1(), p)
		}
		table.Row(cells...)
	}
	return table
}

func mcDonaldTrees(l *lab) *manual.Table {
	table := manual.NewTable("data", "decoder", "paper: UAS, complete",
		"UAS", "complete", "crossing arcs right", "p against `eisner`")
	printed := map[string][4]string{
		"en_ewt": {"90.7, 36.7", "91.5, 42.1"},
		"cs_mix": {"83.0, 30.6", "84.2, 33.1", "84.1, 32.2", "85.2, 35.9"},
	}
	for _, treebank := range []string{"en_ewt", "cs_mix", "la_perseus", "da_cdt"} {
		var first *conll.Evaluation
		for i, decoder := range []string{"eisner", "second-order-projective", "mst", "second-order"} {
			e, p := l.asPapers(l.mcDonald(treebank, decoder), "test"), ""
			if i == 0 {
				first = e
			} else {
				p = pValue(first.SentenceUAS, e.SentenceUAS)
			}
			table.Row("`"+treebank+"`", "`"+decoder+"`", printed[treebank][i], e.UAS.F1(), e.CompleteMatch.F1(),
				fmt.Sprintf("%.1f%% of %d", e.Crossing.Recall(), e.Crossing.Gold), p)
		}
	}
	return table
}

func mcDonaldParents(l *lab) *manual.Table {
	table := manual.NewTable("decoder", "paper: P, R, F", "precision", "recall", "F", "p against the row above")
	var above *conll.Evaluation
	for _, row := range [][2]string{
		{"second-order-projective", "86.4, 81.7, 83.9"},
		{"second-order", "86.9, 82.2, 84.4"},
		{"multi-parent", "86.2, 84.9, 85.6"},
	} {
		e, p := l.test(l.mcDonald("da_cdt", row[0])), ""
		if above != nil {
			p = pValue(above.SentenceArcs, e.SentenceArcs)
		}
		table.Row("`"+row[0]+"`", row[1], e.Arcs.Precision(), e.Arcs.Recall(), e.Arcs.F1(), p)
		above = e
	}
	return table
}

func labAblation(l *lab) *manual.Table {
	table := manual.NewTable("features", "perceptron", "MIRA", "CRF")
	for _, features := range []string{
		"basic",
		"basic,lexical",
		"basic,lexical,distance",
		"basic,lexical,distance,context",
	} {
		row := []any{"`" + features + "`"}
		for _, algorithm := range []string{"perceptron", "mira", "crf"} {
			flags := []string{"--unpruned", "--epochs=10", "--features=" + features, "--algorithm=" + algorithm}
			row = append(row, l.test(l.paper("pt_short", "mst", l.base("pt_short"), flags...)).UAS.F1())
		}
		table.Row(row...)
	}
	return table
}
