package host

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

const (
	firstBackOff = 20 * time.Millisecond
	// briefBackOff is the longest while calls are waiting for the restart.
	briefBackOff = 200 * time.Millisecond
	longBackOff  = 5 * time.Second
	pingInterval = time.Second
	// crashLoop is how many failures in a row make a plugin down, even though
	// each restart works. Tracing a bad sentence takes fewer.
	crashLoop = 32
)

// outage says what a new process must parse, beyond the probe, for the plugin to
// be up again. Without it, one that passes the probe and nothing else would
// flap, and stall its route each time.
type outage struct {
	// challenge is a sentence that is waiting for the plugin.
	challenge *conll.Sentence
	// controlFailed says that the control sentence will do as well.
	controlFailed bool
	waiter        waiter
}

// supervise owns the plugin's processes, one after another.
func (p *Plugin) supervise(ctx context.Context, current *process.Process) {
	defer close(p.supervised)
	defer p.snapshot.Close()
	for current != nil {
		p.watch(ctx, current)
		if ctx.Err() != nil {
			current.Stop()
			p.options.Log.Info().Int("pid", current.PID()).Msg("plugin stopped")
			return
		}
		current.Kill()
		current = p.restart(ctx)
	}
}

// watch returns when the process has been given up, or ctx has ended.
func (p *Plugin) watch(ctx context.Context, current *process.Process) {
	ticker := time.NewTicker(min(pingInterval, p.spec.Timeout))
	defer ticker.Stop()
	ctx, cancel := context.WithCancel(ctx)
	pinged := make(chan struct{})
	go func() {
		defer close(pinged)
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				p.pingIfIdle(ctx, current)
			}
		}
	}()
	select {
	case <-ctx.Done():
	case <-p.broken:
	case <-current.Exited():
		p.giveUp(current, current.Death())
		<-p.broken
	}
	cancel()
	<-pinged
}

// pingIfIdle finds a process that froze with no call to show it. A busy one is
// left to its calls' deadlines.
func (p *Plugin) pingIfIdle(ctx context.Context, current *process.Process) {
	sent := time.Now()
	if sent.Sub(time.Unix(0, p.lastAnswer.Load())) < min(pingInterval, p.spec.Timeout) {
		return
	}
	var failure *process.Failure
	if errors.As(current.Ping(ctx), &failure) && failure.Fatal && ctx.Err() == nil && p.lastAnswer.Load() < sent.UnixNano() {
		p.giveUp(current, fmt.Errorf("on a health check, %w", failure))
	}
}

// giveUp has a process replaced, unless that is under way already.
func (p *Plugin) giveUp(failed *process.Process, cause error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.process != failed {
		return
	}
	p.noteFailure(cause)
	p.dropProcess(Restarting)
	if p.failures >= crashLoop {
		p.status.State = Down
	}
	p.options.Log.Warn().Err(cause).Int("pid", failed.PID()).Msg("plugin failed; restarting it")
}

// declareOutage takes the plugin down until it shows that it can parse.
func (p *Plugin) declareOutage(cause error, proof outage) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.outage, p.status.Err = proof, cause
	// The failures that traced the outage should not delay its end.
	p.failures = 2
	p.dropProcess(Down)
	p.options.Log.Error().Err(cause).Msg("plugin is down; no record is blamed")
	return fmt.Errorf("%w: %w", ErrDown, cause)
}

// noteFailure is called with the mutex held.
func (p *Plugin) noteFailure(cause error) {
	p.failures++
	p.status.Err = cause
	if p.options.OnFailure != nil {
		p.options.OnFailure()
	}
}

// dropProcess is called with the mutex held. It signals once for each process.
func (p *Plugin) dropProcess(state State) {
	if p.process != nil {
		p.countCPU()
		p.broken <- struct{}{}
	}
	p.process, p.status.PID, p.status.State = nil, 0, state
	p.announce()
}

// restart returns the next process, or nil when ctx ends.
func (p *Plugin) restart(ctx context.Context) *process.Process {
	for attempt := 0; ; attempt++ {
		p.mutex.Lock()
		delay := backOff(p.failures, p.status.State)
		p.mutex.Unlock()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(delay):
		}
		next, err := p.snapshot.Launch(ctx, p.options.Log)
		if err == nil {
			if err = p.proveRecovery(ctx, next, attempt); err == nil {
				p.adopt(next)
				if p.options.OnRestart != nil {
					p.options.OnRestart()
				}
				p.options.Log.Info().Int("pid", next.PID()).Msg("plugin restarted")
				return next
			}
			next.Kill()
		}
		if ctx.Err() != nil {
			return nil
		}
		p.mutex.Lock()
		p.noteFailure(err)
		p.dropProcess(Down)
		p.mutex.Unlock()
		p.options.Log.Error().Err(err).Msg("plugin is down; its restart failed")
	}
}

func backOff(failures int, state State) time.Duration {
	if failures <= 1 {
		return 0
	}
	delay := firstBackOff << min(failures-2, 16)
	if state == Down {
		return min(delay, longBackOff)
	}
	return min(delay, briefBackOff)
}

// proveRecovery takes the two proofs of an outage in turn, since the challenge
// may be a sentence that no process survives.
func (p *Plugin) proveRecovery(ctx context.Context, next *process.Process, attempt int) error {
	p.mutex.Lock()
	proof := p.outage
	p.mutex.Unlock()
	if proof.challenge == nil {
		return nil
	}
	sentence := proof.challenge
	if proof.controlFailed && attempt%2 == 0 {
		sentence = p.control()
	}
	answers, err := next.Parse(ctx, []*conll.Sentence{sentence}, p.spec.Request)
	if err == nil {
		err = answers[0].Err
	}
	if err != nil {
		return fmt.Errorf("it passes its probe and then fails: %w", err)
	}
	if sentence == proof.challenge {
		p.witness.Store(sentence)
	}
	return nil
}

func (p *Plugin) adopt(next *process.Process) {
	if p.options.Background {
		if err := next.LowerPriority(); err != nil {
			p.options.Log.Warn().Err(err).Msg("cannot lower the plugin's priority")
		}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.process, p.outage, p.cpuSeen = next, outage{}, next.CPUTime()
	p.status.Info, p.status.State, p.status.PID, p.status.Started = next.Info, Ready, next.PID(), time.Now()
	p.announce()
}

// await returns the process, and waits through a restart.
func (p *Plugin) await(ctx context.Context) (*process.Process, error) {
	for {
		p.mutex.Lock()
		current, changed, state, cause, closing := p.process, p.changed, p.status.State, p.status.Err, p.closing
		p.mutex.Unlock()
		switch {
		case isClosed(p.supervised), closing && current == nil:
			return nil, errStopped
		case current != nil:
			return current, nil
		case state == Down:
			return nil, fmt.Errorf("%w: %w", ErrDown, cause)
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

var errStopped = fmt.Errorf("%w: it has been stopped", ErrDown)

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
