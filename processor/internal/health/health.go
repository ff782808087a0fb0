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
	"strings"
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
	// Registry is the fetching of schemas.
	Registry Task = "registry"
)

const (
	firstDelay   = 20 * time.Millisecond
	longestDelay = 2 * time.Second
	// A fault that lasts is logged this often, not at every retry.
	reminderInterval = 10 * time.Second
)

// Monitor holds the present faults. It is safe for concurrent use.
type Monitor struct {
	// Log is the processor's.
	Log       zerolog.Logger
	retries   *prometheus.CounterVec
	throttles *throttles

	mu     sync.Mutex
	faults map[faultKey]*fault
	// logged holds when each cause was last logged. One broker that is down
	// fails all its partitions, and that is worth one line.
	logged map[cause]time.Time
}

type cause struct {
	task Task
	text string
}

type faultKey struct {
	task    Task
	subject string
}

type fault struct {
	cause    cause
	failures int
	since    time.Time
	logged   bool
}

// NewMonitor returns a monitor with no faults.
func NewMonitor(log zerolog.Logger) *Monitor {
	retries := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "arcstream_retries_total",
		Help: "Requests to Kafka or the schema registry that failed through no record's fault, and were tried again.",
	}, []string{"task"})
	for _, task := range []Task{Topics, Group, Fetch, Produce, Commit, Registry} {
		retries.WithLabelValues(string(task))
	}
	return &Monitor{
		Log:       log,
		retries:   retries,
		throttles: newThrottles(),
		faults:    map[faultKey]*fault{},
		logged:    map[cause]time.Time{},
	}
}

// Collectors count the retries and the throttling.
func (m *Monitor) Collectors() []prometheus.Collector {
	return []prometheus.Collector{m.retries, m.throttles.seconds}
}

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
	f.cause = cause{task, err.Error()}
	f.failures++
	maps.DeleteFunc(m.logged, func(_ cause, at time.Time) bool { return now.Sub(at) >= reminderInterval })
	if _, recent := m.logged[f.cause]; !recent {
		m.logged[f.cause], f.logged = now, true
		m.Log.Warn().Str("task", string(task)).Str("subject", subject).Int("failures", f.failures).
			Err(err).Msg("failed; retrying")
	}
	delay := min(firstDelay<<min(f.failures-1, 16), longestDelay)
	return delay/2 + rand.N(delay/2)
}

// Succeed clears a task's fault on a subject, if it has one.
func (m *Monitor) Succeed(task Task, subject string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	key := faultKey{task, subject}
	f := m.faults[key]
	delete(m.faults, key)
	if f != nil && f.logged {
		delete(m.logged, f.cause)
		m.Log.Info().Str("task", string(task)).Str("subject", subject).
			Stringer("after", time.Since(f.since).Round(time.Millisecond)).Msg("recovered")
	}
}

// Forget drops the faults of a task that is no longer being tried.
func (m *Monitor) Forget(task Task) {
	m.mu.Lock()
	defer m.mu.Unlock()
	maps.DeleteFunc(m.faults, func(key faultKey, _ *fault) bool { return key.task == task })
}

// Fault returns a task's present fault on a subject, or on any if that is empty. It returns "" if there is none.
func (m *Monitor) Fault(task Task, subject string) (text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for key, f := range m.faults {
		if key.task == task && (subject == "" || key.subject == subject) {
			text = max(text, key.subject+": "+f.cause.text) // the same one each time
		}
	}
	return text
}

// Err lists the present faults, one cause a line. It is nil if there are none.
func (m *Monitor) Err() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	subjects := map[cause][]string{}
	for key, f := range m.faults {
		subjects[f.cause] = append(subjects[f.cause], key.subject)
	}
	var reasons []error
	for cause, affected := range subjects {
		subject := slices.Min(affected)
		if len(affected) > 1 {
			subject += fmt.Sprintf(" and %d more", len(affected)-1)
		}
		reasons = append(reasons, fmt.Errorf("%s %s: %s", cause.task, subject, cause.text))
	}
	slices.SortFunc(reasons, func(a, b error) int { return strings.Compare(a.Error(), b.Error()) })
	return errors.Join(reasons...)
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
