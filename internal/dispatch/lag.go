package dispatch

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/config"
)

// SetLag tells the routes how many records the processor is behind.
func (d *Dispatcher) SetLag(records int64) {
	for _, route := range d.table.Load().routes {
		if route.OnLag == nil || !route.lag.observe(*route.OnLag, records, time.Now()) {
			continue
		}
		if route.lag.degraded.Load() {
			d.options.Log.Warn().Str("route", route.Name).Int64("lag", records).Str("decoder", route.OnLag.Decoder).
				Msg("lag is high; the route drops to its faster decoder")
		} else {
			d.options.Log.Info().Str("route", route.Name).Int64("lag", records).Str("decoder", route.Decoder).
				Msg("lag is low again; the route returns to its decoder")
		}
	}
}

// maxHoldDoublings bounds the hold at 32 times its setting.
const maxHoldDoublings = 5

// lagSwitch drops at once and returns slowly. A gap between two thresholds is
// not enough to stop flapping: under a load that only the faster decoder can
// carry, the lag would swing between them for ever. So each drop that comes soon
// after a return doubles the time for which the lag must stay low.
type lagSwitch struct {
	degraded atomic.Bool

	mutex     sync.Mutex
	lowSince  time.Time
	returned  time.Time
	doublings int
	// calm is nil until untilDrop is called, and again after each return.
	calm    context.Context
	endCalm context.CancelFunc
}

// observe reports whether the switch has moved.
func (s *lagSwitch) observe(rule config.OnLag, lag int64, now time.Time) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.degraded.Load() {
		if lag <= rule.Above {
			return false
		}
		if !s.returned.IsZero() && now.Sub(s.returned) < 4*rule.Hold<<s.doublings {
			s.doublings = min(s.doublings+1, maxHoldDoublings)
		} else {
			s.doublings = 0
		}
		s.lowSince = time.Time{}
		s.degraded.Store(true)
		if s.calm != nil {
			s.endCalm()
		}
		return true
	}
	if lag > rule.Below {
		s.lowSince = time.Time{}
		return false
	}
	if s.lowSince.IsZero() {
		s.lowSince = now
	}
	if now.Sub(s.lowSince) < rule.Hold<<s.doublings {
		return false
	}
	s.returned = now
	s.calm = nil
	s.degraded.Store(false)
	return true
}

// untilDrop returns a context that ends when the switch drops, or has ended if it
// is down now.
func (s *lagSwitch) untilDrop() context.Context {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.calm == nil {
		s.calm, s.endCalm = context.WithCancel(context.Background())
	}
	if s.degraded.Load() {
		s.endCalm()
	}
	return s.calm
}
