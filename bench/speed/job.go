package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/bench/internal/manual"
)

// writeArticles saves the held-out text as JSON Lines.
func (b *bench) writeArticles(name string, body func([]string) string) input {
	path := filepath.Join(b.folder, name)
	manual.Check(os.WriteFile(path, slices.Concat(manual.Articles(b.paragraphs, manual.ArticleBytes, body)...), 0o644))
	return input{path: path, words: b.plain.words}
}

// jobTable races the whole job: articles in, and their words, names and relations out.
func (b *bench) jobTable() string {
	text, html := b.writeArticles("text.jsonl", manual.AsText), b.writeArticles("html.jsonl", manual.AsHTML)
	job := func(flags ...string) []string {
		return parse(b.binary, mainDecoders[0], append(manual.Flags(manual.JobOptions...), flags...)...)
	}
	earlier := parse(b.baseline, mainDecoders[0], manual.Flags("field=body", "into=syntax", "relations")...)
	spacy := &contender{
		name:    "spaCy, all of `en_core_web_sm`",
		command: []string{*spacyPython, "-c", spacyScript, "articles"},
		input:   text,
	}
	whole := &contender{name: "the whole job", command: job(), input: text}
	contenders := []*contender{
		spacy,
		whole,
		{name: "from HTML", command: job(), input: html},
		{name: "with `--omit words`", command: job("--omit=words"), input: text},
		{name: "on two threads and cores", command: job("--threads=2"), input: text, cores: "0,1"},
		{name: code(*baseline) + ", with relations alone", command: earlier, input: text},
	}
	b.race(contenders)
	table := newRaceTable("parser", "times spaCy", "times the whole job")
	for _, c := range contenders {
		table.Row(c.row(fmt.Sprintf("%.1f", c.against(spacy)), c.against(whole))...)
	}
	return withSize(text, table)
}

// baselineTable races the default decoder against that of an earlier commit, with no option.
func (b *bench) baselineTable() string {
	table := manual.NewTable("input", "words/s", code(*baseline), "ratio")
	for _, kind := range []struct {
		name string
		input
	}{{"tagged words", b.tagged}, {"plain text", b.plain}} {
		today := &contender{command: parse(b.binary, mainDecoders[0]), input: kind.input}
		before := &contender{command: parse(b.baseline, mainDecoders[0]), input: kind.input}
		b.race([]*contender{today, before})
		speeds := [...]string{thousands(manual.Median(today.speeds)), thousands(manual.Median(before.speeds))}
		table.Row(kind.name, speeds[0], speeds[1], today.against(before))
	}
	return table.String()
}
