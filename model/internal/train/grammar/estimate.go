package grammar

import (
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
)

const (
	// The least that a substate's rules, and its words, move towards the mean of its symbol's.
	ruleSmoothing = 0.01
	wordSmoothing = 0.05
	// parentCount is how many words' worth of its parent a lexicon entry takes.
	parentCount = 3
	// A class is there for the words that are rare or new, so no one entry under it
	// counts for more than maxEntryShare words.
	maxEntryShare = 5
	// A weight below minWeight becomes 0, before it can turn denormal, which is slow.
	minWeight = 1e-15
)

// maximise is the M-step: it sets the model from the counts, with smoothing.
func (l *learner) maximise() {
	l.frequencies = l.frequencies[:0]
	for _, substates := range l.counts.Substates() {
		l.frequencies = append(l.frequencies, slices.Repeat([]float32{1e-6}, substates))
	}
	for e, entry := range l.lexicon.Entries {
		addTo(l.frequencies[entry.Tag], l.counts.Entry(int32(e)), 1)
	}
	for r, rule := range l.Rules {
		counts, shape := l.counts.Tensor(r)
		for a, row := 0, shape.Left*shape.Stride; a < shape.Parent; a++ {
			l.frequencies[rule.Parent][a] += sumOf(counts[a*row:][:row])
		}
	}
	for r := range l.Rules {
		l.estimateRule(r)
	}
	l.estimateWords()
}

func addTo(sums, values []float32, scale float32) {
	sums = sums[:len(values)]
	for i, value := range values {
		sums[i] += scale * value
	}
}

func normalise(values []float32) {
	if sum := sumOf(values); sum > 0 {
		for i := range values {
			values[i] /= sum
		}
	}
}

// estimateRule smooths a rule in two ways, each the more the rarer the rule is.
// Its children's substates move towards being independent of the parent's and of
// each other, and then each parent substate moves towards the mean of them all.
// As rules move by different amounts, a substate's sum to 1 only roughly.
func (l *learner) estimateRule(r int) {
	counts, shape := l.counts.Tensor(r)
	weights, _ := l.model.Tensor(r)
	rule, total, row := l.Rules[r], l.RuleCounts[r], shape.Left*shape.Stride
	toIndependent := 1 / (1 + total)
	toMean := ruleSmoothing + 0.9*toIndependent

	// The E-step is over, so the batch's tensor is free.
	scratch, _ := l.batch.Tensor(r)
	mean := scratch[:row]
	clear(mean)
	for a := range shape.Parent {
		addTo(mean, counts[a*row:][:row], 1)
	}
	left, right := make([]float32, shape.Left), make([]float32, shape.Stride)
	for b := range left {
		left[b] = sumOf(mean[b*shape.Stride:][:shape.Stride])
		addTo(right, mean[b*shape.Stride:][:shape.Stride], 1)
	}
	if rule.Left != search.None {
		addTo(left, l.frequencies[rule.Left], 1/sumOf(l.frequencies[rule.Left]))
	}
	addTo(right, l.frequencies[rule.Right], 1/sumOf(l.frequencies[rule.Right]))
	normalise(left)
	normalise(right)

	parents := l.frequencies[rule.Parent]
	meanScale := toMean / sumOf(parents)
	for a, frequency := range parents {
		from, to := counts[a*row:][:row], weights[a*row:][:row]
		own := (1 - toMean) * (1 - toIndependent) / frequency
		fromMean := meanScale * (1 - toIndependent)
		independent := toIndependent * ((1-toMean)*sumOf(from)/frequency + meanScale*total)
		for b, leftShare := range left {
			at := b * shape.Stride
			from, to, mean := from[at:][:len(right)], to[at:][:len(right)], mean[at:][:len(right)]
			share := independent * leftShare
			for c, rightShare := range right {
				weight := own*from[c] + fromMean*mean[c] + share*rightShare
				if weight < minWeight {
					weight = 0
				}
				to[c] = weight
			}
		}
	}
}

// estimateWords smooths each entry towards its parent.
func (l *learner) estimateWords() {
	entries, model := l.lexicon.Entries, l.model
	copy(model.Words, l.counts.Words)
	for e := len(entries) - 1; e >= len(l.Tags); e-- {
		counts := model.Entry(int32(e))
		addTo(model.Entry(entries[e].Parent), counts, min(1, maxEntryShare/(sumOf(counts)+1e-6)))
	}
	for e, entry := range entries {
		shares := model.Entry(int32(e))
		if entry.Parent == pcfg.NoParent {
			addTo(shares, l.frequencies[entry.Tag], parentCount/sumOf(l.frequencies[entry.Tag]))
		} else {
			addTo(shares, model.Entry(entry.Parent), parentCount)
		}
		normalise(shares)
	}
	totals := make([]float32, len(l.Tags))
	for tag := range totals {
		totals[tag] = sumOf(l.frequencies[tag])
	}
	for e, entry := range entries {
		weights, largest := model.Entry(int32(e)), float32(0)
		for x, frequency := range l.frequencies[entry.Tag] {
			weights[x] = (1-wordSmoothing)*weights[x]*totals[entry.Tag]/frequency + wordSmoothing
			largest = max(largest, weights[x])
		}
		for x := range weights {
			weights[x] /= largest
		}
	}
}
