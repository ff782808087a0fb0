package supervisor

import (
	"context"
	"fmt"
	"time"

	"github.com/arcstream/arcstream/plugins/internal/checked"
)

const (
	firstBackOff = 20 * time.Millisecond
	// briefBackOff is the longest while calls are waiting for the restart.
	briefBackOff = 200 * time.Millisecond
	longBackOff  = 5 * time.Second
	pingInterval = time.Second

	// A process dies early if it has served fewer than enoughServed sentences and
	// lived for less than enoughLife. A plugin with maxEarlyDeaths of those in a row is
	// down, even though each restart works. Tracing a bad sentence takes fewer.
	enoughServed   = 20
	enoughLife     = 10 * time.Second
	maxEarlyDeaths = 8
)

// supervise owns the plugin's processes, one after another.
func (p *Plugin) supervise(ctx context.Context, current *checked.Process) {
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
func (p *Plugin) watch(ctx context.Context, current *checked.Process) {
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
func (p *Plugin) pingIfIdle(ctx context.Context, current *checked.Process) {
	sent := time.Now()
	if sent.Sub(time.Unix(0, p.lastAnswer.Load())) < min(pingInterval, p.spec.Timeout) {
		return
	}
	err := current.Ping(ctx)
	answeredSince := p.lastAnswer.Load() >= sent.UnixNano()
	if isFatal(err) && ctx.Err() == nil && !answeredSince {
		p.giveUp(current, fmt.Errorf("on a health check, %w", err))
	}
}

// giveUp has a process replaced, unless that is under way already.
func (p *Plugin) giveUp(failed *checked.Process, cause error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.process != failed {
		return
	}
	p.noteFailure(cause)
	p.options.Log.Warn().Err(cause).Int("pid", failed.PID()).Msg("plugin failed; restarting it")
	if p.served >= enoughServed || time.Since(p.status.Started) >= enoughLife {
		p.earlyDeaths = 0
	} else {
		p.earlyDeaths++
	}
	if p.earlyDeaths < maxEarlyDeaths {
		p.dropProcess(Restarting)
		return
	}
	_ = p.declareOutage(fmt.Errorf("it dies soon after each start: %w", cause), outage{kind: crashLoop})
}

// forgiveFailures is called when a sentence has been found to be their cause.
func (p *Plugin) forgiveFailures() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.failures = 0
	p.earlyDeaths = 0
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
func (p *Plugin) restart(ctx context.Context) *checked.Process {
	for attempt := 0; ; attempt++ {
		p.mutex.Lock()
		delay := backOff(p.failures, p.status.State)
		p.mutex.Unlock()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(delay):
		}
		next, err := p.launch(ctx, attempt)
		if err == nil {
			p.adopt(next)
			if p.options.OnRestart != nil {
				p.options.OnRestart()
			}
			p.options.Log.Info().Int("pid", next.PID()).Msg("plugin restarted")
			return next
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

// launch returns a new process that is fit for the stream.
func (p *Plugin) launch(ctx context.Context, attempt int) (*checked.Process, error) {
	next, err := checked.Start(ctx, p.snapshot, p.options.Log)
	if err != nil {
		return nil, err
	}
	err = p.testRecovery(ctx, next, attempt)
	if err != nil {
		next.Kill()
		return nil, err
	}
	return next, nil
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

func (p *Plugin) adopt(next *checked.Process) {
	if p.options.Background {
		if err := next.LowerPriority(); err != nil {
			p.options.Log.Warn().Err(err).Msg("cannot lower the plugin's priority")
		}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.process = next
	p.outage = outage{}
	p.served = 0
	p.cpuSeen = next.CPUTime()
	p.status.Info = next.Info
	p.status.State = Ready
	p.status.PID = next.PID()
	p.status.Started = time.Now()
	p.announce()
}

// await returns the process, and waits through a restart.
func (p *Plugin) await(ctx context.Context) (*checked.Process, error) {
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
