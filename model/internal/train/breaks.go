package train

import (
	"context"
	"math/rand/v2"
	"strings"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/text"
	"github.com/arcstream/arcstream/model/internal/train/neural"
)

// breakSizes cost a quarter of the parser's network.
var breakSizes = nn.Sizes{Embedding: 64, Units: 32, Depth: 1, ClassHidden: 96}

const (
	maxBreakKeys      = 26_000
	keysPerBreakKey   = 4 // so that a smaller vocabulary shrinks this network too
	breakWordDropout  = 0.05
	hintedWordDropout = 0.1
	// An example is a run of up to so many sentences, and an epoch has one for every sentencesPerRun.
	maxRunSentences = 4
	sentencesPerRun = 2
	// labelledRunRate is the share of the runs that are model-labelled. It is far lower than the
	// parser's: a teacher's breaks are hardly better than ours, and add only its text's habits.
	labelledRunRate = 0.4
	// labelledRunFactor lengthens an epoch where there are such runs.
	labelledRunFactor = 3
	// quoteRunRate is the share that start with a quotation and its speaker, if there are enough of those.
	quoteRunRate = 0.04
	minQuotes    = 200
	// maxBreakEpochs is enough for so simple a task.
	maxBreakEpochs = 16

	// The shares of the runs that go on past the end of their paragraph, as in text
	// that has lost its layout; that have no capitals; and that have no full stops.
	pastParagraphRate = 0.15
	noCapitalsRate    = 0.06
	noStopsRate       = 0.05
)

// run says which sentences of a corpus an example is made of.
type run struct {
	corpus     *Corpus
	first, end int
}

// paragraphRun goes from a sentence to the end of its paragraph, or to a limit.
func paragraphRun(c *Corpus, first, most int, pastParagraph bool) run {
	end := first + 1
	for end < min(first+most, len(c.sentences)) && (pastParagraph || !c.sentences[end].startsParagraph) {
		end++
	}
	return run{corpus: c, first: first, end: end}
}

func (r run) sentences() (sentences [][]spacedWord) {
	for number := r.first; number < r.end; number++ {
		sentences = append(sentences, r.corpus.spacedWords(number))
	}
	return sentences
}

// fillBreaks overwrites an example, and returns the hints of its words.
func fillBreaks(dst *neural.Example, tokens *text.TokenModel, sentences [][]spacedWord) []text.Hint {
	input := tokens.NewBreakInput()
	input.Input, dst.Classes = dst.Input, dst.Classes[:0]
	input.Reset()
	for _, words := range sentences {
		for i, w := range words {
			following := ""
			if !w.spaceAfter {
				following = "A" // for the next sentence, of which it matters only that it starts with no dot
			}
			if !w.spaceAfter && i+1 < len(words) {
				following = words[i+1].form
			}
			for position := input.Add(w.form, following); len(dst.Classes) <= position; {
				dst.Classes = append(dst.Classes, text.SentenceGoesOn)
			}
		}
		dst.Classes[len(dst.Classes)-1] = text.SentenceEnds
	}
	dst.Input = input.Input
	return input.Hints
}

// breakSampler draws the network's examples.
type breakSampler struct {
	*breakRewriter
	gold, labelled *Corpus
	// found lists the model-labelled sentences whose breaks were found in running text.
	found []int
}

func newBreakSampler(gold, labelled *Corpus) *breakSampler {
	s := &breakSampler{breakRewriter: newBreakRewriter(gold, labelled), gold: gold, labelled: labelled}
	for i, sentence := range labelled.sentences {
		if sentence.hasText {
			s.found = append(s.found, i)
		}
	}
	return s
}

func (s *breakSampler) drawRun(rng *rand.Rand) run {
	first := sentenceOf{s.gold, rng.IntN(len(s.gold.sentences))}
	switch draw := rng.Float64(); {
	case draw < labelledRunRate && len(s.found) > 0:
		first = sentenceOf{s.labelled, s.found[rng.IntN(len(s.found))]}
	case draw > 1-quoteRunRate && len(s.quotes) >= minQuotes:
		first = s.quotes[rng.IntN(len(s.quotes))]
	}
	return paragraphRun(first.corpus, first.number, maxRunSentences, rng.Float64() < pastParagraphRate)
}

// draw returns a run's sentences, perhaps rewritten.
func (s *breakSampler) draw(rng *rand.Rand) (sentences [][]spacedWord) {
	r := s.drawRun(rng)
	noCapitals, noStops := rng.Float64() < noCapitalsRate, rng.Float64() < noStopsRate
	written := r.sentences()
	for i, words := range written {
		var next spacedWord
		if i+1 < len(written) {
			next = written[i+1][0]
		}
		words = s.rewrite(words, next, rng)
		if last := len(words) - 1; noStops && last > 0 && words[last].form == "." {
			words = words[:last]
			words[last-1].spaceAfter = true
		}
		for j := 0; noCapitals && j < len(words); j++ {
			words[j].form = strings.ToLower(words[j].form)
		}
		if i > 0 && r.corpus == s.labelled && s.isSpeaker(r.corpus, r.first+i) {
			sentences[len(sentences)-1] = append(sentences[len(sentences)-1], words...)
		} else {
			sentences = append(sentences, words)
		}
	}
	return sentences
}

// breakEpochs follows the pruner's where those are few, as in a trial run.
func (t *trainer) breakEpochs() int {
	if t.Start != nil { // The pruner's are few because it has learned already, which this network has not.
		return min(2*t.PrunerEpochs, maxBreakEpochs)
	}
	return min(t.PrunerEpochs, maxBreakEpochs)
}

// breakKeys counts the keys of the words, and lists all that get a vector.
func (t *trainer) breakKeys() (keyCounts, []uint32) {
	counts := t.countKeys(func(keys []uint32, _, untagged *features.Word) []uint32 {
		return features.AppendBreakInputs(features.AppendBreakInputs(keys, untagged, true), untagged, false)
	})
	return counts, append(counts.commonest(min(maxBreakKeys, t.Vocabulary/keysPerBreakKey)), text.HintKeys()...)
}

// trainBreaks learns where sentences end.
func (t *trainer) trainBreaks(ctx context.Context, tokens *text.TokenModel) (text.BreakModel, error) {
	counts, keys := t.breakKeys()
	sampler := newBreakSampler(t.gold, t.Labelled)
	runs := (len(t.train) + sentencesPerRun - 1) / sentencesPerRun
	if len(sampler.found) > 0 {
		runs *= labelledRunFactor
	}
	m, dev := text.BreakModel{Sizes: breakSizes}, newCorpus(t.devSentences)
	err := neural.Train(neural.Config{
		Sizes:      breakSizes,
		Keys:       keys,
		ClassParts: make([][]int, text.BreakClasses),
		Sentences:  runs,
		Epochs:     t.breakEpochs(),
		Dropout:    dropoutFor(t.words),
		Seed:       t.Seed,
		Example: func(dst *neural.Example, _ int, rng *rand.Rand) {
			hints := fillBreaks(dst, tokens, sampler.draw(rng))
			counts.dropWords(&dst.Input, breakWordDropout, rng, nil)
			hideHinted(&dst.Input, hints, rng)
		},
		AfterEpoch: func(epoch int, net *nn.Network) error {
			m.Network = net
			t.progress.Step("sentences", epoch, t.breakEpochs(), breakF1(net, tokens, dev))
			return ctx.Err()
		},
	})
	return m, err
}

// hideHinted hides some of the words that have a hint, so that the network learns to go by that for a new one.
func hideHinted(input *nn.Input, hints []text.Hint, rng *rand.Rand) {
	start := 0
	for word, end := range input.Ends {
		if hints[word] != (text.Hint{}) && rng.Float64() < hintedWordDropout {
			clear(input.Keys[start : start+features.BreakSpellingInputs])
		}
		start = end
	}
}

// breakF1 is the F-measure of whole sentences, given gold words and paragraphs.
func breakF1(net *nn.Network, tokens *text.TokenModel, dev *Corpus) float64 {
	encoder, scorer := net.Encoder.NewRunner(), net.Classes.NewScorer()
	var x neural.Example
	right, found := 0, 0
	for first := 0; first < len(dev.sentences); {
		r := paragraphRun(dev, first, len(dev.sentences), false)
		first = r.end
		fillBreaks(&x, tokens, r.sentences())
		scorer.Read(encoder.Run(&x.Input))
		agrees := true // since the start of the sentence that was found
		for word, class := range x.Classes {
			scores := scorer.Scores(word)
			ends := scores[text.SentenceEnds] > scores[text.SentenceGoesOn] || word+1 == len(x.Classes)
			if ends {
				found++
			}
			if ends && class == text.SentenceEnds {
				if agrees {
					right++
				}
				agrees = true
			} else if ends || class == text.SentenceEnds {
				agrees = false
			}
		}
	}
	return 100 * float64(2*right) / float64(found+len(dev.sentences))
}
