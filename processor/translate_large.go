package processor

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
)

// freeingBytes is the size of a record's outputs from which memory is handed back
// before they are published. It stands for about half a second of parsing, beside
// which one more collection costs little.
const freeingBytes = 4 << 20

// addLargeParses is addParses for a record that is parsed a chunk at a time, so
// that its words are never all in memory (promise 6). It fails only if the
// context ends.
func (t *translator) addLargeParses(
	ctx context.Context, out *composer, it *item, record *pipeline.Record,
) (*dispatch.RecordError, error) {
	var values []pipeline.Value
	var fault *dispatch.RecordError
	work := func(route dispatch.Result, parse pipeline.AnnotateFunc) {
		values, fault = t.annotateInChunks(it, record, route, parse)
	}
	request := it.request(record)
	request.Survey = record.Survey
	result, err := t.dispatcher.DispatchInChunks(ctx, request, work)
	switch {
	case err != nil:
		return nil, err
	case result.Err != nil:
		return result.Err, nil
	case fault != nil:
		return fault, nil
	}
	for i, value := range values {
		if value.Err != nil && !errors.Is(value.Err, pipeline.ErrTooLarge) {
			return newFault(causeUnwritable, "topic %q: %v", result.Outputs[i].Topic, value.Err), nil
		}
	}
	freeMemoryFor(values)
	// As when a broker refuses an output, the other outputs are still published.
	for i, value := range values {
		output := result.Outputs[i]
		switch {
		case value.Err == nil:
			out.addParse(it, &result, i, value.Bytes)
		case !it.refused.Swap(true):
			letter := t.newDeadLetter(it, outgrownFault(it, output.Topic, t.maxOutput))
			it.job.messages = append(it.job.messages, letter)
		}
	}
	it.job.tally.sentences += record.Size.Sentences
	it.job.tally.words += record.Size.Words
	return nil, nil
}

// annotateInChunks makes one attempt at the record's outputs. If parse fails, the
// dispatcher knows why, and its verdict counts in place of the fault.
func (t *translator) annotateInChunks(
	it *item, record *pipeline.Record, route dispatch.Result, parse pipeline.AnnotateFunc,
) (values []pipeline.Value, fault *dispatch.RecordError) {
	defer containPanic(&fault)
	outputs := make([]pipeline.Output, len(route.Outputs))
	for i, output := range route.Writes {
		outputs[i] = it.sourced(output)
	}
	parseAndLog := func(units []document.Unit) ([]*conll.Analysis, error) {
		analyses, err := parse(units)
		t.logWarnings(it, route.Decoder, analyses)
		return analyses, err
	}
	values, err := record.AnnotateInChunks(parseAndLog, outputs, t.maxOutput)
	if err != nil {
		return nil, newFault(causeInternal, "%v", err)
	}
	return values, nil
}

// freeMemoryFor makes room for publishing, which copies each value a few times.
// The copies are too large for the gaps that the chunks have left in the heap, and
// would come on top of them.
func freeMemoryFor(values []pipeline.Value) {
	total := 0
	for _, value := range values {
		total += len(value.Bytes)
	}
	if total >= freeingBytes {
		debug.FreeOSMemory()
	}
}
