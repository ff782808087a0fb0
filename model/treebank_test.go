package model

import (
	"slices"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

func evaluate(t *testing.T, p *Parser, gold []*conll.Sentence, hide func(*conll.Word)) (uas, las float64) {
	t.Helper()
	words := 0.0
	for _, s := range gold {
		input := &conll.Sentence{Words: slices.Clone(s.Words)}
		for i := range input.Words {
			hide(&input.Words[i])
		}
		a := mustParse(t, p, input, conll.Request{})
		for i, w := range s.Words {
			words++
			if a.Heads[i] == w.Head {
				uas++
				if a.Labels[i] == w.Deprel {
					las++
				}
			}
		}
	}
	return 100 * uas / words, 100 * las / words
}

// The floors catch a change to features or hashing that the bundled weights do not know of.
func TestBundledAccuracyOnDev(t *testing.T) {
	gold, retagged := readTreebank(t, "treebanks/en_ewt/dev.conllu"), readTreebank(t, "peers/en_ewt.dev.tagged.conllu")
	all := func(*conll.Word) {}
	for name, c := range map[string]struct {
		decoder  string
		bank     *Treebank
		hide     func(*conll.Word)
		uas, las float64
	}{
		"mst":             {"mst", gold, all, 91, 89},
		"second-order":    {"second-order", gold, all, 91, 89},
		"third-order":     {"third-order", gold, all, 91.3, 89.3},
		"a tagger's tags": {"third-order", retagged, all, 87, 83},
		"UPOS alone":      {"third-order", gold, func(w *conll.Word) { w.Lemma, w.XPOS, w.Feats = "", "", "" }, 89.5, 87},
		"Penn tags alone": {"third-order", gold, func(w *conll.Word) { w.Lemma, w.UPOS, w.Feats = "", "", "" }, 89.5, 87},
	} {
		if uas, las := evaluate(t, bundledParser(t, c.decoder), c.bank.Sentences, c.hide); uas < c.uas || las < c.las {
			t.Errorf("%s: UAS %.2f and LAS %.2f, want %v and %v", name, uas, las, c.uas, c.las)
		}
	}
}

func TestCrossingArcsAreFoundInLatin(t *testing.T) {
	bank := readTreebank(t, "treebanks/la_perseus/train.conllu")
	held := bank.Sentences[1200:]
	bank.Sentences = bank.Sentences[:1200]
	options := DefaultTrainOptions()
	options.Decoders, options.Epochs, options.PrunerEpochs, options.TagNoise = []string{"mst", "second-order"}, 1, 4, 0
	m, err := Train(t.Context(), bank, nil, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, decoder := range options.Decoders {
		p, crossed := newTestParser(t, m, decoder), 0
		for _, s := range held {
			if _, _, found := decoders.Crossing(mustParse(t, p, s, conll.Request{}).Heads); found {
				crossed++
			}
		}
		if !m.Crossing || crossed < 5 {
			t.Errorf("%s gave crossing arcs in %d of %d sentences", decoder, crossed, len(held))
		}
	}
}
