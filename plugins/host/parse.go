package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// A batch is cut into calls whose size follows the plugin's speed, so that a
// long document does not pass the deadline of a slow decoder.
const (
	minCallWords   = 32
	firstCallWords = 1024
	maxCallWords   = 16384
)

// Answer is a sentence's checked Analysis, or an Err that is a [*SentenceError].
type Answer = wire.Answer

// Cause is the way in which a sentence failed.
type Cause int

// The causes of a [SentenceError].
const (
	// Refused is the plugin's own word that it cannot parse the sentence.
	Refused Cause = iota
	// Crashed says that the sentence kills or hangs the plugin, or fails its call.
	Crashed
	// BadAnswer says that the plugin's answer for it breaks the contract.
	BadAnswer
)

// SentenceError is a failure that belongs to one sentence.
type SentenceError struct {
	Cause  Cause
	Reason string
}

func (e *SentenceError) Error() string { return e.Reason }

// Parse gives an answer for each sentence, under the request of the plugin's
// [Spec], and the hash of the model that made them. Its error is [ErrDown] or
// that of ctx. The sentences are not changed. A caller who waits through an
// outage should try again with the same ones, not with copies.
func (p *Plugin) Parse(ctx context.Context, sentences []*conll.Sentence) (answers []Answer, model string, err error) {
	if model, err = p.enter(); err == nil {
		defer p.parses.Done()
		p.progress.begin()
		defer p.progress.end()
		answers, err = p.parseInCalls(ctx, sentences)
	}
	if err == nil {
		err = p.checkUnproven(sentences, answers)
	}
	if err == nil && p.modelHash() != model {
		// A plugin that reads files of its own can come back as another.
		err = fmt.Errorf("%w: its model changed in a restart", ErrDown)
	}
	if errors.Is(err, ErrDown) && len(sentences) > 0 {
		p.offerChallenge(sentences, time.Now())
	}
	return answers, model, err
}

// enter admits a call, which must end with p.parses.Done.
func (p *Plugin) enter() (model string, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closing {
		return "", errStopped
	}
	p.parses.Add(1)
	return p.status.ModelHash, nil
}

func (p *Plugin) modelHash() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.status.ModelHash
}

func (p *Plugin) parseInCalls(ctx context.Context, sentences []*conll.Sentence) ([]Answer, error) {
	var all []Answer
	for len(sentences) > 0 {
		count, words, limit := 1, len(sentences[0].Words), int(p.callWords.Load())
		for ; count < len(sentences) && words+len(sentences[count].Words) <= limit; count++ {
			words += len(sentences[count].Words)
		}
		start := time.Now()
		p.turn.RLock()
		answers, err := p.call(ctx, sentences[:count])
		p.turn.RUnlock()

		var failure *process.Failure
		switch elapsed := time.Since(start); {
		case isFailure(err):
			if errors.As(err, &failure) && failure.Timeout() {
				p.callWords.Store(int64(max(min(words, limit)/4, minCallWords)))
			}
			answers, err = p.trace(ctx, sentences[:count])
		case elapsed > p.spec.Timeout/4:
			p.callWords.Store(int64(max(limit/2, minCallWords)))
		case err == nil && elapsed < p.spec.Timeout/16 && count < len(sentences):
			p.callWords.Store(int64(min(limit*2, maxCallWords)))
		}
		if err != nil {
			return nil, err
		}
		if all == nil {
			all = answers
		} else {
			all = append(all, answers...)
		}
		sentences = sentences[count:]
	}
	return all, nil
}

// call makes one call with sentences of the stream. The caller holds turn.
func (p *Plugin) call(ctx context.Context, sentences []*conll.Sentence) ([]Answer, error) {
	current, err := p.await(ctx)
	if err != nil {
		return nil, err
	}
	answers, err := p.callOn(ctx, current, sentences, p.spec.Request)
	if err != nil {
		return nil, err
	}
	p.progress.answered()
	// A refusal counts only from a process that is not refusing everything.
	if slices.ContainsFunc(answers, func(answer Answer) bool { return answer.Err != nil }) {
		if err := p.parseControl(ctx, current); err != nil {
			return nil, err
		}
	}
	if parsed := slices.IndexFunc(answers, func(answer Answer) bool { return answer.Err == nil }); parsed >= 0 {
		if p.witness.Load() == nil {
			p.witness.Store(clone(sentences[parsed]))
		}
		p.resetBackOff()
	}
	return answers, nil
}

func (p *Plugin) resetBackOff() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.failures = 0
}

func (p *Plugin) callOn(ctx context.Context, current *process.Process, sentences []*conll.Sentence, request conll.Request) ([]Answer, error) {
	answers, err := current.Parse(ctx, sentences, request)
	var failure *process.Failure
	switch {
	case err == nil:
		p.lastAnswer.Store(time.Now().UnixNano())
		for i, answer := range answers {
			if answer.Err != nil {
				answers[i].Err = &SentenceError{Refused, answer.Err.Error()}
			}
		}
	case errors.As(err, &failure) && failure.Fatal:
		p.giveUp(current, failure)
	case failure != nil:
		p.mutex.Lock()
		p.noteFailure(failure)
		p.mutex.Unlock()
	}
	return answers, err
}

// Try makes a single call, for a caller who would rather have an error than
// wait, and whose sentences are not the stream's. The request is cut down to what
// the plugin can do. A failure is returned as it is, and blames no sentence.
func (p *Plugin) Try(ctx context.Context, sentences []*conll.Sentence, request conll.Request) (answers []Answer, model string, err error) {
	if _, err = p.enter(); err != nil {
		return nil, "", err
	}
	defer p.parses.Done()
	p.mutex.Lock()
	current, cause := p.process, p.status.Err
	p.mutex.Unlock()
	if current == nil || !p.turn.TryRLock() {
		return nil, "", fmt.Errorf("%w: %w", ErrDown, cause)
	}
	defer p.turn.RUnlock()
	answers, err = p.callOn(ctx, current, sentences, current.Info.Limit(request))
	return answers, current.Info.ModelHash, err
}

// clone copies what a plugin sees of a sentence, and shares no memory with it.
func clone(sentence *conll.Sentence) *conll.Sentence {
	words := make([]conll.Word, len(sentence.Words))
	for i, word := range sentence.Words {
		words[i] = conll.Word{
			Form: strings.Clone(word.Form), Lemma: strings.Clone(word.Lemma), Feats: strings.Clone(word.Feats),
			UPOS: strings.Clone(word.UPOS), XPOS: strings.Clone(word.XPOS),
			Head: word.Head, Deprel: strings.Clone(word.Deprel),
		}
	}
	return &conll.Sentence{Words: words}
}
