package dispatch

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
)

// sampleWords is where a batch stops giving sentences to a shadow. It bounds the
// copying, which is all that the stream pays.
const sampleWords = 1024

// shadow compares a second decoder with a route's own. It has one sample at a
// time, and a record that finds it busy is skipped: the stream never waits.
type shadow struct {
	live, decoder *decoder
	percent       float64

	busy    atomic.Bool
	skipped atomic.Int64

	mutex  sync.Mutex
	totals status.Shadow
}

// sample holds copies of sentences and passages, each beside what the live decoder made of it.
type sample struct {
	shadow *shadow
	read   []document.Unit
	live   [][]*conll.Sentence
	words  int
}

// add copies a sentence, or as much of a passage as there is room for. It returns
// the number of sentences that it took.
func (s *sample) add(read document.Unit, analysis *conll.Analysis) int {
	if s.words >= sampleWords {
		return 0
	}
	raw, isRaw := read.(*document.RawText)
	if !isRaw {
		s.words += read.EstimateWords()
		s.read = append(s.read, copyOf(read.(*document.Sentence)))
		s.live = append(s.live, treesOf(read, analysis))
		return 1
	}
	// The shadow segments the text for itself, so its tokenizer is compared too.
	var live []*conll.Sentence
	end := raw.Offset
	for _, sentence := range analysis.Segmentation.Sentences {
		if s.words >= sampleWords {
			break
		}
		s.words += len(sentence.Words)
		live = append(live, copyOf(sentence))
		end = sentence.Origin.Start + utf8.RuneCountInString(sentence.Origin.Text)
	}
	passage := raw.Passage
	passage.Text = strings.Clone(leadingRunes(passage.Text, end-raw.Offset))
	s.read = append(s.read, &document.RawText{Passage: passage})
	s.live = append(s.live, live)
	return len(live)
}

func leadingRunes(text string, count int) string {
	for at := range text {
		if count == 0 {
			return text[:at]
		}
		count--
	}
	return text
}

func copyOf(sentence *conll.Sentence) *conll.Sentence {
	return &conll.Sentence{Words: slices.Clone(sentence.Words), MultiwordTokens: sentence.MultiwordTokens}
}

// treesOf returns the parsed sentences that an analysis stands for, and changes nothing.
func treesOf(read document.Unit, analysis *conll.Analysis) []*conll.Sentence {
	sentence, isSentence := read.(*document.Sentence)
	if !isSentence {
		return analysis.Segmentation.Sentences
	}
	parsed := copyOf(sentence)
	parsed.Apply(analysis)
	return []*conll.Sentence{parsed}
}

// sampler gathers the samples of one batch.
type sampler []*sample

func (s *sampler) offer(shadow *shadow, record *Input, analyses []*conll.Analysis) {
	// Mixed once more, so that the sample is unrelated to a canary's share.
	if !inShare(mix(positionHash(record)), shadow.percent) {
		return
	}
	laterChunks := max(record.Whole.Sentences-len(analyses), 0)
	shadow.skipped.Add(int64(laterChunks))
	at := slices.IndexFunc(*s, func(sample *sample) bool { return sample.shadow == shadow })
	if at < 0 {
		if !shadow.busy.CompareAndSwap(false, true) {
			shadow.skipped.Add(int64(countSentences(analyses...)))
			return
		}
		at, *s = len(*s), append(*s, &sample{shadow: shadow})
	}
	sample := (*s)[at]
	skipped := 0
	for i, unit := range record.Units {
		skipped += countSentences(analyses[i]) - sample.add(unit, analyses[i])
	}
	shadow.skipped.Add(int64(skipped))
}

func (d *Dispatcher) runShadows(samples sampler) {
	if len(samples) == 0 {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, sample := range samples {
		if d.life.Err() == nil {
			d.background.Go(func() { d.compare(sample) })
		}
	}
}

func (d *Dispatcher) compare(sample *sample) {
	s := sample.shadow
	defer s.busy.Store(false)
	// The trees are compared as eval does, which aligns words that were tokenized differently.
	var totals status.Shadow
	for i, trees := range s.parse(d.life, sample.read) {
		live := sample.live[i]
		scores, err := conll.Evaluate(live, trees, conll.EvalOptions{FullLabels: true})
		if err != nil {
			totals.Failed += int64(len(live))
			continue
		}
		totals.Sentences += int64(len(live))
		totals.Words += int64(scores.Words.Gold)
		totals.SameHeads += int64(scores.UAS.Correct)
		totals.SameLabels += int64(scores.LAS.Correct)
	}

	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.totals.Failed += totals.Failed
	s.totals.Sentences += totals.Sentences
	s.totals.Words += totals.Words
	s.totals.SameHeads += totals.SameHeads
	s.totals.SameLabels += totals.SameLabels
}

// parse returns the shadow's trees for each sentence or passage, and none where it failed.
func (s *shadow) parse(ctx context.Context, read []document.Unit) [][]*conll.Sentence {
	var tasks []*task
	var places []int
	for i := range read {
		n := needsOf(read[i : i+1])
		if s.decoder.refuses(n) {
			continue
		}
		t := &task{}
		t.begin(s.decoder, n, s.decoder.spec.Request.Retag, read[i:i+1])
		tasks, places = append(tasks, t), append(places, i)
	}
	trees := make([][]*conll.Sentence, len(read))
	answers, _, _ := s.decoder.annotate(ctx, tasks) // What an error leaves unanswered has failed.
	for at, answer := range answers {
		if answer[0].Err == nil {
			trees[places[at]] = treesOf(read[places[at]], answer[0].Analysis)
		}
	}
	return trees
}

func (s *shadow) status() *status.Shadow {
	s.mutex.Lock()
	report := s.totals
	s.mutex.Unlock()
	report.Decoder, report.Skipped = s.decoder.name, s.skipped.Load()
	report.HeadAgreement = ratio(report.SameHeads, float64(report.Words))
	report.LabelAgreement = ratio(report.SameLabels, float64(report.Words))
	report.WordsPerSecond, report.LiveWordsPerSecond = s.decoder.speed(), s.live.speed()
	return &report
}

// speed prefers CPU time, since a shadow's wall time is spent giving way.
func (d *decoder) speed() float64 {
	spent := cmp.Or(d.plugin.Status().CPUTime, time.Duration(d.waited.Load()))
	return ratio(d.words.Load(), spent.Seconds())
}

func ratio(count int64, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return float64(count) / whole
}
