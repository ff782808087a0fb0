//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"slices"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// contender is a decoder with its figures round by round.
type contender struct {
	name, binary, decoder string
	// flags are further ones of "arcstream run".
	flags []string

	recordsPerSecond []float64
	// streamed and parsed are words per CPU-second: through the broker, and by "arcstream parse".
	streamed, parsed []float64
	// millis are the records' times from topic to topic.
	millis []float64
	// micros is the CPU time that a record took meanwhile, by turn.
	micros []float64
	// ratios and hostShares are percentages.
	ratios, hostShares []float64
}

func (b *bench) startContender(c *contender) stream {
	return b.start(c.binary, append([]string{"--decoder", c.decoder}, c.flags...)...)
}

func newThroughputTable() *manual.Table {
	return manual.NewTable("broker", "decoder", "records/s", "words/CPU-s", "`parse` words/CPU-s",
		"ratio (range)", "host's share of CPU")
}

// race lets the contenders take turns, so that a change in the machine's speed reaches them all.
func (b *bench) race(broker string, contenders []*contender, table *manual.Table) {
	if !isWanted("throughput") {
		return
	}
	// A Java broker is slow until it has compiled itself.
	const warmUps = 5
	for range warmUps {
		b.within(func() { b.flood(b.startContender(contenders[0]), func() {}) })
	}
	order := slices.Clone(contenders)
	for range *runs {
		for _, c := range order {
			b.within(func() { b.timeBacklog(c) })
		}
		slices.Reverse(order)
	}
	for _, c := range contenders {
		table.Row(broker, c.name,
			fmt.Sprintf("%.0f", manual.Median(c.recordsPerSecond)),
			fmt.Sprintf("%.0f", manual.Median(c.streamed)),
			fmt.Sprintf("%.0f", manual.Median(c.parsed)),
			withRange(c.ratios),
			fmt.Sprintf("%.0f%%", manual.Median(c.hostShares)))
	}
}

// withRange gives the median of some percentages, and their range.
func withRange(percents []float64) string {
	return fmt.Sprintf("%.0f%% (%.0f to %.0f)", manual.Median(percents), slices.Min(percents), slices.Max(percents))
}

// timeBacklog runs "parse" and then the stream, so that both meet the same noise.
func (b *bench) timeBacklog(c *contender) {
	s := b.startContender(c)
	// A processor runs for days, and a backlog takes a second. The first would mostly show its heap being faulted in.
	b.flood(s, func() {})
	parse := b.parseCPU(c).Seconds()
	hostBefore, pluginBefore := s.Usage(b)
	elapsed := b.flood(s, func() {})
	hostAfter, pluginAfter := s.Usage(b)
	host := (hostAfter.CPU - hostBefore.CPU).Seconds()
	both := host + (pluginAfter.CPU - pluginBefore.CPU).Seconds()

	c.recordsPerSecond = append(c.recordsPerSecond, float64(len(b.text.values))/elapsed.Seconds())
	c.streamed = append(c.streamed, float64(b.text.words)/both)
	c.parsed = append(c.parsed, float64(b.text.words)/parse)
	c.ratios = append(c.ratios, 100*parse/both)
	c.hostShares = append(c.hostShares, 100*host/both)
}

// parseCPU is the CPU time that "arcstream parse" takes for the text, after it too has had it once.
func (b *bench) parseCPU(c *contender) time.Duration {
	cpu := func(paths ...string) time.Duration {
		parse := exec.Command(*binary, slices.Concat([]string{"parse", "--decoder", c.decoder}, paths, b.text.flags)...)
		rig.Must(b, parse.Run())
		return parse.ProcessState.UserTime() + parse.ProcessState.SystemTime()
	}
	return cpu(b.text.path, b.text.path) - cpu(b.text.path)
}
