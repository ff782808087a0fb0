package main

import (
	_ "embed"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/model"
)

var (
	//go:embed udpipe_time.py
	udpipeScript string
	//go:embed spacy_time.py
	spacyScript string
)

func code(name string) string { return "`" + name + "`" }

func withSize(in input, table *manual.Table) string {
	return fmt.Sprintf("%s words.\n\n%s", thousands(in.words), table)
}

func udpipe(beam string) []string {
	return []string{*python, "-c", udpipeScript, filepath.Join(*data, "peers", "en_ewt.udpipe"), beam}
}

// shortTable races the default decoder on the treebank's own sentences, which are half as long as those of edited text.
func (b *bench) shortTable() string {
	var sentences []*conll.Sentence
	for _, part := range []string{"dev.conllu", "test.conllu"} {
		sentences = append(sentences, manual.ReadSentences(filepath.Join(*data, "treebanks", "en_ewt", part))...)
	}
	in := b.write(sentences)
	greedy := &contender{name: "UDPipe, greedy", command: udpipe("1"), input: in}
	contenders := []*contender{greedy, {name: code(mainDecoders[0]), command: parse(b.binary, mainDecoders[0]), input: in}}
	b.race(contenders)
	table := newRaceTable("parser", "times greedy UDPipe")
	for _, c := range contenders {
		table.Row(c.row(c.against(greedy))...)
	}
	return withSize(in, table)
}

// taggedTable races the parsers of tagged words, and scores them on the treebank.
func (b *bench) taggedTable() string {
	greedy := &contender{name: "UDPipe, greedy", command: udpipe("1"), peer: true}
	withBeam := &contender{name: "UDPipe, beam 5", command: udpipe("5"), peer: true}
	contenders := append([]*contender{withBeam, greedy}, b.decoders()...)
	gold := manual.ReadSentences(filepath.Join(*data, "treebanks", "en_ewt", "test.conllu"))
	test := b.write(gold)
	for _, c := range contenders {
		e := manual.Must(conll.Evaluate(gold, b.time("0", c.command, test).sentences(), conll.EvalOptions{}))
		c.input, c.uas, c.las = b.tagged, e.UAS.F1(), e.LAS.F1()
	}
	b.race(contenders)

	table := newRaceTable("parser", "times greedy UDPipe", "loading", "UAS / LAS")
	for _, c := range contenders {
		accuracy := fmt.Sprintf("%.1f / %.1f", c.uas, c.las)
		table.Row(c.row(c.against(greedy), milliseconds(manual.Median(c.loads)), accuracy)...)
	}
	if *write != "" {
		manual.Check(os.WriteFile(filepath.Join(filepath.Dir(*write), "images", "speed.svg"), chart(contenders), 0o644))
	}
	return withSize(b.tagged, table)
}

// decoders lists the bundled ones, and those of the models on the command line.
func (b *bench) decoders() (contenders []*contender) {
	add := func(name string, command []string) {
		if !slices.ContainsFunc(contenders, func(c *contender) bool { return c.name == code(name) }) {
			contenders = append(contenders, &contender{name: code(name), command: command})
		}
	}
	for _, decoder := range mainDecoders {
		add(decoder, parse(b.binary, decoder))
	}
	add("third-order --beam 0.3", parse(b.binary, "third-order", "--beam=0.3"))
	if cpu.X86.HasAVX512BW {
		command := append([]string{"env", "GODEBUG=cpu.avx512bw=off"}, parse(b.binary, "third-order")...)
		contenders = append(contenders, &contender{name: "`third-order` with AVX2 alone", command: command})
	}
	for _, path := range flag.Args() {
		for _, decoder := range manual.Must(model.Load(path)).Decoders() {
			add(decoder, parse(b.binary, decoder, "--model", path))
		}
	}
	return contenders
}

// textTable races the parsers of plain text.
func (b *bench) textTable() string {
	spacy := &contender{
		name:    "spaCy, `en_core_web_sm`",
		command: []string{*spacyPython, "-c", spacyScript, "text"},
		input:   b.plain,
	}
	contenders := []*contender{spacy}
	for _, decoder := range mainDecoders {
		ours := &contender{name: code(decoder), command: parse(b.binary, decoder), input: b.plain}
		contenders = append(contenders, ours)
	}
	b.race(contenders)
	table := newRaceTable("parser", "times spaCy", "loading")
	for _, c := range contenders {
		table.Row(c.row(c.against(spacy), milliseconds(manual.Median(c.loads)))...)
	}
	return withSize(b.plain, table)
}

// optionsTable gives the cost of the default decoder's options.
func (b *bench) optionsTable() string {
	with := func(flags ...string) []string { return parse(b.binary, mainDecoders[0], flags...) }
	json := input{path: manual.WriteInputAs(conll.JSON, b.folder, b.sentences, nil), words: b.tagged.words}
	contenders := []*contender{
		{name: "CoNLL-U in and out", command: with(), input: b.tagged},
		{name: "JSON in and out", command: with("--to=json"), input: json},
		{name: code("--confidence"), command: with("--confidence"), input: b.tagged},
		{name: code("--enhanced"), command: with("--enhanced"), input: b.tagged},
	}
	b.race(contenders)
	table := newRaceTable(code(mainDecoders[0]), "share of the first")
	for _, c := range contenders {
		table.Row(c.row(fmt.Sprintf("%.0f%%", 100*c.against(contenders[0])))...)
	}
	return table.String()
}

// portableTable races the code that runs where there are no vector kernels. It is slow, so it gets a part of the text.
func (b *bench) portableTable() string {
	const noAssembly, parts = "-tags=purego", 5
	folder := manual.Must(os.MkdirTemp(b.folder, "portable"))
	portable := manual.Must(rig.Build(folder, noAssembly))
	in := b.write(b.sentences[:len(b.sentences)/parts])
	contenders := []*contender{
		{name: "portable", command: parse(portable, mainDecoders[0]), input: in},
		{name: "vector kernels", command: parse(b.binary, mainDecoders[0]), input: in},
	}
	b.race(contenders)
	table := newRaceTable(code(mainDecoders[0]))
	for _, c := range contenders {
		table.Row(c.row()...)
	}
	return withSize(in, table)
}

// scalingTable shows how the time changes with the threads, and with the length of a sentence.
func (b *bench) scalingTable() string {
	var twenty []*conll.Sentence
	var words []conll.Word
	for _, s := range b.sentences {
		words = append(words, s.Words...)
		if len(s.Words) >= 18 && len(s.Words) <= 22 {
			twenty = append(twenty, s)
		}
	}
	runOn := func(length, count int) (sentences []*conll.Sentence) {
		for chunk := range slices.Chunk(words[:length*count], length) {
			sentences = append(sentences, &conll.Sentence{Words: chunk})
		}
		return sentences
	}
	one, short := b.write(b.sentences[:1]), b.write(twenty)
	long, longest := b.write(runOn(200, int(short.words)/200)), b.write(runOn(1000, 1))
	table := manual.NewTable("decoder", "two threads against one", "start to first parse",
		"time a word, 200 words against 20", "1,000 words, with the start", "its memory")
	for _, decoder := range mainDecoders {
		var threads, start, length, wall, memory []float64
		single, double := parse(b.binary, decoder), parse(b.binary, decoder, "--threads=2")
		for range *rounds {
			onTwo, onOne := b.time("0,1", double, b.tagged), b.time("0", single, b.tagged)
			threads = append(threads, onTwo.wordsPerSecond/onOne.wordsPerSecond)
			start = append(start, b.time("0", single, one).wall)
			length = append(length, b.time("0", single, short).wordsPerSecond/b.time("0", single, long).wordsPerSecond)
			t := b.time("0", single, longest)
			wall, memory = append(wall, t.wall), append(memory, t.megabytes)
		}
		table.Row(code(decoder), manual.Median(threads), milliseconds(manual.Median(start)), manual.Median(length),
			milliseconds(manual.Median(wall)), fmt.Sprintf("%.0f MB", manual.Median(memory)))
	}
	return table.String()
}
