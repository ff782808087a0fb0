package dispatch

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/plugins/host"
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

// sample holds copies of sentences, each beside the live decoder's tree.
type sample struct {
	shadow    *shadow
	sentences []*conll.Sentence
	trees     []conll.ScoredTree
	words     int
}

// sampler gathers the samples of one batch.
type sampler []*sample

func (s *sampler) offer(shadow *shadow, record *Record, analyses []*conll.Analysis) {
	// Mixed once more, so that the sample is unrelated to a canary's share.
	if !inShare(mix(positionHash(record)), shadow.percent) {
		return
	}
	laterPieces := max(record.Whole.Sentences-len(analyses), 0)
	shadow.skipped.Add(int64(laterPieces))
	at := slices.IndexFunc(*s, func(sample *sample) bool { return sample.shadow == shadow })
	if at < 0 {
		if !shadow.busy.CompareAndSwap(false, true) {
			shadow.skipped.Add(int64(len(analyses)))
			return
		}
		at, *s = len(*s), append(*s, &sample{shadow: shadow})
	}
	sample := (*s)[at]
	for i, sentence := range record.Sentences {
		if sample.words >= sampleWords {
			shadow.skipped.Add(int64(len(analyses) - i))
			return
		}
		sample.words += len(sentence.Words)
		sample.sentences = append(sample.sentences, &conll.Sentence{Words: slices.Clone(sentence.Words)})
		sample.trees = append(sample.trees, conll.ScoredTree{Heads: analyses[i].Heads, Labels: analyses[i].Labels})
	}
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
	records := make([]*host.Record, len(sample.sentences))
	for i := range records {
		records[i] = &host.Record{Sentences: sample.sentences[i : i+1]}
	}
	answers, _, err := s.decoder.parse(d.life, records...)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i, live := range sample.trees {
		if err != nil || answers[i].Err != nil {
			s.totals.Failed++
			continue
		}
		s.totals.Sentences++
		s.totals.Words += int64(len(live.Heads))
		for j, head := range answers[i].Analysis.Heads {
			if head == live.Heads[j] {
				s.totals.SameHeads++
				if answers[i].Analysis.Labels[j] == live.Labels[j] {
					s.totals.SameLabels++
				}
			}
		}
	}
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
