package dispatch

import (
	"context"
	"errors"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
)

var errModelChanged = errors.New("the model changed in the middle of a record")

// ChunkWork goes through a large record from its start, has each chunk parsed,
// and stops at parse's first error. route names the decoder and the outputs.
type ChunkWork func(route Result, parse pipeline.AnnotateFunc)

// DispatchInChunks is [Dispatcher.Dispatch] for one record that is too large to
// be parsed at once. The analyses go to work, and not into the result.
//
// An output names one decoder and one model. So if the decoder goes down, is
// swapped or is left for a faster one before the last chunk, the record is routed
// afresh and work is called again. It is not called for a record that no route takes.
func (d *Dispatcher) DispatchInChunks(ctx context.Context, record Input, work ChunkWork) (Result, error) {
	parse := func(ctx context.Context, w *workload, group *group) (int, error) {
		err := d.parseChunks(ctx, w, group, work)
		if err != nil {
			return 0, err
		}
		return 1, nil
	}
	results, err := d.dispatch(ctx, []Input{record}, parse)
	if err != nil {
		return Result{}, err
	}
	return results[0], nil
}

func (d *Dispatcher) parseChunks(ctx context.Context, w *workload, group *group, work ChunkWork) error {
	member := group.members[0]
	result := Result{Decoder: group.decoder.name, Outputs: member.route.outputs, Writes: member.route.writes}
	var first []*conll.Analysis
	var failure error
	var made provenance
	var firstModel string
	done := 0
	work(result, func(units []document.Unit) ([]*conll.Analysis, error) {
		w.begin(group, member, units)
		answers, model, err := w.parse(ctx, group)
		if err == nil && done > 0 && model != firstModel {
			err = errModelChanged
		}
		if err != nil {
			failure = err
			return nil, err
		}
		analyses := make([]*conll.Analysis, len(units))
		result.Err = collect(analyses, answers[0], units, done, group.decoder.title)
		if result.Err != nil {
			return nil, result.Err
		}
		if done == 0 {
			first, firstModel = analyses, model
		}
		made.add(member.task, model)
		result = member.result(model, &made)
		done += len(units)
		return analyses, nil
	})
	if failure != nil {
		return failure
	}
	member.route.counts[member.role].Add(1)
	if result.Err == nil && first != nil && member.route.shadow != nil && member.role == primary {
		var samples sampler
		samples.offer(member.route.shadow, &w.records[0], first)
		d.runShadows(samples)
	}
	w.results[0] = result
	return nil
}
