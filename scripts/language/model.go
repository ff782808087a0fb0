package main

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/arcstream/arcstream/internal/language"
)

const (
	// discount is taken off each count, and left to what was not seen (Ney, Essen and Kneser, 1994).
	discount = 0.8
	// alphabet is the number of letters over which a language spreads the chance of one that it has never had.
	alphabet = 2000
	// runWorth weighs the share of a language's distinct words that have a run, against a word's share of its text.
	runWorth = 0.25
)

// model is a language's chance of each word. It backs off to that of the word's letters, each given those before it.
type model struct {
	words  map[string]int
	tokens int
	// runs counts in distinct words, since new words are like the rare ones.
	runs     map[string]int
	contexts map[string]context
}

// context counts the letters after a run, in all and the distinct ones.
type context struct{ all, distinct int }

func newModel(texts []string) *model {
	m := &model{words: map[string]int{}, runs: map[string]int{}, contexts: map[string]context{}}
	var splitter language.Splitter
	for _, text := range texts {
		splitter.Split(text, func(word *language.Word) {
			m.tokens++
			if m.words[string(word.Letters)]++; m.words[string(word.Letters)] == 1 {
				m.countRuns(word.Letters)
			}
		})
	}
	return m
}

func (m *model) countRuns(letters []rune) {
	for end := 2; end <= len(letters); end++ {
		for start := max(end-language.Order, 0); start < end; start++ {
			run, before := string(letters[start:end]), string(letters[start:end-1])
			c := m.contexts[before]
			c.all++
			if m.runs[run]++; m.runs[run] == 1 {
				c.distinct++
			}
			m.contexts[before] = c
		}
	}
}

// letterChance is that of a run's last letter, by interpolated absolute discounting.
func (m *model) letterChance(run []rune) float64 {
	chance := 1.0 / alphabet
	for start := len(run) - 1; start >= 0; start-- {
		c := m.contexts[string(run[start:len(run)-1])]
		if c.all == 0 {
			break
		}
		seen := max(float64(m.runs[string(run[start:])])-discount, 0)
		chance = (seen + discount*float64(c.distinct)*chance) / float64(c.all)
	}
	return chance
}

// wordChance takes the letters with their edges.
func (m *model) wordChance(letters []rune) float64 {
	spelt := 1.0
	for end := 2; end <= len(letters); end++ {
		spelt *= m.letterChance(letters[max(end-language.Order, 0):end])
	}
	seen := max(float64(m.words[string(letters)])-discount, 0)
	return (seen + discount*float64(len(m.words))*spelt) / float64(m.tokens)
}

// entry is a word with its edges, or a run of letters.
type entry struct {
	letters string
	isWord  bool
}

// rowsOf returns those that a table has room for, the most useful first.
func rowsOf(texts map[string][]string) []language.Row {
	var models []*model
	worth := map[entry]float64{}
	for _, code := range language.Codes() {
		m := newModel(texts[code])
		models = append(models, m)
		share := 1.0
		if ownScripts[code] {
			share = ownScriptShare
		}
		for word, count := range m.words {
			worth[entry{word, true}] += share * float64(count-1) / float64(m.tokens)
		}
		for run, count := range m.runs {
			if len([]rune(run)) == 1 { // Every letter is kept, since it shows that its script is known.
				worth[entry{run, false}]++
			}
			worth[entry{run, false}] += share * runWorth * float64(count-1) / float64(len(m.words))
		}
	}
	entries := slices.SortedFunc(maps.Keys(worth), func(a, b entry) int {
		return cmp.Or(cmp.Compare(worth[b], worth[a]), cmp.Compare(a.letters, b.letters), cmp.Compare(a.key(), b.key()))
	})
	const rowBytes = 32
	rows := make([]language.Row, min(len(entries), tableBytes/rowBytes))
	for i := range rows {
		rows[i] = entries[i].row(models)
	}
	return rows
}

// A language that alone uses its script needs next to no rows beside those of its letters.
var ownScripts = map[string]bool{
	"bn": true, "el": true, "he": true, "hi": true, "hy": true, "ka": true, "ko": true, "ta": true, "th": true,
}

const ownScriptShare = 0.02

func (e entry) key() uint32 {
	letters := []rune(e.letters)
	if e.isWord {
		return language.WordKey(letters[1 : len(letters)-1])
	}
	return language.RunKey(letters)
}

func (e entry) row(models []*model) language.Row {
	chance, unit := (*model).letterChance, language.LetterUnit
	if e.isWord {
		chance, unit = (*model).wordChance, language.WordUnit
	}
	nats := make([]float64, len(models))
	for i, m := range models {
		nats[i] = -math.Log(chance(m, []rune(e.letters)))
	}
	row, least := language.Row{Key: e.key()}, slices.Min(nats)
	for i := range nats {
		row.Costs[i] = uint8(min(math.Round((nats[i]-least)/unit), language.MaxCost))
	}
	return row
}
