package main

import (
	"bufio"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
)

// "make labels" has the teacher cut each file of text into pieces, and leave every twelfth unlabelled. These
// numbers find the same pieces, so that the benchmark needs no teacher.
const (
	pieceWords   = 10_000
	heldOutEvery = 12
)

// input is a file to parse.
type input struct {
	path  string
	words float64
}

// heldOut is text that no model has learned from.
type heldOut struct {
	plain, tagged input
	// sentences are those of the plain text as arcstream cuts and tags them, each once.
	sentences []*conll.Sentence
}

func (b *bench) readHeldOut(folder string) {
	var paragraphs []string
	seen := map[string]bool{}
	isNew := func(text string) bool {
		defer func() { seen[text] = true }()
		return !seen[text]
	}
	for _, path := range manual.Must(filepath.Glob(filepath.Join(folder, "*.txt.gz"))) {
		if strings.Contains(filepath.Base(path), ".tokenized.") {
			continue // It is not plain text.
		}
		for _, paragraph := range heldOutLines(path) {
			if isNew(paragraph) {
				paragraphs = append(paragraphs, paragraph)
			}
		}
	}
	b.plain.path = filepath.Join(b.folder, "held-out.txt")
	manual.Check(os.WriteFile(b.plain.path, []byte(strings.Join(paragraphs, "\n\n")+"\n"), 0o644))

	// Each parser of plain text has its own words. All are credited with ours, so that the speeds compare as the times do.
	clear(seen)
	for _, s := range b.time("0", parse(b.binary, mainDecoders[0]), b.plain).sentences() {
		b.plain.words += float64(len(s.Words))
		if isNew(s.Text()) {
			b.sentences = append(b.sentences, s)
		}
	}
	b.tagged = b.write(b.sentences)
}

func heldOutLines(path string) (lines []string) {
	file := manual.Must(os.Open(path))
	defer file.Close()
	const longestLine = 1 << 24
	scanner := bufio.NewScanner(manual.Must(gzip.NewReader(file)))
	scanner.Buffer(nil, longestLine)
	piece, words := 0, 0
	for scanner.Scan() {
		length := len(strings.Fields(scanner.Text()))
		if length == 0 {
			continue
		}
		if words >= pieceWords {
			piece, words = piece+1, 0
		}
		words += length
		if piece%heldOutEvery == heldOutEvery-1 {
			lines = append(lines, scanner.Text())
		}
	}
	manual.Check(scanner.Err())
	return lines
}

func (b *bench) write(sentences []*conll.Sentence) input {
	in := input{path: manual.WriteInput(b.folder, sentences, nil)}
	for _, s := range sentences {
		in.words += float64(len(s.Words))
	}
	return in
}
