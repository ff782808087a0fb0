package model

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/entity"
	"github.com/arcstream/arcstream/model/internal/train/entities"
)

// EntityData holds sentences whose named entities are marked. Its zero value is empty.
type EntityData struct {
	corpus  entities.Corpus
	sources []Source
	// languages counts the sentences of the files whose language is clear.
	languages document.LanguageTally
}

// Add takes the words of a file's sentences, and the entities that they mark with NER in
// MISC, as those of [conll.ReadIOB] do. They need no trees. A word with no mark is in no entity.
func (d *EntityData) Add(file *Treebank) error {
	for _, s := range file.Sentences {
		spans, _ := s.MarkedEntities()
		if err := cmp.Or(checkLength(s), document.CheckEntities(spans, len(s.Words))); err != nil {
			return fmt.Errorf("%s: line %d: %w", file.Name, s.Line, err)
		}
		d.corpus.Add(s.Words, spans)
	}
	d.languages.Add(languageOf(file.Sentences), len(file.Sentences))
	d.sources = append(d.sources, file.source(""))
	return nil
}

// MarksEntities reports whether any sentence has an entity.
func (t *Treebank) MarksEntities() bool {
	return slices.ContainsFunc(t.Sentences, func(s *conll.Sentence) bool {
		spans, _ := s.MarkedEntities()
		return len(spans) > 0
	})
}

// EntityOptions says how to train a recogniser. The zero value has the defaults.
type EntityOptions struct {
	// Base, if set, keeps all but its entities.
	Base *Model
	// WordClasses, if set, lists words, each with six numbers from 0 to 255 that say what
	// other words it is like. Without it, English data borrows the bundled model's list.
	WordClasses io.Reader
	// Embedding, Width and Depth size the network, as in [TrainOptions].
	Embedding, Width, Depth int
	// Vocabulary and Language are as there too.
	Vocabulary int
	Language   string
	// Epochs is the number of passes. 0 chooses it by the data's size.
	Epochs int
	Seed   uint64
	// Credit is stored in the model: who made the data, and its licence.
	Credit   string
	Progress func(Progress)
}

// TrainEntities learns to find the types of entity that the data has. dev may be nil, and serves only
// to report progress. The same data and options give the same model, whatever the number of cores.
func TrainEntities(ctx context.Context, train, dev *EntityData, options EntityOptions) (*Model, error) {
	if train == nil || len(train.corpus.Types()) == 0 {
		return nil, errors.New("the data marks no entity")
	}
	if options.Epochs < 0 {
		return nil, fmt.Errorf("the entities' epochs are %d, and must not be negative", options.Epochs)
	}
	if err := cmp.Or(checkLanguage(options.Language), checkVocabulary(options.Vocabulary)); err != nil {
		return nil, err
	}
	dev = cmp.Or(dev, new(EntityData))
	words, err := options.wordClasses(train)
	if err != nil {
		return nil, err
	}
	sizes := entities.DefaultSizes
	sizes.Embedding = cmp.Or(options.Embedding, sizes.Embedding)
	sizes.Units, sizes.Depth = cmp.Or(options.Width, sizes.Units), cmp.Or(options.Depth, sizes.Depth)
	report := func(epoch, epochs int, score float64) {
		if options.Progress != nil {
			options.Progress(Progress{
				Stage: "entities", Epoch: epoch, Epochs: epochs, Score: score, Done: epoch, Total: epochs,
			})
		}
	}
	trained, err := entities.Train(ctx, &train.corpus, &dev.corpus, entities.Config{
		Sizes: sizes, Words: words, Vocabulary: options.Vocabulary,
		Epochs: options.Epochs, Seed: options.Seed, AfterEpoch: report,
	})
	if err != nil {
		return nil, err
	}

	m := newDraft(options.Base)
	m.Credit = cmp.Or(options.Credit, m.Credit)
	if options.Base == nil {
		m.added.Language = train.languages.Main()
	}
	m.added.Language = cmp.Or(options.Language, m.added.Language)
	m.Data = slices.DeleteFunc(m.Data, func(s Source) bool { return strings.HasPrefix(s.Role, "entities") })
	m.Data = slices.Concat(m.Data, train.sourcesAs("entities"), dev.sourcesAs("entities-dev"))
	if err := trained.Store(m.sections); err != nil {
		return nil, err
	}
	return m.finish()
}

func (d *EntityData) sourcesAs(role string) []Source {
	sources := slices.Clone(d.sources)
	for i := range sources {
		sources[i].Role = role
	}
	return sources
}

// minCoverage is the share of its distinct forms that data must have in the bundled word
// classes, to borrow them. English has about nine tenths, and other languages under half.
const minCoverage = 0.6

func (o *EntityOptions) wordClasses(train *EntityData) (entity.WordClasses, error) {
	if o.WordClasses != nil {
		return readWordClasses(o.WordClasses)
	}
	lender, err := bundledRecogniser()
	if err != nil || train.corpus.Coverage(lender.Words) < minCoverage {
		return nil, err
	}
	return lender.Words, nil
}

// readWordClasses reads a word and its classes from each line.
func readWordClasses(r io.Reader) (entity.WordClasses, error) {
	var hasher features.Encoder
	var forms []uint32
	var classes [][entity.ClassesPerWord]byte
	lines := bufio.NewScanner(r)
	for line := 1; lines.Scan(); line++ {
		cells := strings.Fields(lines.Text())
		if len(cells) == 0 {
			continue
		}
		own, valid := parseClasses(cells[1:])
		if !valid {
			return nil, fmt.Errorf("the word classes: line %d: want a word, and %d numbers from 0 to 255",
				line, entity.ClassesPerWord)
		}
		forms, classes = append(forms, hasher.Lemma(cells[0])), append(classes, own)
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("the word classes: %w", err)
	}
	table := entity.NewWordClasses(len(forms))
	for i, form := range forms {
		table.Add(form, classes[i])
	}
	return table, nil
}

func parseClasses(cells []string) (classes [entity.ClassesPerWord]byte, valid bool) {
	if len(cells) != len(classes) {
		return classes, false
	}
	for i, cell := range cells {
		class, err := strconv.ParseUint(cell, 10, 8)
		if err != nil {
			return classes, false
		}
		classes[i] = byte(class)
	}
	return classes, true
}
