package model

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
	"github.com/arcstream/arcstream/model/internal/nn"
)

var mainDecoders = []string{"mst", "second-order", "third-order"}

func readTreebank(t testing.TB, path string) *Treebank {
	t.Helper()
	file, err := os.Open(testenv.Data(t, path))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	bank, err := ReadTreebank(path, file)
	if err != nil || len(bank.Broken) > 0 {
		t.Fatal(err, bank.Broken)
	}
	return bank
}

func bundledParser(t testing.TB, decoder string) *Parser {
	t.Helper()
	m, err := Bundled()
	if err != nil {
		t.Fatal(err)
	}
	return newTestParser(t, m, decoder)
}

func newTestParser(t testing.TB, m *Model, decoder string) *Parser {
	t.Helper()
	p, err := m.NewParser(decoder, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func benchmarkParse(b *testing.B, decoder string, sentences []*conll.Sentence) {
	p, words := bundledParser(b, decoder), 0
	b.ReportAllocs()
	for b.Loop() {
		for _, s := range sentences {
			if _, err := p.Parse(s, conll.Request{}); err != nil {
				b.Fatal(err)
			}
			words += len(s.Words)
		}
	}
	b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
	b.ReportMetric(float64(p.dependencies.WeightReads())/float64(words), "reads/word")
	b.ReportMetric(float64(len(sentences)), "sentences/op")
}

// BenchmarkParse leaves out reading and writing.
func BenchmarkParse(b *testing.B) {
	dev := readTreebank(b, "treebanks/en_ewt/dev.conllu").Sentences
	for _, decoder := range mainDecoders {
		b.Run(decoder, func(b *testing.B) { benchmarkParse(b, decoder, dev) })
	}
}

// BenchmarkLength cuts running text into sentences of one length.
func BenchmarkLength(b *testing.B) {
	var words []conll.Word
	for _, s := range readTreebank(b, "treebanks/en_ewt/dev.conllu").Sentences {
		words = append(words, s.Words...)
	}
	for _, decoder := range mainDecoders {
		for _, length := range []int{20, 200, 1000} {
			var sentences []*conll.Sentence
			for start := 0; start+length <= len(words); start += length {
				sentences = append(sentences, &conll.Sentence{Words: words[start : start+length]})
			}
			b.Run(fmt.Sprintf("%s/%d", decoder, length), func(b *testing.B) { benchmarkParse(b, decoder, sentences) })
		}
	}
}

var weightSum int32 // keeps the reads from being compiled away

// BenchmarkWeightReads finds what memory allows: the time for a key whose two
// weights lie anywhere in third-order's table, when nothing else uses the caches.
func BenchmarkWeightReads(b *testing.B) {
	m, err := Bundled()
	if err != nil {
		b.Fatal(err)
	}
	table, keys := nn.Table(m.weights(weightsSection("third-order"))), make([]uint32, 1<<18)
	for i := range keys {
		keys[i] = rand.Uint32()
	}
	for b.Loop() {
		for batch := range slices.Chunk(keys, 128) {
			table.Prefetch(batch)
			weightSum += table.Sum(batch, 1)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*b.N*len(keys)), "ns/read")
}

// BenchmarkText takes running text to third-order trees, and leaves out reading and writing.
func BenchmarkText(b *testing.B) {
	text, err := os.ReadFile(testenv.Data(b, "peers/en_ewt.dev.txt"))
	if err != nil {
		b.Fatal(err)
	}
	p, words := bundledParser(b, "third-order"), 0
	b.ReportAllocs()
	for b.Loop() {
		for paragraph := range strings.SplitSeq(string(text), "\n\n") {
			for _, s := range segmentText(b, p, paragraph) {
				if _, err := p.Parse(s, conll.Request{}); err != nil {
					b.Fatal(err)
				}
				words += len(s.Words)
			}
		}
	}
	b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
}
