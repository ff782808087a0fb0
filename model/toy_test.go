package model

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

// toyTreebank makes sentences of a tiny grammar, with tags of its own and no
// lemmas. A trailing adjective belongs to the subject, so its arc crosses
// others, and a second verb shares the subject in DEPS.
func toyTreebank(sentences int, seed uint64) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	for range sentences {
		var rows [][4]string
		add := func(tag string, head int, label string) int {
			rows = append(rows, [4]string{tag, fmt.Sprint(head), label, fmt.Sprintf("%d:%s", head, label)})
			return len(rows)
		}
		noun := func(head func(noun int) int, label string) int {
			if rng.IntN(2) == 0 {
				add("art", len(rows)+2, "spec")
			}
			return add("n", head(len(rows)+1), label)
		}
		subject := noun(func(noun int) int { return noun + 1 }, "subj")
		verb := add("v", 0, "top")
		noun(func(int) int { return verb }, "obj")
		switch rng.IntN(3) {
		case 0:
			add("adj", subject, "mod")
		case 1:
			add("and", len(rows)+2, "link")
			rows[subject-1][3] += fmt.Sprintf("|%d:subj", add("v", verb, "also"))
		}
		for i, row := range rows {
			fmt.Fprintf(&text, "%d\t%s%c\t_\t%s\t%s-x\t_\t%s\t%s\t%s\t_\n", i+1, row[0], 'a'+rng.IntN(5), row[0], row[0], row[1], row[2], row[3])
		}
		text.WriteString("\n")
	}
	return text.String()
}

func treebankOf(t testing.TB, text string) *Treebank {
	t.Helper()
	bank, err := ReadTreebank("toy.conllu", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return bank
}

func toyOptions(names ...string) TrainOptions {
	options := DefaultTrainOptions()
	options.Decoders, options.Epochs, options.PrunerEpochs, options.TableBits = names, 2, 12, 12
	return options
}

func trainToy(t testing.TB, options TrainOptions) *Model {
	t.Helper()
	m, err := Train(t.Context(), treebankOf(t, toyTreebank(120, 1)), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

var toy struct {
	sync.Once
	*Model
}

// toyModel has every dependency decoder.
func toyModel(t testing.TB) *Model {
	toy.Do(func() {
		var names []string
		for _, a := range decoders.Algorithms() {
			names = append(names, a.Name)
		}
		toy.Model = trainToy(t, toyOptions(names...))
	})
	return toy.Model
}

// tagged makes a sentence of word/TAG pairs, with the tags in their right column.
func tagged(t testing.TB, text string) *conll.Sentence {
	t.Helper()
	sentences, err := conll.ReadRecord([]byte(text), conll.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return sentences[0]
}

func mustParse(t testing.TB, p *Parser, s *conll.Sentence, request conll.Request) *conll.Analysis {
	t.Helper()
	a, err := p.Parse(s, request)
	if err == nil {
		err = a.Check(len(s.Words))
	}
	if err != nil {
		t.Fatalf("%s: %v", s.Text(), err)
	}
	return a
}

func withHeads(s *conll.Sentence, heads ...int) *conll.Sentence {
	words := slices.Clone(s.Words)
	for i := range words {
		words[i].Head = conll.NoHead
		if i < len(heads) {
			words[i].Head = heads[i]
		}
	}
	return &conll.Sentence{Words: words}
}
