package model

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/nn"
)

const magic = "arcstream model\n"

func TestSaveAndLoad(t *testing.T) {
	m, folder := toyModel(t), t.TempDir()
	path := filepath.Join(folder, "toy.model")
	for range 2 { // the second replaces the first
		if err := m.Save(path); err != nil {
			t.Fatal(err)
		}
	}
	loaded, err := Load(path)
	if files, _ := os.ReadDir(folder); err != nil || loaded.Hash() != m.Hash() || len(files) != 1 {
		t.Fatal(err, files)
	}
	checkLearned(t, loaded, "third-order")
}

// A released file must keep its meaning. This one holds every dependency decoder,
// trained on the toy grammar. Never write it again: add one for a new version.
func TestAVersion1FileStillParsesTheSame(t *testing.T) {
	m, err := Load("testdata/version1.model")
	if err != nil {
		t.Fatal(err)
	}
	s := treebankOf(t, toyTreebank(1, 4)).Sentences[0]
	s.Words[0].Lemma, s.Words[1].Feats, s.Words[2].Feats = "é", "Number=Sing", "Number=Sing"
	var scores []float64
	for _, decoder := range m.Decoders() {
		checkLearned(t, m, decoder)
		p := newTestParser(t, m, decoder)
		mustParse(t, p, s, conll.Request{})
		tree := decoders.Tree{Heads: goldHeads(s), Extra: []decoders.Arc{{Head: 3, Mod: 1}}}
		scores = append(scores, p.dependencies.TreeScore(tree))
	}
	if want := []float64{42429.32808303833, 55352.48183441162, 89355.81452560425, 44782.927391052246, 68369.7889213562, 58689.35115814209, 82225.64085388184, 72873.57281112671, 37930.42910385132}; !slices.Equal(scores, want) {
		t.Errorf("the gold tree scores %#v, want %v", scores, want)
	}
}

func TestANetworkOfOtherSizesIsTrainedSavedAndRun(t *testing.T) {
	sizes := nn.Sizes{Embedding: 128, Units: 32, Depth: 3, ArcKey: 32, LabelHidden: 48, ClassHidden: 96}
	options := toyOptions("mst")
	options.Embedding, options.Width, options.Depth = sizes.Embedding, sizes.Units, sizes.Depth
	trained := trainToy(t, options)
	path := filepath.Join(t.TempDir(), "sized.model")
	if err := trained.Save(path); err != nil {
		t.Fatal(err)
	}
	m, err := Load(path)
	if err != nil || m.cascade.Network.Sizes != sizes {
		t.Fatal(err, m)
	}
	checkLearned(t, m, "mst")

	options = toyOptions("eisner")
	options.Base = m
	checkLearned(t, trainToy(t, options), "eisner")

	// The first release would ignore the sizes, so it must refuse the file by its version.
	data, _ := m.encode()
	if version := data[len(magic)]; version != file.Version3 {
		t.Errorf("the file has version %d", version)
	}
	stored := storedHeader{m.header, m.added}
	stored.Sections = nil
	wider, odd := stored, stored
	wider.Network.Units, odd.Network.Units = 64, 40
	for want, c := range map[string]struct {
		version int
		header  storedHeader
	}{
		"the header of version 3": {file.Version1, stored},
		"size does not match":     {file.Version3, wider},
		"units is 40":             {file.Version3, odd},
	} {
		data, _ := file.Encode(c.version, c.header, m.sections)
		if _, err := Read("x.model", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestAPhraseModelsHashCoversTheLabellerThatItBorrows(t *testing.T) {
	hashes := func() (list []string) {
		for _, name := range []string{"latent", "parent", "dependency"} {
			m, err := Load("testdata/release/" + name + ".model")
			if err != nil {
				t.Fatal(err)
			}
			list = append(list, m.Hash())
		}
		return list
	}
	before := hashes()
	if before[0] == before[1] || len(before[0]) != len(before[2]) || !slices.Equal(before, hashes()) {
		t.Errorf("the hashes are %v", before)
	}
	defer func(original func() (*Model, error)) { bundled = original }(bundled)
	bundled = func() (*Model, error) { return toyModel(t), nil }
	if after := hashes(); after[0] == before[0] || after[1] == before[1] || after[2] != before[2] {
		t.Errorf("another bundled model turned %v into %v", before, after)
	}
}

// FuzzRead changes the header and a section, and then makes the checksum right,
// since nearly every change to a whole file stops at that.
func FuzzRead(f *testing.F) {
	m := toyModel(f)
	text, _ := json.Marshal(m.header)
	f.Add(text, prunerSection, []byte{0, 0, 0, 0})
	f.Add(text, labelSection, make([]byte, 64))
	f.Add(text, "weights/mst", []byte{1})
	f.Add(text, "", []byte(magic))
	for _, change := range [][2]string{
		{`"root_labels":[`, `"root_labels":[99,`}, {`"labels":["`, `"labels":["\t`}, {`"beam":`, `"beam":-`},
		{`"parts":1,`, `"parts":0,`}, {`"groups":15`, `"groups":0`}, {`"reach":`, `"reach":-`}, {`"gain":`, `"gain":-`},
		{`"decoder":"mst"`, `"decoder":"x"`}, {`"coarse_tags":[`, `"coarse_tags":[],"x":[`},
		{`"labels":["`, `"labels":[],"x":["`}, {`"features":`, `"network":{"units":32},"features":`},
	} {
		f.Add(bytes.ReplaceAll(text, []byte(change[0]), []byte(change[1])), "", []byte(nil))
	}
	sentence := tagged(f, "arta/DT na/NN va/VBZ nb/NN anda/CC vb/VBZ")
	f.Fuzz(func(t *testing.T, text []byte, section string, contents []byte) {
		if _, err := Read("raw", contents); err == nil {
			t.Fatal("read a file that has no checksum")
		}
		var h storedHeader
		if json.Unmarshal(text, &h) != nil {
			return
		}
		sections := map[string][]byte{section: contents}
		for name, data := range m.sections {
			if name != section {
				sections[name] = data
			}
		}
		h.Sections = nil
		data, _ := file.Encode(h.version(), h, sections)
		read, err := Read("fuzzed", data)
		if err != nil {
			return
		}
		for _, decoder := range read.Decoders() {
			if p, err := read.NewParser(decoder, Options{}); err == nil {
				mustParse(t, p, sentence, conll.Request{Confidence: true})
			}
		}
	})
}
