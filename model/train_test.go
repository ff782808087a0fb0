package model

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
)

func isProjective(decoder string) bool {
	algorithm, _ := decoders.Lookup(decoder)
	return algorithm.Projective()
}

// checkLearned wants every unseen toy sentence right, as far as the decoder's trees can be.
func checkLearned(t *testing.T, m *Model, decoder string) {
	t.Helper()
	p := newTestParser(t, m, decoder)
	for _, s := range treebankOf(t, toyTreebank(30, 2)).Sentences {
		a, want := mustParse(t, p, s, conll.Request{}), goldHeads(s)
		if isProjective(decoder) {
			want = new(decoders.Search).ClosestProjective(want)
		}
		if !slices.Equal(a.Heads, want) {
			t.Fatalf("%s parses %q as %v, want %v", decoder, s.Text(), a.Heads, want)
		}
		for i, w := range s.Words {
			if a.Heads[i] == w.Head && a.Labels[i] != w.Deprel {
				t.Fatalf("%s labels %q as %v", decoder, s.Text(), a.Labels)
			}
			if decoder == "multi-parent" && !slices.Equal(a.ExtraParents[i], w.Parents()[1:]) {
				t.Fatalf("%q: word %d has the further parents %v, want those of %s", s.Text(), i+1, a.ExtraParents[i], w.Deps)
			}
		}
	}
}

func TestEveryDecoderLearns(t *testing.T) {
	m := toyModel(t)
	for _, a := range decoders.Algorithms() {
		checkLearned(t, m, a.Name)
	}
	if d := m.Describe(); !m.Crossing || d.Data[0].Sentences != 120 || len(d.Data[0].SHA256) != 64 || len(d.CoarseTags) != 5 {
		t.Errorf("crossing: %v, %+v", m.Crossing, d)
	}
}

// With no pruning and no share of the pruner's score, only the learning rule can find the tree.
func TestEveryLearningAlgorithmLearnsAlone(t *testing.T) {
	for _, c := range [][3]string{
		{"mira", "second-order"}, {"perceptron", "third-order"}, {"perceptron", "mst"}, {"crf", "mst"}, {"crf", "eisner"},
		{"mira", "tri-sibling", "carreras"}, {"mira", "tri-sibling", "no-G"}, {"mira", "third-order", "no-3rd"},
	} {
		options := toyOptions(c[1])
		options.Base, options.Algorithm, options.Ablation, options.Pure, options.Unpruned = toyModel(t), c[0], c[2], true, true
		options.TableBits, options.TagNoise, options.DropColumns = 16, 0, 0
		m := trainToy(t, options)
		checkLearned(t, m, c[1])
		if len(m.Decoders()) != len(toyModel(t).Decoders()) {
			t.Errorf("the base's decoders became %v", m.Decoders())
		}
	}
}

func TestTheSeedAloneDecidesTheFile(t *testing.T) {
	options := toyOptions("mst", "third-order")
	options.PrunerEpochs = 1
	first := trainToy(t, options).Hash()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again := trainToy(t, options).Hash(); again != first {
		t.Errorf("the same seed gave %s and %s", first, again)
	}
	options.Seed++
	if trainToy(t, options).Hash() == first {
		t.Error("another seed gave the same file")
	}
}

func TestBrokenGoldTreesAreReportedWithTheirLine(t *testing.T) {
	sentence := func(first, second string) string {
		return "1\ta\t_\tX\t_\t_\t" + first + "\tx\t_\t_\n2\tb\t_\tX\t_\t_\t" + second + "\ty\t_\t_\n\n"
	}
	bank := treebankOf(t, sentence("0", "1")+sentence("2", "1")+sentence("0", "_")+sentence("0", "7")+sentence("0", "0"))
	if len(bank.Sentences) != 2 || len(bank.Broken) != 3 || len(bank.Repaired) != 1 {
		t.Fatalf("%d sentences, broken %v, repaired %v", len(bank.Sentences), bank.Broken, bank.Repaired)
	}
	for i, err := range append(bank.Broken, bank.Repaired...) {
		if want := "toy.conllu: line " + []string{"4", "7", "10", "13"}[i] + ":"; !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestTrainingOnNextToNothing(t *testing.T) {
	for _, text := range []string{
		"1\thi\t_\tINTJ\t_\t_\t0\troot\t_\t_\n\n",
		"1\ta\t_\t_\tDT\t_\t2\t_\t_\t_\n2\tb\t_\t_\tNN\t_\t0\t_\t_\t_\n\n",
	} {
		m, err := Train(t.Context(), treebankOf(t, text), nil, toyOptions("third-order"))
		if err != nil {
			t.Fatal(err)
		}
		mustParse(t, newTestParser(t, m, ""), tagged(t, "We/PRON saw/VERB it/PRON"), conll.Request{Confidence: true, KBest: 2})
	}
}

func TestBadTrainingOptionsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*TrainOptions){
		`no decoder "third"`:       func(o *TrainOptions) { o.Decoders = []string{"third"} },
		"first-order decoders":     func(o *TrainOptions) { o.Algorithm = "crf" },
		"crf, mira, perceptron":    func(o *TrainOptions) { o.Algorithm = "sgd" },
		`group of features "lex"`:  func(o *TrainOptions) { o.Features = []string{"lex"} },
		"has none alone":           func(o *TrainOptions) { o.Features = []string{"distance"} },
		"is tri-sibling":           func(o *TrainOptions) { o.Ablation = "carreras" },
		"must lie between 0 and 1": func(o *TrainOptions) { o.Beam = math.NaN() },
		"learns from DEPS":         func(o *TrainOptions) { o.Decoders = []string{"multi-parent"} },
	} {
		options := toyOptions("third-order")
		change(&options)
		if _, err := Train(t.Context(), treebankOf(t, toyTreebank(2, 1)), nil, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestTrainingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	options := toyOptions("mst")
	options.Progress = func(Progress) { cancel() }
	if _, err := Train(ctx, treebankOf(t, toyTreebank(20, 1)), nil, options); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestDecodersLearnBehindTheLogLinearPruner(t *testing.T) {
	options := toyOptions("third-order", "second-order")
	options.Base, options.Pruner, options.Pure, options.Beam = toyModel(t), "log-linear", true, 1e-4
	options.Features, options.TableBits, options.DropColumns = append(options.Features, "both-tags"), 16, 0
	m := trainToy(t, options)
	checkLearned(t, m, "third-order")
	checkLearned(t, m, "second-order")

	// An arc stays if its marginal is at least the beam's share of the best into its word.
	s := tagged(t, "arta/art na/n va/v artb/art nb/n anda/and vb/v")
	// On so few sentences the prior keeps the marginals flat, so the middle beam is a narrow one.
	var kept [3]int
	for i, beam := range []float64{1e-30, 0.02, 1} {
		count := func(g *decoders.Graph, scorer decoders.Scorer) []int {
			kept[i] = len(g.Arcs())
			eisner, _ := decoders.Lookup("eisner")
			tree, _ := new(decoders.Search).Best(&eisner, g, scorer)
			return tree.Heads
		}
		p, err := m.NewParserWithSearch("third-order", count, Options{Beam: beam})
		if err != nil {
			t.Fatal(err)
		}
		mustParse(t, p, s, conll.Request{})
	}
	if words := len(s.Words); kept[0] != words*words || kept[1] >= kept[0] || kept[1] <= words || kept[2] != words {
		t.Errorf("the beams keep %v arcs", kept)
	}

	// A later training finds the pruner in its base.
	options.Base, options.Decoders = m, []string{"eisner"}
	options.Progress = func(p Progress) {
		if p.Stage != "eisner" {
			t.Errorf("%s was trained again", p.Stage)
		}
	}
	checkLearned(t, trainToy(t, options), "eisner")
}

func TestTheNetworkAloneReadsNoWeightOfTheDecoder(t *testing.T) {
	m := trainToy(t, toyOptions("mst"))
	scores := func(options Options) []conll.ScoredTree {
		p, err := m.NewParser("mst", options)
		if err != nil {
			t.Fatal(err)
		}
		return mustParse(t, p, tagged(t, "na/n va/v nb/n"), conll.Request{KBest: 2}).KBest
	}
	alone, both := scores(Options{NetworkAlone: true}), scores(Options{})
	clear(m.sections[weightsSection("mst")])
	if scores(Options{NetworkAlone: true})[1].Score != alone[1].Score || scores(Options{})[1].Score == both[1].Score {
		t.Error("clearing the table must change the usual scores, and only those")
	}
}
