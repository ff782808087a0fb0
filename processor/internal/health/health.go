// Package health keeps the faults that are holding the stream up, so that the
// log and the readiness route can say why, and paces the retries.
package health

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/rs/zerolog"
)

// Task is a kind of work that can fail and be retried.
type Task string

// The tasks. Their names label a metric.
const (
	Topics  Task = "topics"
	Group   Task = "group"
	Fetch   Task = "fetch"
	Produce Task = "produce"
	Commit  Task = "commit"
)

const (
	firstDelay   = 20 * time.Millisecond
	longestDelay = 2 * time.Second
	// A fault that lasts is logged this often, not at every retry.
	reminderInterval = 10 * time.Second
)

// Monitor holds the present faults. It is safe for concurrent use.
type Monitor struct {
	log     zerolog.Logger
	retries *prometheus.CounterVec

	mu     sync.Mutex
	faults map[faultKey]*fault
}

type faultKey struct {
	task    Task
	subject string
}

type fault struct {
	err           error
	failures      int
	since, logged time.Time
}

// NewMonitor returns a monitor with no faults.
func NewMonitor(log zerolog.Logger) *Monitor {
	retries := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "arcstream_retries_total",
		Help: "Kafka requests that failed through no record's fault, and were tried again.",
	}, []string{"task"})
	for _, task := range []Task{Topics, Group, Fetch, Produce, Commit} {
		retries.WithLabelValues(string(task))
	}
	return &Monitor{log: log, retries: retries, faults: map[faultKey]*fault{}}
}

// Collector counts the retries.
func (m *Monitor) Collector() prometheus.Collector { return m.retries }

// Fail notes that a task failed on a subject, such as a partition, and returns
// how long to wait before trying again.
func (m *Monitor) Fail(task Task, subject string, err error) time.Duration {
	m.retries.WithLabelValues(string(task)).Inc()
	m.mu.Lock()
	defer m.mu.Unlock()
	key, now := faultKey{task, subject}, time.Now()
	f := m.faults[key]
	if f == nil {
		f = &fault{since: now}
		m.faults[key] = f
	}
	f.err = err
	f.failures++
	if now.Sub(f.logged) >= reminderInterval {
		f.logged = now
		m.log.Warn().Str("task", string(task)).Str("subject", subject).Int("failures", f.failures).Err(err).Msg("failed; retrying")
	}
	delay := min(firstDelay<<min(f.failures-1, 16), longestDelay)
	return delay/2 + rand.N(delay/2)
}

// Succeed clears a task's fault on a subject, if it has one.
func (m *Monitor) Succeed(task Task, subject string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	key := faultKey{task, subject}
	if f := m.faults[key]; f != nil {
		delete(m.faults, key)
		m.log.Info().Str("task", string(task)).Str("subject", subject).
			Stringer("after", time.Since(f.since).Round(time.Millisecond)).Msg("recovered")
	}
}

// Forget drops the faults of a task that is no longer being tried.
func (m *Monitor) Forget(task Task) {
	m.mu.Lock()
	defer m.mu.Unlock()
	maps.DeleteFunc(m.faults, func(key faultKey, _ *fault) bool { return key.task == task })
}

// Err lists the present faults, one a line. It is nil if there are none.
func (m *Monitor) Err() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	var reasons []string
	for key, f := range m.faults {
		reasons = append(reasons, fmt.Sprintf("%s %s: %v", key.task, key.subject, f.err))
	}
	slices.Sort(reasons)
	var errs []error
	for _, reason := range reasons {
		errs = append(errs, errors.New(reason))
	}
	return errors.Join(errs...)
}

// Retry calls try until it succeeds, or returns the error of the ended context.
func (m *Monitor) Retry(ctx context.Context, task Task, subject string, try func() error) error {
	for {
		err := try()
		if err == nil {
			m.Succeed(task, subject)
			return nil
		}
		if ctx.Err() != nil || !Sleep(ctx, m.Fail(task, subject, err)) {
			return ctx.Err()
		}
	}
}

// Sleep waits, and reports whether the context outlasted the wait.
func Sleep(ctx context.Context, duration time.Duration) bool {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}
