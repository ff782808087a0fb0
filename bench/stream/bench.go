//go:build unix

package main

import (
	"context"
	"strconv"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const partitions = 4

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
func (b *bench) start(binary string, flags ...string) stream {
	return b.run(b.newTopics(), binary, flags...)
}

func (b *bench) newTopics() stream {
	b.made++
	name := "bench" + strconv.Itoa(b.made)
	s := stream{group: name, input: name + ".in", output: name + ".out", deadLetter: name + ".dead"}
	for _, topic := range []string{s.input, s.output, s.deadLetter} {
		b.client.CreateTopic(topic, partitions)
		// The embedded broker keeps its records in this process, whose collector would come to blur the times.
		b.Cleanup(func() { b.client.DeleteTopic(topic) })
	}
	return s
}

func (b *bench) run(s stream, binary string, flags ...string) stream {
	s.Process = rig.Start(b, binary, append([]string{"run", "--brokers", b.broker, "--admin", "127.0.0.1:0",
		"--group", s.group, "--input", s.input, "--output", s.output, "--dead-letter", s.deadLetter}, flags...)...)
	s.Admin(b).AwaitReady(b)
	return s
}

var tiers = []string{"third-order", "second-order", "mst"}

func (b *bench) record(s stream, number int) *kgo.Record {
	return &kgo.Record{
		Topic: s.input, Partition: int32(number % partitions), Key: strconv.AppendInt(nil, int64(number), 10),
		Value:   b.text.values[number%len(b.text.values)],
		Headers: []kgo.RecordHeader{{Key: "tier", Value: []byte(tiers[number%len(tiers)])}},
	}
}

func (b *bench) wholeText(s stream) []*kgo.Record {
	records := make([]*kgo.Record, len(b.text.values))
	for i := range records {
		records[i] = b.record(s, i)
	}
	return records
}

// flood sends the whole text as fast as the broker takes it, and calls watch until all of it has come out.
func (b *bench) flood(s stream, watch func()) time.Duration {
	records := b.wholeText(s)
	want := b.client.Count(s.output) + len(records)
	start := time.Now()
	var sending sync.WaitGroup
	defer sending.Wait()
	sending.Go(func() {
		rig.Must(b, b.client.ProduceSync(context.Background(), records...).FirstErr())
	})
	// rig.Await looks ever less often, which would blur the time.
	for b.client.Count(s.output) < want {
		if time.Since(start) > rig.Patience {
			b.Fatalf("gave up waiting for the backlog")
		}
		watch()
		time.Sleep(25 * time.Millisecond)
	}
	return time.Since(start)
}
