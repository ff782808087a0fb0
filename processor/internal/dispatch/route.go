package dispatch

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arcstream/arcstream/config"
)

// role is the reason why a decoder got a route's record.
type role int

const (
	primary role = iota
	canary
	fallback
	onLag
	roles
)

var roleNames = [roles]string{"decoder", "canary", "fallback", "on_lag"}

// route is a config's route, bound to running decoders.
type route struct {
	config.Route
	outputs []config.Output
	// decoders holds nil for a role that the route does not have.
	decoders [roles]*decoder
	shadow   *shadow
	// counts and lag pass to the route of the same name in the next table.
	counts *[roles]atomic.Int64
	lag    *lagSwitch
}

// assign sorts the pending records by decoder. It writes the result of a record
// that no route takes, and returns as stuck those whose decoders are all down.
func (t *table) assign(records []Record, pending []int, down []*decoder, results []Result) (groups []*group, stuck []int, blocked []*route) {
	for _, i := range pending {
		record := &records[i]
		longest := record.Whole.Longest
		for _, sentence := range record.Sentences {
			longest = max(longest, len(sentence.Words))
		}
		match := slices.IndexFunc(t.routes, func(r *route) bool { return r.matches(record, longest) })
		if match < 0 {
			message := fmt.Sprintf("no route takes this record (topic %s, longest sentence %d words)", record.Topic, longest)
			results[i].Err = &RecordError{CauseNoRoute, message}
			continue
		}
		route := t.routes[match]
		role, ok := route.choose(record, down)
		if !ok {
			stuck = append(stuck, i)
			if !slices.Contains(blocked, route) {
				blocked = append(blocked, route)
			}
			continue
		}
		at := slices.IndexFunc(groups, func(g *group) bool { return g.decoder == route.decoders[role] })
		if at < 0 {
			at, groups = len(groups), append(groups, newGroup(route.decoders[role], len(pending)))
		}
		groups[at].members = append(groups[at].members, member{i, route, role})
		groups[at].sentences = append(groups[at].sentences, record.Sentences...)
	}
	return groups, stuck, blocked
}

func newGroup(decoder *decoder, records int) *group {
	g := &group{decoder: decoder}
	g.members, g.sentences = slices.Grow(g.members, records), slices.Grow(g.sentences, records)
	return g
}

func (r *route) matches(record *Record, longest int) bool {
	if !r.takesTopic(record.Topic) || longest < r.MinWords || r.MaxWords > 0 && longest > r.MaxWords {
		return false
	}
	for key, wanted := range r.Header {
		if value, found := lastHeader(record.Headers, key); !found || string(value) != wanted {
			return false
		}
	}
	return true
}

func (r *route) takesTopic(topic string) bool { return r.Topic == "" || r.Topic == topic }

// lastHeader follows Kafka's clients: of several with one name, the last counts.
func lastHeader(headers []Header, key string) ([]byte, bool) {
	for _, header := range slices.Backward(headers) {
		if header.Key == key {
			return header.Value, true
		}
	}
	return nil, false
}

// choose picks the first role that applies and whose decoder is not down.
func (r *route) choose(record *Record, down []*decoder) (role, bool) {
	works := func(role role) bool { return r.decoders[role] != nil && !slices.Contains(down, r.decoders[role]) }
	switch {
	case works(onLag) && r.lag.degraded.Load():
		return onLag, true
	case works(canary) && inShare(keyHash(record), *r.Canary.Percent):
		return canary, true
	case works(primary):
		return primary, true
	}
	return fallback, works(fallback)
}

// inShare keeps a record in its share when the share grows.
func inShare(hash uint64, percent float64) bool {
	return float64(hash>>32) < percent/100*(1<<32)
}

// keyHash is the same in every processor and every release, and is unrelated to
// the hash that partitions keys. A keyless record goes by its position, so that
// a redelivery meets the same decoder.
func keyHash(record *Record) uint64 {
	if len(record.Key) == 0 {
		return positionHash(record)
	}
	return mix(fnv1a(record.Key))
}

func positionHash(record *Record) uint64 {
	return mix(mix(fnv1a(record.Topic)+uint64(record.Partition)) + uint64(record.Offset))
}

func fnv1a[T string | []byte](data T) uint64 {
	hash := uint64(14695981039346656037)
	for i := range len(data) {
		hash = (hash ^ uint64(data[i])) * 1099511628211
	}
	return hash
}

// mix is SplitMix64's finaliser. FNV alone leaves similar keys close together.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Reachable lists each output topic that a record of the topic can get to.
func (d *Dispatcher) Reachable(topic string) []config.Output {
	var outputs []config.Output
	for _, route := range d.table.Load().routes {
		for _, output := range route.outputs {
			listed := slices.ContainsFunc(outputs, func(other config.Output) bool { return other.Topic == output.Topic })
			if route.takesTopic(topic) && !listed {
				outputs = append(outputs, output)
			}
		}
	}
	return outputs
}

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
	s.degraded.Store(false)
	return true
}
