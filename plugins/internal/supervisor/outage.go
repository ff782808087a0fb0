package supervisor

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// In an outage the plugin is restarted again and again, and each new process is
// tested before it gets the stream. The probe is not test enough: a plugin that
// passes it and nothing else would flap, and stall its route each time.

const (
	// maxSamples is how many waiting sentences are kept for the test.
	maxSamples = 8
	// newToRecover is more than one, since some plugins break after their first sentence.
	newToRecover = 2
	// defaultPatience is how long records wait, with no fallback and no good record in
	// sight, for each one that is blamed beyond the error budget.
	defaultPatience = 10 * time.Second
)

// outageKind is the reason for an outage, which decides what ends it.
type outageKind int

const (
	noOutage outageKind = iota
	// failedControl is ended by the control, or by waiting sentences.
	failedControl
	// spentBudget is ended by waiting sentences, or by patience.
	spentBudget
	// crashLoop is ended by a process that lives through enough sentences.
	crashLoop
)

type outage struct {
	kind outageKind
	// cause is what began it.
	cause error
	// samples are copies of sentences that were turned away, the latest last.
	samples []document.Unit
	// shortfall is what the error budget lacked for the batch that began the outage.
	shortfall tally
	// waitingSince and lastWaiting span the time in which records with no fallback
	// have kept coming back.
	waitingSince, lastWaiting time.Time
}

// declareOutage takes the plugin down until it shows that it can parse. The caller
// holds the mutex.
func (p *Plugin) declareOutage(cause error, declared outage) error {
	declared.cause = cause
	p.outage = declared
	p.status.Err = cause
	// The failures that traced the outage should not delay its end. But a plugin
	// that goes down as soon as it is back must not be restarted ever as fast.
	if time.Since(p.lastOutage) > 2*longBackOff {
		p.relapses = 0
	}
	p.failures = 2 + p.relapses
	p.relapses++
	p.lastOutage = time.Now()
	p.earlyDeaths = 0
	p.dropProcess(Down)
	p.options.Log.Error().Err(cause).Msg("plugin is down; no record is blamed")
	return fmt.Errorf("%w: %w", ErrDown, cause)
}

// hold takes note of a batch that an outage has turned away.
func (p *Plugin) hold(j *job) {
	if len(j.units) == 0 {
		return
	}
	waiting := false
	for _, record := range j.records {
		record.heldBy = p
		waiting = waiting || record.Fallback == nil
	}
	// If the batch begins with a row of bad records, its end is the likeliest to be good.
	sample := j.units[len(j.units)-1]
	if rand.N(2) == 0 {
		sample = j.units[rand.N(len(j.units))]
	}

	p.mutex.Lock()
	defer p.mutex.Unlock()
	o := &p.outage
	if o.kind == noOutage {
		return
	}
	o.addSample(sample)
	if waiting {
		if time.Since(o.lastWaiting) > p.patience {
			o.waitingSince = time.Now()
		}
		o.lastWaiting = time.Now()
	}
}

func (o *outage) addSample(unit document.Unit) {
	hash := checked.Hash(seenSeed, unit)
	for _, sample := range o.samples {
		if checked.Hash(seenSeed, sample) == hash {
			return
		}
	}
	if len(o.samples) == maxSamples {
		o.samples = slices.Delete(o.samples, 0, 1)
	}
	o.samples = append(o.samples, checked.Clone(unit))
}

// hasRecoveredFor reports whether the batch has waited through an outage, since
// which the plugin has parsed a sentence of the stream.
func (p *Plugin) hasRecoveredFor(j *job) bool {
	for _, record := range j.records {
		if record.heldBy != p {
			return false
		}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return !p.lastOutage.IsZero() && p.lastParse.After(p.lastOutage)
}

// testRecovery returns nil if a new process may have the stream.
//
// A waiting sentence may be one that no process survives, and so may a made-up
// one. The attempts therefore differ in what they try first.
func (p *Plugin) testRecovery(ctx context.Context, next *checked.Process, attempt int) error {
	p.mutex.Lock()
	o := p.outage
	o.samples = slices.Clone(o.samples)
	p.mutex.Unlock()
	parse := func(unit document.Unit) error {
		return refusalAsFailure(next.Annotate(ctx, []document.Unit{unit}, p.spec.Request, pace{p}))
	}

	var err error
	switch {
	case o.kind == noOutage:
		return nil
	case o.kind == crashLoop:
		err = p.testEndurance(parse)
	case o.kind == failedControl && attempt%3 == 0:
		err = p.passNewControl(parse)
	case p.patienceHasRunOut(o) && parse(p.madeUp()) == nil:
		p.budget.raise(o.shortfall)
		p.options.Log.Warn().Int("records", max(o.shortfall.records, o.shortfall.crashes)).
			Msg("the plugin parses made-up sentences but none that is waiting; it may blame more records")
	default:
		err = p.testSamples(parse, o.samples, attempt%2 == 0)
	}
	if err != nil {
		return fmt.Errorf("%w; after a restart, %w", o.cause, err)
	}
	return nil
}

func (p *Plugin) testEndurance(parse func(document.Unit) error) error {
	for range enoughServed {
		err := parse(p.madeUp())
		if isFatal(err) {
			return err
		}
	}
	return nil
}

// patienceHasRunOut reports whether records have waited long enough to be blamed
// without evidence. All that is waiting may be bad, with the good records out of
// sight behind it, and that must not stop a partition for ever.
func (p *Plugin) patienceHasRunOut(o outage) bool {
	if o.kind != spentBudget || time.Since(o.lastWaiting) > p.patience {
		return false
	}
	records := max(o.shortfall.records, o.shortfall.crashes)
	return time.Since(o.waitingSince) >= time.Duration(records)*p.patience
}

// testSamples requires the process to parse a waiting sentence, and to parse new
// sentences: a made-up one and any sample, or else two new samples.
func (p *Plugin) testSamples(parse func(document.Unit) error, samples []document.Unit, madeUpLast bool) error {
	rand.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
	var parsed []document.Unit
	newParses := 0
	err := errors.New("no sentence is waiting to test it with")
	for _, sample := range samples {
		err = parse(sample)
		if isFatal(err) {
			return err
		}
		if err != nil {
			continue
		}
		parsed = append(parsed, sample)
		if !p.seen.has(sample) {
			newParses++
		}
		if newParses == newToRecover || !madeUpLast {
			break
		}
	}
	if len(parsed) == 0 {
		return err
	}
	if newParses < newToRecover {
		err = parse(p.madeUp())
		if err != nil {
			return fmt.Errorf("on a sentence that the host made up, %w", err)
		}
	}

	// They come again with their batch, and must not pass for new then.
	for _, sample := range parsed {
		p.seen.add(sample)
	}
	p.controls.keep(parsed[0], true)
	p.noteParse(parsed[0], 0, time.Now())
	return nil
}
