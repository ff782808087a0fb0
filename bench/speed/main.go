// Command speed times arcstream beside UDPipe, for docs/performance.md:
//
//	go run ./bench/speed -data DIR -python PYTHON -write docs/performance.md
//
// DIR holds treebanks/ and peers/, and PYTHON has ufal.udpipe. It needs Linux,
// with taskset and GNU time, and two idle cores.
package main

import (
	"bytes"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model"
)

//go:embed udpipe_time.py
var udpipeScript string

var mainDecoders = []string{"third-order", "second-order", "mst"}

type bench struct {
	folder, binary string
	runs           int
	// sentences is the dev file and then the test file, which starts at firstTest.
	sentences []*conll.Sentence
	firstTest int
}

func main() {
	data := flag.String("data", "data", "the `folder` that holds treebanks/ and peers/")
	python := flag.String("python", "python3", "a Python `interpreter` that has ufal.udpipe, or for -held-out spaCy")
	write := flag.String("write", "", "replace the tables in this `file`, and the chart in images/ beside it")
	heldOut := flag.String("held-out", "", "time only plain text, beside spaCy, on the held-out pieces in this `folder`")
	runs := flag.Int("runs", 9, "how often to time each")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: speed [flags] [MODEL...]\nEach MODEL adds its decoders that the bundled model lacks.")
		flag.PrintDefaults()
	}
	flag.Parse()
	b := &bench{folder: manual.Must(os.MkdirTemp("", "arcstream-speed")), runs: *runs}
	defer os.RemoveAll(b.folder)
	b.binary = manual.Must(manual.Build(b.folder))
	if *heldOut != "" {
		manual.Check(manual.Write(*write, "text", b.raceOnText(*python, b.heldOutText(*heldOut))))
		return
	}
	for _, split := range []string{"dev", "test"} {
		b.firstTest = len(b.sentences)
		b.sentences = append(b.sentences, manual.Sentences(manual.Must(os.ReadFile(filepath.Join(*data, "treebanks", "en_ewt", split+".conllu"))))...)
	}

	udpipe := []string{*python, "-c", udpipeScript, filepath.Join(*data, "peers", "en_ewt.udpipe")}
	contenders := []*contender{
		{name: "UDPipe, greedy", command: slices.Concat(udpipe, []string{"1"}), peer: true},
		{name: "UDPipe, beam 5", command: slices.Concat(udpipe, []string{"5"}), peer: true},
	}
	for _, decoder := range mainDecoders {
		contenders = append(contenders, &contender{name: decoder, command: b.parse(decoder, 1)})
	}
	contenders = append(contenders, &contender{name: "third-order --beam 0.3", command: append(b.parse("third-order", 1), "--beam=0.3")})
	for _, path := range flag.Args() {
		for _, decoder := range manual.Must(model.Load(path)).Decoders() {
			if !slices.ContainsFunc(contenders, func(c *contender) bool { return c.name == decoder }) {
				contenders = append(contenders, &contender{name: decoder, command: append(b.parse(decoder, 1), "--model", path)})
			}
		}
	}
	manual.Check(manual.Write(*write, "speed", b.race(contenders).String()))
	manual.Check(manual.Write(*write, "scaling", b.scaling().String()))
	if *write != "" {
		manual.Check(os.WriteFile(filepath.Join(filepath.Dir(*write), "images", "speed.svg"), chart(contenders), 0o644))
	}
}

func (b *bench) parse(decoder string, threads int) []string {
	return []string{b.binary, "parse", "--stats", "--decoder", decoder, "--threads", strconv.Itoa(threads)}
}

// text is an input file.
type text struct {
	path  string
	words float64
}

func (b *bench) write(sentences []*conll.Sentence) text {
	t := text{path: manual.WriteInput(b.folder, sentences, nil)}
	for _, s := range sentences {
		t.words += float64(len(s.Words))
	}
	return t
}

// timing is one run of a parser.
type timing struct {
	wordsPerSecond, load, wall, megabytes float64
	outputPath                            string
}

var report = regexp.MustCompile(`words in ([\d.]+) s.*after ([\d.]+) s(?s:.*)peak (\d+)`)

func (b *bench) time(cores string, command []string, input text) timing {
	output := manual.Must(os.Create(filepath.Join(b.folder, "output")))
	defer output.Close()
	var stderr bytes.Buffer
	run := exec.Command("taskset", slices.Concat([]string{"-c", cores, "time", "-f", "peak %M"}, command, []string{input.path})...)
	run.Stdout, run.Stderr = output, &stderr
	start := time.Now()
	err := run.Run()
	wall := time.Since(start).Seconds()
	found := report.FindStringSubmatch(stderr.String())
	if err != nil || found == nil {
		log.Fatalf("%s: %v\n%s", command[0], err, &stderr)
	}
	number := func(i int) float64 { return manual.Must(strconv.ParseFloat(found[i], 64)) }
	return timing{input.words / number(1), number(2), wall, number(3) / 1024, output.Name()}
}

type contender struct {
	name          string
	command       []string
	peer          bool
	speeds, loads []float64
	spent         float64
	uas, las      float64
}

// slowSeconds is the time after which a contender gets no more turns.
const slowSeconds = 30

// race runs the contenders in turn, so that a change in the machine's speed reaches them all.
func (b *bench) race(contenders []*contender) *manual.Table {
	input := b.write(slices.Repeat(b.sentences, 2))
	for run := range b.runs {
		for _, c := range contenders {
			if c.spent > slowSeconds {
				continue
			}
			t := b.time("0", c.command, input)
			c.speeds, c.loads, c.spent = append(c.speeds, t.wordsPerSecond), append(c.loads, t.load), c.spent+t.wall
			if run == 0 {
				parses := manual.Sentences(manual.Must(os.ReadFile(t.outputPath)))
				e := manual.Must(conll.Evaluate(b.sentences[b.firstTest:], parses[b.firstTest:len(b.sentences)], conll.EvalOptions{}))
				c.uas, c.las = e.UAS.F1(), e.LAS.F1()
			}
		}
	}
	table := manual.NewTable("parser", "words/s", "slowest to fastest", "runs", "times greedy UDPipe", "loading", "UAS / LAS")
	for _, c := range contenders {
		name := "`" + c.name + "`"
		if c.peer {
			name = c.name
		}
		table.Row(name, thousands(median(c.speeds)), thousands(slices.Min(c.speeds))+" to "+thousands(slices.Max(c.speeds)), len(c.speeds),
			median(c.speeds)/median(contenders[0].speeds), milliseconds(median(c.loads)), fmt.Sprintf("%.1f / %.1f", c.uas, c.las))
	}
	return table
}

func (b *bench) scaling() *manual.Table {
	var twenty []*conll.Sentence
	var words []conll.Word
	for _, s := range b.sentences {
		if words = append(words, s.Words...); len(s.Words) >= 18 && len(s.Words) <= 22 {
			twenty = append(twenty, s)
		}
	}
	cut := func(length int) (sentences []*conll.Sentence) {
		for chunk := range slices.Chunk(words[:len(words)/length*length], length) {
			sentences = append(sentences, &conll.Sentence{Words: chunk})
		}
		return sentences
	}
	large, one := b.write(slices.Repeat(b.sentences, 10)), b.write(b.sentences[:1])
	short, long, longest := b.write(slices.Repeat(twenty, 6)), b.write(cut(200)), b.write(cut(1000)[:1])
	table := manual.NewTable("decoder", "two threads against one", "start to first parse", "time a word, 200 words against 20", "1,000 words, with the start", "its memory")
	for _, decoder := range mainDecoders {
		var threads, start, length, wall, memory []float64
		for range b.runs {
			single := b.parse(decoder, 1)
			threads = append(threads, b.time("0,1", b.parse(decoder, 2), large).wordsPerSecond/b.time("0", single, large).wordsPerSecond)
			start = append(start, b.time("0", single, one).wall)
			length = append(length, b.time("0", single, short).wordsPerSecond/b.time("0", single, long).wordsPerSecond)
			t := b.time("0", single, longest)
			wall, memory = append(wall, t.wall), append(memory, t.megabytes)
		}
		table.Row("`"+decoder+"`", median(threads), milliseconds(median(start)), median(length), milliseconds(median(wall)), fmt.Sprintf("%.0f MB", median(memory)))
	}
	return table
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.0f ms", 1000*seconds) }

func thousands(x float64) string {
	return strings.TrimLeft(fmt.Sprintf("%d,%03d", int(x)/1000, int(x)%1000/100*100), "0,")
}
