package supervisor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// Answer is a sentence's checked Analysis, or an Err that is a [*SentenceError].
// A passage's Analysis has only its Segmentation.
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

// RecordInput is a group of sentences that is lost as a whole if one of them fails.
// However many of them do, the plugin has failed on one record.
type RecordInput struct {
	// Units are the record's sentences and raw text. They are not changed.
	Units []document.Unit
	// Sentences are for a caller who has only those, and come before any Units.
	Sentences []*document.Sentence
	// Fallback, if not nil, is the plugin that gets the record while this one is
	// down. It is asked for a second opinion when this one keeps failing.
	Fallback *Plugin
	// Overtaken, if not nil, reports whether the plugin has parsed a record that
	// follows this one in the stream, in another call. That speaks for the plugin.
	Overtaken func() bool

	// heldBy is the plugin whose outage the record has waited through.
	heldBy *Plugin
}

// Parse gives an answer for each sentence, under the request of the plugin's
// [Spec], and the hash of the model that made them. Its error is [ErrDown] or
// that of ctx. The sentences are not changed. Each counts as a [RecordInput] with no
// fallback.
func (p *Plugin) Parse(
	ctx context.Context, sentences []*document.Sentence,
) (answers []Answer, model string, err error) {
	answers, model, err = p.ParseRecords(ctx, recordsOf(asUnits(sentences)))
	if err != nil {
		return nil, model, err
	}
	return answers, model, nil
}

// asUnits takes sentences that may stand in for raw text, as those of conll's Reader.Read do.
func asUnits(sentences []*document.Sentence) []document.Unit {
	units := make([]document.Unit, len(sentences))
	for i, sentence := range sentences {
		units[i] = sentence.Unit()
	}
	return units
}

func recordsOf(units []document.Unit) []*RecordInput {
	records := make([]*RecordInput, len(units))
	for i := range units {
		records[i] = &RecordInput{Units: units[i : i+1]}
	}
	return records
}

// ParseRecords is [Plugin.Parse] for the sentences of several records, one after
// another. Once a sentence has crashed the plugin, the rest of its record is not
// tried, and has the same error.
//
// A caller who waits through an outage should try again with the same records,
// not with copies. If ctx ends, its error comes with the answers of the leading
// records that were finished.
func (p *Plugin) ParseRecords(ctx context.Context, records []*RecordInput) (answers []Answer, model string, err error) {
	model, err = p.enter()
	if err != nil {
		return nil, "", err
	}
	defer p.parses.Done()
	p.progress.begin()
	defer p.progress.end()

	j := newJob(records)
	p.controls.expect(j.units)
	err = p.parseJob(ctx, j)
	switch {
	case errors.Is(err, ErrDown):
		p.hold(j)
		return nil, model, err
	case p.modelHash() != model:
		// A plugin that reads files of its own can come back as another.
		return nil, model, fmt.Errorf("%w: its model changed in a restart", ErrDown)
	case err != nil:
		return j.finished(), model, err
	}
	return j.answers, model, nil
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

// parseJob gets the batch's answers, and decides whose fault its failures are.
func (p *Plugin) parseJob(ctx context.Context, j *job) error {
	for !j.done() {
		sent := time.Now()
		before := len(j.answers)
		err := p.parseNext(ctx, j)
		if err != nil {
			j.answers = j.answers[:before] // What has not been reviewed must not count as finished.
			return err
		}
		p.review(ctx, j, before, sent)
		if p.cannotWait(j) {
			err = p.judge(ctx, j)
			if err != nil {
				return err
			}
		}
	}
	// A stream may repeat a few sentences for ever, and never bring a new one.
	if j.parsed != nil && p.budget.takeTest() {
		_, err := p.renewByMadeUp(ctx)
		if err != nil {
			return err
		}
	}
	return p.judge(ctx, j)
}

// parseInChunks gets an answer for each sentence, and passes no judgement on them.
func (p *Plugin) parseInChunks(ctx context.Context, units []document.Unit) ([]Answer, error) {
	j := newJob(recordsOf(units))
	for !j.done() {
		err := p.parseNext(ctx, j)
		if err != nil {
			return nil, err
		}
	}
	return j.answers, nil
}

// parseNext adds the answers of one call to the batch. If the call fails, it adds
// those up to the first sentence that is to blame.
func (p *Plugin) parseNext(ctx context.Context, j *job) error {
	if j.tracing() {
		return p.resumeTrace(ctx, j)
	}
	units := p.chunker.Next(j.rest())
	start := time.Now()
	answers, err := p.callShared(ctx, units)
	if isFailure(err) {
		p.chunker.NoteFailure(units, failureOf(err))
		return p.trace(ctx, j, units)
	}
	if err != nil {
		return err
	}
	if !p.chunker.TakesSeveralCalls(units[0]) {
		wasFull := len(units) < len(j.rest())
		p.chunker.NoteAnswer(wasFull, time.Since(start))
	}
	j.add(answers...)
	return nil
}

// Try makes a single call, for a caller who would rather have an error than
// wait, and whose sentences are not the stream's. The request is reduced to what
// the plugin can do. A failure is returned as it is, and blames no sentence.
func (p *Plugin) Try(
	ctx context.Context, sentences []*document.Sentence, request document.Request,
) (answers []Answer, model string, err error) {
	return p.TryUnits(ctx, asUnits(sentences), request)
}

// TryUnits is [Plugin.Try] for sentences and raw text.
func (p *Plugin) TryUnits(
	ctx context.Context, units []document.Unit, request conll.Request,
) (answers []Answer, model string, err error) {
	_, err = p.enter()
	if err != nil {
		return nil, "", err
	}
	defer p.parses.Done()
	p.mutex.Lock()
	current, cause := p.process, p.status.Err
	p.mutex.Unlock()
	if current == nil || !p.turn.TryAcquire(sharedTurn) {
		return nil, "", fmt.Errorf("%w: %w", ErrDown, cause)
	}
	defer p.turn.Release(sharedTurn)
	answers, err = p.callOn(ctx, current, units, current.Info.Limit(request))
	return answers, current.Info.ModelHash, err
}
