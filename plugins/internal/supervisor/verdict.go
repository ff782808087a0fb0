package supervisor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// When a plugin fails on a record, either the record is bad or the plugin is
// broken, and the two look alike. Blaming the record makes a dead letter of it.
// Blaming the plugin stops the stream. One rule decides:
//
//	A plugin is believed for a few failed records in a row: its error budget. To
//	blame more, it takes evidence. Without evidence the plugin is down, and the
//	records are not blamed.
//
// A row ends, and the error budget is renewed, when the plugin parses a sentence that
// is new to it. An old sentence will not do, since a broken plugin may have it
// cached. The evidence for a longer row is, for a record that has a fallback, that
// the fallback fails on it too. For others it is that the plugin still parses
// both real and made-up sentences, while it fails on the record a second time.

const (
	// evidenceWait is how long a batch with no good record waits for the plugin to
	// parse one of another batch.
	evidenceWait = time.Second
	evidencePoll = 20 * time.Millisecond
)

// review goes through the batch's answers from the given one on, whose calls were
// sent no earlier than the given time, and keeps the list of suspects.
func (p *Plugin) review(ctx context.Context, j *job, from int, sent time.Time) {
	renewed, keepsHeads := false, p.requestOf(ctx, func(r document.Request) document.Request { return r }).KeepHeads
	for i := from; i < len(j.answers); i++ {
		unit := j.units[i]
		if j.answers[i].Err != nil {
			if !keepsHeads || checked.CanKeepHeads(unit) {
				j.suspect(i)
			}
			continue
		}
		j.parsed = unit
		if !p.seen.add(unit) {
			continue
		}
		row := j.suspects[j.rowStart:]
		if len(row) > 0 && p.budget.covers(row) {
			j.suspects = j.suspects[:j.rowStart]
		}
		j.rowStart = len(j.suspects)
		if !renewed {
			p.budget.renew(sent)
			renewed = true
		}
	}
}

// cannotWait reports whether the suspects must be judged before the rest of the
// batch is parsed. The rest may hold the evidence, but to go through it is too slow
// if it takes restarts, or single calls while a fallback stands idle.
func (p *Plugin) cannotWait(j *job) bool {
	if len(j.suspects) == 0 || j.done() {
		return false
	}
	last := j.suspects[len(j.suspects)-1]
	if last.crashed {
		return true
	}
	return j.tracing() && j.fallbackOf(last) != nil && !p.budget.covers(j.suspects)
}

// judge lets all the suspects be blamed, or else declares an outage.
func (p *Plugin) judge(ctx context.Context, j *job) error {
	hasLongRow := j.rowStart > 0
	if !hasLongRow && p.blameOnTrust(j, j.suspects) {
		return nil
	}
	open, disputed, err := p.askFallbacks(ctx, j)
	if err != nil {
		return err
	}
	if len(open) > 0 && !disputed {
		open, err = p.testPlugin(ctx, j, open)
		if err != nil {
			return err
		}
	}
	if !p.blameOnTrust(j, open) {
		return p.reject(j, open, disputed)
	}
	return nil
}

// blameOnTrust closes the batch's list of suspects, if the error budget covers those
// against whom there is no evidence.
func (p *Plugin) blameOnTrust(j *job, open []suspect) bool {
	if !p.budget.spend(open) {
		return false
	}
	j.spent = j.spent.plus(tallyOf(open))
	j.suspects, j.rowStart = nil, 0
	return true
}

func (p *Plugin) renewByMadeUp(ctx context.Context) (renewed bool, err error) {
	sent := time.Now()
	renewed, err = p.parsesMadeUp(ctx)
	if renewed {
		p.budget.renew(sent)
	}
	return renewed, err
}

// askFallbacks returns the suspects that no fallback has found bad, and whether a
// fallback has parsed any of them.
func (p *Plugin) askFallbacks(ctx context.Context, j *job) (open []suspect, disputed bool, err error) {
	byFallback := map[*Plugin][]suspect{}
	for _, s := range j.suspects {
		fallback := j.fallbackOf(s)
		byFallback[fallback] = append(byFallback[fallback], s)
	}
	for fallback, suspects := range byFallback {
		if fallback == nil {
			open = append(open, suspects...)
			continue
		}
		answers, sound, err := fallback.secondOpinion(ctx, j.unitsOf(suspects))
		if err != nil && !errors.Is(err, ErrDown) {
			return nil, false, err
		}
		disputed = disputed || slices.ContainsFunc(answers, isParse)
		for i, s := range suspects {
			if !sound || isParse(answers[i]) {
				open = append(open, s)
			}
		}
	}
	return open, disputed, nil
}

// secondOpinion parses sentences on which another plugin has failed. One full disk
// can break both, so its errors mean something only if it is sound: if it still
// parses a made-up sentence.
func (p *Plugin) secondOpinion(
	ctx context.Context, units []document.Unit,
) (answers []Answer, sound bool, err error) {
	_, err = p.enter()
	if err != nil {
		return nil, false, err
	}
	defer p.parses.Done()
	p.progress.begin()
	defer p.progress.end()
	p.controls.expect(units)
	answers, err = p.parseInChunks(ctx, units)
	if err != nil {
		return nil, false, err
	}
	sound, err = p.parsesMadeUp(ctx)
	return answers, sound, err
}

// testPlugin lets the plugin show that it works, and returns the suspects that
// are still in doubt: none, if it does.
func (p *Plugin) testPlugin(ctx context.Context, j *job, suspects []suspect) ([]suspect, error) {
	works, err := p.parsesRealSentence(ctx, j)
	if err != nil || !works {
		return suspects, err
	}
	suspects, err = p.retry(ctx, j, suspects)
	if err != nil {
		return nil, err
	}
	works, err = p.renewByMadeUp(ctx)
	if err != nil || !works {
		return suspects, err
	}
	return nil, nil
}

// parsesRealSentence reports whether the plugin parses a sentence of the stream
// that follows the batch's failures, be it in this batch or in another.
func (p *Plugin) parsesRealSentence(ctx context.Context, j *job) (bool, error) {
	if p.hasRecoveredFor(j) {
		return true, nil
	}
	start := time.Now()
	sample := j.parsed
	if sample == nil && !j.done() {
		sample = j.units[len(j.units)-1] // the likeliest to lie past the bad ones
	}
	if sample != nil {
		_, err := p.callShared(ctx, []document.Unit{sample})
		if err != nil && !isFailure(err) {
			return false, err
		}
	}
	deadline := time.Now().Add(evidenceWait)
	for !p.hasParsedSince(start) && !j.overtaken() {
		if time.Now().After(deadline) {
			return false, nil
		}
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-time.After(evidencePoll):
		}
	}
	return true, nil
}

func (p *Plugin) hasParsedSince(moment time.Time) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return !p.lastParse.Before(moment)
}

// retry parses the suspects' failed sentences again, since the plugin may have been
// broken for the first part of the batch only. It returns those that still fail. A
// record that crashed the plugin has had its second try.
func (p *Plugin) retry(ctx context.Context, j *job, suspects []suspect) ([]suspect, error) {
	var failed []int
	var units []document.Unit
	for _, s := range suspects {
		for i := s.sentence; i < j.answeredEnd(s) && !s.crashed; i++ {
			if isError(j.answers[i]) {
				failed = append(failed, i)
				units = append(units, j.units[i])
			}
		}
	}
	answers, err := p.parseInChunks(ctx, units)
	if err != nil {
		return nil, err
	}
	for i, answer := range answers {
		j.answers[failed[i]] = answer
	}
	return slices.DeleteFunc(suspects, func(s suspect) bool {
		return !slices.ContainsFunc(j.answers[s.sentence:j.answeredEnd(s)], isError)
	}), nil
}

// reject declares the plugin down for its failures on the suspects.
func (p *Plugin) reject(j *job, suspects []suspect, disputed bool) error {
	summary := "it keeps failing on records, and nothing shows that they are bad"
	if disputed {
		summary = "it keeps failing on records that its fallback parses"
	}
	cause := fmt.Errorf("%s: %w", summary, j.firstError(suspects[0]))
	// The batch will start again, and need once more what it has spent.
	shortfall := p.budget.shortfall(suspects).plus(j.spent)

	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.lastOutage.After(j.began) {
		// Another batch has declared it already, and it may even be over.
		return fmt.Errorf("%w: %w", ErrDown, cause)
	}
	return p.declareOutage(cause, outage{kind: spentBudget, shortfall: shortfall})
}
