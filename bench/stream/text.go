//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// text is the values of the records: a sentence in each, or an article.
type text struct {
	values [][]byte
	words  int
	// flags are what "arcstream parse" needs for them.
	flags []string
	// path holds them all.
	path string
}

// heldOutText is the tagged text of bench/speed, in which no sentence comes twice.
func heldOutText(s *scope, binary, texts string) text {
	sentences := manual.Distinct(parseText(s, binary, manual.HeldOut(texts)))
	return loadText(s, manual.WriteInput(s.TempDir(), sentences, nil), manual.CountWords(sentences))
}

func parseText(s *scope, binary string, paragraphs []string) []*conll.Sentence {
	parsed, err := exec.Command(binary, "parse", manual.WriteText(s.TempDir(), paragraphs)).Output()
	rig.Must(s, err)
	return manual.Sentences(parsed)
}

// loadText repeats a file's sentences up to a number of words.
func loadText(s *scope, path string, words int) text {
	data, err := os.ReadFile(path)
	rig.Must(s, err)
	blocks := bytes.SplitAfter(append(bytes.TrimSpace(data), "\n\n"...), []byte("\n\n"))
	blocks = blocks[:len(blocks)-1]
	var t text
	for i := 0; t.words < words; i++ {
		block := blocks[i%len(blocks)]
		sentences, err := conll.ReadRecord(block, conll.ReadOptions{})
		rig.Must(s, err)
		t.values, t.words = append(t.values, block), t.words+len(sentences[0].Words)
	}
	return t.saved(s)
}

// saved returns the text with its file.
func (t text) saved(s *scope) text {
	t.path = filepath.Join(s.TempDir(), "all")
	rig.Must(s, os.WriteFile(t.path, bytes.Join(t.values, nil), 0o600))
	return t
}
