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
)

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
		p.begin(s)
		tree := decoders.Tree{Heads: goldHeads(s), Extra: []decoders.Arc{{Head: 3, Mod: 1}}}
		scores = append(scores, p.treeScore(tree))
	}
	if want := []float64{42429.32808303833, 55352.48183441162, 89355.81452560425, 44782.927391052246, 68369.7889213562, 58689.35115814209, 82225.64085388184, 72873.57281112671, 37930.42910385132}; !slices.Equal(scores, want) {
		t.Errorf("the gold tree scores %#v, want %v", scores, want)
	}
}

func TestBadFilesAreRefusedByName(t *testing.T) {
	m := toyModel(t)
	good, _ := encode(m.header, m.sections)
	changed := func(at int) []byte {
		data := slices.Clone(good)
		data[at]++
		return data
	}
	future := m.header
	future.Features++
	otherFeatures, _ := encode(future, m.sections)
	for _, c := range []struct {
		data []byte
		want string
	}{
		{nil, "empty"},
		{[]byte("1\tword\t_\n"), "not an arcstream model"},
		{good[:5], "truncated"},
		{good[:40], "truncated"},
		{good[:len(good)-1], "truncated"},
		{append(slices.Clone(good), 0), "damaged"},
		{changed(len(good) / 2), "damaged"},
		{changed(len(magic)), "version 2, which is newer"},
		{otherFeatures, "features are of version 2"},
	} {
		if _, err := Read("x.model", c.data); err == nil || !strings.HasPrefix(err.Error(), "x.model: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v, want %q", err, c.want)
		}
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
	} {
		f.Add(bytes.ReplaceAll(text, []byte(change[0]), []byte(change[1])), "", []byte(nil))
	}
	sentence := tagged(f, "arta/DT na/NN va/VBZ nb/NN anda/CC vb/VBZ")
	f.Fuzz(func(t *testing.T, text []byte, section string, contents []byte) {
		if _, err := Read("raw", contents); err == nil {
			t.Fatal("read a file that has no checksum")
		}
		var h header
		if json.Unmarshal(text, &h) != nil {
			return
		}
		sections := map[string][]byte{section: contents}
		for name, data := range m.sections {
			if name != section {
				sections[name] = data
			}
		}
		data, _ := encode(h, sections)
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
