// Package entities trains the recogniser of package entity.
package entities

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/train/neural"
)

// DefaultSizes are those of the parser's network. One level takes half the time, and loses a point of F1 on news.
var DefaultSizes = nn.Sizes{Embedding: 64, Units: 64, Depth: 2, ClassHidden: 96}

const (
	// defaultVocabulary bounds the vectors to 4 MB of a model's file.
	defaultVocabulary = 60_000
	// minKeyCount is how often an input key must occur to get a vector.
	minKeyCount = 2

	// A word is hidden from the network at wordDropout, and more often if it is rare: half
	// of the time at a count of rareCount. It then has only its spelling, its classes and
	// its context to go by, as it has for a new name.
	wordDropout = 0.05
	rareCount   = 3
	// classDropout is the share of the hidden words whose classes are hidden too.
	classDropout = 0.25
)

// Config says what to train.
type Config struct {
	Sizes nn.Sizes
	Words entity.WordClasses
	// Vocabulary bounds the input keys that get a vector. 0 stands for the default.
	Vocabulary int
	// Epochs is chosen by the corpus's size if it is 0.
	Epochs int
	Seed   uint64
	// AfterEpoch is given the F1 on the dev data, in percent, or 0 if there is none.
	AfterEpoch func(epoch, epochs int, score float64)
}

type trainer struct {
	corpus *Corpus
	model  entity.Model
	names  mentions
	// counts says how many words have each input key.
	counts map[uint32]int
	// hashers holds *features.Encoder, since examples are made on several goroutines.
	hashers sync.Pool
}

// Train learns from a corpus that has entities. dev may be empty.
func Train(ctx context.Context, train, dev *Corpus, config Config) (*entity.Model, error) {
	t := &trainer{corpus: train, names: namesOf(train)}
	t.hashers.New = func() any { return new(features.Encoder) }
	t.model = entity.Model{Types: train.Types(), Sizes: config.Sizes, Words: config.Words}
	if err := entity.CheckTypes(t.model.Types); err != nil {
		return nil, err
	}
	t.countKeys()
	epochs := cmp.Or(config.Epochs, epochsFor(train.words))
	err := neural.Train(neural.Config{
		Sizes:      config.Sizes,
		Keys:       t.commonestKeys(cmp.Or(config.Vocabulary, defaultVocabulary)),
		ClassParts: classParts(len(t.model.Types)),
		Sentences:  len(train.sentences),
		Epochs:     epochs,
		Dropout:    dropoutFor(train.words),
		Seed:       config.Seed,
		Example:    t.fillExample,
		AfterEpoch: func(epoch int, net *nn.Network) error {
			t.model.Network = net
			config.AfterEpoch(epoch, epochs, f1(&t.model, dev))
			return ctx.Err()
		},
	})
	return &t.model, err
}

// epochsFor lets the network see about the same number of words, whatever the corpus.
func epochsFor(words int) int {
	const wordsToSee, fewest, most = 6_000_000, 8, 100
	return min(max(wordsToSee/words, fewest), most)
}

// dropoutFor is higher for a smaller corpus, which the network would sooner learn by heart.
func dropoutFor(words int) float64 {
	const (
		referenceWords, referenceDropout = 2_000_000, 0.15
		perDoubling                      = 0.04
		least, most                      = 0.1, 0.35
	)
	return min(max(referenceDropout-perDoubling*math.Log2(float64(words)/referenceWords), least), most)
}

// classParts lets the classes of one type, and those of one part, share weights.
func classParts(types int) [][]int {
	parts := make([][]int, entity.Classes(types))
	for entityType := range types {
		for part := range entity.Parts {
			parts[entity.Class(entityType, part)] = []int{int(part), int(entity.Parts) + entityType}
		}
	}
	return parts
}

func (t *trainer) countKeys() {
	var hasher features.Encoder
	t.counts = map[uint32]int{}
	for i, form := range t.corpus.forms {
		word := &hasher.Encode(nil, []document.Word{{Form: form}})[0]
		for _, key := range features.AppendEntityInputs(nil, word, t.model.Words.Get(word.Form)) {
			t.counts[key] += t.corpus.counts[i]
		}
	}
}

func (t *trainer) commonestKeys(most int) []uint32 {
	keys := slices.SortedFunc(maps.Keys(t.counts), func(a, b uint32) int {
		return cmp.Or(t.counts[b]-t.counts[a], cmp.Compare(a, b))
	})
	keys = slices.DeleteFunc(keys, func(key uint32) bool { return t.counts[key] < minKeyCount })
	return keys[:min(len(keys), most)]
}

func (t *trainer) fillExample(dst *neural.Example, number int, rng *rand.Rand) {
	words, entities := t.vary(t.corpus.sentences[number], rng)
	hasher := t.hashers.Get().(*features.Encoder)
	defer t.hashers.Put(hasher)
	dst.Input.Reset()
	for _, word := range hasher.Encode(make([]features.Word, 0, len(words)), words) {
		start, classes := len(dst.Input.Keys), t.model.Words.Get(word.Form)
		keys := features.AppendEntityInputs(dst.Input.Keys, &word, classes)
		if rng.Float64() < wordDropout+rareCount/float64(rareCount+t.counts[keys[start]]) {
			if rng.Float64() < classDropout {
				keys = features.AppendEntityInputs(keys[:start], &word, nil)
			}
			clear(keys[start : start+features.LexicalInputs])
		}
		dst.Input.Keys, dst.Input.Ends = keys, append(dst.Input.Ends, len(keys))
	}

	dst.Classes = append(dst.Classes[:0], make([]int, len(words))...)
	for _, span := range entities {
		entityType, classes := slices.Index(t.model.Types, span.Type), dst.Classes[span.First-1:span.Last]
		for i := range classes {
			classes[i] = entity.Class(entityType, entity.Inside)
		}
		classes[0], classes[len(classes)-1] = entity.Class(entityType,
			entity.Begin), entity.Class(entityType, entity.End)
		if len(classes) == 1 {
			classes[0] = entity.Class(entityType, entity.Single)
		}
	}
}

// f1 is the F-measure of whole entities with their types, in percent.
func f1(m *entity.Model, dev *Corpus) float64 {
	recogniser, right, total := m.NewRecogniser(), 0, 0
	for _, s := range dev.sentences {
		found := recogniser.Find(dev.appendWords(nil, s.forms))
		total += len(found) + len(s.entities)
		for _, span := range found {
			if slices.Contains(s.entities, span) {
				right++
			}
		}
	}
	return 100 * float64(2*right) / float64(max(total, 1))
}

// Coverage returns the share of a corpus's distinct forms that have classes.
func (c *Corpus) Coverage(words entity.WordClasses) float64 {
	var hasher features.Encoder
	known := 0
	for _, form := range c.forms {
		if words.Get(hasher.Lemma(form)) != nil {
			known++
		}
	}
	return float64(known) / float64(max(len(c.forms), 1))
}
