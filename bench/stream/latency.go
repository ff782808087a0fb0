//go:build unix

package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const (
	// latencyRounds is how many turns each contender's time is divided into.
	latencyRounds = 4
	// warmUpSpans is for a Java broker. Small requests take other paths than a backlog does, which it must compile too.
	warmUpSpans = 3
	// settleTime is not counted in a turn, since the clients connect in it.
	settleTime = time.Second
)

func newLatencyTable() *manual.Table {
	return manual.NewTable("broker", "decoder", "records/s", "p50", "p99", "max", "CPU time a record")
}

// timeLatencies gives every contender a tenth of the fastest one's full load. It also times one pass through
// the broker with no processor. A parse makes two, so that shows how much of the latency is the broker's.
func (b *bench) timeLatencies(broker string, contenders []*contender, table *manual.Table) {
	if !isWanted("latency") {
		return
	}
	rate := *latencyRate
	for _, c := range contenders {
		if *latencyRate == 0 && c.recordsPerSecond != nil {
			rate = max(rate, manual.Median(c.recordsPerSecond)/10)
		}
	}
	if rate == 0 {
		b.Fatalf("without the throughput, the latency needs -rate")
	}
	run := func(c *contender, span time.Duration) (millis []float64, micros float64) {
		b.within(func() {
			s := b.startContender(c)
			before := b.cpuOf(s)
			millis = b.latencies(s, rate, settleTime, span)
			micros = float64((b.cpuOf(s) - before).Microseconds()) / (rate * (settleTime + span).Seconds())
		})
		return millis, micros
	}
	run(contenders[0], *span*warmUpSpans)

	turn, order := *span/latencyRounds, slices.Clone(contenders)
	alone := &contender{name: "none: one pass through the broker"}
	for range latencyRounds {
		for _, c := range order {
			millis, micros := run(c, turn)
			c.millis, c.micros = append(c.millis, millis...), append(c.micros, micros)
		}
		b.within(func() { alone.millis = append(alone.millis, b.brokerLatencies(rate, settleTime, turn)...) })
		slices.Reverse(order)
	}
	for _, c := range append(slices.Clone(contenders), alone) {
		middle, tail, longest := latencyCells(c.millis)
		cpu := ""
		if c != alone {
			cpu = fmt.Sprintf("%.0f µs", manual.Median(c.micros))
		}
		table.Row(broker, c.name, fmt.Sprintf("%.0f", rate), middle, tail, longest, cpu)
	}
}

// cpuOf is the time that a processor and its plugins have taken so far.
func (b *bench) cpuOf(s stream) time.Duration {
	host, plugins := s.Usage(b)
	return host.CPU + plugins.CPU
}

// brokerLatencies times one pass through a new topic, with no processor.
func (b *bench) brokerLatencies(rate float64, warmUp, span time.Duration) (millis []float64) {
	topic := b.newTopics().input
	return b.latencies(stream{input: topic, output: topic}, rate, warmUp, span)
}

func p99(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)*99/100] }

func latencyCells(millis []float64) (middle, tail, longest string) {
	middle = fmt.Sprintf("%.2f ms", manual.Median(millis))
	tail = fmt.Sprintf("%.1f ms", p99(millis))
	longest = fmt.Sprintf("%.0f ms", slices.Max(millis))
	return middle, tail, longest
}

// latencies sends at a steady rate, whatever comes back, and times each record from the
// producer's call to the consumer's poll. It returns the milliseconds of those after the warm-up.
func (b *bench) latencies(s stream, rate float64, warmUp, span time.Duration) (millis []float64) {
	skipped := int(rate * warmUp.Seconds())
	count := skipped + max(1, int(rate*span.Seconds()))
	sentAt, receivedAt := make([]time.Time, count), make([]time.Time, count)
	gathersFor := *linger
	if rate <= quietRate { // No other record would come, and the wait would only hide the differences.
		gathersFor = 0
	}
	reader, producer := b.reader(s.output), b.client.Another(kgo.ProducerLinger(gathersFor))
	ctx, cancel := context.WithTimeout(context.Background(), warmUp+span+rig.Patience)
	defer cancel()
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		start := time.Now()
		for i := range sentAt {
			time.Sleep(time.Until(start.Add(time.Duration(float64(i) / rate * float64(time.Second)))))
			sentAt[i] = time.Now()
			producer.Produce(ctx, b.record(s, i), nil)
		}
	}()
	for received := 0; received < len(sentAt); {
		fetches := reader.PollFetches(ctx)
		rig.Must(b, ctx.Err())
		now := time.Now()
		fetches.EachRecord(func(record *kgo.Record) {
			number, _ := strconv.Atoi(string(record.Key))
			receivedAt[number] = now
			received++
		})
	}
	<-sent
	for i := skipped; i < len(sentAt); i++ {
		millis = append(millis, receivedAt[i].Sub(sentAt[i]).Seconds()*1000)
	}
	return millis
}
