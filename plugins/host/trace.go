package host

import (
	"context"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// A call that crashes, hangs or gets a bad answer does not say which sentence was
// the cause, if any was. Tracing finds out by experiment, with no other call under
// way. A sentence gets an error only if it fails twice when sent alone, and the
// plugin passes its control before and after. If it does not, the plugin is down.

// trace adds answers to the batch for the sentences of a call that has failed. It
// stops after the first that gets an error, and resumeTrace goes on from there.
func (p *Plugin) trace(ctx context.Context, b *batch, sentences []*conll.Sentence) error {
	err := p.turn.Acquire(ctx, wholeTurn)
	if err != nil {
		return err
	}
	defer p.turn.Release(wholeTurn)
	err = p.checkControl(ctx, b)
	if err != nil {
		return err
	}

	// Most failures are passing ones, or another call's. But a call that was too
	// long for the timeout would be so again.
	fits := len(p.callSize.cut(sentences)) == len(sentences)
	if len(sentences) > 1 && fits {
		answers, err := p.call(ctx, sentences)
		if !isFailure(err) {
			b.add(answers...)
			return err
		}
	}
	b.traceEnd = len(b.answers) + len(sentences)
	return p.parseOneByOne(ctx, b)
}

func (p *Plugin) resumeTrace(ctx context.Context, b *batch) error {
	err := p.turn.Acquire(ctx, wholeTurn)
	if err != nil {
		return err
	}
	defer p.turn.Release(wholeTurn)
	return p.parseOneByOne(ctx, b)
}

// parseOneByOne costs many calls but few restarts, which halving would not.
func (p *Plugin) parseOneByOne(ctx context.Context, b *batch) error {
	for b.tracing() {
		answers, err := p.parseAlone(ctx, b.rest()[0])
		if isFailure(err) {
			return p.blameNext(ctx, b, failureOf(err))
		}
		if err != nil {
			return err
		}
		b.add(answers...)
	}
	return nil
}

// parseAlone tries twice. After a crash the second try meets a fresh process,
// so a plugin that only wears out blames nobody.
func (p *Plugin) parseAlone(ctx context.Context, sentence *conll.Sentence) ([]Answer, error) {
	answers, err := p.call(ctx, []*conll.Sentence{sentence})
	if isFailure(err) {
		return p.call(ctx, []*conll.Sentence{sentence})
	}
	return answers, err
}

// blameNext gives the batch's next sentence the error of the call that it failed.
func (p *Plugin) blameNext(ctx context.Context, b *batch, failure *process.Failure) error {
	err := p.checkControl(ctx, b)
	if err != nil {
		return err
	}
	p.forgiveFailures()
	cause := Crashed
	if failure.BadAnswer {
		cause = BadAnswer
	}
	blamed := Answer{Err: &SentenceError{cause, "the decoder fails on this sentence every time: " + failure.Error()}}
	if failure.Fatal {
		b.addCrash(blamed)
	} else {
		b.add(blamed)
	}
	return nil
}
