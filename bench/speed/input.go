package main

import (
	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
)

// input is a file to parse.
type input struct {
	path  string
	words float64
}

// heldOut is text that no model has learned from.
type heldOut struct {
	paragraphs    []string
	plain, tagged input
	// sentences are those of the plain text as arcstream segments and tags them, each once.
	sentences []*conll.Sentence
}

func (b *bench) readHeldOut(texts string) {
	b.paragraphs = manual.HeldOut(texts)
	b.plain.path = manual.WriteText(b.folder, b.paragraphs)
	// Each parser of plain text has its own words. All are credited with ours,
	// so that the speeds compare as the times do.
	all := b.time("0", parse(b.binary, mainDecoders[0]), b.plain).sentences()
	b.plain.words = float64(manual.CountWords(all))
	b.sentences = manual.Distinct(all)
	b.tagged = b.write(b.sentences)
}

func (b *bench) write(sentences []*conll.Sentence) input {
	return input{path: manual.WriteInput(b.folder, sentences, nil), words: float64(manual.CountWords(sentences))}
}
