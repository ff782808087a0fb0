//go:build unix

package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const partitions = 4

// text is a file's sentences, repeated up to a number of words.
type text struct {
	sentences [][]byte
	words     int
	// path holds them all, and firstPath the first alone.
	path, firstPath string
}

func loadText(s *scope, path string, words int) text {
	data, err := os.ReadFile(path)
	rig.Must(s, err)
	blocks := bytes.SplitAfter(append(bytes.TrimSpace(data), "\n\n"...), []byte("\n\n"))
	blocks = blocks[:len(blocks)-1]
	folder := s.TempDir()
	t := text{path: filepath.Join(folder, "all.conllu"), firstPath: filepath.Join(folder, "first.conllu")}
	for i := 0; t.words < words; i++ {
		block := blocks[i%len(blocks)]
		sentences, err := conll.ReadRecord(block, conll.ReadOptions{})
		rig.Must(s, err)
		t.sentences, t.words = append(t.sentences, block), t.words+len(sentences[0].Words)
	}
	rig.Must(s, os.WriteFile(t.path, bytes.Join(t.sentences, nil), 0o600))
	rig.Must(s, os.WriteFile(t.firstPath, t.sentences[0], 0o600))
	return t
}

type bench struct {
	*scope
	broker string
	client *rig.Client
	text   text
	made   int
}

func newBench(s *scope, broker string, t text) *bench {
	return &bench{scope: s, broker: broker, client: rig.Connect(s, []string{broker}), text: t}
}

// stream is a group's topics, and its processor.
type stream struct {
	*rig.Process
	group, input, output, deadLetter string
}

// start returns a ready processor on topics of its own.
func (b *bench) start(flags ...string) stream { return b.run(b.newTopics(), flags...) }

func (b *bench) newTopics() stream {
	b.made++
	name := "bench" + strconv.Itoa(b.made)
	s := stream{group: name, input: name + ".in", output: name + ".out", deadLetter: name + ".dead"}
	for _, topic := range []string{s.input, s.output, s.deadLetter} {
		b.client.CreateTopic(topic, partitions)
	}
	return s
}

func (b *bench) run(s stream, flags ...string) stream {
	s.Process = rig.Start(b, *binary, append([]string{"run", "--brokers", b.broker, "--admin", "127.0.0.1:0",
		"--group", s.group, "--input", s.input, "--output", s.output, "--dead-letter", s.deadLetter}, flags...)...)
	s.Admin(b).AwaitReady(b)
	return s
}

var tiers = []string{"third-order", "second-order", "mst"}

func (b *bench) record(s stream, number int) *kgo.Record {
	return &kgo.Record{
		Topic: s.input, Partition: int32(number % partitions), Key: strconv.AppendInt(nil, int64(number), 10),
		Value:   b.text.sentences[number%len(b.text.sentences)],
		Headers: []kgo.RecordHeader{{Key: "tier", Value: []byte(tiers[number%len(tiers)])}},
	}
}

func (b *bench) wholeText(s stream) []*kgo.Record {
	records := make([]*kgo.Record, len(b.text.sentences))
	for i := range records {
		records[i] = b.record(s, i)
	}
	return records
}

// flood sends the whole text, and calls watch until all of it has come out.
func (b *bench) flood(s stream, watch func()) time.Duration {
	records := b.wholeText(s)
	start := time.Now()
	b.client.Send(records...)
	// rig.Await looks ever less often, which would blur the time.
	for b.client.Count(s.output) < len(records) {
		if time.Since(start) > rig.Patience {
			b.Fatalf("gave up waiting for the backlog")
		}
		watch()
		time.Sleep(25 * time.Millisecond)
	}
	return time.Since(start)
}

// parseCPU is the CPU time of "arcstream parse" on the text, less its start.
func (b *bench) parseCPU(decoder string) time.Duration {
	cpu := func(path string) time.Duration {
		parse := exec.Command(*binary, "parse", "--decoder", decoder, path)
		rig.Must(b, parse.Run())
		return parse.ProcessState.UserTime() + parse.ProcessState.SystemTime()
	}
	return cpu(b.text.path) - cpu(b.text.firstPath)
}

// speedRow runs "parse" and the stream in turn, so that both meet the same noise.
func (b *bench) speedRow(decoder string) (row string, recordsPerSecond float64) {
	var rates, streamed, parsed, ratios, shares []float64
	for range *runs {
		b.within(func() {
			parse := b.parseCPU(decoder)
			s := b.start("--decoder", decoder)
			hostBefore, pluginBefore := s.Usage(b)
			elapsed := b.flood(s, func() {})
			host, plugin := s.Usage(b)
			hostCPU := host.CPU - hostBefore.CPU
			cpu := hostCPU + plugin.CPU - pluginBefore.CPU
			rates = append(rates, float64(len(b.text.sentences))/elapsed.Seconds())
			streamed, parsed = append(streamed, float64(b.text.words)/cpu.Seconds()), append(parsed, float64(b.text.words)/parse.Seconds())
			ratios, shares = append(ratios, 100*parse.Seconds()/cpu.Seconds()), append(shares, 100*hostCPU.Seconds()/cpu.Seconds())
		})
	}
	return fmt.Sprintf("%.0f | %.0f | %.0f | %.0f%% (%.0f to %.0f) | %.0f%%", median(rates), median(streamed), median(parsed),
		median(ratios), slices.Min(ratios), slices.Max(ratios), median(shares)), median(rates)
}

// latencyRow also times one pass through the broker with no processor. A parse
// makes two such passes, so that shows how much of the latency is the broker's.
func (b *bench) latencyRow(decoder string, rate float64) (row string) {
	b.within(func() {
		s := b.start("--decoder", decoder)
		parsed := b.latencies(s, rate)
		alone := b.brokerLatencies(s.input+".echo", rate)
		row = fmt.Sprintf("%.0f | %.1f ms | %.1f ms | %.0f ms | %.1f / %.1f ms",
			rate, median(parsed), p99(parsed), slices.Max(parsed), median(alone), p99(alone))
	})
	return row
}

// brokerLatencies times one pass through a new topic, with no processor.
func (b *bench) brokerLatencies(topic string, rate float64) (millis []float64) {
	b.client.CreateTopic(topic, partitions)
	return b.latencies(stream{input: topic, output: topic}, rate)
}

func p99(sorted []float64) float64 { return sorted[len(sorted)*99/100] }

// latencies sends at a steady rate, whatever comes back, and times each record
// from the producer's call to the consumer's poll. It returns sorted
// milliseconds, after as long again for a Java broker to warm up.
func (b *bench) latencies(s stream, rate float64) (millis []float64) {
	count := max(1, int(rate*span.Seconds()))
	sentAt, receivedAt := make([]time.Time, 2*count), make([]time.Time, 2*count)
	reader, producer := b.reader(s.output), b.client.Another(kgo.ProducerLinger(*linger))
	ctx, cancel := context.WithTimeout(context.Background(), *span*2+rig.Patience)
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
	for i := count; i < len(sentAt); i++ {
		millis = append(millis, receivedAt[i].Sub(sentAt[i]).Seconds()*1000)
	}
	slices.Sort(millis)
	return millis
}

func (b *bench) memoryRow() (row string) {
	decoders, routes := "decoders:\n", "routes:\n"
	for _, tier := range tiers {
		decoders += fmt.Sprintf("  %s: {plugin: %[1]s}\n", tier)
		routes += fmt.Sprintf("  - {header: {tier: %s}, decoder: %[1]s}\n", tier)
	}
	b.within(func() {
		s := b.start("--config", rig.WriteConfig(b, decoders+routes))
		var host, plugins, resident, proportional int
		b.flood(s, func() {
			h, p := s.Usage(b)
			host, plugins = max(host, h.Resident), max(plugins, p.Resident)
			resident, proportional = max(resident, h.Resident+p.Resident), max(proportional, h.Proportional+p.Proportional)
		})
		row = fmt.Sprintf("%d MB | %d MB | %d MB | %d MB", host/1e6, plugins/1e6, resident/1e6, proportional/1e6)
	})
	return row
}
