//go:build unix

package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// guarantees are the values of delivery.guarantee. The first is the baseline.
var guarantees = []string{"at_least_once", "exactly_once"}

// compareGuarantees measures what exactly_once costs on three Apache brokers,
// where every record has three replicas.
func compareGuarantees(s *scope, t text, decoder string) string {
	b := newBench(s, rig.StartApache(s, 3, strings.Fields(*java)...).Brokers[0], t)
	flags := func(guarantee string) []string {
		return []string{"--decoder", decoder, "--config", rig.WriteConfig(s, "delivery: {guarantee: "+guarantee+"}")}
	}
	backlog := b.newTopics()
	b.client.Send(b.wholeText(backlog)...)

	// The guarantees take turns to go first, so that both meet the same noise.
	// Round 0 only warms the brokers up.
	rates := map[string][]float64{}
	order := slices.Clone(guarantees)
	for round := range *runs + 1 {
		for _, guarantee := range order {
			rate := b.drainRate(backlog.input, flags(guarantee))
			b.Logf("round %d, %s: %.0f records/s", round, guarantee, rate)
			if round > 0 {
				rates[guarantee] = append(rates[guarantee], rate)
			}
		}
		slices.Reverse(order)
	}

	baseline := rates[guarantees[0]]
	load := cmp.Or(*latencyRate, manual.Median(baseline)/10)
	busy, quiet := b.guaranteeLatencies(flags, load), b.guaranteeLatencies(flags, quietRate)
	table := manual.NewTable("guarantee", "records/s on a backlog", "share of `at_least_once` (range)",
		"quiet: p50", "p99", "busy: p50", "p99")
	for _, guarantee := range guarantees {
		var shares []float64
		for round, rate := range rates[guarantee] {
			shares = append(shares, 100*rate/baseline[round])
		}
		quietMiddle, quietTail, _ := latencyCells(quiet[guarantee])
		busyMiddle, busyTail, _ := latencyCells(busy[guarantee])
		rate := fmt.Sprintf("%.0f", manual.Median(rates[guarantee]))
		table.Row("`"+guarantee+"`", rate, withRange(shares), quietMiddle, quietTail, busyMiddle, busyTail)
	}
	alone := b.brokerLatencies(load, settleTime, *span)
	return fmt.Sprintf("Three Apache brokers and `%s` on %d cores; %d records; medians of %d rounds.\n"+
		"Latency is from topic to topic for a `read_committed` consumer, at %d records/s (quiet) and %.0f (busy).\n"+
		"When busy, one pass through the brokers alone takes %.1f ms at p50, and %.1f ms at p99.\n\n%s",
		decoder, runtime.NumCPU(), len(t.values), *runs, quietRate, load, manual.Median(alone), p99(alone), table)
}

// quietRate leaves time for one transaction to end before the next record comes.
const quietRate = 10

// guaranteeLatencies lets the guarantees take turns at one rate. The first round only warms the brokers up.
func (b *bench) guaranteeLatencies(flags func(guarantee string) []string, rate float64) map[string][]float64 {
	millis, order := map[string][]float64{}, slices.Clone(guarantees)
	for round := range latencyRounds + 1 {
		for _, guarantee := range order {
			b.within(func() {
				taken := b.latencies(b.start(*binary, flags(guarantee)...), rate, settleTime, *span/latencyRounds)
				if round > 0 {
					millis[guarantee] = append(millis[guarantee], taken...)
				}
			})
		}
		slices.Reverse(order)
	}
	return millis
}

// drainRate starts a new group on an input that holds the whole text. It times
// from when the processor is ready until a consumer has been shown every parse.
func (b *bench) drainRate(input string, flags []string) (recordsPerSecond float64) {
	b.within(func() {
		s := b.newTopics()
		s.input = input
		reader := b.reader(s.output)
		b.run(s, *binary, flags...)
		start := time.Now()
		for received := 0; received < len(b.text.values); {
			ctx := reader.Context()
			received += reader.PollFetches(ctx).NumRecords()
			rig.Must(b, ctx.Err())
		}
		recordsPerSecond = float64(len(b.text.values)) / time.Since(start).Seconds()
	})
	return recordsPerSecond
}

// reader consumes a topic, and sees a transaction only once it is committed.
func (b *bench) reader(topic string) *rig.Client {
	return b.client.Another(kgo.ConsumeTopics(topic), kgo.FetchIsolationLevel(kgo.ReadCommitted()))
}
