package pcfg

import (
	"slices"

	search "github.com/arcstream/arcstream/decoders/phrase"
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
)

// maximise is the M-step: it sets the model from the counts, with smoothing.
func (l *learner) maximise() {
	l.frequencies = l.frequencies[:0]
	for _, substates := range l.counts.Substates() {
		l.frequencies = append(l.frequencies, slices.Repeat([]float32{1e-6}, substates))
	}
	for e, entry := range l.lexicon.entries {
		addTo(l.frequencies[entry.tag], l.counts.entry(int32(e)), 1)
	}
	for r, rule := range l.rules {
		counts, shape := l.counts.tensor(r)
		for a, row := 0, shape.Left*shape.Stride; a < shape.Parent; a++ {
			l.frequencies[rule.Parent][a] += sumOf(counts[a*row:][:row])
		}
	}
	for r := range l.rules {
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
	counts, shape := l.counts.tensor(r)
	weights, _ := l.model.tensor(r)
	rule, total, row := l.rules[r], l.corpus.counts[r], shape.Left*shape.Stride
	toIndependent := 1 / (1 + total)
	toMean := ruleSmoothing + 0.9*toIndependent

	// The E-step is over, so the batch's tensor is free.
	scratch, _ := l.batch.tensor(r)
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
			from, to, mean, share := from[at:][:len(right)], to[at:][:len(right)], mean[at:][:len(right)], independent*leftShare
			for c, rightShare := range right {
				weight := own*from[c] + fromMean*mean[c] + share*rightShare
				if weight < 1e-15 {
					weight = 0
				}
				to[c] = weight
			}
		}
	}
}

// estimateWords smooths each entry towards its parent.
func (l *learner) estimateWords() {
	entries, model := l.lexicon.entries, l.model
	copy(model.words, l.counts.words)
	for e := len(entries) - 1; e >= len(l.tags); e-- {
		counts := model.entry(int32(e))
		addTo(model.entry(entries[e].parent), counts, min(1, maxEntryShare/(sumOf(counts)+1e-6)))
	}
	for e, entry := range entries {
		shares := model.entry(int32(e))
		if entry.parent < 0 {
			addTo(shares, l.frequencies[entry.tag], parentCount/sumOf(l.frequencies[entry.tag]))
		} else {
			addTo(shares, model.entry(entry.parent), parentCount)
		}
		normalise(shares)
	}
	totals := make([]float32, len(l.tags))
	for tag := range totals {
		totals[tag] = sumOf(l.frequencies[tag])
	}
	for e, entry := range entries {
		weights, largest := model.entry(int32(e)), float32(0)
		for x, frequency := range l.frequencies[entry.tag] {
			weights[x] = (1-wordSmoothing)*weights[x]*totals[entry.tag]/frequency + wordSmoothing
			largest = max(largest, weights[x])
		}
		for x := range weights {
			weights[x] /= largest
		}
	}
}
