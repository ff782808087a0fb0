package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/lane"
)

// translator turns input records into output records and dead letters.
type translator struct {
	*Processor
	input  pipeline.Input
	fields *fieldWatch
	// maxOutput is the size at which an output of a large record is given up.
	maxOutput int
	// A stream of bad records must not flood the log. The metrics count them all.
	deadLetterLog, warningLog zerolog.Logger
}

func newTranslator(p *Processor, input pipeline.Input) *translator {
	return &translator{
		Processor:     p,
		input:         input,
		fields:        newFieldWatch(input.Fields, p.log),
		maxOutput:     client.MaxRequestBytes,
		deadLetterLog: p.log.Sample(&zerolog.BurstSampler{Burst: 10, Period: 10 * time.Second}),
		warningLog:    p.log.Sample(&zerolog.BurstSampler{Burst: 1, Period: 10 * time.Second}),
	}
}

// job is a lane's job, with what is being made of it.
type job struct {
	*lane.Job
	translator *translator
	messages   []*client.Message
	tally      *tally
}

// item is one input record within its job.
type item struct {
	*client.Record
	job       *job
	partition client.Partition
	// source is "topic/partition/offset", and log is as [logName] gives it.
	source, log []byte
	// decoded is the value as JSON, if it has a schema from the registry.
	decoded []byte
	// refused is set by the first output to refuse it: one dead letter is enough.
	refused atomic.Bool
}

// content is what an item held: a record of sentences, a fault, or for a
// tombstone neither.
type content struct {
	record pipeline.Record
	fault  *dispatch.RecordError
}

func (c *content) hasSentences() bool { return c.record.Size.Sentences > 0 }

// translate makes a job's messages. It fails only if the context ends.
func (t *translator) translate(ctx context.Context, from *lane.Job) (lane.Output, error) {
	// The tally may be kept for longer than the job, whose memory it must not hold.
	counts, topic, fetchedAt := new(tally), from.Partition.Topic, from.FetchedAt
	j := &job{Job: from, translator: t, tally: counts}
	err := t.fill(dispatch.WithWaitReport(ctx, from.Waiting), j)
	return lane.Output{
		Messages:  j.messages,
		Delivered: func() { t.metrics.count(topic, counts, fetchedAt) },
	}, err
}

func (t *translator) fill(ctx context.Context, j *job) error {
	items := j.items()
	j.tally.records = len(items)
	contents := make([]content, len(items))
	if t.schemas != nil {
		if err := t.schemas.decodeAll(ctx, items, contents, t.input.MaxBytes); err != nil {
			return err
		}
	}
	requests := make([]dispatch.Input, 0, len(items))
	for i := range items {
		it, c := &items[i], &contents[i]
		if c.fault == nil {
			c.fault = t.readItem(it, &c.record)
		}
		if use := c.record.FieldUse; use.Documents > 0 {
			t.fields.observe(it.source, use)
			j.tally.addMissingFields(use.Missing)
		}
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
	return nil
}

func (j *job) items() []item {
	const usualDigits = 12 // of an offset
	count, prefix := 0, j.Partition.String()+"/"
	for _, chunk := range j.Chunks {
		count += len(chunk.Records)
	}
	items, sources := make([]item, 0, count), make([]byte, 0, count*(len(prefix)+usualDigits))
	for _, chunk := range j.Chunks {
		var log []byte
		for i := range chunk.Records {
			record := &chunk.Records[i]
			if i == 0 || record.LeaderEpoch != chunk.Records[i-1].LeaderEpoch {
				log = logName(chunk.Next.TopicID, record.LeaderEpoch)
			}
			sources = strconv.AppendInt(append(sources[len(sources):], prefix...), record.Offset, 10)
			source := slices.Clip(sources)
			items = append(items, item{Record: record, job: j, partition: j.Partition, source: source, log: log})
		}
	}
	return items
}

// request asks the dispatcher for the parse of the item's record.
func (it *item) request(record *pipeline.Record) dispatch.Input {
	return dispatch.Input{
		Topic: it.partition.Topic, Partition: int(it.partition.Index), Offset: it.Offset,
		Key: it.Key, Headers: it.Headers, Units: record.Units(), Whole: record.Size, Language: record.Language,
	}
}

// readItem reads the item's value into the record, which a tombstone leaves empty.
func (t *translator) readItem(it *item, record *pipeline.Record) (fault *dispatch.RecordError) {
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
	value := it.Value
	if it.decoded != nil {
		value, input = asDocument(it.decoded, input)
		it.decoded = nil // The item outlives its job's work, until its output is acknowledged.
	}
	err := record.Read(value, input)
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
	out *composer, it *item, record *pipeline.Record, result *dispatch.Result,
) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	if result.Err != nil {
		return result.Err
	}
	if err := record.Apply(result.Analyses, result.Writes...); err != nil {
		return newFault(causeInternal, "%v", err)
	}
	t.logWarnings(it, result.Decoder, result.Analyses)
	for i, output := range result.Outputs {
		value, err := writeValue(func(scratch []byte) ([]byte, error) {
			return record.Append(scratch, it.sourced(result.Writes[i]))
		})
		if err != nil {
			return newFault(causeUnwritable, "topic %q: %v", output.Topic, err)
		}
		out.addParse(it, result, i, value)
	}
	it.job.tally.sentences += record.Size.Sentences
	it.job.tally.words += record.Size.Words
	return nil
}

func (t *translator) logWarnings(it *item, decoder string, analyses []*conll.Analysis) {
	for _, analysis := range analyses {
		if analysis.Segmentation != nil {
			for _, sentence := range analysis.Segmentation.Sentences {
				t.logWarnings(it, decoder, []*conll.Analysis{sentence.Analysis})
			}
		}
		for _, warning := range analysis.Warnings {
			t.warningLog.Warn().Bytes("source", it.source).Str("decoder", decoder).
				Str("code", warning.Code).Str("warning", warning.Message).Msg("doubtful parse")
		}
	}
}

// sourced returns an output's options, with the item as the source of its sentences.
func (it *item) sourced(output pipeline.Output) pipeline.Output {
	output.Source = string(it.source)
	return output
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
