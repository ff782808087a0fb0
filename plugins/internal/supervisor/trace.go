package supervisor

import (
	"context"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// A call that crashes, hangs or gets a bad answer does not say which sentence was
// the cause, if any was. Tracing finds out by experiment, with no other call under
// way. A sentence gets an error only if it fails twice when sent alone, and the
// plugin passes its control before and after. If it does not, the plugin is down.

// trace adds answers to the batch for the sentences of a call that has failed. It
// stops after the first that gets an error, and resumeTrace goes on from there.
func (p *Plugin) trace(ctx context.Context, j *job, units []document.Unit) error {
	err := p.turn.Acquire(ctx, wholeTurn)
	if err != nil {
		return err
	}
	defer p.turn.Release(wholeTurn)
	err = p.checkControl(ctx, j)
	if err != nil {
		return err
	}

	// Most failures are passing ones, or another call's. But a call that was too
	// long for the timeout would be so again.
	fits := len(p.chunker.Next(units)) == len(units)
	if len(units) > 1 && fits {
		answers, err := p.call(ctx, units)
		if !isFailure(err) {
			j.add(answers...)
			return err
		}
	}
	j.traceEnd = len(j.answers) + len(units)
	return p.parseOneByOne(ctx, j)
}

func (p *Plugin) resumeTrace(ctx context.Context, j *job) error {
	err := p.turn.Acquire(ctx, wholeTurn)
	if err != nil {
		return err
	}
	defer p.turn.Release(wholeTurn)
	return p.parseOneByOne(ctx, j)
}

// parseOneByOne costs many calls but few restarts, which halving would not.
func (p *Plugin) parseOneByOne(ctx context.Context, j *job) error {
	for j.tracing() {
		answers, err := p.parseAlone(ctx, j.rest()[0])
		if isFailure(err) {
			return p.blameNext(ctx, j, failureOf(err))
		}
		if err != nil {
			return err
		}
		j.add(answers...)
	}
	return nil
}

// parseAlone tries twice. After a crash the second try meets a fresh process,
// so a plugin that only wears out blames nobody.
func (p *Plugin) parseAlone(ctx context.Context, unit document.Unit) ([]Answer, error) {
	answers, err := p.call(ctx, []document.Unit{unit})
	if isFailure(err) {
		return p.call(ctx, []document.Unit{unit})
	}
	return answers, err
}

// blameNext gives the batch's next sentence the error of the call that it failed.
func (p *Plugin) blameNext(ctx context.Context, j *job, failure *checked.Failure) error {
	err := p.checkControl(ctx, j)
	if err != nil {
		return err
	}
	p.forgiveFailures()
	cause := Crashed
	if failure.BadAnswer {
		cause = BadAnswer
	}
	blamed := Answer{Err: &SentenceError{cause, "the plugin fails on this sentence every time: " + failure.Error()}}
	if failure.Fatal {
		j.addCrash(blamed)
	} else {
		j.add(blamed)
	}
	return nil
}
