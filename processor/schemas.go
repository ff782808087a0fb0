package processor

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/registry"
)

// A record whose id the registry lacks may be a stray one, which must not hold up its partition for ever. But
// the registry may as well be lagging or the wrong one, and then a whole topic must not become dead letters.
// So such a record first waits, and is then given up only while the topic's other records show the
// registry to be right.
const (
	// strayRecords is how many may be given up in a row, since a record of their topic last fitted its schema.
	strayRecords = 10
	// rememberedUnknowns bounds the ids whose wait is being timed.
	rememberedUnknowns = 10_000
	unknownRetry       = 500 * time.Millisecond
)

// schemas gives records their schemas, and decides how long they wait for one.
type schemas struct {
	settings config.Registry
	web      *client.Web
	registry *registry.Registry
	monitor  *health.Monitor

	mu sync.Mutex
	// strays holds, for each topic, how many more records may be given up.
	strays   map[string]int
	unknowns map[registry.ID]unknown
}

// unknown is an id that the registry has lacked: since when, and what it said when it was last asked.
type unknown struct {
	since, askedAt time.Time
	err            error
}

// newSchemas returns nil if the config names no registry.
func newSchemas(settings config.Registry, monitor *health.Monitor) (*schemas, error) {
	if settings.URL == "" {
		return nil, nil
	}
	web, err := client.NewWeb(settings, monitor.Log)
	if err != nil {
		return nil, err
	}
	return &schemas{
		settings: settings,
		web:      web,
		registry: registry.New(registry.Options{URLs: settings.URLs(), Do: web.Do, Timeout: settings.Timeout}),
		monitor:  monitor,
		strays:   map[string]int{},
		unknowns: map[registry.ID]unknown{},
	}, nil
}

// decodeAll gives each item that names a schema its JSON, or its content a fault. It fails only if the context ends.
func (s *schemas) decodeAll(ctx context.Context, items []item, contents []content, limit int) error {
	waiting := s.decodeKnown(ctx, items, contents, limit)
	for i := range items {
		it := &items[i]
		if waiting[i] {
			value, _ := it.schemaValue()
			schema, fault, err := s.await(ctx, it, value.ID)
			if err != nil {
				return err
			}
			if contents[i].fault = fault; fault == nil {
				contents[i].fault = s.decode(it, schema, value, limit)
			}
		}
		if it.decoded != nil && len(waiting) > 0 {
			s.noteFit(it.partition.Topic) // Strays are counted from the last good record before them.
		}
	}
	return nil
}

// decodeKnown goes first, since a later record may show that one before it is a stray. It returns the
// items that must wait.
func (s *schemas) decodeKnown(ctx context.Context, items []item, contents []content, limit int) map[int]bool {
	waiting, isDown := map[int]bool{}, false
	for i := range items {
		value, named := items[i].schemaValue()
		if !named || len(items[i].Value) > limit {
			continue
		}
		schema := s.registry.Cached(value.ID)
		if schema == nil && !isDown {
			var err error
			schema, err = s.fetch(ctx, value.ID)
			isDown = err != nil && !errors.Is(err, registry.ErrUnknown)
		}
		if schema == nil {
			waiting[i] = true
		} else {
			contents[i].fault = s.decode(&items[i], schema, value, limit)
		}
	}
	return waiting
}

// fetch does not ask again at once for an id that the registry has just lacked.
func (s *schemas) fetch(ctx context.Context, id registry.ID) (registry.Schema, error) {
	s.mu.Lock()
	last := s.unknowns[id]
	s.mu.Unlock()
	if time.Since(last.askedAt) < unknownRetry {
		return nil, last.err
	}
	schema, err := s.registry.Schema(ctx, id)
	if errors.Is(err, registry.ErrUnknown) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if len(s.unknowns) >= rememberedUnknowns && last.err == nil {
			clear(s.unknowns)
		}
		s.unknowns[id] = unknown{since: cmp.Or(last.since, time.Now()), askedAt: time.Now(), err: err}
	}
	return schema, err
}

func (it *item) schemaValue() (value registry.Value, named bool) {
	if it.Value == nil {
		return value, false
	}
	return registry.Split(it.Value, it.header(registry.Header))
}

// await asks until the registry gives the schema, the record is given up, or the context ends.
func (s *schemas) await(ctx context.Context, it *item, id registry.ID) (registry.Schema, *dispatch.RecordError, error) {
	defer s.monitor.Succeed(health.Registry, string(it.source))
	defer it.job.Waiting("")
	for {
		schema, err := s.fetch(ctx, id)
		if err == nil || ctx.Err() != nil {
			return schema, nil, ctx.Err()
		}
		if errors.Is(err, registry.ErrUnknown) {
			if s.givesUp(it.partition.Topic, id) {
				return nil, newFault(causeUnknownSchema, "%v: %v", id, err), nil
			}
			err = fmt.Errorf("%w (see input.registry.unknown_ids)", err)
		}
		err = fmt.Errorf("%v: %w", id, err)
		it.job.Waiting(waitsOnRegistry + err.Error())
		if !health.Sleep(ctx, s.monitor.Fail(health.Registry, string(it.source), err)) {
			return nil, nil, ctx.Err()
		}
	}
}

// waitsOnRegistry starts the reason of a job that does.
const waitsOnRegistry = "the schema registry, for "

func (s *schemas) givesUp(topic string, id registry.ID) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case time.Since(s.unknowns[id].since) < s.settings.UnknownIDWait, s.settings.UnknownIDs == config.UnknownIDsWait:
		return false
	case s.settings.UnknownIDs == config.UnknownIDsDeadLetter:
		return true
	case s.strays[topic] == 0:
		return false
	}
	s.strays[topic]--
	return true
}

func (s *schemas) decode(
	it *item, schema registry.Schema, value registry.Value, limit int,
) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	decoded, err := schema.AppendJSON(nil, value, limit)
	switch {
	case errors.Is(err, registry.ErrTooLarge), len(decoded) > limit:
		return newFault(causeTooLarge, "as JSON the value is too large for limits.record_bytes, which is %d", limit)
	case err != nil:
		return newFault(causeMalformed, "the value does not fit its %v: %v", value.ID, err)
	}
	it.decoded = decoded
	s.noteFit(it.partition.Topic)
	return nil
}

func (s *schemas) noteFit(topic string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.strays[topic] = strayRecords
}

// asDocument returns a decoded value with how to read it. Under a schema that is a bare string, that is the
// string's content, as if it had come with no schema. Where fields are named and it is no object, it
// is the first of them.
func asDocument(decoded []byte, input pipeline.Input) ([]byte, pipeline.Input) {
	input.Encoding = "utf-8"
	var text string
	if decoded[0] != '"' || json.Unmarshal(decoded, &text) != nil {
		if len(input.Fields) == 0 {
			input.Format = "json"
		}
		return decoded, input
	}
	isObject := strings.HasPrefix(strings.TrimSpace(text), "{") && json.Valid([]byte(text))
	if len(input.Fields) == 0 || isObject {
		return []byte(text), input
	}
	key, _ := json.Marshal(input.Fields[0]) // A string cannot fail.
	return fmt.Appendf(nil, "{%s:%s}", key, decoded), input
}
