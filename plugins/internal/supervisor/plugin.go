// Package supervisor is the host's failure policy. It restarts a plugin's process,
// traces a failed call to its sentence, and decides whether that sentence is bad or
// the plugin is broken. The rule for that stands in verdict.go.
//
// Package host is its public front.
package supervisor

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/semaphore"

	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/checked"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// Options are the host's own settings for one plugin.
type Options struct {
	// Log receives the host's messages and whatever the plugin prints.
	Log zerolog.Logger
	// Background runs the plugin at the lowest priority.
	Background bool
	// OnFailure, if set, is called for each failed call, death or failed restart.
	OnFailure func()
	// OnRestart, if set, is called each time a new process takes over.
	OnRestart func()
}

// ErrDown says that the plugin cannot parse for now, whatever it is given.
var ErrDown = errors.New("the plugin is down")

// State is where a plugin stands.
type State string

// The states of a plugin.
const (
	// Ready has a process that has passed its health check.
	Ready State = "ready"
	// Restarting has lost its process. Calls wait for the next.
	Restarting State = "restarting"
	// Down could not be restarted, or keeps failing. Calls fail at once,
	// while the host keeps trying.
	Down State = "down"
)

// Status is a plugin's condition at one moment.
type Status struct {
	plugins.Info
	State State
	// PID is 0 while there is no process.
	PID int
	// Started is when the latest process passed its health check.
	Started time.Time
	// CPUTime is what the processes have used since their health checks. It is
	// known on Linux only.
	CPUTime time.Duration
	// Err is the latest failure, even if the plugin has recovered.
	Err error
}

// Plugin is a supervised plugin. Its methods are safe for concurrent use.
type Plugin struct {
	spec     process.Spec
	options  Options
	snapshot *process.Snapshot

	// turn is shared by ordinary calls, and held alone while failures are traced
	// to their cause: then no other call can be the one that kills the process.
	turn     *semaphore.Weighted
	chunker  *checked.Chunker
	progress progress
	// lastAnswer is when a call last succeeded, in Unix nanoseconds.
	lastAnswer atomic.Int64

	controls controls
	seen     seenSet
	budget   errorBudget

	stop       context.CancelFunc
	supervised chan struct{}
	broken     chan struct{}
	parses     sync.WaitGroup

	mutex   sync.Mutex
	process *checked.Process // nil unless the state is Ready
	status  Status
	changed chan struct{} // closed, and replaced, at each change of state
	closing bool
	cpuSeen time.Duration // the process's CPU time that status.CPUTime covers

	// failures counts those since the last answer, for the back-off.
	failures int
	// served counts the sentences of the stream that the process has answered.
	served      int
	earlyDeaths int
	// lastParse is when the latest call that parsed a sentence of the stream was sent.
	lastParse time.Time

	outage     outage
	lastOutage time.Time
	// relapses counts the outages that have followed closely on one another.
	relapses int
	patience time.Duration
}

// Start launches a plugin and health-checks it. The context bounds only that.
func Start(ctx context.Context, spec process.Spec, options Options) (*Plugin, error) {
	snapshot, err := process.NewSnapshot(spec)
	if err != nil {
		return nil, err
	}
	first, err := checked.Start(ctx, snapshot, options.Log)
	if err != nil {
		snapshot.Close()
		return nil, err
	}
	p := &Plugin{
		spec:       spec,
		options:    options,
		snapshot:   snapshot,
		turn:       semaphore.NewWeighted(wholeTurn),
		chunker:    checked.NewChunker(spec.Timeout, first.ProbeTime),
		budget:     errorBudget{left: firstBudget},
		patience:   defaultPatience,
		supervised: make(chan struct{}),
		broken:     make(chan struct{}, 1),
		changed:    make(chan struct{}),
	}
	p.controls.begin(first.Info.Capabilities, spec.Stage)
	p.adopt(first)
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	p.stop = stop
	go p.supervise(life, first)
	return p, nil
}

// Content returns the hashes of the files that the plugin runs from.
func (p *Plugin) Content() process.Content { return p.snapshot.Content }

// Status returns the plugin's condition.
func (p *Plugin) Status() Status {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.countCPU()
	return p.status
}

func (p *Plugin) countCPU() {
	if p.process == nil {
		return
	}
	if now := p.process.CPUTime(); now > p.cpuSeen {
		p.status.CPUTime += now - p.cpuSeen
		p.cpuSeen = now
	}
}

// Close stops the plugin and removes its files. Calls under way may finish until
// ctx ends; they, after that, and all later calls return [ErrDown].
func (p *Plugin) Close(ctx context.Context) {
	p.mutex.Lock()
	p.closing = true
	p.announce()
	p.mutex.Unlock()

	impatient := context.AfterFunc(ctx, p.stop)
	p.parses.Wait()
	impatient()
	p.stop()
	<-p.supervised
}

// announce wakes those who wait for a process. The caller holds the mutex.
func (p *Plugin) announce() {
	close(p.changed)
	p.changed = make(chan struct{})
}
