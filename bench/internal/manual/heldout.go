package manual

import (
	"bufio"
	"compress/gzip"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// "make labels" has the teacher split each file of text into chunks, and leave every twelfth unlabelled. These
// numbers find the same chunks, so that the benchmark needs no teacher.
const (
	chunkWords   = 10_000
	heldOutEvery = 12
)

// HeldOut returns the paragraphs that no model has learned from, each once. texts is the folder that the teacher labels.
func HeldOut(texts string) (paragraphs []string) {
	for _, path := range Must(filepath.Glob(filepath.Join(texts, "*.txt.gz"))) {
		if !strings.Contains(filepath.Base(path), ".tokenized.") { // That is not plain text.
			paragraphs = append(paragraphs, heldOutLines(path)...)
		}
	}
	if len(paragraphs) == 0 {
		log.Fatalf("%s has no *.txt.gz with text that is held out", texts)
	}
	return distinct(paragraphs, func(paragraph string) string { return paragraph })
}

// WriteText saves paragraphs to a file in a folder, and returns its path.
func WriteText(folder string, paragraphs []string) string {
	path := filepath.Join(folder, "held-out.txt")
	Check(os.WriteFile(path, []byte(AsText(paragraphs)+"\n"), 0o644))
	return path
}

// Distinct leaves out the sentences whose text has come before.
func Distinct(sentences []*conll.Sentence) []*conll.Sentence {
	return distinct(sentences, (*conll.Sentence).Text)
}

func distinct[T any](all []T, textOf func(T) string) (firsts []T) {
	seen := map[string]bool{}
	for _, one := range all {
		if text := textOf(one); !seen[text] {
			seen[text] = true
			firsts = append(firsts, one)
		}
	}
	return firsts
}

func heldOutLines(path string) (lines []string) {
	file := Must(os.Open(path))
	defer file.Close()
	const longestLine = 1 << 24
	scanner := bufio.NewScanner(Must(gzip.NewReader(file)))
	scanner.Buffer(nil, longestLine)
	chunk, words := 0, 0
	for scanner.Scan() {
		length := len(strings.Fields(scanner.Text()))
		if length == 0 {
			continue
		}
		if words >= chunkWords {
			chunk, words = chunk+1, 0
		}
		words += length
		if chunk%heldOutEvery == heldOutEvery-1 {
			lines = append(lines, scanner.Text())
		}
	}
	Check(scanner.Err())
	return lines
}
