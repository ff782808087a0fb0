package processor

import (
	"slices"
	"strings"
	"sync"

	"github.com/segmentio/kafka-go/compress"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/lane"
)

// The headers that the processor writes.
const (
	headerContentType = "content-type"
	headerSource      = "arcstream-source"
	headerDecoder     = "arcstream-decoder"
	headerModel       = "arcstream-model"
	headerError       = "arcstream-error"
	headerOmitted     = "arcstream-omitted"
)

var compressions = map[string]compress.Compression{
	"gzip": compress.Gzip, "snappy": compress.Snappy, "lz4": compress.Lz4, "zstd": compress.Zstd,
}

var valueBuffers = sync.Pool{New: func() any { return new([]byte) }}

// release is called once the job is settled, and nothing reads its messages.
func (j *job) release() {
	if cap(*j.values) <= 2*lane.MaxJobBytes {
		valueBuffers.Put(j.values)
	}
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
	message.Headers = append(it.headersWithout(headerContentType, headerSource, headerDecoder, headerModel, headerError, headerOmitted),
		client.Header{Key: headerSource, Value: it.source})
	message.Headers = append(message.Headers, ours...)
	c.job.messages = append(c.job.messages, message)
}

// headersWithout copies the item's headers, with room for the processor's own.
func (it *item) headersWithout(names ...string) []client.Header {
	headers := make([]client.Header, 0, len(it.Headers)+4)
	for _, header := range it.Headers {
		if !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, header.Key) }) {
			headers = append(headers, header)
		}
	}
	return headers
}

// Settle takes the broker's verdict on one of the item's outputs.
func (it *item) Settle(message *client.Message, refusal error) *client.Message {
	if refusal == nil || it.refused.Swap(true) {
		return nil
	}
	return it.job.translator.newDeadLetter(it, refusedFault(message.Topic, refusal))
}

func refusedFault(topic string, refusal error) *dispatch.RecordError {
	return newFault(causeRefused, "topic %q refused the output: %v", topic, refusal)
}
