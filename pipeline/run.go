package pipeline

import (
	"context"
	"errors"
	"sync"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/stack"
)

// chunksPerParser lets the others go on while one parser has a long sentence.
// An annotator's chunks are larger.
const chunksPerParser, chunksPerAnnotator = 8, 2

// job is a chunk of a source, on its way from the reader through a parser to the driver.
type job struct {
	chunk
	source          *Source
	guessedEncoding bool
	// fieldUse is set in a source's last job.
	fieldUse conll.FieldUse
	// resumed is set if the chunk starts within a paragraph, and unfinished if it ends so.
	resumed, unfinished handover
	// annotated is closed once the chunk has its analyses.
	annotated chan struct{}
	// err ends the work, where a failure of one sentence would not.
	err error
}

// sink takes what the driver makes of the sources. Only emit is required.
type sink struct {
	// begin is called before a source's first document.
	begin func(*Source)
	emit  func(*document.Document) error
	// flush is called after each chunk.
	flush func() error
}

// run reads on one goroutine, parses on one for each parser, and drives on the caller's.
// Each job enters two queues: the parsers take from one, and the driver waits on the
// other's jobs in turn. That queue's length bounds the memory.
func (p *Pipeline) run(ctx context.Context, sources []Source, to sink) error {
	workers := len(p.Parsers) + len(p.Annotators)
	if workers == 0 {
		return errors.New("the pipeline has no parser")
	}
	stages, err := plan(p.Output)
	if err != nil {
		return err
	}
	// The caller may use the parsers again. The reader is not waited for, since a read cannot be broken off.
	var parsers sync.WaitGroup
	defer parsers.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	inOrder := make(chan *job, chunksPerParser*len(p.Parsers)+chunksPerAnnotator*len(p.Annotators))
	work := make(chan *job, cap(inOrder)+1)
	send := func(j *job) {
		select {
		case inOrder <- j:
			work <- j
		case <-ctx.Done():
		}
	}
	input, needsTags, isRemote := p.Input, p.NeedsTags, len(p.Annotators) > 0
	go func() {
		defer close(inOrder)
		stack.Grow()
		for i := 0; i < len(sources) && ctx.Err() == nil; i++ {
			r := sourceReader{job: job{source: &sources[i]}, send: send, isRemote: isRemote}
			r.readAll(ctx, input, needsTags)
		}
	}()
	request := RequestFor(p.Request, p.Output)
	for _, parser := range p.Parsers {
		parsers.Go(func() {
			covered := coverageOf(parser)
			for j := receive(ctx, work); j != nil; j = receive(ctx, work) {
				j.annotate(parser, &covered, request)
			}
		})
	}
	for _, annotate := range p.Annotators {
		parsers.Go(func() {
			stack.Grow()
			for j := receive(ctx, work); j != nil; j = receive(ctx, work) {
				j.annotateBy(annotate)
			}
		})
	}
	return p.driveAll(ctx, inOrder, stages, to)
}

// receive returns the zero value if the channel is closed, or the context ends.
func receive[T any](ctx context.Context, from <-chan T) (value T) {
	select {
	case value = <-from:
	case <-ctx.Done():
	}
	return value
}

func (p *Pipeline) driveAll(ctx context.Context, jobs <-chan *job, stages []Stage, to sink) error {
	var source *Source
	var d driver
	for j := receive(ctx, jobs); j != nil; j = receive(ctx, jobs) {
		receive(ctx, j.annotated)
		if ctx.Err() != nil {
			break
		}
		if j.err != nil {
			return j.err
		}
		if j.source != source {
			source = j.source
			d = p.newDriver(source, stages, to)
		}
		if j.guessedEncoding && p.Observer != nil {
			p.Observer.GuessedEncoding(source)
		}
		err := d.drive(&j.chunk)
		if err == nil && to.flush != nil {
			err = to.flush()
		}
		if err != nil {
			return err
		}
		p.reportUnusedFields(j)
	}
	return ctx.Err()
}

func (p *Pipeline) reportUnusedFields(j *job) {
	observer, wantsToKnow := p.Observer.(FieldObserver)
	for i, missing := range j.fieldUse.Missing {
		if wantsToKnow && missing == j.fieldUse.Documents {
			observer.UnusedField(j.source, p.Input.Fields[i], j.fieldUse.Seen)
		}
	}
}

// newDriver begins a source, and returns a driver that reports to the observer.
func (p *Pipeline) newDriver(source *Source, stages []Stage, to sink) driver {
	if to.begin != nil {
		to.begin(source)
	}
	d := newDriver(stages, to.emit)
	if p.Observer == nil {
		return d
	}
	d.emit = func(chunk *document.Document) error {
		if err := to.emit(chunk); err != nil {
			return err
		}
		for _, sentence := range chunk.Sentences {
			p.Observer.Parsed(source, sentence)
		}
		return nil
	}
	d.fail = func(err error) error {
		p.Observer.Failed(source, err)
		return nil
	}
	return d
}
