package conll_test

import (
	"bytes"
	"os"
	"regexp"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testenv"
)

func readData(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(testenv.Data(t, path))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Tag sets that share names with Penn's or UD's must come through untouched.
func TestTreebanksComeThroughAsTheyWere(t *testing.T) {
	notWords := regexp.MustCompile(`(?m)^(#|\d+\.\d+\t).*\n`)
	for _, path := range []string{"en_ewt/dev.conllu", "cs_mix/test.conllu", "da_cdt/test.conllu", "la_perseus/test.conllu", "pt_short/train.conll"} {
		data := readData(t, "treebanks/"+path)
		sentences, err := conll.ReadRecord(data, conll.ReadOptions{})
		if err != nil {
			t.Fatal(path, err)
		}
		written, err := conll.AppendRecord(nil, sentences, conll.WriteOptions{})
		if err != nil {
			t.Fatal(path, err)
		}
		lines := func(text []byte) [][]byte {
			return bytes.Split(bytes.TrimSpace(notWords.ReplaceAll(text, nil)), []byte("\n"))
		}
		padding := regexp.MustCompile(` *\t *`) // which some Danish words have, and UD forbids
		got, want := lines(written), lines(padding.ReplaceAll(data, []byte("\t")))
		if len(got) != len(want) {
			t.Fatalf("%s: wrote %d lines of %d", path, len(got), len(want))
		}
		for i := range want {
			if !bytes.Equal(got[i], want[i]) {
				t.Errorf("%s: got %q, want %q", path, got[i], want[i])
			}
		}
	}
}
