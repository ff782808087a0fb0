package model_test

import (
	"context"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/constituency/phrasetest"
)

func phraseTreebank(t *testing.T, trees int, seed uint64) *model.Treebank {
	t.Helper()
	bank, err := model.ReadPhraseTreebank("toy.mrg", strings.NewReader(phrasetest.Text(trees, seed)))
	if err != nil || len(bank.Sentences) != trees {
		t.Fatalf("reading the trees: %v", err)
	}
	return bank
}

func TestPhraseDecodersFromTrainingToAnalysis(t *testing.T) {
	options := model.DefaultPhraseOptions()
	options.Cube, options.Product, options.Folds = true, 1, 2
	trained, err := model.TrainPhrase(context.Background(), phraseTreebank(t, 150, 1), phraseTreebank(t, 20, 2), options)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "toy.model")
	if err := trained.Save(path); err != nil {
		t.Fatal(err)
	}
	m, err := model.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	sentences, err := conll.ReadRecord([]byte("(S (NP (DT the) (NN owl)) (VP (VBD saw) (NP (NNS moths)) (PP (IN at) (NP (DT the) (NN barn)))) (. .))"), conll.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	ablations, err := m.CubeAblations(sentences)
	if err != nil || len(ablations) != 8 {
		t.Fatalf("got %d ablations and %v", len(ablations), err)
	}
	for decoder, ablation := range map[string]string{"pcfg": "gen", "cube": "phrase+deps+gen"} {
		parser, err := m.NewParser(decoder, model.Options{})
		if err != nil {
			t.Fatal(err)
		}
		a, err := parser.Parse(sentences[0], conll.Request{})
		if err != nil || a.Check(8) != nil || !reflect.DeepEqual(a.Constituents, sentences[0].Constituents) || !reflect.DeepEqual(a, ablations[ablation][0]) {
			t.Fatalf("%s gave %+v and %v", decoder, a, err)
		}
		if want := []string{"det", "nsubj", "root", "obj", "case", "det", "obl", "punct"}; !slices.Equal(a.Labels, want) || len(a.Warnings) > 0 {
			t.Errorf("%s gave the labels %v and the warnings %v", decoder, a.Labels, a.Warnings)
		}
		if _, err := parser.Parse(sentences[0], conll.Request{Confidence: true}); err == nil {
			t.Errorf("%s ignores a request for confidence", decoder)
		}
		a, err = parser.Parse(&conll.Sentence{Words: []conll.Word{{Form: "saw", UPOS: "VERB"}, {Form: "saw", UPOS: "VERB"}}}, conll.Request{})
		if err != nil || len(a.Warnings) != 2 || a.Warnings[0].Code != conll.WarnUnknownTags || a.Warnings[1].Code != conll.WarnFallback {
			t.Errorf("%s gave %+v and %v", decoder, a, err)
		}
	}
}

func TestCubeOptionsAreChecked(t *testing.T) {
	options := model.DefaultPhraseOptions()
	options.Cube, options.CubeFeatures = true, "deps,gen"
	m, err := model.TrainPhrase(context.Background(), phraseTreebank(t, 12, 1), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	for cause, options := range map[string]model.Options{
		"lacks phrase":        {CubeFeatures: "phrase,gen"},
		"unknown feature set": {CubeFeatures: "all"},
		"beam is -1":          {CubeBeam: -1},
	} {
		if _, err := m.NewParser("cube", options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := m.NewParser("cube", model.Options{CubeFeatures: "deps", CubeBeam: 1}); err != nil {
		t.Error(err)
	}
}

func TestPhraseGrammarJoinsABase(t *testing.T) {
	options := model.DefaultPhraseOptions()
	options.Grammar = "parent"
	var err error
	options.Base, err = model.Bundled()
	if err != nil {
		t.Fatal(err)
	}
	m, err := model.TrainPhrase(context.Background(), phraseTreebank(t, 20, 1), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	if want := append(options.Base.Decoders(), "pcfg"); !slices.Equal(m.Decoders(), want) {
		t.Errorf("got %v, want %v", m.Decoders(), want)
	}
}

func TestPhraseTrainingSaysWhatIsWrong(t *testing.T) {
	for cause, change := range map[string]func(*model.PhraseOptions){
		`no grammar "lexical"`:        func(o *model.PhraseOptions) { o.Grammar = "lexical" },
		"rounds is 9":                 func(o *model.PhraseOptions) { o.Rounds = 9 },
		`unknown feature set "heads"`: func(o *model.PhraseOptions) { o.Cube, o.CubeFeatures = true, "heads" },
		"a latent grammar":            func(o *model.PhraseOptions) { o.Cube, o.Grammar = true, "plain" },
		"10 trees or more":            func(o *model.PhraseOptions) { o.Cube = true },
	} {
		options := model.DefaultPhraseOptions()
		change(&options)
		if _, err := model.TrainPhrase(context.Background(), phraseTreebank(t, 3, 1), nil, options); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := model.ReadPhraseTreebank("a.txt", strings.NewReader("Owls/NNS hunt/VBP\n")); err == nil || !strings.Contains(err.Error(), "a.txt: line 1: the sentence has no phrase structure") {
		t.Errorf("got %v", err)
	}
}
