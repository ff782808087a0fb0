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
	"github.com/arcstream/arcstream/internal/annotate"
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
	input annotate.Input
	// maxOutput is the size at which an output of a large record is given up.
	maxOutput int
	// A stream of bad records must not flood the log. The metrics count them all.
	deadLetterLog, warningLog zerolog.Logger
}

func newTranslator(p *Processor, read conll.ReadOptions) *translator {
	return &translator{
		Processor:     p,
		input:         annotate.Input{ReadOptions: read},
		maxOutput:     maxOutputBytes,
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

// content is what an item held: a record of sentences, a fault, or for a
// tombstone neither.
type content struct {
	record annotate.Record
	fault  *dispatch.RecordError
}

func (c *content) hasSentences() bool { return c.record.Size.Sentences > 0 }

// translate fills a job's messages. It fails only if the context ends.
func (t *translator) translate(ctx context.Context, j *job) error {
	items := j.items()
	contents := make([]content, len(items))
	requests := make([]dispatch.Record, 0, len(items))
	for i := range items {
		it, c := &items[i], &contents[i]
		c.fault = t.readItem(it, &c.record)
		if c.hasSentences() && !c.record.Large() {
			requests = append(requests, it.request(&c.record))
		}
	}
	var results []dispatch.Result
	if len(requests) > 0 {
		var err error
		results, err = t.dispatcher.Dispatch(ctx, requests)
		if err != nil {
			return err
		}
	}
	out := composer{job: j}
	j.values = valueBuffers.Get().(*[]byte)
	*j.values = (*j.values)[:0]
	j.messages = make([]*client.Message, 0, len(items))
	for i := range items {
		it, c := &items[i], &contents[i]
		fault, before := c.fault, len(j.messages)
		switch {
		case c.record.Large():
			var err error
			fault, err = t.addLargeParses(ctx, &out, it, &c.record)
			if err != nil {
				return err
			}
		case c.hasSentences():
			fault = t.addParses(&out, it, &c.record, &results[0])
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

// request asks the dispatcher for the parse of the item's record.
func (it *item) request(record *annotate.Record) dispatch.Record {
	return dispatch.Record{
		Topic: it.partition.Topic, Partition: int(it.partition.Index), Offset: it.Offset,
		Key: it.Key, Headers: it.Headers, Sentences: record.Sentences(), Whole: record.Size,
	}
}

// readItem reads the item's value into the record, which a tombstone leaves empty.
func (t *translator) readItem(it *item, record *annotate.Record) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	size := max(it.Skipped, len(it.Value))
	if size > t.input.MaxBytes {
		return newFault(causeTooLarge, "the record has %d bytes; limits.record_bytes is %d", size, t.input.MaxBytes)
	}
	if it.Value == nil {
		return nil
	}
	input := t.input
	for _, header := range it.Headers {
		if strings.EqualFold(header.Key, headerContentType) {
			input = t.input.WithContentType(string(header.Value))
		}
	}
	err := record.Read(it.Value, input)
	switch {
	case errors.Is(err, conll.ErrLimit):
		return newFault(causeTooLarge, "%v", err)
	case errors.Is(err, conll.ErrNoSentence):
		return newFault(causeEmpty, "%v", err)
	case err != nil:
		return newFault(causeMalformed, "%v", err)
	}
	return nil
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

func (t *translator) addParses(
	out *composer, it *item, record *annotate.Record, result *dispatch.Result,
) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	if result.Err != nil {
		return result.Err
	}
	record.Apply(result.Analyses)
	t.logWarnings(it, result.Decoder, result.Analyses)
	for _, output := range result.Outputs {
		start := len(*it.job.values)
		values, err := record.Append(*it.job.values, it.writeOptions(output))
		if err != nil {
			return newFault(causeUnwritable, "topic %q: %v", output.Topic, err)
		}
		*it.job.values = values
		out.addParse(it, output, slices.Clip(values[start:]), result)
	}
	it.job.tally.sentences += record.Size.Sentences
	it.job.tally.words += record.Size.Words
	return nil
}

func (t *translator) logWarnings(it *item, decoder string, analyses []*conll.Analysis) {
	for _, analysis := range analyses {
		for _, warning := range analysis.Warnings {
			t.warningLog.Warn().Bytes("source", it.source).Str("decoder", decoder).
				Str("code", warning.Code).Str("warning", warning.Message).Msg("doubtful parse")
		}
	}
}

// writeOptions says how the item is written for one of the config's outputs.
func (it *item) writeOptions(output config.Output) annotate.Output {
	return annotate.Output{WriteOptions: conll.WriteOptions{
		Format: conll.Format(output.Format),
		Source: string(it.source),
		Terms:  output.Terms,
	}}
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
func (it *item) Settle(message *client.Message, refusal error) {
	if refusal == nil || it.refused.Swap(true) {
		it.job.settleOne()
		return
	}
	it.job.replace(it.job.pipeline.translator.newDeadLetter(it, refusedFault(message.Topic, refusal)))
}

func refusedFault(topic string, refusal error) *dispatch.RecordError {
	return newFault(causeRefused, "topic %q refused the output: %v", topic, refusal)
}

// replace publishes a message in place of a refused one, which it settles.
func (j *job) replace(message *client.Message) {
	// It fails only when the drain is abandoned, and the job stays unsettled.
	_ = j.pipeline.producer.Send(j.pipeline.publishing, message)
}
