package processor

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// The headers that the processor writes.
const (
	headerContentType = "content-type"
	headerSource      = "arcstream-source"
	headerLog         = "arcstream-log"
	headerDecoder     = "arcstream-decoder"
	headerModel       = "arcstream-model"
	headerError       = "arcstream-error"
	headerOmitted     = "arcstream-omitted"
)

var compressions = map[string]compress.Compression{
	"gzip": compress.Gzip, "snappy": compress.Snappy, "lz4": compress.Lz4, "zstd": compress.Zstd,
}

// maxScratchBytes is the largest buffer that is kept for another value. It holds the JSON of a long article.
const maxScratchBytes = 4 << 20

var scratchBuffers = sync.Pool{New: func() any { return new([]byte) }}

// writeValue returns what write appends to a buffer, in memory of its own size. A value may wait long for the
// brokers, and the budget counts only its length, so it must not hold on to a buffer that has grown past it.
func writeValue(write func(scratch []byte) ([]byte, error)) ([]byte, error) {
	scratch := scratchBuffers.Get().(*[]byte)
	defer scratchBuffers.Put(scratch)
	written, err := write((*scratch)[:0])
	if err != nil {
		return nil, err
	}
	if cap(written) <= maxScratchBytes {
		*scratch = written
	}
	// An empty value must not come out nil, which is a tombstone.
	return append([]byte{}, written...), nil
}

// composer makes the output records of one job.
type composer struct {
	job *job
	// shared holds the few header values that all the job's records have.
	shared [][]byte
}

func (c *composer) header(key, value string) client.Header {
	index := slices.IndexFunc(c.shared, func(known []byte) bool { return string(known) == value })
	if index < 0 {
		index, c.shared = len(c.shared), append(c.shared, []byte(value))
	}
	return client.Header{Key: key, Value: c.shared[index]}
}

// addParse adds an output record that says which decoder and model made it.
func (c *composer) addParse(it *item, output config.Output, value []byte, result *dispatch.Result) {
	c.add(it, output, value,
		c.header(headerContentType, conll.Format(output.Format).ContentType()),
		c.header(headerDecoder, result.Decoder),
		c.header(headerModel, result.Model))
}

func (c *composer) add(it *item, output config.Output, value []byte, ours ...client.Header) {
	message := &client.Message{
		Record:      client.Record{Key: it.Key, Value: value, Timestamp: it.Timestamp},
		Topic:       output.Topic,
		Compression: compressions[output.Compression],
		Spread:      it.partition.Index,
		StampNow:    output.Timestamp == "now" || it.Timestamp < 0,
		Owner:       it,
	}
	// An old error would mislead on a dead letter that has been replayed.
	theirs := it.headersWithout(headerContentType, headerDecoder, headerModel, headerError, headerOmitted)
	message.Headers = append(it.appendSource(theirs), ours...)
	c.job.messages = append(c.job.messages, message)
}

// headersWithout copies the item's headers, with room for the processor's own.
// It also leaves out those of appendSource, which a replayed dead letter has.
func (it *item) headersWithout(names ...string) []client.Header {
	const ourHeaders = 5
	headers := make([]client.Header, 0, len(it.Headers)+ourHeaders)
	for _, header := range it.Headers {
		is := func(name string) bool { return strings.EqualFold(name, header.Key) }
		if !is(headerSource) && !is(headerLog) && !slices.ContainsFunc(names, is) {
			headers = append(headers, header)
		}
	}
	return headers
}

// appendSource adds the headers that say which input record the item is.
func (it *item) appendSource(headers []client.Header) []client.Header {
	return append(headers, client.Header{Key: headerSource, Value: it.source}, client.Header{Key: headerLog, Value: it.log})
}

// logName tells the stretch of log that a record is in from any other with the same offsets. Offsets are used again
// when a topic is made anew, which changes its id, and when its log is cut back, which changes the leader epoch.
func logName(topic client.TopicID, epoch int32) []byte {
	const idLetters = 8 // Every output carries it, and 48 bits are enough to tell one topic's incarnations apart.
	return fmt.Appendf(nil, "%.*s/%d", idLetters, topic, epoch)
}

// Settle takes the broker's verdict on one of the item's outputs.
func (it *item) Settle(message *client.Message, refusal error) *client.Message {
	if refusal == nil || it.refused.Swap(true) {
		return nil
	}
	return it.job.translator.newDeadLetter(it, refusedFault(message.Topic, refusal))
}

// outgrownFault is for an output that was given up when it had passed limit.
func outgrownFault(it *item, topic string, limit int) *dispatch.RecordError {
	return refusedFault(topic, fmt.Errorf("%w (the input has %d bytes, and its output over %d)",
		kafka.MessageSizeTooLarge, len(it.Value), limit))
}

func refusedFault(topic string, refusal error) *dispatch.RecordError {
	return newFault(causeRefused, "topic %q refused the output: %v", topic, refusal)
}
