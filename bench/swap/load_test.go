//go:build unix

package swap

import (
	"bytes"
	"context"
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const partitions = 3

// load sends numbered sentences at a steady rate, and checks each output as it
// arrives. Records have no key, so an output keeps its input's partition.
type load struct {
	sent, received atomic.Int64
	stopSending    func()

	mutex sync.Mutex
	// next is the number that each partition must give next.
	next     [partitions]int
	problems []string
	// latest is the decoder and model of the last output.
	latest      string
	lastArrival time.Time
	window      window
}

// window is the timing of the outputs since it was last taken.
type window struct {
	longestGap time.Duration
	latencies  []time.Duration
}

func startLoad(t testing.TB, brokers []string, interval time.Duration) *load {
	l := &load{next: [partitions]int{0, 1, 2}}
	producer := rig.Connect(t, brokers)
	consumer := rig.Connect(t, brokers, kgo.ConsumeTopics("parses"))
	start := time.Now()

	sending, stop := context.WithCancel(t.Context())
	var sender, receiver sync.WaitGroup
	l.stopSending = func() { stop(); sender.Wait() }
	sender.Go(func() {
		for number := 0; sending.Err() == nil; number++ {
			time.Sleep(time.Until(start.Add(time.Duration(number) * interval)))
			producer.Produce(t.Context(), &kgo.Record{
				Topic: "sentences", Partition: int32(number % partitions),
				Value:   fmt.Appendf(nil, "Parcel/NN %d/CD left/VBD the/DT old/JJ depot/NN before/IN the/DT storm/NN arrived/VBD ./.", number),
				Headers: []kgo.RecordHeader{{Key: "sent", Value: strconv.AppendInt(nil, int64(time.Since(start)), 10)}},
			}, nil)
			l.sent.Add(1)
		}
	})
	receiver.Go(func() {
		for t.Context().Err() == nil {
			for record := range consumer.PollFetches(t.Context()).RecordsAll() {
				sent, _ := strconv.ParseInt(rig.Header(record, "sent"), 10, 64)
				l.receive(record, time.Since(start)-time.Duration(sent))
			}
		}
	})
	t.Cleanup(func() { l.stopSending(); receiver.Wait() })
	return l
}

func (l *load) receive(record *kgo.Record, latency time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	defer l.received.Add(1)
	now := time.Now()
	if !l.lastArrival.IsZero() {
		l.window.longestGap = max(l.window.longestGap, now.Sub(l.lastArrival))
	}
	l.lastArrival, l.window.latencies = now, append(l.window.latencies, latency)

	decoder, model := rig.Header(record, "arcstream-decoder"), rig.Header(record, "arcstream-model")
	l.latest = decoder + " " + model
	// The test plugin labels its root with its model's name, and a built-in with "root".
	label := "root"
	if decoder == external {
		label = model
	}
	want := l.next[record.Partition]
	l.next[record.Partition] += partitions
	if !bytes.Contains(record.Value, fmt.Appendf(nil, "\n2\t%d\t", want)) || !bytes.Contains(record.Value, []byte("\t0\t"+label+"\t")) {
		l.problems = append(l.problems, fmt.Sprintf("where record %d from %s belongs:\n%s", want, l.latest, record.Value))
	}
}

func (l *load) latestSource() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.latest
}

func (l *load) takeWindow() window {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	taken := l.window
	l.window = window{}
	return taken
}

// finish holds the stream to exactly one output for each input, in order.
func (l *load) finish(t testing.TB, client *rig.Client) {
	l.stopSending()
	sent := int(l.sent.Load())
	rig.Await(t, "every input", func() bool { return client.Count("sentences") == sent })
	client.AwaitCommitted("arcstream", "sentences")
	if outputs, dead := client.Count("parses"), client.Count("sentences.dead"); outputs != sent || dead != 0 {
		t.Fatalf("%d inputs gave %d outputs and %d dead letters", sent, outputs, dead)
	}
	rig.Await(t, "every output", func() bool { return int(l.received.Load()) == sent })
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.problems) > 0 {
		t.Fatalf("%d outputs are wrong; the first is %s", len(l.problems), l.problems[0])
	}
}
