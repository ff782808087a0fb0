package dispatch

import (
	"context"
	"errors"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/annotate"
)

var errModelChanged = errors.New("the model changed in the middle of a record")

// PieceWork goes through a large record from its start, has each piece parsed,
// and stops at parse's first error. route names the decoder and the outputs.
type PieceWork func(route Result, parse annotate.ParseFunc)

// DispatchInPieces is [Dispatcher.Dispatch] for one record that is too large to
// be parsed at once. The analyses go to work, and not into the result.
//
// An output names one decoder and one model. So if the decoder goes down, is
// swapped or is left for a faster one before the last piece, the record is routed
// afresh and work is called again. It is not called for a record that no route takes.
func (d *Dispatcher) DispatchInPieces(ctx context.Context, record Record, work PieceWork) (Result, error) {
	parse := func(ctx context.Context, b *batch, group *group) (int, error) {
		err := d.parsePieces(ctx, b, group, work)
		if err != nil {
			return 0, err
		}
		return 1, nil
	}
	results, err := d.dispatch(ctx, []Record{record}, parse)
	if err != nil {
		return Result{}, err
	}
	return results[0], nil
}

func (d *Dispatcher) parsePieces(ctx context.Context, b *batch, group *group, work PieceWork) error {
	member := group.members[0]
	result := Result{Decoder: group.decoder.name, Outputs: member.route.outputs}
	var first []*conll.Analysis
	var failure error
	done := 0
	work(result, func(sentences []*conll.Sentence) ([]*conll.Analysis, error) {
		b.begin(group, member, sentences)
		answers, model, err := b.parse(ctx, group)
		model = member.task.model(model)
		if err == nil && done > 0 && model != result.Model {
			err = errModelChanged
		}
		if err != nil {
			failure = err
			return nil, err
		}
		analyses := make([]*conll.Analysis, len(sentences))
		result.Err = collect(analyses, answers[0], sentences, done, group.decoder.title)
		if result.Err != nil {
			return nil, result.Err
		}
		if done == 0 {
			result.Model, first = model, analyses
		}
		done += len(sentences)
		return analyses, nil
	})
	if failure != nil {
		return failure
	}
	member.route.counts[member.role].Add(1)
	if result.Err == nil && first != nil && member.route.shadow != nil && member.role == primary {
		var samples sampler
		samples.offer(member.route.shadow, &b.records[0], first)
		d.runShadows(samples)
	}
	b.results[0] = result
	return nil
}
