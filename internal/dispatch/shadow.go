package dispatch

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/evaluate/diff"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

// sampleWords is where a batch stops giving sentences to a shadow. It bounds the
// copying, which is all that the stream pays.
const sampleWords = 1024

// shadow compares a second decoder with a route's own. It has one sample at a
// time, and a record that finds it busy is skipped: the stream never waits.
type shadow struct {
	live, decoder *decoder
	percent       float64
	// layers are those that the route's outputs have beside the trees.
	layers []string

	busy    atomic.Bool
	skipped atomic.Int64

	mutex  sync.Mutex
	totals status.Shadow
	// differences is what "arcstream diff" would say of all the samples so far.
	differences diff.Report
}

func (s *shadow) comparesAs(other *shadow) bool {
	return s.live == other.live && s.decoder == other.decoder && s.percent == other.percent &&
		slices.Equal(s.layers, other.layers)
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
	if s.words >= sampleWords || analysis.Unannotated {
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
	end := 0
	for _, sentence := range analysis.Segmentation.Sentences {
		if s.words >= sampleWords {
			break
		}
		s.words += len(sentence.Words)
		live = append(live, copyOf(sentence))
		live[len(live)-1].Analysis = sentence.Analysis
		// Its offsets count in the source, which may have markup that the passage has not.
		end += max(strings.Index(raw.Text[end:], sentence.Text()), 0) + len(sentence.Text())
	}
	passage := raw.Passage
	passage.Text = strings.Clone(passage.Text[:min(end, len(passage.Text))])
	s.read = append(s.read, &document.RawText{Passage: passage, LanguageIsDefault: raw.LanguageIsDefault})
	s.live = append(s.live, live)
	return len(live)
}

func copyOf(sentence *conll.Sentence) *conll.Sentence {
	return &conll.Sentence{
		Words: slices.Clone(sentence.Words), MultiwordTokens: sentence.MultiwordTokens,
		Language: sentence.Language, LanguageIsDefault: sentence.LanguageIsDefault,
	}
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
	var live, own []*diff.Annotation
	failed := 0
	for i, trees := range s.parse(d.life, sample.read) {
		a, errA := s.annotate(sample.live[i])
		b, errB := s.annotate(trees)
		if len(trees) == 0 || errA != nil || errB != nil {
			failed += len(sample.live[i])
			continue
		}
		live, own = append(live, a), append(own, b)
	}

	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i := range live {
		if s.differences.Compare(diff.Only(live[i]), diff.Only(own[i])) != nil {
			failed += len(live[i].Sentences)
		}
	}
	s.totals.Failed += int64(failed)
}

// annotate gives a paragraph's sentences the layers that the outputs would have. It is
// taken for a document of its own, since the sample does not have what came before it.
func (s *shadow) annotate(sentences []*conll.Sentence) (*diff.Annotation, error) {
	bare := make([]*conll.Sentence, len(sentences)) // so that both sides have the same comments and offsets: none
	for i, sentence := range sentences {
		bare[i] = copyOf(sentence)
		bare[i].Index, bare[i].Analysis = i+1, sentence.Analysis
	}
	if err := pipeline.AddLayers(&document.Document{Sentences: bare}, s.layers...); err != nil {
		return nil, err
	}
	layers := make([]diff.Layer, len(s.layers))
	for i, name := range s.layers {
		layers[i], _ = diff.LayerNamed(name)
	}
	return diff.Of(bare, layers...), nil
}

// comparedLayers lists those of the outputs that package diff knows.
func comparedLayers(writes []pipeline.Output) (names []string) {
	for _, write := range writes {
		for _, name := range write.Layers {
			if _, known := diff.LayerNamed(name); known {
				names = appendOnce(names, name)
			}
		}
	}
	slices.Sort(names)
	return names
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
	// What an error leaves unanswered has failed.
	answers, _, _ := s.decoder.annotate(ctx, tasks, s.decoder.spec.Request)
	for at, answer := range answers {
		if answer[0].Err == nil && !answer[0].Analysis.Unannotated {
			trees[places[at]] = treesOf(read[places[at]], answer[0].Analysis)
		}
	}
	return trees
}

func (s *shadow) status() *status.Shadow {
	s.mutex.Lock()
	report, counts := s.totals, s.differences.Counts
	report.Sentences, report.Words = int64(counts(diff.Sentences).A), int64(counts(diff.Words).A)
	report.SameHeads, report.SameLabels = int64(counts(diff.Heads).Same), int64(counts(diff.Arcs).Same)
	layers, _ := s.differences.Layers(0)
	s.mutex.Unlock()
	for _, l := range layers {
		layer := status.ShadowLayer{Layer: l.Layer, Live: l.A, Shadow: l.B, Same: l.Same, Differences: l.Differences}
		report.Layers = append(report.Layers, layer)
	}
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
