package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

func parseChains(sentences []document.Unit) ([]*conll.Analysis, error) {
	analyses := make([]*conll.Analysis, len(sentences))
	for i, sentence := range sentences {
		analysis, err := chainParser{}.Parse(sentence.(*conll.Sentence), conll.Request{})
		if err != nil {
			return nil, err
		}
		analyses[i] = analysis
	}
	return analyses, nil
}

// largeInputs returns records of so many sentences of eight words, by their format.
func largeInputs(sentences int) map[string]string {
	var slash, conllu, lists []string
	for i := range sentences {
		var tokens, rows, pairs []string
		for word := range 8 {
			form := fmt.Sprint("w", (i+word)%97)
			tokens = append(tokens, form+"/NN")
			rows = append(rows, fmt.Sprintf("%d\t%s\t_\t_\tNN\t_\t_\t_\t_\t_\n", word+1, form))
			pairs = append(pairs, `["`+form+`","NN"]`)
		}
		slash = append(slash, strings.Join(tokens, " "))
		conllu = append(conllu, strings.Join(rows, ""))
		lists = append(lists, "["+strings.Join(pairs, ",")+"]")
	}
	return map[string]string{
		"slash":         strings.Join(slash, "\n"),
		"conllu":        strings.Join(conllu, "\n"),
		"json document": `{"id": 7, "sentences": [` + strings.Join(lists, ",") + `]}`,
		"json lines":    strings.Join(lists, "\n"),
	}
}

// threeChunks is a number of largeInputs' sentences that fills two chunks and starts a third.
const threeChunks = 2*recordChunkWords/8 + 5

func outputsIn(formats ...conll.Format) []Output {
	outputs := make([]Output, len(formats))
	for i, format := range formats {
		outputs[i].Format, outputs[i].Source = format, "topic/0/1"
	}
	return outputs
}

func readLarge(t testing.TB, data string) *Record {
	t.Helper()
	record := &Record{}
	if err := record.Read([]byte(data), Input{}); err != nil || !record.Large() {
		t.Fatalf("want a large record, got %+v and the error %v", record.Size, err)
	}
	return record
}

func TestChunksGiveTheOutputOfTheWhole(t *testing.T) {
	outputs := outputsIn(conll.CoNLLU, conll.CoNLLX, conll.JSON)
	for name, data := range largeInputs(threeChunks) {
		values, err := readLarge(t, data).AnnotateInChunks(parseChains, outputs, math.MaxInt)
		if err != nil {
			t.Fatal(err)
		}
		sentences, _ := conll.ReadRecord([]byte(data), conll.ReadOptions{})
		for _, sentence := range sentences {
			analysis, _ := chainParser{}.Parse(sentence, conll.Request{})
			sentence.Apply(analysis)
			sentence.Language = "en"
		}
		for i, output := range outputs {
			want, _ := conll.AppendRecord(nil, sentences, conll.WriteOptions{Format: output.Format, Source: output.Source})
			if values[i].Err != nil || !bytes.Equal(values[i].Bytes, want) {
				t.Errorf("%s to %s: got %d bytes and the error %v, want the %d bytes of the whole",
					name, output.Format, len(values[i].Bytes), values[i].Err, len(want))
			}
		}
	}
}

func TestReadChecksAndMeasuresAllOfALargeRecord(t *testing.T) {
	data := largeInputs(threeChunks)["slash"]
	got := readLarge(t, data+"\n"+strings.Repeat("a/DT ", 30)).Size
	want := Size{Sentences: threeChunks + 1, Words: 8*threeChunks + 30, Longest: 30}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	err := new(Record).Read([]byte(data+"\nno/DT tag"), Input{TaggedOnly: true})
	if syntax, ok := errors.AsType[*conll.SyntaxError](err); !ok || syntax.Line != threeChunks+1 {
		t.Errorf("a bad last line gave the error %v", err)
	}
}

func TestTheFirstChunkIsNeverWrittenAsTheWhole(t *testing.T) {
	record := readLarge(t, largeInputs(threeChunks)["slash"])
	if value, err := record.Append(nil, Output{}); err == nil {
		t.Errorf("got %d bytes, and no error", len(value))
	}
}

func TestAnOutputIsGivenUpAtItsLimit(t *testing.T) {
	record := readLarge(t, largeInputs(threeChunks)["slash"])
	outputs := outputsIn(conll.JSON, conll.CoNLLX)
	whole, _ := record.AnnotateInChunks(parseChains, outputs, math.MaxInt)
	smaller := len(whole[1].Bytes)

	values, _ := record.AnnotateInChunks(parseChains, outputs, smaller)
	if !errors.Is(values[0].Err, ErrTooLarge) || !bytes.Equal(values[1].Bytes, whole[1].Bytes) {
		t.Errorf("want the larger output alone given up, got the errors %v and %v", values[0].Err, values[1].Err)
	}

	calls := 0
	counting := func(sentences []document.Unit) ([]*conll.Analysis, error) {
		calls++
		return parseChains(sentences)
	}
	values, _ = record.AnnotateInChunks(counting, outputs, smaller/10)
	if calls != 1 || !errors.Is(values[1].Err, ErrTooLarge) {
		t.Errorf("%d chunks were parsed, though the first passed the limit; the error is %v", calls, values[1].Err)
	}
}

func liveBytes() int {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// liveBytesInChunks annotates a record, and returns the most memory that the
// work held whenever a chunk was parsed.
func liveBytesInChunks(t testing.TB, data string, outputs []Output) int {
	before, most := liveBytes(), 0
	measuring := func(sentences []document.Unit) ([]*conll.Analysis, error) {
		most = max(most, liveBytes())
		return parseChains(sentences)
	}
	if _, err := readLarge(t, data).AnnotateInChunks(measuring, outputs, math.MaxInt); err != nil {
		t.Fatal(err)
	}
	return most - before
}

// As a whole, a record's words alone would take the 136 bytes of a conll.Word each.
func TestALargeRecordIsNeverInMemoryAsWords(t *testing.T) {
	const words, maxBytesPerWord = 16 * recordChunkWords, 120
	for name, data := range largeInputs(words / 8) {
		if perWord := liveBytesInChunks(t, data, outputsIn(conll.CoNLLU)) / words; perWord > maxBytesPerWord {
			t.Errorf("%s: %d bytes were held for each word", name, perWord)
		}
	}
}

// BenchmarkLargeRecord reports the memory that a record of 8 MB holds on its way.
func BenchmarkLargeRecord(b *testing.B) {
	const sample, recordBytes = 970, 8_000_000
	for name, small := range largeInputs(sample) {
		data := largeInputs(sample * recordBytes / len(small))[name]
		for _, output := range outputsIn(conll.CoNLLU, conll.JSON) {
			b.Run(name+" to "+string(output.Format), func(b *testing.B) {
				b.ReportAllocs()
				b.SetBytes(int64(len(data)))
				held := 0
				for b.Loop() {
					held = liveBytesInChunks(b, data, []Output{output})
				}
				b.ReportMetric(float64(held)/1e6, "MB-held")
			})
		}
	}
}

// BenchmarkOneSentenceRecords is what the processor spends on a small record, beside Kafka and the plugin.
func BenchmarkOneSentenceRecords(b *testing.B) {
	data := []byte("# sent_id = 7\n" + largeInputs(1)["conllu"])
	var scratch []byte
	b.ReportAllocs()
	for b.Loop() {
		var record Record
		err := record.Read(data, Input{})
		analyses, _ := parseChains(record.Units())
		err = cmp.Or(err, record.Apply(analyses, Output{}))
		if scratch, _ = record.Append(scratch[:0], Output{}); err != nil || len(scratch) == 0 {
			b.Fatal(err)
		}
	}
}
