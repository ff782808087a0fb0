package main

import (
	"bytes"
	"cmp"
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
)

// timing is one run of a parser.
type timing struct {
	wordsPerSecond, load, wall, megabytes float64
	outputPath                            string
}

var report = regexp.MustCompile(`words in ([\d.]+) s.*after ([\d.]+) s(?s:.*)peak (\d+)`)

func (b *bench) time(cores string, command []string, in input) timing {
	output := manual.Must(os.Create(filepath.Join(b.folder, "output")))
	defer output.Close()
	var stderr bytes.Buffer
	pinAndTime := []string{"-c", cores, "time", "-f", "peak %M"}
	run := exec.Command("taskset", slices.Concat(pinAndTime, command, []string{in.path})...)
	run.Stdout, run.Stderr = output, &stderr
	start := time.Now()
	err := run.Run()
	wall := time.Since(start).Seconds()
	found := report.FindStringSubmatch(stderr.String())
	if err != nil || found == nil {
		log.Fatalf("%s: %v\n%s", command[0], err, &stderr)
	}
	number := func(i int) float64 { return manual.Must(strconv.ParseFloat(found[i], 64)) }
	return timing{in.words / number(1), number(2), wall, number(3) / 1024, output.Name()}
}

// sentences reads the output, which lasts until the next run.
func (t timing) sentences() []*conll.Sentence {
	return manual.ReadSentences(t.outputPath)
}

// contender is a parser in a race.
type contender struct {
	name    string
	command []string
	input   input
	peer    bool
	// cores is for taskset, and is the first alone if it is empty.
	cores string

	speeds, loads []float64 // by round
	seconds       float64
	uas, las      float64
}

// slowSeconds is the time after which a contender gets no more turns.
const slowSeconds = 150

// race runs the contenders in turn, round after round, so that a change in the machine's speed reaches them all.
func (b *bench) race(contenders []*contender) {
	for range *rounds {
		for _, c := range contenders {
			if c.seconds > slowSeconds {
				continue
			}
			t := b.time(cmp.Or(c.cores, "0"), c.command, c.input)
			c.speeds, c.loads = append(c.speeds, t.wordsPerSecond), append(c.loads, t.load)
			c.seconds += t.wall
		}
	}
}

// against is the median ratio of two contenders' speeds, in the rounds that both ran.
func (c *contender) against(other *contender) float64 {
	var ratios []float64
	for round := range min(len(c.speeds), len(other.speeds)) {
		ratios = append(ratios, c.speeds[round]/other.speeds[round])
	}
	return manual.Median(ratios)
}

// row starts a table's row with the contender's name, its speed, the range of that, and its runs.
func (c *contender) row(more ...any) []any {
	spread := thousands(slices.Min(c.speeds)) + " to " + thousands(slices.Max(c.speeds))
	return append([]any{c.name, thousands(manual.Median(c.speeds)), spread, len(c.speeds)}, more...)
}

func newRaceTable(first string, more ...any) *manual.Table {
	return manual.NewTable(append([]any{first, "words/s", "slowest to fastest", "runs"}, more...)...)
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.0f ms", 1000*seconds) }

func thousands(x float64) string {
	return strings.TrimLeft(fmt.Sprintf("%d,%03d", int(x)/1000, int(x)%1000/100*100), "0,")
}
