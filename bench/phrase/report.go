package main

import (
	"fmt"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
)

const bootstrapSamples = 10_000

const introduction = `The models are trained on ` + "`en_craft`" + ` (CRAFT, University of Colorado, CC BY 3.0) ` +
	`with the defaults of ` + "`train`" + `, and
tested with gold tags on all sentences. F1 is EVALB's. These tables come from
` + "`go run ./bench/phrase -treebanks DIR -write docs/accuracy.md`" + `.
`

const aboutDependencies = `UAS and LAS count every word. On CRAFT the reference is the gold tree ` +
	`under the same head rules, model-labelled by the
same labeller. On EWT it is the treebank's own dependencies, so the conversion costs some accuracy of its own: a right
phrase tree still loses the arcs on which the head rules and UD differ. EWT has no brackets, and so no F1.
`

// columns are the measures of both of the paper's tables.
func columns(inDomain, outOfDomain *scores) [][]conll.Score {
	return [][]conll.Score{inDomain.brackets, inDomain.uas, inDomain.las, outOfDomain.uas, outOfDomain.las}
}

var measures = []any{"CRAFT F1", "CRAFT UAS", "CRAFT LAS", "EWT UAS", "EWT LAS"}

func report(inDomain, outOfDomain map[string]*scores, grammars []*scores, latent *scores) string {
	return strings.Join([]string{
		introduction,
		"### The lab's grammars\n",
		grammarTable(grammars, latent),
		"### Coppola and Steedman's Table 1: feature sets\n",
		featureTable(inDomain, outOfDomain),
		fmt.Sprintf("G is generative and D discriminative. gen alone is `pcfg` with lighter pruning, "+
			"and the last row is `cube`.\nThe oracle of the forests has %.2f F1.\n",
			total(inDomain["oracle"].brackets).F1()),
		aboutDependencies,
		"### Coppola and Steedman's Table 2: significance\n",
		significanceTable(inDomain, outOfDomain),
		fmt.Sprintf("Each cell has the difference and its two-sided p-value, in bold below 0.05. "+
			"The paired bootstrap draws %d test sets of\n"+
			"the full size. The paper draws sets of 500 sentences, "+
			"so its p-values are larger for the same difference.\n", bootstrapSamples),
	}, "\n")
}

func grammarTable(grammars []*scores, latent *scores) string {
	table := manual.NewTable("grammar", "`--grammar`", "precision", "recall", "F1", "fallback trees")
	row := func(name, flag string, s *scores) {
		sum := total(s.brackets)
		table.Row(name, "`"+flag+"`", sum.Precision(), sum.Recall(), sum.F1(), s.fallbacks)
	}
	for i, grammar := range labGrammars {
		row(grammar.name, grammar.grammar, grammars[i])
	}
	row("latent annotations", "latent", latent)
	return table.String()
}

func featureTable(inDomain, outOfDomain map[string]*scores) string {
	table := manual.NewTable(append([]any{"type", "features"}, measures...)...)
	for _, system := range [][2]string{
		{"G", "gen"}, {"D", "phrase"}, {"D", "deps"}, {"D", "phrase+deps"},
		{"G+D", "phrase+gen"}, {"G+D", "deps+gen"}, {"G+D", "phrase+deps+gen"},
	} {
		cells := []any{system[0], system[1]}
		for _, sentences := range columns(inDomain[system[1]], outOfDomain[system[1]]) {
			cells = append(cells, total(sentences).F1())
		}
		table.Row(cells...)
	}
	return table.String()
}

func significanceTable(inDomain, outOfDomain map[string]*scores) string {
	table := manual.NewTable(append([]any{"system", "against"}, measures...)...)
	for _, pair := range [][2]string{
		{"phrase+deps", "phrase"}, {"phrase+deps", "deps"}, {"phrase+gen", "phrase"},
		{"phrase+deps+gen", "phrase+gen"}, {"phrase+deps+gen", "phrase+deps"}, {"phrase+deps+gen", "gen"},
	} {
		cells, against := []any{pair[0], pair[1]}, columns(inDomain[pair[1]], outOfDomain[pair[1]])
		for column, sentences := range columns(inDomain[pair[0]], outOfDomain[pair[0]]) {
			cells = append(cells, significance(conll.Bootstrap(against[column], sentences, bootstrapSamples, 1)))
		}
		table.Row(cells...)
	}
	return table.String()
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
