package supervisor

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// The weights with which a plugin's turn is held. It is a semaphore, and not a
// read-write lock, because a caller must be able to give up waiting behind a hang.
const (
	sharedTurn = 1
	wholeTurn  = 1 << 30
)

type requestKey struct{}

// WithRequest returns a context under which sentences are parsed as the request says, as far as each plugin
// can. It is a part of the context since it must hold for every call that a parse leads to, a fallback's too.
func WithRequest(ctx context.Context, request document.Request) context.Context {
	return context.WithValue(ctx, requestKey{}, request)
}

// requestOf returns the caller's own request within a plugin's limits, or else that of the plugin's spec.
func (p *Plugin) requestOf(ctx context.Context, limit func(document.Request) document.Request) document.Request {
	if own, found := ctx.Value(requestKey{}).(document.Request); found {
		return limit(own)
	}
	return p.spec.Request
}

// callShared makes one call with sentences of the stream, beside other callers'.
func (p *Plugin) callShared(ctx context.Context, units []document.Unit) ([]Answer, error) {
	err := p.turn.Acquire(ctx, sharedTurn)
	if err != nil {
		return nil, err
	}
	defer p.turn.Release(sharedTurn)
	return p.call(ctx, units)
}

// call makes one call with sentences of the stream. The caller holds the turn.
func (p *Plugin) call(ctx context.Context, units []document.Unit) ([]Answer, error) {
	current, err := p.await(ctx)
	if err != nil {
		return nil, err
	}
	sent := time.Now()
	answers, err := p.callOn(ctx, current, units, p.requestOf(ctx, current.Info.Limit))
	if err != nil {
		return nil, err
	}
	p.progress.answered()
	// A refusal counts only from a process that is not refusing everything.
	if slices.ContainsFunc(answers, isError) {
		err = p.parseOne(ctx, current, p.control())
		if err != nil {
			return nil, err
		}
	}
	parsed := slices.IndexFunc(answers, isParse)
	if parsed >= 0 {
		p.noteParse(units[parsed], len(units), sent)
	}
	return answers, nil
}

// noteParse takes note of a call of so many sentences, of which one at least was parsed.
func (p *Plugin) noteParse(parsed document.Unit, count int, sent time.Time) {
	p.controls.keep(parsed, false)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.failures = 0
	p.served += count
	if sent.After(p.lastParse) {
		p.lastParse = sent
	}
}

// parseOne gives a process a sentence of the host's own. A refusal is a failure.
func (p *Plugin) parseOne(ctx context.Context, current *checked.Process, unit document.Unit) error {
	answers, err := p.callOn(ctx, current, []document.Unit{unit}, p.spec.Request)
	return refusalAsFailure(answers, err)
}

// callOn makes one call, and has the process replaced if it does not survive.
func (p *Plugin) callOn(
	ctx context.Context, current *checked.Process, units []document.Unit, request conll.Request,
) ([]Answer, error) {
	answers, err := current.Annotate(ctx, units, request, pace{p})
	switch {
	case err == nil:
		p.lastAnswer.Store(time.Now().UnixNano())
		for i, answer := range answers {
			if answer.Err != nil {
				answers[i].Err = &SentenceError{Refused, answer.Err.Error()}
			}
		}
	case isFatal(err):
		p.giveUp(current, err)
	case isFailure(err):
		p.mutex.Lock()
		p.noteFailure(err)
		p.mutex.Unlock()
	}
	return answers, err
}

// pace splits the sentences of a long passage into chunks, as a batch is split.
type pace struct{ *Plugin }

func (p pace) Next(units []document.Unit) []document.Unit { return p.chunker.Next(units) }

func (p pace) Answered(elapsed time.Duration) {
	p.chunker.NoteAnswer(true, elapsed)
	p.lastAnswer.Store(time.Now().UnixNano())
	p.progress.answered()
}

func isParse(answer Answer) bool { return answer.Err == nil }
func isError(answer Answer) bool { return answer.Err != nil }

// isFailure tells a failed call from one that was never made.
func isFailure(err error) bool { return failureOf(err) != nil }

// isFatal reports whether a call killed or hung the process.
func isFatal(err error) bool { return isFailure(err) && failureOf(err).Fatal }

func failureOf(err error) *checked.Failure {
	if errors.Is(err, ErrDown) {
		return nil
	}
	failure, _ := errors.AsType[*checked.Failure](err)
	return failure
}
