package processor

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var longAgo = time.UnixMilli(1_600_000_000_123)

func TestARecordGivesOneRecordOnEachOutput(t *testing.T) {
	f := newFixture(t)
	f.CreateTopic("index", 1)
	f.CreateTopic("old", 1)
	f.start(`
outputs: [{topic: parses}, {topic: index, format: json, terms: true, timestamp: now}, {topic: old, format: conllx}]
decoders: {chain: {plugin: dep, confidence: true}}`)
	document := record("doc", dogsBark+"\nGo/VB\n", "trace", "7", "Content-Type", "text/plain", "arcstream-decoder", "stale", "arcstream-error", "old", "trace", "8")
	document.Timestamp = longAgo
	f.process(document)

	parse := f.expectKeys(output, "doc")[0]
	want := "trace=7 | trace=8 | arcstream-source=sentences/0/0 | " + f.logHeader() + " | content-type=" + conll.CoNLLU.ContentType() + " | arcstream-decoder=chain | arcstream-model=dep | arcstream-language=en"
	made := regexp.MustCompile(` \| arcstream-plugin=test/[0-9a-f]{16} \| arcstream-fingerprint=[0-9a-f]{16}$`)
	if got := headersOf(parse); made.ReplaceAllString(got, " and what made it") != want+" and what made it" {
		t.Errorf("headers:\n got %s\nwant %s", got, want)
	}
	if !parse.Timestamp.Equal(longAgo) {
		t.Errorf("timestamp %v, want the source's", parse.Timestamp)
	}
	sentences, err := conll.ReadRecord(parse.Value, conll.ReadOptions{})
	rig.Must(t, err)
	first, _ := sentences[0].Comment("sent_id")
	second, _ := sentences[1].Comment("sent_id")
	if first == second || !strings.Contains(first, input) || !bytes.HasSuffix(parse.Value, []byte("\n\n")) {
		t.Errorf("want two distinct ids and a blank line at the end:\n%s", parse.Value)
	}
	expectIn(t, string(parse.Value), "# text = Dogs bark\n", "2\tbark\t_\t_\tVBP\t_\t1\tdep\t_\tConfidence=0.5")

	indexed := f.expectKeys("index", "doc")[0]
	expectIn(t, string(indexed.Value), `"terms"`)
	expectIn(t, headersOf(indexed), "content-type="+conll.JSON.ContentType())
	if !indexed.Timestamp.After(longAgo) {
		t.Errorf("timestamp %v, want now", indexed.Timestamp)
	}
	if value := f.expectKeys("old", "doc")[0].Value; !bytes.HasPrefix(value, []byte("1\tDogs\t")) {
		t.Errorf("not CoNLL-X:\n%s", value)
	}
}

func TestContentTypeBeatsTheConfiguredFormat(t *testing.T) {
	f := newFixture(t)
	f.start("input: {format: underscore}")
	f.process(record("config", "a/DT_NN"), record("header", "a_DT/NN", "content-type", "slash"))
	parses := f.expectKeys(output, "config", "header")
	expectIn(t, string(parses[0].Value), "1\ta/DT\t")
	expectIn(t, string(parses[1].Value), "1\ta_DT\t")
}

func TestATombstoneReachesEveryOutputOfItsTopic(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters, "other", "own", "unreachable"))
	f.start(`
input: {topics: [sentences, other]}
routes:
  - {topic: other, decoder: chain, outputs: [{topic: unreachable}]}
  - {header: {tier: own}, decoder: chain, outputs: [{topic: own}]}
  - {decoder: chain}`)
	tombstone := record("gone", "")
	tombstone.Value = nil
	f.process(record("a", dogsBark), record("b", dogsBark, "tier", "own"), tombstone)
	for topic, first := range map[string]string{output: "a", "own": "b"} {
		if last := f.expectKeys(topic, first, "gone")[1]; last.Value != nil {
			t.Errorf("%s got %q, want a tombstone", topic, last.Value)
		}
	}
	f.expectKeys("unreachable")
	f.expectKeys(deadLetters)
}

// Promise 4.
func TestBadRecordsBecomeDeadLettersWithTheirCause(t *testing.T) {
	f := newFixture(t)
	p := f.start(`
limits: {sentence_words: 5, record_bytes: 200}
routes: [{max_words: 3, decoder: chain}]`)
	cases := []struct{ cause, value string }{
		{"malformed", lostTag},
		{"empty", ""},
		{"empty", "\n\n"},
		{"too_large", strings.Repeat("a/DT ", 6)},
		{"too_large", strings.Repeat("a/DT\n", 50)},
		{"no_route", strings.Repeat("a/DT ", 4)},
		{"decoder_refused", "REFUSE/NN me/PRP"},
		{"decoder_crash", "CRASH/NN now/RB"},
		{"bad_answer", "CYCLE/NN here/RB now/RB"},
	}
	var records []*kgo.Record
	var keys []string
	for i, c := range cases {
		bad := record(fmt.Sprint(i), c.value, "trace", "7")
		bad.Timestamp = longAgo
		records, keys = append(records, bad), append(keys, fmt.Sprint(i))
	}
	f.process(append(records, record("good", dogsBark))...)

	f.expectKeys(output, "good")
	for i, letter := range f.expectKeys(deadLetters, keys...) {
		want := fmt.Sprintf("%s | arcstream-source=sentences/0/%d | %s | arcstream-error=%s: ", headersOf(records[i]), i, f.logHeader(), cases[i].cause)
		if !strings.HasPrefix(headersOf(letter), want) || letter.Value == nil || string(letter.Value) != cases[i].value || !letter.Timestamp.After(longAgo) {
			t.Errorf("%q became %q at %v with %s", cases[i].value, letter.Value, letter.Timestamp, headersOf(letter))
		}
	}
	if got := p.Metric(t, `arcstream_dead_letters_total{cause="too_large"}`); got != 2 {
		t.Errorf("counted %v too large, want 2", got)
	}
}

// Promises 2 and 4.
func TestARefusedRecordIsSingledOutOfItsBatch(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, deadLetters, "roomy"))
	f.CreateTopic(output, 1, "max.message.bytes", "2000")
	f.CreateTopic("also", 1, "max.message.bytes", "2000")
	var records []*kgo.Record
	var all, small []string
	for i := range 200 {
		key, value := fmt.Sprint(i), strings.Repeat(dogsBark+"\n", 100)
		if i != 70 {
			value, small = dogsBark, append(small, key)
		}
		records, all = append(records, record(key, value)), append(all, key)
	}
	f.Send(records...)
	f.start("outputs: [{topic: parses, compression: none}, {topic: also, compression: none}, {topic: roomy}]")
	f.process()
	f.expectKeys(output, small...)
	f.expectKeys("roomy", all...)
	letter := f.expectKeys(deadLetters, "70")[0]
	expectIn(t, headersOf(letter), "broker_refused", "Too Large")
	if !bytes.Equal(letter.Value, records[70].Value) {
		t.Error("the dead letter is not the original")
	}
}

// refuseKeyless makes a topic act as a compacted one does on Apache Kafka.
func refuseKeyless(fake *rig.Fake, topic string) {
	id := fake.TopicInfo(topic).TopicID
	fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Topic: topic, Err: kerr.InvalidRecord, Count: -1, When: func(request kmsg.Request) bool {
		for _, to := range request.(*kmsg.ProduceRequest).Topics {
			var batch kmsg.RecordBatch
			if to.Topic != topic && to.TopicID != id || batch.ReadFrom(to.Partitions[0].Records) != nil {
				continue
			}
			records, _ := kfake.BatchRecords(batch)
			for _, record := range records {
				if record.Key == nil {
					return true
				}
			}
		}
		return false
	}})
}

// Promise 4.
func TestACompactedDeadLetterTopicTakesKeylessRecords(t *testing.T) {
	f := newFixture(t)
	refuseKeyless(f.fake, output)
	refuseKeyless(f.fake, deadLetters)
	f.Send(record("a", dogsBark), record("", dogsBark), record("b", dogsBark))
	f.start("")
	f.process()
	f.expectKeys(output, "a", "b")
	if letter := f.expectKeys(deadLetters, "sentences/0/1")[0]; string(letter.Value) != dogsBark {
		t.Errorf("the dead letter holds %q", letter.Value)
	}
}

// Promises 4 and 6.
func TestADeadLetterThatIsTooLargePointsAtItsSource(t *testing.T) {
	f := newCluster(t, kfake.SeedTopics(1, input, output))
	f.CreateTopic(deadLetters, 1, "max.message.bytes", "1000")
	f.start(uncompressed)
	f.Send(record("big", strings.Repeat("a/DT ", 900)+lostTag))
	// This one is small on the wire, and is not even inflated.
	rig.Connect(t, f.fake.Brokers, kgo.ProducerBatchCompression(kgo.ZstdCompression()), kgo.ProducerBatchMaxBytes(50<<20)).
		Send(record("huge", strings.Repeat("a", heldRecordBytes+1)), record("after", dogsBark))
	f.process()
	f.expectKeys(output, "after")
	letters := map[string]*kgo.Record{}
	for _, letter := range f.Read(deadLetters) {
		letters[rig.Header(letter, headerSource)] = letter
	}
	for source, cause := range map[string]string{"sentences/0/0": "malformed", "sentences/0/1": "too_large"} {
		expectIn(t, headersOf(letters[source]), "arcstream-omitted=too large", "arcstream-error="+cause)
		expectIn(t, string(letters[source].Value), source)
	}
}

func TestDoubtfulParsesAreLoggedAndCounted(t *testing.T) {
	f := newFixture(t)
	p := f.start("")
	f.process(record("a", "WARN/NN me/PRP"), record("b", "WARN/NN again/RB"))
	f.expectKeys(output, "a", "b")
	expectIn(t, f.log.String(), `"code":"unknown_tags"`)
	if got := p.Metric(t, `arcstream_decoder_warnings_total{code="unknown_tags"`); got != 2 {
		t.Errorf("counted %v warnings, want 2", got)
	}
}
