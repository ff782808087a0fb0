package host

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// Whose fault is a failure? A sentence is blamed only by experiment. It must
// fail twice when sent alone, with no other call under way, and the plugin must
// parse a control before and after: a sentence of the stream that it has already
// parsed. If a control fails, the plugin is down and nothing is blamed.
// unproven.go has the rule for a plugin that has parsed none.

// trace parses sentences whose call has failed.
func (p *Plugin) trace(ctx context.Context, sentences []*conll.Sentence) ([]Answer, error) {
	p.turn.Lock()
	defer p.turn.Unlock()

	// Most failures are passing ones, or another call's.
	if len(sentences) > 1 && countWords(sentences) <= int(p.callWords.Load()) {
		if answers, err := p.call(ctx, sentences); !isFailure(err) {
			return answers, err
		}
	}

	if err := p.checkControl(ctx, sentences[0]); err != nil {
		return nil, err
	}
	// One at a time costs many calls but few restarts, which halving would not.
	answers := make([]Answer, len(sentences))
	suspects := sentenceSet{}
	for i, sentence := range sentences {
		var err error
		if answers[i], err = p.parseAlone(ctx, sentence); err == nil {
			continue
		}
		var failure *process.Failure
		if !isFailure(err) || !errors.As(err, &failure) {
			return nil, err
		}
		if err := p.checkControl(ctx, sentence); err != nil {
			return nil, err
		}
		answers[i].Err = blame(failure)
		if p.witness.Load() != nil {
			p.resetBackOff()
		} else if err := p.suspect(suspects, sentence, failure); err != nil {
			return nil, err
		}
	}
	maps.Copy(p.blamedUnproven, suspects)
	p.resetBackOff()
	return answers, nil
}

// parseAlone tries twice. After a crash the second try meets a fresh process,
// so a plugin that only wears out blames nobody.
func (p *Plugin) parseAlone(ctx context.Context, sentence *conll.Sentence) (Answer, error) {
	answers, err := p.call(ctx, []*conll.Sentence{sentence})
	if isFailure(err) {
		answers, err = p.call(ctx, []*conll.Sentence{sentence})
	}
	if err != nil {
		return Answer{}, err
	}
	return answers[0], nil
}

// isFailure tells a failed call from one that was never made.
func isFailure(err error) bool {
	var failure *process.Failure
	return errors.As(err, &failure) && !errors.Is(err, ErrDown)
}

func blame(failure *process.Failure) *SentenceError {
	cause := Crashed
	if failure.BadAnswer {
		cause = BadAnswer
	}
	return &SentenceError{cause, "the decoder fails on this sentence every time: " + failure.Error()}
}

// checkControl declares an outage unless the plugin parses the control. The
// caller holds turn alone.
func (p *Plugin) checkControl(ctx context.Context, waiting *conll.Sentence) error {
	current, err := p.await(ctx)
	if err != nil {
		return err
	}
	if err = p.parseControl(ctx, current); !isFailure(err) {
		return err
	}
	cause := fmt.Errorf("it fails even on a sentence that it has parsed before: %w", err)
	return p.declareOutage(cause, outage{challenge: clone(waiting), controlFailed: true})
}

func (p *Plugin) parseControl(ctx context.Context, current *process.Process) error {
	answers, err := p.callOn(ctx, current, []*conll.Sentence{p.control()}, p.spec.Request)
	if err == nil && answers[0].Err != nil {
		return &process.Failure{Err: fmt.Errorf("it refused: %w", answers[0].Err)}
	}
	return err
}

func (p *Plugin) control() *conll.Sentence {
	if witness := p.witness.Load(); witness != nil {
		return witness
	}
	return process.Probe()
}

func countWords(sentences []*conll.Sentence) (words int) {
	for _, sentence := range sentences {
		words += len(sentence.Words)
	}
	return words
}
