package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go/compress"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/dispatch"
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

// translator turns input records into output records and dead letters.
type translator struct {
	*Processor
	read conll.ReadOptions
	// A stream of bad records must not flood the log. The metrics count them all.
	deadLetterLog, warningLog zerolog.Logger
}

func newTranslator(p *Processor, read conll.ReadOptions) *translator {
	return &translator{
		Processor:     p,
		read:          read,
		deadLetterLog: p.log.Sample(&zerolog.BurstSampler{Burst: 10, Period: 10 * time.Second}),
		warningLog:    p.log.Sample(&zerolog.BurstSampler{Burst: 1, Period: 10 * time.Second}),
	}
}

// item is one input record within its job.
type item struct {
	*client.Record
	job       *job
	partition client.Partition
	// source is "topic/partition/offset".
	source []byte
	// refused is set by the first output to refuse it: one dead letter is enough.
	refused atomic.Bool
}

// reading is what an item held: sentences, a fault, or for a tombstone neither.
type reading struct {
	sentences []*conll.Sentence
	fault     *dispatch.RecordError
}

// translate fills a job's messages. It fails only if the context ends.
func (t *translator) translate(ctx context.Context, j *job) error {
	items := j.items()
	readings := make([]reading, len(items))
	requests := make([]dispatch.Record, 0, len(items))
	for i := range items {
		it := &items[i]
		if readings[i] = t.readItem(it); readings[i].sentences != nil {
			requests = append(requests, dispatch.Record{
				Topic: it.partition.Topic, Partition: int(it.partition.Index), Offset: it.Offset,
				Key: it.Key, Headers: it.Headers, Sentences: readings[i].sentences,
			})
		}
	}
	var results []dispatch.Result
	if len(requests) > 0 {
		var err error
		if results, err = t.dispatcher.Dispatch(ctx, requests); err != nil {
			return err
		}
	}
	out := composer{job: j}
	j.values = valueBuffers.Get().(*[]byte)
	*j.values = (*j.values)[:0]
	j.messages = make([]*client.Message, 0, len(items))
	for i := range items {
		it, fault, before := &items[i], readings[i].fault, len(j.messages)
		switch {
		case readings[i].sentences != nil:
			fault = t.addParses(&out, it, readings[i].sentences, &results[0])
			results = results[1:]
		case fault == nil:
			fault = t.addTombstones(&out, it)
		}
		if fault != nil {
			j.messages = append(j.messages[:before], t.newDeadLetter(it, fault))
		}
	}
	for _, message := range j.messages {
		j.outputBytes += message.Size()
	}
	return nil
}

func (j *job) items() []item {
	count, sourceBytes := 0, 0
	for _, chunk := range j.chunks {
		count += len(chunk.Records)
		sourceBytes += len(chunk.Records) * (len(chunk.Partition.Topic) + 16)
	}
	items, sources := make([]item, 0, count), make([]byte, 0, sourceBytes)
	for _, chunk := range j.chunks {
		prefix := chunk.Partition.String() + "/"
		for i := range chunk.Records {
			sources = strconv.AppendInt(append(sources[len(sources):], prefix...), chunk.Records[i].Offset, 10)
			items = append(items, item{Record: &chunk.Records[i], job: j, partition: chunk.Partition, source: slices.Clip(sources)})
		}
	}
	return items
}

func (t *translator) readItem(it *item) (result reading) {
	defer containPanic(&result.fault)
	if size := max(it.Skipped, len(it.Value)); size > t.read.MaxBytes {
		return reading{fault: newFault(causeTooLarge, "the record has %d bytes; limits.record_bytes is %d", size, t.read.MaxBytes)}
	}
	if it.Value == nil {
		return reading{}
	}
	options := t.read
	for _, header := range it.Headers {
		if strings.EqualFold(header.Key, headerContentType) {
			options = t.read.WithContentType(string(header.Value))
		}
	}
	sentences, err := conll.ReadRecord(it.Value, options)
	switch {
	case errors.Is(err, conll.ErrLimit):
		return reading{fault: newFault(causeTooLarge, "%v", err)}
	case errors.Is(err, conll.ErrNoSentence):
		return reading{fault: newFault(causeEmpty, "%v", err)}
	case err != nil:
		return reading{fault: newFault(causeMalformed, "%v", err)}
	}
	return reading{sentences: sentences}
}

// containPanic keeps a record that trips a bug in a reader or a writer from
// crashing every processor that is given its partition (promise 4).
func containPanic(fault **dispatch.RecordError) {
	if cause := recover(); cause != nil {
		*fault = newFault(causeInternal, "a bug in arcstream; please report it with this record: %v", cause)
	}
}

func newFault(cause, format string, args ...any) *dispatch.RecordError {
	return &dispatch.RecordError{Cause: cause, Message: fmt.Sprintf(format, args...)}
}

func (t *translator) addParses(out *composer, it *item, sentences []*conll.Sentence, result *dispatch.Result) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	if result.Err != nil {
		return result.Err
	}
	words := 0
	for i, sentence := range sentences {
		sentence.Apply(result.Analyses[i])
		words += len(sentence.Words)
		for _, warning := range result.Analyses[i].Warnings {
			t.warningLog.Warn().Bytes("source", it.source).Str("decoder", result.Decoder).
				Str("code", warning.Code).Str("warning", warning.Message).Msg("doubtful parse")
		}
	}
	for _, output := range result.Outputs {
		format := conll.Format(output.Format)
		start := len(*it.job.values)
		values, err := conll.AppendRecord(*it.job.values, sentences, conll.WriteOptions{Format: format, Source: string(it.source), Terms: output.Terms})
		if err != nil {
			return newFault(causeUnwritable, "topic %q: %v", output.Topic, err)
		}
		*it.job.values = values
		out.add(it, output, slices.Clip(values[start:]),
			out.header(headerContentType, format.ContentType()), out.header(headerDecoder, result.Decoder), out.header(headerModel, result.Model))
	}
	it.job.tally.sentences += len(sentences)
	it.job.tally.words += words
	return nil
}

func (t *translator) addTombstones(out *composer, it *item) *dispatch.RecordError {
	outputs := t.dispatcher.Reachable(it.partition.Topic)
	if len(outputs) == 0 {
		return newFault(dispatch.CauseNoRoute, "no route takes records of topic %q", it.partition.Topic)
	}
	for _, output := range outputs {
		out.add(it, output, nil)
	}
	it.job.tally.tombstones++
	return nil
}

var valueBuffers = sync.Pool{New: func() any { return new([]byte) }}

// release is called once the job is settled, and nothing reads its messages.
func (j *job) release() {
	if cap(*j.values) <= 2*maxJobBytes {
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
func (it *item) Settle(message *client.Message, refusal error) {
	if refusal == nil || it.refused.Swap(true) {
		it.job.settleOne()
		return
	}
	fault := newFault(causeRefused, "topic %q refused the output: %v", message.Topic, refusal)
	it.job.replace(it.job.pipeline.translator.newDeadLetter(it, fault))
}

// replace publishes a message in place of a refused one, which it settles.
func (j *job) replace(message *client.Message) {
	// It fails only when the drain is abandoned, and the job stays unsettled.
	_ = j.pipeline.producer.Send(j.pipeline.publishing, message)
}
