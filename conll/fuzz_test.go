package conll_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
)

const hostileWords = `{"id": "a\nb", "words": [["a\tb", "NN"], ["c\nd", "NN"], ["\"", "''"], ["\n", "NN"], ["e  f\u2028g\r", "NN"],
 ["<script>&\u001b[2J\u0000", "NN"], ["(\\", "NN"], ["#", "NN"]]}`

// The high bits of the fuzzer's choice set options, and the rest name a format.
const (
	namingColumns = 1 << 6
	allowingText  = 1 << 7
)

// FuzzRead runs every reader, by detection and by name. Whatever one accepts
// must come out well formed in every output format.
func FuzzRead(f *testing.F) {
	for _, c := range append(readable, refusable...) {
		f.Add([]byte(c.input), uint8(0))
	}
	for _, c := range slices.Concat(tables, jsonShapes) {
		f.Add([]byte(c.input), uint8(allowingText))
	}
	for _, c := range notProse {
		f.Add([]byte(c.input), uint8(allowingText|namingColumns))
	}
	for _, text := range prose {
		f.Add([]byte(text), uint8(allowingText))
	}
	f.Add([]byte(hostileWords), uint8(0))
	f.Add(gzipped([]byte("a/DT")), uint8(0))
	f.Add([]byte("\xff\xfea\x00/\x00X\x00"), uint8(0))
	formats := append([]conll.Format{""}, conll.InputFormats()...)
	for i := range formats {
		f.Add([]byte(goodBlock+spaCyDocument+"\n(S (NN a/DT_X))"), uint8(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		options := conll.ReadOptions{Format: formats[int(choice%namingColumns)%len(formats)], MaxWords: 50, MaxBytes: 4096}
		options.AllowText, options.AllowUntagged = choice&allowingText != 0, choice&allowingText != 0
		if choice&namingColumns != 0 {
			options.Columns = []string{"form", "id,form,_,xpos,head", "upos,lemma,form,start"}[len(data)%3]
		}
		reader := conll.NewReader(iotest.HalfReader(bytes.NewReader(data)), options)
		for range 1000 * (len(data) + 1) { // gzip can unpack to that many
			s, err := reader.Read()
			var syntax *conll.SyntaxError
			switch {
			case errors.Is(err, io.EOF):
				_, _ = conll.ReadRecord(data, options)
				return
			case err == nil && s.Passage != nil:
				if !utf8.ValidString(s.Passage.Text) {
					t.Fatalf("the passage is not UTF-8: %q", s.Passage.Text)
				}
			case err == nil:
				checkWritable(t, s)
			case !errors.As(err, &syntax):
				t.Fatalf("%v is not a SyntaxError", err)
			}
		}
		t.Fatal("the reader never ends")
	})
}

func checkWritable(t *testing.T, s *conll.Sentence) {
	sentences := []*conll.Sentence{s}
	for _, format := range []conll.Format{conll.CoNLLU, conll.JSON, conll.SVG, conll.Tree} {
		write(t, sentences, conll.WriteOptions{Format: format, Terms: true}) // with whatever heads it came with
	}
	a := flatAnalysis(s)
	a.Constituents = &conll.Constituent{Label: "S", End: len(s.Words)}
	s.Apply(a)
	for _, format := range conll.OutputFormats() {
		text := write(t, sentences, conll.WriteOptions{Format: format, Terms: true})
		if !utf8.ValidString(text) {
			t.Fatalf("%s is not UTF-8: %q", format, text)
		}
		switch format {
		case conll.SVG:
			if err := xml.Unmarshal([]byte(text), new(struct{})); err != nil {
				t.Fatalf("%v in %s", err, text)
			}
		case conll.Tree:
			if strings.Contains(text, "\x1b") {
				t.Fatalf("an escape reaches the terminal: %q", text)
			}
		case conll.JSON:
			if !json.Valid([]byte(text)) || strings.Count(text, "\n") != 1 {
				t.Fatalf("not one line of JSON: %s", text)
			}
			fallthrough
		case conll.CoNLLU, conll.CoNLLX:
			again, err := conll.ReadRecord([]byte(text), conll.ReadOptions{Format: format, AllowUntagged: true})
			if err != nil || len(again) != 1 || len(again[0].Words) != len(s.Words) {
				t.Fatalf("%s does not read back (%v): %q", format, err, text)
			}
		}
	}
}
