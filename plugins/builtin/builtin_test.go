package builtin

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/conformance"
	"github.com/arcstream/arcstream/plugins/host"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "serve" {
		Main(os.Args[2:])
	}
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func specOf(name, modelFile string) host.Spec {
	return host.Spec{
		Command: []string{must(os.Executable()), "serve", name}, Builtin: true, Model: modelFile,
		Timeout: 2 * time.Minute, StartTimeout: 2 * time.Minute,
	}
}

func TestEveryDecoderIsServed(t *testing.T) {
	bundled := must(model.Bundled())
	for _, info := range List() {
		t.Run(info.Name, func(t *testing.T) {
			t.Parallel()
			loaded, spec := bundled, specOf(info.Name, "")
			if !slices.Contains(bundled.Decoders(), info.Name) {
				loaded, spec.Model = train(t, info, bundled), filepath.Join(t.TempDir(), "small.model")
				if err := loaded.Save(spec.Model); err != nil {
					t.Fatal(err)
				}
			}
			for result := range conformance.Run(t.Context(), spec, zerolog.Nop()) {
				if result.Err != nil {
					t.Errorf("%s: %v", result.Name, result.Err)
				}
			}
			expectSameAsInProcess(t, info, spec, loaded)
		})
	}
}

// train makes weights that the bundled model lacks, from a few model-labelled trees.
func train(t *testing.T, info plugins.Info, base *model.Model) *model.Model {
	if info.Constituents {
		const tree = "(S (NP (NNP Ann)) (VP (VP (VBD bought) (CC and) (VBD sold)) (NP (JJ old) (NNS maps))) (. .))\n"
		options := model.DefaultPhraseOptions()
		options.Cube, options.Product, options.Folds = info.Name == "cube", 1, 2
		treebank := must(model.ReadPhraseTreebank("trees", strings.NewReader(strings.Repeat(tree, 20))))
		return must(model.TrainPhrase(t.Context(), treebank, nil, options))
	}
	const trees = `1 Ann _ PROPN NNP _ 2 nsubj 2:nsubj|4:nsubj _
2 bought _ VERB VBD _ 0 root 0:root _
3 and _ CCONJ CC _ 4 cc 4:cc _
4 sold _ VERB VBD _ 2 conj 2:conj _
5 old _ ADJ JJ _ 6 amod 6:amod _
6 maps _ NOUN NNS _ 2 obj 2:obj|4:obj _
7 . _ PUNCT . _ 2 punct 2:punct _

`
	options := model.DefaultTrainOptions()
	options.Base, options.Decoders, options.Epochs = base, []string{info.Name}, 1
	treebank := must(model.ReadTreebank("trees", strings.NewReader(strings.Repeat(trees, 20))))
	return must(model.Train(t.Context(), treebank, nil, options))
}

// expectSameAsInProcess asks for all that the decoder can do, on both sides of the boundary.
func expectSameAsInProcess(t *testing.T, info plugins.Info, spec host.Spec, loaded *model.Model) {
	sentences := must(conll.ReadRecord([]byte(
		"Ann/NNP bought/VBD and/CC sold/VBD old/JJ maps/NNS ./.\nWho/WP did/VBD you/PRP give/VB it/PRP to/IN ?/.\nZig/Q1 zag/Q2 zog/Q3 zug/Q4 zeg/Q5\n",
	), conll.ReadOptions{}))
	sentences[0].Words[4].Head = 7
	spec.Options = map[string]string{"beam": "0.0001", "max_reattachments": "3"}
	spec.Request = info.Limit(conll.Request{Confidence: true, KBest: 3, KeepHeads: true})
	plugin := must(host.Start(t.Context(), spec, host.Options{}))
	defer plugin.Close(t.Context())
	answers, hash, err := plugin.Parse(t.Context(), sentences)
	if err != nil || hash != loaded.Hash() {
		t.Fatalf("model %s, want %s: %v", hash, loaded.Hash(), err)
	}
	if got := answers[0].Analysis; got == nil || (got.Constituents != nil) != info.Constituents || (got.ExtraParents != nil) != info.MultiParent {
		t.Errorf("%+v does not match the capabilities %v", answers[0], info.Names())
	}
	parser := must(loaded.NewParser(info.Name, model.Options{Beam: 0.0001, MaxReattachments: 3}))
	for i, sentence := range sentences {
		if want := must(parser.Parse(sentence, spec.Request)); !reflect.DeepEqual(answers[i].Analysis, want) {
			t.Errorf("%s:\n got %+v, %v\nwant %+v", sentence.Text(), answers[i].Analysis, answers[i].Err, want)
		}
	}
}

func TestTextCrossesAsItIsParsedInProcess(t *testing.T) {
	options := conll.ReadOptions{Format: conll.Text, AllowText: true}
	passages := must(conll.ReadRecord([]byte("She didn't pay $4.50.\r\nWas it\u00a0free?"), options))
	parser := must(must(model.Bundled()).NewParser("", model.Options{}))
	want := must(passages[0].Cut(must(parser.Segment(*passages[0].Passage)))).Sentences
	for _, sentence := range want {
		sentence.Apply(must(parser.Parse(sentence, conll.Request{})))
	}

	plugin := must(host.Start(t.Context(), specOf(model.DefaultDecoder, ""), host.Options{}))
	defer plugin.Close(t.Context())
	answers, _, err := plugin.Parse(t.Context(), passages)
	if err != nil || answers[0].Err != nil {
		t.Fatal(err, answers)
	}
	write := func(sentences []*conll.Sentence) string {
		return string(must(conll.AppendRecord(nil, sentences, conll.WriteOptions{Format: conll.JSON})))
	}
	got := write(answers[0].Analysis.Segmentation.Sentences)
	if got != write(want) {
		t.Errorf("got %swant %s", got, write(want))
	}
}

func TestAVersion1ModelSaysWhatItLacks(t *testing.T) {
	spec := specOf(model.DefaultDecoder, "../../model/testdata/release/dependency.model")
	plugin := must(host.Start(t.Context(), spec, host.Options{}))
	defer plugin.Close(t.Context())
	info := plugin.Status().Info
	if info.Tag || info.Segment || !strings.Contains(info.TaggedOnly, "no tokenizer") {
		t.Errorf("it describes itself as %+v", info)
	}
	spec.Request.Retag = true
	_, err := host.Start(t.Context(), spec, host.Options{})
	if err == nil || !strings.Contains(err.Error(), "no tokenizer") {
		t.Errorf("under retag, got %v", err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct{ name, option, value, want string }{
		{"msst", "beam", "0.1", "there are: "},
		{"mst", "beam", "wide", "such as 0.01"},
		{"mst", "beam", "NaN", "such as 0.01"},
		{"mst", "max_reattachments", "-1", "whole number"},
		{"cube", "cube_beam", "0", "whole number from 1"},
		{"mst", "bean", "1", `no option "bean"`},
	} {
		spec := specOf(c.name, "")
		spec.Options = map[string]string{c.option: c.value}
		if _, err := host.Start(t.Context(), spec, host.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestOnlyTheBuiltinsLinkTheModel(t *testing.T) {
	const module = "github.com/arcstream/arcstream/"
	linked := strings.Fields(string(must(exec.Command("go", "list", "-deps", module+"processor", module+"plugins/conformance").Output())))
	if !slices.Contains(linked, module+"plugins/host") || slices.Contains(linked, module+"model") {
		t.Error(linked)
	}
}
