package train

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/text"
	"github.com/arcstream/arcstream/model/internal/train/neural"
)

// breakSizes cost a quarter of the parser's network.
var breakSizes = nn.Sizes{Embedding: 64, Units: 32, Depth: 1, ClassHidden: 96}

const (
	maxBreakKeys     = 30_000
	breakWordDropout = 0.05
	// An example is a run of up to so many sentences, and an epoch has one for every sentencesPerRun.
	maxRunSentences = 4
	sentencesPerRun = 2
	// labelledRunRate is the share of the runs that are model-labelled. It is far lower than the
	// parser's: a teacher's breaks are hardly better than ours, and add only its text's habits.
	labelledRunRate = 0.3
	// maxBreakEpochs is enough for so simple a task.
	maxBreakEpochs = 16

	// The shares of the runs that go on past the end of their paragraph, as in text
	// that has lost its layout; that have no capitals; and that have no full stops.
	pastParagraphRate = 0.15
	noCapitalsRate    = 0.06
	noStopsRate       = 0.05
)

// run says which sentences of a corpus an example is made of, and how they are changed.
type run struct {
	corpus              *Corpus
	first, end          int
	noCapitals, noStops bool
}

// paragraphRun goes from a sentence to the end of its paragraph, or to a limit.
func paragraphRun(c *Corpus, first, most int, pastParagraph bool) run {
	end := first + 1
	for end < min(first+most, len(c.sentences)) && (pastParagraph || !c.sentences[end].startsParagraph) {
		end++
	}
	return run{corpus: c, first: first, end: end}
}

// fill overwrites an example.
func (r run) fill(dst *neural.Example) {
	var hasher features.Encoder
	var hashed []features.Word
	dst.Input.Reset()
	dst.Classes = dst.Classes[:0]
	for sentence := r.first; sentence < r.end; sentence++ {
		words := r.corpus.stored(sentence)
		if last := len(words) - 1; r.noStops && last > 0 && r.corpus.entries[words[last].entry].form == "." {
			words = slices.Clone(words[:last])
			words[last-1].spaceAfter = true
		}
		for _, w := range words {
			form := r.corpus.entries[w.entry].form
			if r.noCapitals {
				form = strings.ToLower(form)
			}
			hashed = hasher.Encode(hashed[:0], []document.Word{{Form: form}})
			dst.Input.Keys = features.AppendBreakInputs(dst.Input.Keys, &hashed[0], w.spaceAfter)
			dst.Input.Ends = append(dst.Input.Ends, len(dst.Input.Keys))
			dst.Classes = append(dst.Classes, text.SentenceGoesOn)
		}
		dst.Classes[len(dst.Classes)-1] = text.SentenceEnds
	}
}

// breakEpochs follows the pruner's where those are few, as in a trial run.
func (t *trainer) breakEpochs() int { return min(t.PrunerEpochs, maxBreakEpochs) }

// trainBreaks learns where sentences end.
func (t *trainer) trainBreaks(ctx context.Context) (text.BreakModel, error) {
	counts := t.countKeys(func(keys []uint32, _, untagged *features.Word) []uint32 {
		return features.AppendBreakInputs(features.AppendBreakInputs(keys, untagged, true), untagged, false)
	})
	var found []int // the model-labelled sentences whose breaks were found in running text
	for i, s := range t.Labelled.sentences {
		if s.hasText {
			found = append(found, i)
		}
	}
	m, dev := text.BreakModel{Sizes: breakSizes}, newCorpus(t.devSentences)
	err := neural.Train(neural.Config{
		Sizes:      breakSizes,
		Keys:       counts.commonest(maxBreakKeys),
		ClassParts: make([][]int, text.BreakClasses),
		Sentences:  (len(t.train) + sentencesPerRun - 1) / sentencesPerRun,
		Epochs:     t.breakEpochs(),
		Dropout:    dropoutFor(t.words),
		Seed:       t.Seed,
		Example: func(dst *neural.Example, _ int, rng *rand.Rand) {
			corpus, first := t.gold, rng.IntN(len(t.train))
			if len(found) > 0 && rng.Float64() < labelledRunRate {
				corpus, first = t.Labelled, found[rng.IntN(len(found))]
			}
			r := paragraphRun(corpus, first, maxRunSentences, rng.Float64() < pastParagraphRate)
			r.noCapitals, r.noStops = rng.Float64() < noCapitalsRate, rng.Float64() < noStopsRate
			r.fill(dst)
			counts.dropWords(&dst.Input, breakWordDropout, rng, nil)
		},
		AfterEpoch: func(epoch int, net *nn.Network) error {
			m.Network = net
			t.progress.Step("sentences", epoch, t.breakEpochs(), breakF1(net, dev))
			return ctx.Err()
		},
	})
	return m, err
}

// breakF1 is the F-measure of whole sentences, given gold words and paragraphs.
func breakF1(net *nn.Network, dev *Corpus) float64 {
	encoder, scorer := net.Encoder.NewRunner(), net.Classes.NewScorer()
	var x neural.Example
	right, found := 0, 0
	for first := 0; first < len(dev.sentences); {
		r := paragraphRun(dev, first, len(dev.sentences), false)
		first = r.end
		r.fill(&x)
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
