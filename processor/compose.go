package processor

import (
	"slices"
	"sync"

	"github.com/segmentio/kafka-go/compress"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/client"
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

// addParse adds a record for the result's output of that index, with headers that say what made it.
func (c *composer) addParse(it *item, result *dispatch.Result, index int, value []byte) {
	output := result.Outputs[index]
	c.job.tally.outputs = append(c.job.tally.outputs, outputSize{output.Topic, len(value)})
	c.add(it, output, value,
		c.header(headerContentType, conll.Format(output.Format).ContentType()),
		c.header(headerDecoder, result.Decoder),
		c.header(headerModel, result.Model),
		c.header(headerLanguage, result.Language),
		c.header(headerPlugin, result.Plugin),
		c.header(headerFingerprint, result.Fingerprints[index]))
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
	message.Headers = append(it.appendSource(it.headersWithout(droppedFromOutputs)), ours...)
	c.job.messages = append(c.job.messages, message)
}
