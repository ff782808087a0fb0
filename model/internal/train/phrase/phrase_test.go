package phrase

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/constituency"
	"github.com/arcstream/arcstream/model/internal/constituency/phrasetest"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/train"
	"github.com/arcstream/arcstream/model/internal/train/grammar"
)

var testOptions = Config{Grammar: grammar.Config{Rounds: 3, Grammars: 2, Seed: 1, Threads: 2}, Sets: rerank.AllSets, Folds: 2, Epochs: 2}

func trainOn(t testing.TB, text string, options Config) *constituency.Model {
	t.Helper()
	last := [2]int{}
	options.Progress = func(p train.Progress) { last = [2]int{p.Done, p.Total} }
	m, err := Train(context.Background(), phrasetest.Read(t, text), nil, options)
	if err != nil || last[0] != last[1] {
		t.Fatalf("training ended at step %d of %d: %v", last[0], last[1], err)
	}
	return m
}

var shared struct {
	sync.Once
	*constituency.Model
}

func testModel(t testing.TB) *constituency.Model {
	shared.Do(func() { shared.Model = trainOn(t, phrasetest.Text(200, 1), testOptions) })
	return shared.Model
}

func cubeParser(t *testing.T, m *constituency.Model, sets rerank.Sets) *constituency.Parser {
	t.Helper()
	p, err := m.NewCubeParser(sets, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// parse checks that the result is a well-formed tree of both kinds.
func parse(t *testing.T, p *constituency.Parser, words []conll.Word) constituency.Result {
	t.Helper()
	result := p.Parse(words)
	analysis := conll.Analysis{Heads: result.Heads, Labels: slices.Repeat([]string{"dep"}, len(words)), Constituents: result.Root}
	if err := analysis.Check(len(words)); err != nil {
		t.Fatal(err)
	}
	return result
}

func testF1(t *testing.T, p *constituency.Parser) float64 {
	t.Helper()
	var total conll.BracketScore
	for _, gold := range phrasetest.Read(t, phrasetest.Text(60, 2)) {
		score, err := conll.ScoreBrackets(gold, &conll.PhraseTree{Words: gold.Words, Root: parse(t, p, gold.Words).Root})
		if err != nil {
			t.Fatal(err)
		}
		total.Add(score)
	}
	return total.F1()
}

func TestOnlyModelsThatSeeWordsLearnTheAttachments(t *testing.T) {
	for _, markov := range []grammar.Markov{{Vertical: 1, Horizontal: grammar.Unlimited}, {Vertical: 2, Horizontal: 1}} {
		m := trainOn(t, phrasetest.Text(200, 1), Config{Grammar: grammar.Config{Markov: markov}})
		if f1 := testF1(t, m.NewParser()); f1 < 90 || f1 >= 99 {
			t.Errorf("the treebank grammar %v has %.1f F1", markov, f1)
		}
	}
	m := testModel(t)
	if f1 := testF1(t, m.NewParser()); f1 < 100 {
		t.Errorf("the latent grammar has %.1f F1", f1)
	}
	for sets := rerank.Sets(1); sets <= rerank.AllSets; sets++ {
		if f1 := testF1(t, cubeParser(t, m, sets)); f1 < 99 {
			t.Errorf("%s has %.1f F1", sets, f1)
		}
	}
}

// After one round the grammar is too weak, so only the features can be right.
func TestCubeCorrectsAWeakGrammar(t *testing.T) {
	options := testOptions
	options.Grammar.Rounds, options.Grammar.Grammars = 1, 1
	m := trainOn(t, phrasetest.Text(200, 1), options)
	first := testF1(t, m.NewParser())
	for _, names := range []string{"phrase", "deps,gen", "phrase,deps,gen"} {
		sets, _ := rerank.ParseSets(names)
		if f1 := testF1(t, cubeParser(t, m, sets)); f1 <= first {
			t.Errorf("%s has %.1f F1, and the grammar %.1f", names, f1, first)
		}
	}
	sets, _ := rerank.ParseSets("gen")
	if f1 := testF1(t, cubeParser(t, m, sets)); f1 != first {
		t.Errorf("gen alone has %.1f F1, and the grammar %.1f", f1, first)
	}
}

func TestTrainingIsTheSameWhateverTheThreads(t *testing.T) {
	options := testOptions
	options.Grammar.Threads = 1
	if !bytes.Equal(trainOn(t, phrasetest.Text(200, 1), options).Marshal(), testModel(t).Marshal()) {
		t.Error("the models differ")
	}
}

func TestTrainingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	options := testOptions
	options.Progress = func(train.Progress) { cancel() }
	_, err := Train(ctx, phrasetest.Read(t, phrasetest.Text(50, 1)), nil, options)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOneTreeIsReproduced(t *testing.T) {
	for _, text := range []string{"( (A (B (C (X x) (Y y) (X z)))) )", "( (X x) )", "( (A (B (C (X x)))) (Y y) )"} {
		for rounds := range 2 {
			m := trainOn(t, text, Config{Grammar: grammar.Config{Rounds: rounds, Grammars: 1, Markov: grammar.Markov{Vertical: 3, Horizontal: 1}}})
			words := phrasetest.Read(t, text)[0].Words
			if got := string(conll.AppendBrackets(nil, words, parse(t, m.NewParser(), words).Root)); got != text+"\n" {
				t.Errorf("%s comes back as %s", text, got)
			}
		}
	}
}

func TestEveryInputGetsATree(t *testing.T) {
	m := testModel(t)
	sentence := phrasetest.Read(t, "(S (NNS owls) (VBD saw) (DT a) (NN vole) (. .))")[0].Words
	universal := slices.Clone(sentence)
	for i, tag := range []string{"NOUN", "VERB", "DET", "NOUN", "PUNCT"} {
		universal[i].XPOS, universal[i].UPOS = "", tag
	}
	strange := slices.Clone(sentence)
	strange[0].XPOS = "???"
	for _, p := range []*constituency.Parser{m.NewParser(), cubeParser(t, m, 0)} {
		for guesses, words := range map[int][]conll.Word{0: sentence, 1: strange, 5: universal} {
			if got := parse(t, p, words); got.GuessedTags != guesses || got.Fallback != "" || !slices.Equal(got.Heads, []int{2, 0, 4, 2, 2}) {
				t.Errorf("with %d tags to guess, got %+v", guesses, got)
			}
		}
		for cause, words := range map[string][]conll.Word{"cannot derive": sentence[1:], "in parts": slices.Repeat(sentence, 70)} {
			got := parse(t, p, words)
			if !strings.Contains(got.Fallback, cause) || got.Root.Label != constituency.FallbackLabel || len(got.Root.Children) == 0 {
				t.Errorf("got %q under %s, want %q", got.Fallback, got.Root.Label, cause)
			}
		}
		parse(t, p, []conll.Word{{}})
	}
}

func TestCubeNeedsTheSetsThatWereTrained(t *testing.T) {
	options := testOptions
	options.Sets, _ = rerank.ParseSets("phrase+gen")
	m, err := constituency.Unmarshal(trainOn(t, phrasetest.Text(30, 1), options).Marshal())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := m.NewCubeParser(rerank.AllSets, 0); err == nil || !strings.Contains(err.Error(), "lacks deps") {
		t.Errorf("got %v", err)
	}
}

func TestBytesRoundTrip(t *testing.T) {
	data := testModel(t).Marshal()
	m, err := constituency.Unmarshal(data)
	if err != nil || !bytes.Equal(m.Marshal(), data) || testF1(t, cubeParser(t, m, 0)) != 100 {
		t.Errorf("the model changed (%v)", err)
	}
}

// useBytes parses with a model if the bytes hold one.
func useBytes(data []byte, words []conll.Word) error {
	m, err := constituency.Unmarshal(data)
	if err != nil {
		return err
	}
	m.NewParser().Parse(words)
	if p, err := m.NewCubeParser(0, 0); err == nil {
		p.Parse(words)
	}
	return nil
}

func smallModel(t testing.TB) ([]byte, []conll.Word) {
	options := testOptions
	options.Grammar.Rounds, options.Grammar.Grammars = 1, 1
	return trainOn(t, phrasetest.Text(12, 1), options).Marshal(), phrasetest.Read(t, phrasetest.Text(1, 1))[0].Words
}

func TestDamagedBytesNeverPanic(t *testing.T) {
	data, words := smallModel(t)
	random := rand.New(rand.NewPCG(1, 1))
	for at := 0; at < len(data); at += 1 + at/500 {
		if useBytes(data[:at], words) == nil {
			t.Fatalf("the first %d bytes are accepted", at)
		}
		damaged := slices.Clone(data)
		damaged[at] ^= 1 << random.IntN(8)
		_ = useBytes(damaged, words) // Damage to a weight cannot be seen.
	}
}

func FuzzUnmarshal(f *testing.F) {
	data, words := smallModel(f)
	f.Add(data)
	f.Fuzz(func(_ *testing.T, data []byte) { _ = useBytes(data, words) })
}
