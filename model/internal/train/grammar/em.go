package grammar

import (
	"math/rand/v2"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

// corpus is what all the latent grammars of one treebank learn from.
type corpus struct {
	*pcfg.Inventory
	lexicon     *pcfg.Lexicon
	derivations []*search.Forest
	words       [][]int32 // each tree's lexicon entries
	entryCounts []float32 // the words whose finest entry this is
}

func newCorpus(inv *pcfg.Inventory, trees []*document.PhraseTree, derivations []*search.Forest) *corpus {
	lex := newLexicon(inv.Tags, trees)
	c := &corpus{inv, lex, derivations, make([][]int32, len(trees)), make([]float32, len(lex.Entries))}
	for t, tree := range trees {
		c.words[t] = make([]int32, len(tree.Words))
		for i := range tree.Words {
			c.words[t][i] = lex.EntryOf(&tree.Words[i])
			c.entryCounts[c.words[t][i]]++
		}
	}
	return c
}

// learner runs EM for one latent grammar. The trees are fixed, and only the
// substates are hidden, so a pass is linear in the size of the treebank.
type learner struct {
	*corpus
	random *rand.Rand
	// All three have one layout. counts holds expected counts, model the weights
	// that are estimated from them, and batch the E-step's sums.
	counts, model, batch *pcfg.Latent
	// frequencies holds each symbol's expected count by substate.
	frequencies [][]float32

	refiner search.Refiner
	forest  search.Forest
	weights [][]float32
}

func newLearner(c *corpus, seed, stream uint64) *learner {
	substates := make([]int, len(c.SymbolLabels))
	for s := range substates {
		substates[s] = 1
	}
	counts := pcfg.NewLatent(c.Inventory, c.lexicon, substates)
	for r, count := range c.RuleCounts {
		tensor, _ := counts.Tensor(r)
		tensor[0] = count
	}
	copy(counts.Words, c.entryCounts)
	l := &learner{corpus: c, random: rand.New(rand.NewPCG(seed, stream))}
	l.restart(counts)
	return l
}

// restart goes on from counts with new numbers of substates.
func (l *learner) restart(counts *pcfg.Latent) {
	l.counts = counts
	l.model = pcfg.NewLatent(l.Inventory, l.lexicon, counts.Substates())
	l.batch = pcfg.NewLatent(l.Inventory, l.lexicon, counts.Substates())
	l.maximise()
}

// stepwise runs stepwise EM (Liang and Klein 2009): it re-estimates after each of
// several batches. Fresh substates need many updates to move apart, but not much
// data for each, so this takes a fraction of the passes of batch EM.
func (l *learner) stepwise(passes, batches int, rate float32) {
	for range passes {
		order := l.random.Perm(len(l.derivations))
		for b := range batches {
			l.step(order[len(order)*b/batches:len(order)*(b+1)/batches], rate)
		}
	}
}

// step moves the counts by rate towards what the given trees suggest.
func (l *learner) step(trees []int, rate float32) {
	if len(trees) == 0 {
		return
	}
	l.expect(trees)
	scale := rate * float32(len(l.derivations)) / float32(len(trees))
	for r, count := range l.RuleCounts {
		counts, _ := l.counts.Tensor(r)
		batch, _ := l.batch.Tensor(r)
		blend(counts, batch, 1-rate, scale, count)
	}
	for e, count := range l.entryCounts {
		blend(l.counts.Entry(int32(e)), l.batch.Entry(int32(e)), 1-rate, scale, count)
	}
	l.maximise()
}

// expect is the E-step: it sets the batch to the expected counts in the given trees.
func (l *learner) expect(trees []int) {
	clear(l.batch.Weights)
	clear(l.batch.Words)
	for _, t := range trees {
		if !l.refine(t, l.batch.Weights) {
			continue
		}
		for n, node := range l.forest.Nodes {
			if node.First == node.Last {
				counts, outside := l.batch.Entry(l.words[t][node.Start]), l.refiner.Outside(int32(n))
				for x, inside := range l.refiner.Inside(int32(n)) {
					counts[x] += inside * outside[x]
				}
			}
		}
	}
	// Inside-outside gave the derivative by each weight. Times the weight, that is its expected count.
	for i, weight := range l.model.Weights {
		l.batch.Weights[i] *= weight
	}
}

const (
	// A rule or entry with less than minBatchCount is not in the batch, and keeps its counts.
	minBatchCount = 1e-6
	// A count below minCount becomes 0, before it can turn denormal, which is slow.
	minCount = 1e-12
)

// blend mixes a batch into the counts of one rule or entry. Their total is known
// from the treebank, so a batch decides only how it is shared among substates.
func blend(counts, batch []float32, keep, scale, total float32) {
	sum := sumOf(batch)
	if !(sum > minBatchCount) {
		return
	}
	unit := total / (keep*total + scale*sum)
	keep, scale = keep*unit, scale*unit
	for i, count := range batch {
		count = keep*counts[i] + scale*count
		if count < minCount {
			count = 0
		}
		counts[i] = count
	}
}

func sumOf(values []float32) (sum float32) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// refine runs inside-outside on a copy of a tree, which other learners share.
func (l *learner) refine(tree int, gradient []float32) bool {
	l.forest.Nodes = l.derivations[tree].Nodes
	l.forest.Edges = append(l.forest.Edges[:0], l.derivations[tree].Edges...)
	l.weights = l.model.Weigh(l.weights[:0], l.words[tree])
	return l.refiner.Refine(&l.forest, l.model.Latent, l.weights, gradient)
}
