package health

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Quota is a kind of limit that a broker sets on a client.
type Quota string

// The quotas, by the requests that they count. Their names label a metric.
const (
	ProduceQuota Quota = "produce"
	FetchQuota   Quota = "fetch"
	OtherQuota   Quota = "other"
)

// throttles records the pauses that brokers ask for. A pause is no fault: the stream goes on at the quota's rate.
type throttles struct {
	seconds *prometheus.CounterVec

	mu       sync.Mutex
	longest  map[Quota]pause
	loggedAt time.Time
}

type pause struct {
	broker string
	until  time.Time
}

func newThrottles() *throttles {
	seconds := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "arcstream_throttled_seconds_total",
		Help: "Time for which brokers have asked this client to wait, because it passed a quota.",
	}, []string{"request"})
	for _, quota := range []Quota{ProduceQuota, FetchQuota, OtherQuota} {
		seconds.WithLabelValues(string(quota))
	}
	return &throttles{seconds: seconds, longest: map[Quota]pause{}}
}

// Throttled notes that a broker has asked for a pause.
func (m *Monitor) Throttled(quota Quota, broker string, wait time.Duration) {
	t, now := m.throttles, time.Now()
	t.seconds.WithLabelValues(string(quota)).Add(wait.Seconds())
	t.mu.Lock()
	defer t.mu.Unlock()
	if now.Add(wait).After(t.longest[quota].until) {
		t.longest[quota] = pause{broker, now.Add(wait)}
	}
	if now.Sub(t.loggedAt) >= reminderInterval {
		t.loggedAt = now
		m.Log.Warn().Str("broker", broker).Str("request", string(quota)).Stringer("wait", wait.Round(time.Millisecond)).
			Msg("throttled by a quota of the broker's")
	}
}

// Throttle describes the pause that is now in force under a quota, or returns "".
func (m *Monitor) Throttle(quota Quota) string {
	t := m.throttles
	t.mu.Lock()
	defer t.mu.Unlock()
	left := time.Until(t.longest[quota].until)
	if left <= 0 {
		return ""
	}
	return fmt.Sprintf("broker %s has throttled this client for %v more", t.longest[quota].broker, left.Round(time.Second))
}

// WritesWaitOn says what is known to hold the producer up, or returns "".
func (m *Monitor) WritesWaitOn() string {
	return cmp.Or(m.Fault(Produce, ""), m.Throttle(ProduceQuota))
}
