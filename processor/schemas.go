package processor

import (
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
// So such a record first waits, and is then given up only while the topic's other records show the registry to be right.
const (
	// strayRecords is how many may be given up in a row, since a record of their topic last fitted its schema.
	strayRecords = 10
	// rememberedUnknowns bounds the ids whose wait is being timed.
	rememberedUnknowns = 10_000
)

// schemas gives records their schemas, and decides how long they wait for one.
type schemas struct {
	settings config.Registry
	web      *client.Web
	registry *registry.Registry
	monitor  *health.Monitor

	mu sync.Mutex
	// strays holds, for each topic, how many more records may be given up.
	strays map[string]int
	// unknownSince holds when the registry first lacked each id.
	unknownSince map[registry.ID]time.Time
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
		settings:     settings,
		web:          web,
		registry:     registry.New(registry.Options{URLs: settings.URLs(), Do: web.Do, Timeout: settings.Timeout}),
		monitor:      monitor,
		strays:       map[string]int{},
		unknownSince: map[registry.ID]time.Time{},
	}, nil
}

// decodeAll gives each item that names a schema its JSON, or its content a fault. It fails only if the context ends.
func (s *schemas) decodeAll(ctx context.Context, items []item, contents []content, limit int) error {
	// The records with a known schema go first, since they may show that one before them is a stray.
	var waiting []int
	failed := map[registry.ID]bool{}
	for i := range items {
		value, named := items[i].schemaValue()
		if !named || len(items[i].Value) > limit {
			continue
		}
		if !failed[value.ID] {
			schema, err := s.registry.Schema(ctx, value.ID)
			if failed[value.ID] = err != nil; err == nil {
				contents[i].fault = s.decode(&items[i], schema, value, limit)
				continue
			}
		}
		waiting = append(waiting, i)
	}
	for _, i := range waiting {
		value, _ := items[i].schemaValue()
		schema, fault, err := s.await(ctx, &items[i], value.ID)
		if err != nil {
			return err
		}
		if contents[i].fault = fault; fault == nil {
			contents[i].fault = s.decode(&items[i], schema, value, limit)
		}
	}
	return nil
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
		schema, err := s.registry.Schema(ctx, id)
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
	if _, timed := s.unknownSince[id]; !timed {
		if len(s.unknownSince) == rememberedUnknowns {
			clear(s.unknownSince)
		}
		s.unknownSince[id] = time.Now()
	}
	switch {
	case time.Since(s.unknownSince[id]) < s.settings.UnknownIDWait, s.settings.UnknownIDs == config.UnknownIDsWait:
		return false
	case s.settings.UnknownIDs == config.UnknownIDsDeadLetter:
		return true
	case s.strays[topic] == 0:
		return false
	}
	s.strays[topic]--
	return true
}

func (s *schemas) decode(it *item, schema registry.Schema, value registry.Value, limit int) (fault *dispatch.RecordError) {
	defer containPanic(&fault)
	decoded, err := schema.AppendJSON(nil, value, limit)
	switch {
	case errors.Is(err, registry.ErrTooLarge), len(decoded) > limit:
		return newFault(causeTooLarge, "as JSON the value is over limits.record_bytes, which is %d", limit)
	case err != nil:
		return newFault(causeMalformed, "the value does not fit its %v: %v", value.ID, err)
	}
	it.decoded = decoded
	s.mu.Lock()
	defer s.mu.Unlock()
	s.strays[it.partition.Topic] = strayRecords
	return nil
}

// asDocument returns a decoded value with how to read it. Under a schema that is a bare string, that is the
// string's content, as if it had come with no schema. Where fields are named and it is no object, it is the first of them.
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
