package model_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/releasetest"
)

// Users keep the models that a release trained, so these tests hold today's code to the output that the release gave.

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func releasedModel(t *testing.T, name string) *model.Model {
	t.Helper()
	return must(model.Read(name, releasetest.File(t, name)))(t)
}

func compareWithRelease(t *testing.T, got []byte, name string) {
	t.Helper()
	gotLines := strings.Split(string(got), "\n")
	wantLines := strings.Split(string(releasetest.File(t, name)), "\n")
	if len(gotLines) != len(wantLines) {
		t.Fatalf("%s has %d lines, and the output %d:\n%s", name, len(wantLines), len(gotLines), got)
	}
	for i, want := range wantLines {
		if gotLines[i] != want {
			t.Errorf("%s, line %d:\n got %s\nwant %s", name, i+1, gotLines[i], want)
		}
	}
}

// sentencesOf reads an input, and lets the parser segment it if it is plain text.
func sentencesOf(t *testing.T, parser *model.Parser, input string) (sentences []*conll.Sentence) {
	t.Helper()
	for _, s := range must(conll.ReadRecord(releasetest.File(t, input), conll.ReadOptions{AllowText: true}))(t) {
		if s.Passage == nil {
			sentences = append(sentences, s)
			continue
		}
		segments := must(parser.Segment(*s.Passage))(t)
		sentences = append(sentences, must(s.Cut(segments))(t).Sentences...)
	}
	return sentences
}

// parseFile returns the CoNLL-U that "arcstream parse" writes for an input.
func parseFile(t *testing.T, parser *model.Parser, input string, request conll.Request) []byte {
	t.Helper()
	var output bytes.Buffer
	writer := conll.NewWriter(&output, conll.WriteOptions{})
	writer.SetSource(filepath.Base(input))
	for i, s := range sentencesOf(t, parser, input) {
		s.Index = i + 1
		s.Apply(must(parser.Parse(s, request))(t))
		if err := writer.Write(s); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return output.Bytes()
}

func TestReleasedDependencyModelGivesTheReleasesOutput(t *testing.T) {
	m, tested := releasedModel(t, "dependency.model"), 0
	for _, decoder := range model.Decoders() {
		if decoder.Constituents {
			continue
		}
		request := conll.Request{Confidence: true}
		if decoder.KBest {
			request.KBest = 3
		}
		parser := must(m.NewParser(decoder.Name, model.Options{}))(t)
		compareWithRelease(t, parseFile(t, parser, "test.conllu", request), "expected/"+decoder.Name+".conllu")
		tested++
	}
	if tested != len(m.Decoders()) {
		t.Errorf("%d decoders were tested, of %v", tested, m.Decoders())
	}
}

func TestReleasedVersion2ModelsGiveTheReleasesOutput(t *testing.T) {
	plainAndTagged := []string{"version2/text.txt", "test.conllu"}
	for _, c := range []struct {
		model, decoder string
		inputs         []string
	}{
		{"both", "mst", plainAndTagged},
		{"both", "third-order", plainAndTagged},
		{"both", "multi-parent", plainAndTagged},
		{"upos", "eisner", plainAndTagged},
		{"xpos", "third-order", plainAndTagged},
		{"extended", "grandchild", []string{"test.conllu"}},
	} {
		parser := must(releasedModel(t, "version2/"+c.model+".model.gz").NewParser(c.decoder, model.Options{}))(t)
		var output []byte
		for _, input := range c.inputs {
			output = append(output, parseFile(t, parser, input, conll.Request{Confidence: true})...)
		}
		compareWithRelease(t, output, "version2/expected/"+c.model+"."+c.decoder+".conllu")
	}
}

// The tagger alone would take a word by its form, but it must keep to a fine tag that the input gives.
func TestAMissingUPOSAgreesWithTheGivenFineTag(t *testing.T) {
	parser := must(releasedModel(t, fullModel).NewParser("mst", model.Options{}))(t)
	// In the model's treebank, DT is DET or PRON, and RB is ADV or PART.
	for fine, allowed := range map[string][]string{"DT": {"DET", "PRON"}, "RB": {"ADV", "PART"}} {
		s := &conll.Sentence{Words: []conll.Word{{Form: "mended", XPOS: fine}}}
		if got := must(parser.Parse(s, conll.Request{}))(t).UPOS[0]; !slices.Contains(allowed, got) {
			t.Errorf("%s got %s", fine, got)
		}
	}
}

func TestAReleasedVersion2ModelKeepsItsGrammar(t *testing.T) {
	parser := must(releasedModel(t, "version2/xpos.model.gz").NewParser("pcfg", model.Options{}))(t)
	var brackets []byte
	for _, s := range sentencesOf(t, parser, "test.txt") {
		brackets = conll.AppendBrackets(brackets, s.Words, must(parser.Parse(s, conll.Request{}))(t).Constituents)
	}
	compareWithRelease(t, brackets, "version2/expected/xpos.pcfg.txt")
}

func TestReleasedPhraseModelsGiveTheReleasesOutput(t *testing.T) {
	for _, c := range []struct{ expected, model, decoder, features string }{
		{"parent.txt", "parent.model", "pcfg", ""},
		{"pcfg.txt", "latent.model", "pcfg", ""},
		{"cube.txt", "latent.model", "cube", ""},
		{"cube-phrase.txt", "latent.model", "cube", "phrase"},
		{"cube-deps.txt", "latent.model", "cube", "deps"},
	} {
		parser := must(releasedModel(t, c.model).NewParser(c.decoder, model.Options{CubeFeatures: c.features}))(t)
		var brackets, heads []byte
		for _, s := range sentencesOf(t, parser, "test.txt") {
			analysis := must(parser.Parse(s, conll.Request{}))(t)
			brackets = conll.AppendBrackets(brackets, s.Words, analysis.Constituents)
			heads = fmt.Appendln(heads, analysis.Heads)
		}
		compareWithRelease(t, append(brackets, heads...), "expected/"+c.expected)
	}
}

// A key of the header that today's code no longer knows is dropped in silence
// when the file is read. So it is missing when the model is written again.
func TestReleasedModelsAreSavedAsTheyWere(t *testing.T) {
	for _, name := range []string{
		"dependency.model",
		"latent.model",
		"parent.model",
		"version2/both.model.gz",
		"version2/upos.model.gz",
		"version2/xpos.model.gz",
		"version2/extended.model.gz",
	} {
		path := filepath.Join(t.TempDir(), "saved.model")
		if err := releasedModel(t, name).Save(path); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(must(os.ReadFile(path))(t), releasetest.File(t, name)) {
			t.Errorf("%s changed", name)
		}
	}
}

func TestADependencyModelKeepsTheHashThatTheReleaseGaveIt(t *testing.T) {
	for name, want := range map[string]string{
		"dependency.model":       "6c922d3ca82ea7eb",
		"version2/both.model.gz": "b7eba2c5368f16c9",
	} {
		if got := releasedModel(t, name).Hash(); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
