package main

import (
	"fmt"
	"strings"

	"github.com/arcstream/arcstream/conll"
)

const bootstrapSamples = 10_000

const introduction = `The models are trained on ` + "`en_craft`" + ` (CRAFT, University of Colorado, CC BY 3.0) with the defaults of ` + "`train`" + `, and
tested with gold tags on all sentences. F1 is EVALB's. These tables come from
` + "`go run ./bench/phrase -treebanks DIR -write docs/accuracy.md`" + `.
`

const aboutDependencies = `UAS and LAS count every word. On CRAFT the reference is the gold tree under the same head rules, model-labelled by the
same labeller. On EWT it is the treebank's own dependencies, so the conversion costs some accuracy of its own: a right
phrase tree still loses the arcs on which the head rules and UD differ. EWT has no brackets, and so no F1. The dependency
features see no brackets, so alone they have a UAS only.
`

// columns are the measures of both of the paper's tables.
func columns(inDomain, outOfDomain *scores) [][]conll.Score {
	return [][]conll.Score{inDomain.brackets, inDomain.uas, inDomain.las, outOfDomain.uas, outOfDomain.las}
}

func measured(system string, column int) bool { return system != "deps" || column == 1 || column == 3 }

func report(inDomain, outOfDomain map[string]*scores, grammars []*scores) string {
	var b strings.Builder
	row := func(cells ...string) { fmt.Fprintf(&b, "| %s |\n", strings.Join(cells, " | ")) }
	header := func(title string, cells ...string) {
		fmt.Fprintf(&b, "\n### %s\n\n", title)
		row(cells...)
		b.WriteString(strings.Repeat("| --- ", len(cells)) + "|\n")
	}
	percent := func(value float64) string { return fmt.Sprintf("%.2f", value) }
	measures := []string{"CRAFT F1", "CRAFT UAS", "CRAFT LAS", "EWT UAS", "EWT LAS"}
	b.WriteString(introduction)

	header("The lab's grammars", "grammar", "`--grammar`", "precision", "recall", "F1", "fallback trees")
	grammarRow := func(name, flag string, s *scores) {
		sum := total(s.brackets)
		row(name, "`"+flag+"`", percent(sum.Precision()), percent(sum.Recall()), percent(sum.F1()), fmt.Sprint(s.fallbacks))
	}
	for i, grammar := range labGrammars {
		grammarRow(grammar.name, grammar.grammar, grammars[i])
	}
	grammarRow("latent annotations", "latent", inDomain["gen"])

	header("Coppola and Steedman's Table 1: feature sets", append([]string{"type", "features"}, measures...)...)
	for _, system := range [][2]string{{"G", "gen"}, {"D", "phrase"}, {"D", "deps"}, {"D", "phrase+deps"}, {"G+D", "phrase+gen"}, {"G+D", "deps+gen"}, {"G+D", "phrase+deps+gen"}} {
		cells := []string{system[0], system[1]}
		for column, sentences := range columns(inDomain[system[1]], outOfDomain[system[1]]) {
			cell := "–"
			if measured(system[1], column) {
				cell = percent(total(sentences).F1())
			}
			cells = append(cells, cell)
		}
		row(cells...)
	}
	fmt.Fprintf(&b, "\nG is generative and D discriminative. gen alone is `pcfg`, and the last row is `cube`. The oracle of the forests has %s F1.\n\n%s",
		percent(total(inDomain["oracle"].brackets).F1()), aboutDependencies)

	header("Coppola and Steedman's Table 2: significance", append([]string{"system", "against"}, measures...)...)
	for _, pair := range [][2]string{
		{"phrase+deps", "phrase"}, {"phrase+deps", "deps"}, {"phrase+gen", "phrase"},
		{"phrase+deps+gen", "phrase+gen"}, {"phrase+deps+gen", "phrase+deps"}, {"phrase+deps+gen", "gen"},
	} {
		cells, against := []string{pair[0], pair[1]}, columns(inDomain[pair[1]], outOfDomain[pair[1]])
		for column, sentences := range columns(inDomain[pair[0]], outOfDomain[pair[0]]) {
			cell := "–"
			if measured(pair[1], column) {
				cell = significance(conll.Bootstrap(against[column], sentences, bootstrapSamples, 1))
			}
			cells = append(cells, cell)
		}
		row(cells...)
	}
	fmt.Fprintf(&b, "\nEach cell has the difference and its two-sided p-value, in bold below 0.05. The paired bootstrap draws %d test sets of\n"+
		"the full size. The paper draws sets of 500 sentences, so its p-values are larger for the same difference.\n", bootstrapSamples)
	return b.String()
}

func significance(c conll.Comparison) string {
	cell := fmt.Sprintf("%+.2f (%.3f)", c.Difference, c.P)
	if c.P < 0.001 {
		cell = fmt.Sprintf("%+.2f (<0.001)", c.Difference)
	}
	if c.P < 0.05 {
		return "**" + cell + "**"
	}
	return cell
}
