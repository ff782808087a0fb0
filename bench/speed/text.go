package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
)

//go:embed spacy_time.py
var spacyScript string

// heldOutText joins the pieces that the teacher set aside, less those that are already cut into tokens.
func (b *bench) heldOutText(folder string) text {
	var paragraphs []string
	for _, path := range manual.Must(filepath.Glob(filepath.Join(folder, "*.txt"))) {
		if !strings.Contains(filepath.Base(path), ".tokenized") {
			paragraphs = slices.AppendSeq(paragraphs, strings.Lines(string(manual.Must(os.ReadFile(path)))))
		}
	}
	t := text{path: filepath.Join(b.folder, "held-out.txt")}
	manual.Check(os.WriteFile(t.path, []byte(strings.Join(paragraphs, "\n")), 0o644))
	// Each parser has its own words. All are credited with ours, so that the speeds compare as the times do.
	parses := b.time("0", b.parse(mainDecoders[0], 1), t).outputPath
	for _, s := range manual.Sentences(manual.Must(os.ReadFile(parses))) {
		t.words += float64(len(s.Words))
	}
	return t
}

// raceOnText takes plain text to trees, in turns.
func (b *bench) raceOnText(python string, input text) string {
	contenders := []*contender{{name: "spaCy, `en_core_web_sm`", command: []string{python, "-c", spacyScript}}}
	for _, decoder := range mainDecoders {
		contenders = append(contenders, &contender{name: "`" + decoder + "`", command: b.parse(decoder, 1)})
	}
	for range b.runs {
		for _, c := range contenders {
			t := b.time("0", c.command, input)
			c.speeds, c.loads = append(c.speeds, t.wordsPerSecond), append(c.loads, t.load)
		}
	}
	table := manual.NewTable("parser", "words/s", "slowest to fastest", "times spaCy", "loading")
	for _, c := range contenders {
		table.Row(c.name, thousands(median(c.speeds)), thousands(slices.Min(c.speeds))+" to "+thousands(slices.Max(c.speeds)),
			median(c.speeds)/median(contenders[0].speeds), milliseconds(median(c.loads)))
	}
	return fmt.Sprintf("%s words; medians of %d rounds.\n\n%s", thousands(input.words), b.runs, table)
}
