package pcfg

import (
	"math/rand/v2"

	"github.com/arcstream/arcstream/conll"
	search "github.com/arcstream/arcstream/decoders/phrase"
	features "github.com/arcstream/arcstream/features/phrase"
)

// latent is a latent grammar with its lexicon.
type latent struct {
	*search.Latent
	// words holds, for each lexicon entry and substate x of its tag, P(x | entry)
	// over P(x). That is P(word | x) but for a factor that every tree shares, since
	// the tags are given.
	words   []float32
	offsets []int
}

func newLatent(inv *inventory, lex *lexicon, substates []int) *latent {
	offsets := lex.layout(substates)
	return &latent{search.NewLatent(inv.grammar, substates), make([]float32, offsets[len(lex.entries)]), offsets}
}

func (l *latent) entry(e int32) []float32 { return l.words[l.offsets[e]:l.offsets[e+1]] }

func (l *latent) tensor(rule int) ([]float32, search.Shape) {
	shape := l.Shape(int32(rule))
	return l.Weights[shape.Offset:][:shape.Size()], shape
}

// weigh appends the weights of the entries to dst.
func (l *latent) weigh(dst [][]float32, entries []int32) [][]float32 {
	for _, e := range entries {
		dst = append(dst, l.entry(e))
	}
	return dst
}

// corpus is what all the latent grammars of one treebank learn from.
type corpus struct {
	*inventory
	lexicon     *lexicon
	derivations []*search.Forest
	words       [][]int32 // each tree's lexicon entries
	entryCounts []float32 // the words whose finest entry this is
}

func newCorpus(inv *inventory, lex *lexicon, trees []*conll.PhraseTree, derivations []*search.Forest) *corpus {
	c := &corpus{inv, lex, derivations, make([][]int32, len(trees)), make([]float32, len(lex.entries))}
	for t, tree := range trees {
		c.words[t] = make([]int32, len(tree.Words))
		for i, word := range tree.Words {
			c.words[t][i], _ = lex.find(lex.byTag[word.XPOS], features.Spell(word.Form))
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
	counts, model, batch *latent
	// frequencies holds each symbol's expected count by substate.
	frequencies [][]float32

	refiner search.Refiner
	forest  search.Forest
	weights [][]float32
}

func newLearner(c *corpus, seed, stream uint64) *learner {
	substates := make([]int, len(c.symbolLabels))
	for s := range substates {
		substates[s] = 1
	}
	counts := newLatent(c.inventory, c.lexicon, substates)
	for r, count := range c.counts {
		tensor, _ := counts.tensor(r)
		tensor[0] = count
	}
	copy(counts.words, c.entryCounts)
	l := &learner{corpus: c, random: rand.New(rand.NewPCG(seed, stream))}
	l.restart(counts)
	return l
}

// restart goes on from counts with new numbers of substates.
func (l *learner) restart(counts *latent) {
	l.counts = counts
	l.model, l.batch = newLatent(l.inventory, l.lexicon, counts.Substates()), newLatent(l.inventory, l.lexicon, counts.Substates())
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
	clear(l.batch.Weights)
	clear(l.batch.words)
	for _, t := range trees {
		if !l.refine(t, l.batch.Weights) {
			continue
		}
		for n, node := range l.forest.Nodes {
			if node.First == node.Last {
				counts, outside := l.batch.entry(l.words[t][node.Start]), l.refiner.Outside(int32(n))
				for x, inside := range l.refiner.Inside(int32(n)) {
					counts[x] += inside * outside[x]
				}
			}
		}
	}
	for i, weight := range l.model.Weights {
		l.batch.Weights[i] *= weight
	}
	scale := rate * float32(len(l.derivations)) / float32(len(trees))
	for r, count := range l.corpus.counts {
		counts, _ := l.counts.tensor(r)
		batch, _ := l.batch.tensor(r)
		blend(counts, batch, 1-rate, scale, count)
	}
	for e, count := range l.entryCounts {
		blend(l.counts.entry(int32(e)), l.batch.entry(int32(e)), 1-rate, scale, count)
	}
	l.maximise()
}

// blend mixes a batch into the counts of one rule or entry. Their total is known
// from the treebank, so a batch decides only how it is shared among substates.
func blend(counts, batch []float32, keep, scale, total float32) {
	sum := sumOf(batch)
	if !(sum > 1e-6) {
		return
	}
	unit := total / (keep*total + scale*sum)
	keep, scale = keep*unit, scale*unit
	for i, count := range batch {
		if count = keep*counts[i] + scale*count; count < 1e-12 {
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
	l.forest.Nodes, l.forest.Edges = l.derivations[tree].Nodes, append(l.forest.Edges[:0], l.derivations[tree].Edges...)
	l.weights = l.model.weigh(l.weights[:0], l.words[tree])
	return l.refiner.Refine(&l.forest, l.model.Latent, l.weights, gradient)
}
