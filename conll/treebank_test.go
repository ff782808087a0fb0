package conll_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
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

func TestCasesOfTheUDTools(t *testing.T) {
	for _, folder := range []string{"accept", "refuse"} {
		paths, _ := filepath.Glob(testenv.Data(t, "conllu-cases/"+folder+"/*"))
		if len(paths) == 0 {
			t.Fatalf("no cases in %s", folder)
		}
		for _, path := range paths {
			got := summary(bytes.NewReader(readData(t, "conllu-cases/"+folder+"/"+filepath.Base(path))), conll.ReadOptions{})
			if strings.Contains(got, "[line ") != (folder == "refuse") {
				t.Errorf("%s: %s", path, got)
			}
		}
	}
}

// benchmarkRecords returns a treebank as one-sentence records, and their words.
func benchmarkRecords(b *testing.B, format conll.Format) (records [][]byte, words int) {
	for _, s := range mustRead(b, string(readData(b, "treebanks/en_ewt/dev.conllu"))) {
		records = append(records, []byte(write(b, []*conll.Sentence{s}, conll.WriteOptions{Format: format})))
		words += len(s.Words)
	}
	b.ReportAllocs()
	return records, words
}

func reportSpeed(b *testing.B, words int) {
	b.ReportMetric(float64(words*b.N)/b.Elapsed().Seconds(), "words/s")
}

func BenchmarkFormats(b *testing.B) {
	for _, format := range []conll.Format{conll.CoNLLU, conll.JSON} {
		b.Run(string(format)+"/read-file", func(b *testing.B) {
			records, words := benchmarkRecords(b, format)
			file := bytes.Join(records, nil)
			for b.Loop() {
				reader := conll.NewReader(bytes.NewReader(file), conll.ReadOptions{})
				for range records {
					if _, err := reader.Read(); err != nil {
						b.Fatal(err)
					}
				}
			}
			reportSpeed(b, words)
		})
		b.Run(string(format)+"/read-records", func(b *testing.B) {
			records, words := benchmarkRecords(b, format)
			for b.Loop() {
				for _, record := range records {
					if _, err := conll.ReadRecord(record, conll.ReadOptions{}); err != nil {
						b.Fatal(err)
					}
				}
			}
			reportSpeed(b, words)
		})
		b.Run(string(format)+"/write-records", func(b *testing.B) {
			records, words := benchmarkRecords(b, conll.CoNLLU)
			sentences := mustRead(b, string(bytes.Join(records, nil)))
			var value []byte
			for b.Loop() {
				for i := range sentences {
					value, _ = conll.AppendRecord(value[:0], sentences[i:i+1], conll.WriteOptions{Format: format})
				}
			}
			reportSpeed(b, words)
		})
	}
}
