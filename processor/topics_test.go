package processor

import (
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestEveryCompressionIsReadAndWritten(t *testing.T) {
	names := []string{"none", "gzip", "snappy", "lz4", "zstd"}
	f := newCluster(t, kfake.SeedTopics(1, append([]string{input, deadLetters}, names...)...))
	yaml := "outputs:\n"
	for _, name := range names {
		yaml += "  - {topic: " + name + ", compression: " + name + "}\n"
	}
	repetitive := strings.Repeat(dogsBark+"\n", 50) // or the client would not compress
	for i, codec := range []kgo.CompressionCodec{kgo.NoCompression(), kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression()} {
		rig.Connect(t, f.fake.Brokers, kgo.ProducerBatchCompression(codec)).Send(record(names[i], repetitive))
	}
	f.start(yaml)
	f.process()
	inputs := f.Read(input)
	for code, name := range names {
		parse := f.expectKeys(name, names...)[0]
		if in, out := inputs[code].Attrs.CompressionType(), parse.Attrs.CompressionType(); int(in) != code || int(out) != code {
			t.Errorf("%s: the input has codec %d and the output %d, want %d", name, in, out, code)
		}
	}
}

func TestAbortedTransactionsAreSkipped(t *testing.T) {
	f := newFixture(t)
	want := rig.SendTransactions(t, f.fake.Brokers, input)
	f.start("")
	f.process()
	f.expectKeys(output, want...)
	f.expectKeys(deadLetters)
}

func TestGapsOfCompactionAreSteppedOver(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, output, deadLetters))
	f.CreateTopic(input, 1, "cleanup.policy", "compact")
	f.Send(record("kept", dogsBark), record("a", dogsBark), record("b", dogsBark))
	for _, key := range []string{"a", "b", "a", "b", "last"} {
		f.Send(record(key, dogsBark))
	}
	f.fake.Compact()
	f.start("")
	f.process()
	f.expectKeys(output, "kept", "a", "b", "last")
}

func TestOffsetsOutsideTheLog(t *testing.T) {
	for name, test := range map[string]struct {
		committed int64
		warning   string
		expired   float64
		want      []string
	}{
		"deleted by retention": {1, "deleted before they were read", 1, []string{"c", "d"}},
		"past the end":         {100, "past the end of the log", 0, []string{"c", "d"}},
		"inside a batch":       {3, "", 0, []string{"d"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.Send(record("a", dogsBark), record("b", dogsBark))
			f.Send(record("c", dogsBark), record("d", dogsBark))
			rig.Must(t, f.fake.DeleteRecords(input, 0, 2))
			f.Commit(group, input, 0, test.committed)
			p := f.start("")
			f.process()
			f.expectKeys(output, test.want...)
			expectIn(t, f.log.String(), test.warning)
			if got := p.Metric(t, "arcstream_expired_offsets_total"); got != test.expired {
				t.Errorf("%v offsets expired, want %v", got, test.expired)
			}
		})
	}
}

func TestLatestSkipsOnlyWhatCameBeforeTheFirstStart(t *testing.T) {
	f := newFixture(t)
	const latest = "input: {start: latest}"
	f.Send(record("history", dogsBark))
	first := f.start(latest)
	first.AwaitReady(t)
	first.stop()
	f.Send(record("while down", dogsBark))
	f.start(latest).AwaitReady(t)
	f.process()

	f.GrowTopic(input, 2)
	added := record("on a new partition", dogsBark)
	added.Partition = 1
	f.process(added)
	f.expectKeys(output, "while down", "on a new partition")
}

func TestPartitionsAddedWhileRunningAreShared(t *testing.T) {
	f := newCluster(t)
	ledger := f.newLedger(1)
	members := []*running{f.start(""), f.start("")}
	ledger.Send(200)
	expectSound(t, ledger.Audit())
	ledger.Grow(4)
	for _, member := range members {
		rig.Await(t, "each member to work", func() bool {
			ledger.Send(20)
			return member.Metric(t, "arcstream_records_total") > 0
		})
	}
	if audit := ledger.Audit(); !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

func TestSeveralInputsAndTopicsCreatedOnRequest(t *testing.T) {
	f := newCluster(t)
	p := f.start("kafka: {create_topics: true, partitions: 2}\ninput: {topics: [sentences, more]}")
	p.AwaitReady(t)
	more := record("", dogsBark)
	more.Topic = "more"
	f.process(record("", dogsBark), more)
	f.AwaitCommitted(group, "more")
	if ends := f.Ends(output); len(ends) != 2 || ends[0] != 2 {
		t.Errorf("the output ends at %v, want two partitions and two records on the first", ends)
	}
}

func TestAReloadMayAddAnOutputOnlyIfItExists(t *testing.T) {
	f := newFixture(t)
	p := f.start("")
	awaitStatus := func(text string) {
		rig.Await(t, text, func() bool {
			_, body := p.Get(t, "/status")
			return strings.Contains(body, text)
		})
	}
	const rerouted = defaultDecoders + "routes: [{decoder: chain, outputs: [{topic: moved}]}]\n"
	p.rewriteConfig(t, rerouted)
	awaitStatus(`topic \"moved\" does not exist`)
	f.process(record("before", dogsBark))

	f.CreateTopic("moved", 1)
	p.Reload()
	awaitStatus(`"result": "applied"`)
	f.process(record("after", dogsBark))
	f.expectKeys(output, "before")
	f.expectKeys("moved", "after")

	p.rewriteConfig(t, rerouted+"limits: {workers: 9}")
	awaitStatus("limits.workers")
}
