package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
)

// writeDocuments saves the treebank's documents as JSON Lines, and returns the file's path.
func writeDocuments(folder string, gold []*conll.Sentence) string {
	type document struct {
		ID   string `json:"id"`
		Body string `json:"body"`
	}
	var documents []document
	for _, s := range gold {
		id, starts := s.Comment("newdoc id")
		if starts || len(documents) == 0 {
			documents = append(documents, document{ID: id})
		}
		last := &documents[len(documents)-1]
		last.Body = strings.TrimSpace(last.Body + " " + s.Text())
	}
	var lines bytes.Buffer
	for _, d := range documents {
		manual.Check(json.NewEncoder(&lines).Encode(d))
	}
	path := filepath.Join(folder, "documents.jsonl")
	manual.Check(os.WriteFile(path, lines.Bytes(), 0o600))
	return path
}

func sizeTable(documents string, parse func(...string) []byte) *manual.Table {
	input := manual.Must(os.ReadFile(documents))
	compressor := manual.Must(zstd.NewWriter(nil))
	times := func(output []byte) string { return fmt.Sprintf("%.1f", float64(len(output))/float64(len(input))) }
	table := manual.NewTable("options", "times the input's size", "the same, after zstd")
	for _, options := range []string{
		"--relations --enhanced",
		"--relations",
		"--relations --omit words",
		"--relations --omit sentences",
	} {
		output := parse(append(strings.Fields(options), "--field", "body", "--into", "syntax", documents)...)
		table.Row("`"+options+"`", times(output), times(compressor.EncodeAll(output, nil)))
	}
	return table
}
