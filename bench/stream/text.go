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

// text is the values of the records, a sentence in each.
type text struct {
	sentences [][]byte
	words     int
	// path holds them all, and firstPath the first alone.
	path, firstPath string
}

// heldOutText is the tagged text of bench/speed, in which no sentence comes twice.
func heldOutText(s *scope, binary, texts string) text {
	folder := s.TempDir()
	parsed, err := exec.Command(binary, "parse", manual.WriteHeldOut(folder, texts)).Output()
	rig.Must(s, err)
	sentences := manual.Distinct(manual.Sentences(parsed))
	return loadText(s, manual.WriteInput(folder, sentences, nil), manual.CountWords(sentences))
}

// loadText repeats a file's sentences up to a number of words.
func loadText(s *scope, path string, words int) text {
	data, err := os.ReadFile(path)
	rig.Must(s, err)
	blocks := bytes.SplitAfter(append(bytes.TrimSpace(data), "\n\n"...), []byte("\n\n"))
	blocks = blocks[:len(blocks)-1]
	folder := s.TempDir()
	t := text{path: filepath.Join(folder, "all.conllu"), firstPath: filepath.Join(folder, "first.conllu")}
	for i := 0; t.words < words; i++ {
		block := blocks[i%len(blocks)]
		sentences, err := conll.ReadRecord(block, conll.ReadOptions{})
		rig.Must(s, err)
		t.sentences, t.words = append(t.sentences, block), t.words+len(sentences[0].Words)
	}
	rig.Must(s, os.WriteFile(t.path, bytes.Join(t.sentences, nil), 0o600))
	rig.Must(s, os.WriteFile(t.firstPath, t.sentences[0], 0o600))
	return t
}
