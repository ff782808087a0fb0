//go:build unix && cluster

package faults

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// testRecords holds the processor to what a healthy Apache Kafka does with records.
func testRecords(t *testing.T, c cluster) {
	on := func(test func(*stream), changes ...settings) func(*testing.T) {
		return func(t *testing.T) { test(c.stream(t, spread, changes...)) }
	}
	inParallel(t, map[string]func(*testing.T){
		"treebank":     on(testTreebankThroughKcat),
		"kills":        on(func(s *stream) { testKills(s, 2) }, watchful),
		"rebalances":   on(testRebalances, settings{"delivery.commit_interval": "1h"}),
		"refusals":     on(testRefusals, uncompressed),
		"articles":     func(t *testing.T) { testLargeArticles(t, c) },
		"transactions": on(testTransactions),
		"compaction":   on(testCompaction),
		"creation":     on(testCreatedAndCompressedOutputs),
	})
}

// The main job, with kcat at both ends, in every compression. The stream must
// give the trees that "parse" gives, each on the partition of Java's partitioner.
func testTreebankThroughKcat(s *stream) {
	t, kcat := s.t, testenv.Program(s.t, "kcat")
	path := testenv.Data(t, "treebanks/en_ewt/test.conllu")
	treebank, err := os.ReadFile(path)
	rig.Must(t, err)
	split := func(text []byte) []string { return strings.Split(strings.TrimSpace(string(text)), "\n\n") }
	sentences, want := split(treebank), split(run(t, nil, s.binary, "parse", path))

	const reference = "java-partitions"
	s.client.CreateTopic(reference, int32(len(s.client.Ends(s.Output))))
	codecs := []string{"none", "gzip", "snappy", "lz4", "zstd"}
	for first, codec := range codecs {
		var input []byte
		for i := first; i < len(sentences); i += len(codecs) {
			input = fmt.Appendf(input, "%d\x1f%s\n\x1e", i, sentences[i])
		}
		for _, topic := range []string{s.Input, reference} {
			run(t, input, kcat, "-P", "-b", s.brokers[0], "-t", topic, "-K", "\x1f", "-D", "\x1e",
				"-X", "compression.codec="+codec, "-X", "partitioner=murmur2")
		}
	}
	rig.Start(t, s.binary, append([]string{"run", "--brokers", s.brokers[0], "--admin", "off"}, s.Flags()...)...)
	s.client.AwaitCommitted(s.Group, s.Input)

	read := func(topic, format string) []string {
		output := run(t, nil, kcat, "-C", "-e", "-q", "-b", s.brokers[0], "-t", topic,
			"-X", "fetch.wait.max.ms=10", "-f", format+"\x1e")
		return slices.Sorted(strings.SplitSeq(strings.TrimSuffix(string(output), "\x1e"), "\x1e"))
	}
	if !slices.Equal(read(s.Output, "%k %p"), read(reference, "%k %p")) {
		t.Error("keys are not where librdkafka's Java-compatible partitioner puts them")
	}
	words := func(sentence string) string {
		return strings.TrimSpace(sentence[strings.Index("\n"+sentence, "\n1\t"):])
	}
	for _, record := range read(s.Output, "%k\n%s") {
		var index int
		_, err := fmt.Sscan(record, &index)
		rig.Must(t, err)
		if words(record) != words(want[index]) {
			t.Fatalf("the stream gave\n%s\nand parse gave\n%s", record, want[index])
		}
	}
}

// Promise 4, with the refusals that a real broker makes.
func testRefusals(s *stream) {
	t := s.t
	s.Output += ".strict"
	s.client.CreateTopic(s.Output, 1, "cleanup.policy", "compact", "max.message.bytes", "3000",
		"message.timestamp.before.max.ms", "3600000")
	var records []*kgo.Record
	for i := range 40 {
		record := &kgo.Record{Topic: s.Input, Key: fmt.Append(nil, i), Value: []byte("Dogs/NNS bark/VBP")}
		records = append(records, record)
	}
	records[7].Key = nil
	records[19].Timestamp = time.Now().Add(-2 * time.Hour)
	records[20].Value = bytes.Repeat([]byte("Dogs/NNS bark/VBP\n"), 100)
	s.client.Send(records...)
	s.start()
	s.client.AwaitCommitted(s.Group, s.Input)

	causes := map[string]string{}
	for _, letter := range s.client.Read(s.DeadLetter) {
		offset := strings.TrimPrefix(rig.Header(letter, "arcstream-source"), s.Input+"/0/")
		causes[offset] = rig.Header(letter, "arcstream-error")
	}
	for offset, want := range map[string]string{"7": "without key", "19": "Invalid Timestamp", "20": "Too Large"} {
		if !strings.Contains(causes[offset], want) {
			t.Errorf("offset %s: got %q, want %q in it", offset, causes[offset], want)
		}
	}
	if parsed := s.client.Count(s.Output); parsed != 37 || len(causes) != 3 {
		t.Errorf("%d parses and %d dead letters, want 37 and 3", parsed, len(causes))
	}
}

// The broker checks each compressed batch as Java's client would read it.
func testCreatedAndCompressedOutputs(s *stream) {
	t, codecs := s.t, []string{"gzip", "snappy", "lz4", "zstd"}
	yaml := "kafka: {create_topics: true, partitions: 2}\ndelivery: {commit_interval: 50ms}\noutputs:\n"
	for _, codec := range codecs {
		yaml += fmt.Sprintf("  - {topic: %s, compression: %[1]s}\n", codec)
	}
	flags := []string{"--config", rig.WriteConfig(t, yaml), "--brokers", s.brokers[0], "--group", s.Group,
		"--input", s.Input, "--dead-letter", s.DeadLetter, "--decoder", "mst", "--admin", "off"}
	run(t, nil, s.binary, append([]string{"check", "--connect"}, flags...)...)
	s.Send(2000)
	rig.Start(t, s.binary, append([]string{"run"}, flags...)...)
	s.client.AwaitCommitted(s.Group, s.Input)
	for i, codec := range codecs {
		parses := s.client.Read(codec)
		used, partitions := int(parses[0].Attrs.CompressionType()), len(s.client.Ends(codec))
		if len(parses)+s.client.Count(s.DeadLetter) != s.Sent() || used != i+1 || partitions != 2 {
			t.Errorf("%s: %d records, codec %d, %d partitions", codec, len(parses), used, partitions)
		}
	}
}

func testTransactions(s *stream) {
	want := rig.SendTransactions(s.t, s.brokers, s.Input)
	s.start()
	s.client.AwaitCommitted(s.Group, s.Input)
	if got := rig.Keys(s.client.Read(s.Output)); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		s.t.Errorf("got %v, want %v", got, want)
	}
}

// The cleaner leaves gaps, and an empty batch for a producer whose records are gone.
func testCompaction(s *stream) {
	t := s.t
	s.Input += ".compacted"
	s.client.CreateTopic(s.Input, 1, "cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0")
	record := func(key string) *kgo.Record {
		return &kgo.Record{Topic: s.Input, Key: []byte(key), Value: []byte("Go/VB")}
	}
	for range 3 {
		rig.Connect(t, s.brokers).Send(record("a"), record("b"))
	}
	s.client.Send(record("a"), record("b"))
	rig.Await(t, "the cleaner", func() bool {
		s.client.Send(record(fmt.Sprint("roll-", s.client.Count(s.Input))))
		return s.client.Read(s.Input)[0].Offset == 6
	})
	s.start()
	s.client.AwaitCommitted(s.Group, s.Input)
	got, want := rig.Keys(s.client.Read(s.Output)), rig.Keys(s.client.Read(s.Input))
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got %v, want %v", got, want)
	}
}
