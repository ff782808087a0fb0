package model_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

// Users keep the models that a release trained. testdata/release/README.md says how these were made.
const releaseFolder = "testdata/release"

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func releasedFile(t *testing.T, name string) []byte {
	t.Helper()
	return must(os.ReadFile(filepath.Join(releaseFolder, name)))(t)
}

func releasedModel(t *testing.T, name string) *model.Model {
	t.Helper()
	return must(model.Read(name, releasedFile(t, name)))(t)
}

func compareWithRelease(t *testing.T, got []byte, name string) {
	t.Helper()
	gotLines := strings.Split(string(got), "\n")
	wantLines := strings.Split(string(releasedFile(t, "expected/"+name)), "\n")
	if len(gotLines) != len(wantLines) {
		t.Fatalf("%s has %d lines, and the output %d:\n%s", name, len(wantLines), len(gotLines), got)
	}
	for i, want := range wantLines {
		if gotLines[i] != want {
			t.Errorf("%s, line %d:\n got %s\nwant %s", name, i+1, gotLines[i], want)
		}
	}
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
		var output bytes.Buffer
		writer := conll.NewWriter(&output, conll.WriteOptions{})
		writer.SetSource("test.conllu")
		for _, s := range must(conll.ReadRecord(releasedFile(t, "test.conllu"), conll.ReadOptions{}))(t) {
			s.Apply(must(parser.Parse(s, request))(t))
			if err := writer.Write(s); err != nil {
				t.Fatal(err)
			}
		}
		if err := writer.Close(); err != nil {
			t.Fatal(err)
		}
		compareWithRelease(t, output.Bytes(), decoder.Name+".conllu")
		tested++
	}
	if tested != len(m.Decoders()) {
		t.Errorf("%d decoders were tested, of %v", tested, m.Decoders())
	}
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
		for _, s := range must(conll.ReadRecord(releasedFile(t, "test.txt"), conll.ReadOptions{}))(t) {
			analysis := must(parser.Parse(s, conll.Request{}))(t)
			brackets = conll.AppendBrackets(brackets, s.Words, analysis.Constituents)
			heads = fmt.Appendln(heads, analysis.Heads)
		}
		compareWithRelease(t, append(brackets, heads...), c.expected)
	}
}

func TestReleasedModelsAreSavedAsTheyWere(t *testing.T) {
	for _, name := range []string{"dependency.model", "latent.model", "parent.model"} {
		path := filepath.Join(t.TempDir(), name)
		if err := releasedModel(t, name).Save(path); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(must(os.ReadFile(path))(t), releasedFile(t, name)) {
			t.Errorf("%s changed", name)
		}
	}
}

func TestADependencyModelKeepsTheHashThatTheReleaseGaveIt(t *testing.T) {
	if got, want := releasedModel(t, "dependency.model").Hash(), "6c922d3ca82ea7eb"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
