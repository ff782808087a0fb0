package dispatch

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/plugins/host"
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
	// input says how a record is read, and writes how each of the outputs is written.
	input  pipeline.Input
	writes []pipeline.Output
	// fingerprints has those of the outputs for each role, with the model that its decoder started with.
	fingerprints [roles][]string
	// decoders holds nil for a role that the route does not have.
	decoders [roles]*decoder
	shadow   *shadow
	// counts and lag pass to the route of the same name in the next table.
	counts *roleCounts
	lag    *lagSwitch
}

// roleCounts counts a route's records by the role of their decoder.
type roleCounts [roles]atomic.Int64

// routeOf returns the first route that takes the record, given the measure of its text if it has one.
func (t *table) routeOf(record *Input, text *measure) (*route, *RecordError) {
	longest := max(record.Whole.Longest, pipeline.SizeOf(record.Units...).Longest)
	if text != nil {
		longest = max(longest, text.longest)
	}
	for _, route := range t.routes {
		if route.matches(record, longest) {
			return route, nil
		}
	}
	described := "topic " + record.Topic
	if t.goesByLanguage() {
		described += ", language " + record.mainLanguage()
	}
	if longest > 0 { // Text is measured only for a route that asks.
		described += fmt.Sprintf(", longest sentence %d words", longest)
	}
	return nil, &RecordError{CauseNoRoute, "no route takes this record (" + described + ")"}
}

func (t *table) goesByLanguage() bool {
	return slices.ContainsFunc(t.routes, func(r *route) bool { return len(r.Language) > 0 })
}

func (r *route) matches(record *Input, longest int) bool {
	fits := longest >= r.MinWords && (r.MaxWords == 0 || longest <= r.MaxWords)
	return fits && r.takesSource(record)
}

func (r *route) goesByLength() bool { return r.MinWords > 0 || r.MaxWords > 0 }

// takesSource tests the conditions that are not of length.
func (r *route) takesSource(record *Input) bool {
	if !r.takesTopic(record.Topic) {
		return false
	}
	if len(r.Language) > 0 && !slices.Contains(r.Language, record.mainLanguage()) {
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

// choose picks the first role that applies and whose decoder is not down. Only the
// route's own decoder may refuse a record for having no tags: to a stand-in that
// would, the record is not given.
func (r *route) choose(record *Input, n needs, down []*decoder) (role, bool) {
	works := func(role role) bool {
		return r.works(role, down) && (role == primary || !r.decoders[role].refuses(n))
	}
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

func (r *route) works(role role, down []*decoder) bool {
	return r.decoders[role] != nil && !slices.Contains(down, r.decoders[role])
}

// standIn returns the plugin that gets a role's records if the role's own decoder
// goes down. The host asks it for a second opinion on the very same input, so this
// is nil if it could not take that, as well as if the records would wait.
func (r *route) standIn(chosen role, n needs, down []*decoder) *host.Plugin {
	own := r.decoders[chosen]
	for _, role := range [...]role{primary, fallback} {
		other := r.decoders[role]
		if !r.works(role, down) || other == own || other.refuses(n) {
			continue
		}
		lacks := other.taggerFor(n)
		if lacks == nil || lacks == own.taggerFor(n) {
			return other.plugin
		}
	}
	return nil
}

// inShare keeps a record in its share when the share grows.
func inShare(hash uint64, percent float64) bool {
	return float64(hash>>32) < percent/100*(1<<32)
}

// keyHash is the same in every processor and every release, and is unrelated to
// the hash that partitions keys. A keyless record goes by its position, so that
// a redelivery meets the same decoder.
func keyHash(record *Input) uint64 {
	if len(record.Key) == 0 {
		return positionHash(record)
	}
	return mix(fnv1a(record.Key))
}

func positionHash(record *Input) uint64 {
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
			listed := slices.ContainsFunc(outputs,
				func(other config.Output) bool { return other.Topic == output.Topic })
			if route.takesTopic(topic) && !listed {
				outputs = append(outputs, output)
			}
		}
	}
	return outputs
}
