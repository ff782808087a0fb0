package processor

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	kafkagzip "github.com/segmentio/kafka-go/compress/gzip"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestOutputsAndDeadLettersAreGzippedByDefault(t *testing.T) {
	const gzip = 1 // Kafka's number for it
	f := newFixture(t)
	f.start("")
	f.process(record("long", strings.Repeat(dogsBark+"\n", 30_000)), record("bad", lostTag))
	parse, letter := f.expectKeys(output, "long")[0], f.expectKeys(deadLetters, "bad")[0]
	if len(parse.Value) < 2*kafkaDefaultLimit {
		t.Errorf("a parse of %d bytes proves nothing", len(parse.Value))
	}
	if parse.Attrs.CompressionType() != gzip || letter.Attrs.CompressionType() != gzip {
		t.Errorf("the codecs are %d and %d", parse.Attrs.CompressionType(), letter.Attrs.CompressionType())
	}
}

func TestAnOutputThatFitsOnlyWithTheSlowerGzipIsWritten(t *testing.T) {
	var text strings.Builder
	for i := range 500 {
		fmt.Fprintf(&text, "Dog %d barks at %d cats.\n\n", i*i, i)
	}
	f := newCluster(t, kfake.SeedTopics(1, input, deadLetters, "roomy"))
	f.start("outputs: [{topic: roomy}]")
	f.process(record("long", text.String()))
	parse := f.expectKeys("roomy", "long")[0].Value
	packedSize := func(codec *kafkagzip.Codec) int {
		var packed bytes.Buffer
		writer := codec.NewWriter(&packed)
		_, err := writer.Write(parse)
		rig.Must(t, errors.Join(err, writer.Close()))
		return packed.Len()
	}
	const headerBytes = 400 // of the batch and of the record, at most
	quick, slow := packedSize(&kafkagzip.Codec{Level: 1}), packedSize(&kafkagzip.Codec{})
	if quick < slow+headerBytes {
		t.Fatalf("sizes of %d and %d bytes prove nothing", quick, slow)
	}
	f.CreateTopic(output, 1, "max.message.bytes", strconv.Itoa(slow+headerBytes))
	f.start("kafka: {group: second}")
	rig.Await(t, "the second group has written", func() bool { return f.Count(output)+f.Count(deadLetters) > 0 })
	f.expectKeys(output, "long")
}

// Promise 4.
func TestTheDeadLetterOfALargeOutputHasItsSizesAndRemedies(t *testing.T) {
	const limitAndRemedy = "; the topic takes 2000. To mend it, raise the topic's max.message.bytes, "
	for name, test := range map[string]struct {
		compression string
		denied      bool
		want        string
	}{
		"gzip": {"gzip", false, " with gzip)" + limitAndRemedy + "write less"},
		"none": {"none", false, limitAndRemedy + "set outputs[].compression"},

		"a limit that may not be read": {"gzip", true, " with gzip). To mend it"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(1, input, deadLetters, "roomy"))
			f.CreateTopic(output, 1, "max.message.bytes", "2000")
			if test.denied {
				f.fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.DescribeConfigs}, Err: kerr.TopicAuthorizationFailed})
			}
			f.start("outputs: [{topic: roomy}, {topic: parses, compression: " + test.compression + "}]")
			document := record("long", strings.Repeat(dogsBark+"\n", 2000))
			f.process(document)
			sizes := fmt.Sprintf("the input has %d bytes, and its output %d",
				len(document.Value), len(f.expectKeys("roomy", "long")[0].Value))
			expectIn(t, rig.Header(f.expectKeys(deadLetters, "long")[0], headerError),
				`broker_refused: topic "parses" refused the output: [10] Message Size Too Large: `, sizes, test.want)
		})
	}
}

// Promise 5: the parse is over kafka.request_bytes, but what is sent is not, so its size cannot be the cause.
func TestHangUpsOnAnOutputThatCompressesWellCostNoRecord(t *testing.T) {
	const hangUps = 6 // one more than make an oversized record a dead letter
	f := newFixture(t)
	var writes atomic.Int32
	f.inspect(kmsg.Produce, func(kmsg.Request) error {
		if writes.Add(1) > 1 && writes.Load() <= 1+hangUps { // The first is the test's own.
			return os.ErrClosed
		}
		return nil
	})
	f.Send(record("long", strings.Repeat(dogsBark+"\n", 200)))
	f.start("kafka: {request_bytes: 8KiB}")
	f.process()
	f.expectKeys(deadLetters)
	if parse := f.expectKeys(output, "long")[0]; len(parse.Value) < 8<<10 {
		t.Errorf("a parse of %d bytes proves nothing", len(parse.Value))
	}
}
