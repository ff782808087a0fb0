package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/model/internal/file"
)

func TestALexiconIsReadAsEditorsSaveIt(t *testing.T) {
	const want = "{[{geese goose NOUN}] [{Inc. 0} {Capt. 1} {Fig. 2}] [-t-il]}"
	for name, text := range map[string]string{
		"plain":                  "geese\tgoose\tNOUN\nInc.\nCapt.\tword\nFig.\tnumber\n-t-il\n",
		"from Windows":           "\ufeff# words\r\ngeese\tgoose\tNOUN\r\n\r\nInc.\r\nCapt.\tword\r\nFig.\tnumber\r\n-t-il",
		"a sheet's empty cells":  "geese \t goose\tNOUN\t\n\t\t\nInc.\t\t\nCapt.\tword\t\nFig.\tnumber\t\n-t-il\t\t\n",
		"with an invisible mark": "gee\u00adse\tgoose\tNOUN\nInc.\nCapt.\tword\nFig.\tnumber\n-t-il\n",
	} {
		var l Lexicon
		if err := l.Read("words.tsv", strings.NewReader(text)); err != nil || fmt.Sprint(l.lists) != want {
			t.Errorf("%s: got %v and the error %v", name, l.lists, err)
		}
	}
}

func TestABadLexiconIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing\n":                       "words.tsv lists no word",
		"Inc.\ngeese,goose,NOUN\n":          "words.tsv: line 2: \"geese,goose,NOUN\" is neither",
		"geese\tgoose\n":                    "line 1",
		"Capt.\tname\n":                     `"name"`,
		"caf\xe9\tcaf\xe9\tNOUN\n":          "not UTF-8",
		"Inc.\n" + strings.Repeat("a", 1e5): "line 2",
	} {
		if err := new(Lexicon).Read("words.tsv", strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: the error is %v, want %q", text, err, want)
		}
	}
}

func FuzzReadLexicon(f *testing.F) {
	f.Add("geese\tgoose\tNOUN\nInc.\nCapt.\tword\n# note\n")
	f.Add("\u00ad.\t\u00ad\t.\n.\n")
	f.Fuzz(func(t *testing.T, text string) {
		var l Lexicon
		if l.Read("words.tsv", strings.NewReader(text)) != nil {
			return
		}
		if entries := len(l.lists.Words) + len(l.lists.Abbreviations) + len(l.lists.Hyphenated); entries != l.sources[0].Words {
			t.Errorf("%d entries of %d lines", entries, l.sources[0].Words)
		}
	})
}

func TestALexiconTeachesWhatNoTreebankShows(t *testing.T) {
	options := toyOptions("mst")
	options.PrunerEpochs, options.Lexicon = 30, new(Lexicon)
	if err := options.Lexicon.Read("toy.tsv", strings.NewReader("wulen\twal\tNOUN\nKpt.\tword\n")); err != nil {
		t.Fatal(err)
	}
	options.MoreTreebanks = []*Treebank{treebankOf(t, toyLanguage(100, 3, "lmnpqrst"))}
	m, err := Train(t.Context(), treebankOf(t, toyLanguage(100, 1, "bcdfghjk")), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	got := annotateText(t, newTestParser(t, m, "mst"), "Kpt. wulen batix zum dar.")
	if !strings.HasPrefix(got[0], "Kpt. ") || !strings.HasPrefix(got[1], "wulen wal NOUN") {
		t.Errorf("got %q", got)
	}
	var roles []string
	for _, source := range m.Describe().Data {
		roles = append(roles, source.Role)
	}
	if !slices.Equal(roles, []string{"train", "train", "lexicon"}) {
		t.Errorf("the model records data in the roles %v", roles)
	}
	if version := (&storedHeader{m.header, m.added}).version(); version != file.Version3 {
		t.Errorf("the model has version %d", version)
	}
}
