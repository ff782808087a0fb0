package supervisor

import (
	"sync"
	"time"
)

// progress tells a plugin that is stuck from one that is idle, or slow but
// answering.
type progress struct {
	mutex sync.Mutex
	// callers counts the calls of [Plugin.Parse] that are under way.
	callers int
	// since is the later of the last answer and the end of the last idle spell.
	since time.Time
}

func (p *progress) begin() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.callers == 0 {
		p.since = time.Now()
	}
	p.callers++
}

func (p *progress) end() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.callers--
}

func (p *progress) answered() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.since = time.Now()
}

// Silence returns how long calls of [Plugin.Parse] have been under way with no
// answer to any of them. It is 0 for an idle plugin.
func (p *Plugin) Silence() time.Duration {
	p.progress.mutex.Lock()
	defer p.progress.mutex.Unlock()
	if p.progress.callers == 0 {
		return 0
	}
	return time.Since(p.progress.since)
}
