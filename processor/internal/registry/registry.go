// Package registry turns values in Avro, Protobuf and JSON Schema into JSON, with
// schemas from a registry that speaks Confluent's protocol. It knows no Kafka.
package registry

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"
)

// The cache holds at most so many schemas, and so many bytes of their text.
const (
	cacheSchemas = 1000
	cacheBytes   = 16 << 20
)

// ErrUnknown marks the error of a schema that the registry has answered for, but does not
// have, or has in a form that cannot be used. Any other error of [Registry.Schema] is an outage.
var ErrUnknown = errors.New("unknown schema")

type unknownError struct{ error }

func (unknownError) Is(target error) bool { return target == ErrUnknown }

// ErrTooLarge says that a value's JSON is over the limit.
var ErrTooLarge = errors.New("the value is over the limit as JSON")

// Schema decodes the values that were written under it. It is safe for concurrent use.
type Schema interface {
	// AppendJSON fails if the value does not fit, or with [ErrTooLarge] once dst is longer than limit.
	AppendJSON(dst []byte, v Value, limit int) ([]byte, error)
}

// Options say where the registry is.
type Options struct {
	// URLs are tried in turn.
	URLs []string
	// Do sends a request, with its login.
	Do      func(*http.Request) (*http.Response, error)
	Timeout time.Duration
}

// Registry fetches and keeps schemas. It is safe for concurrent use.
type Registry struct {
	options Options
	fetches singleflight.Group

	mu    sync.Mutex
	cache map[ID]*cached
	bytes int
	// clock counts the uses of the cache.
	clock int
}

type cached struct {
	Schema
	bytes, lastUse int
}

// New asks no server.
func New(options Options) *Registry { return &Registry{options: options, cache: map[ID]*cached{}} }

// Schema returns the one with that id. A schema never changes, so one that is cached needs no registry.
func (r *Registry) Schema(ctx context.Context, id ID) (Schema, error) {
	if schema := r.Cached(id); schema != nil {
		return schema, nil
	}
	schema, err, _ := r.fetches.Do(string(id), func() (any, error) { return r.load(ctx, id, "") })
	if err != nil {
		return nil, err
	}
	return schema.(Schema), nil
}

// serialized is the format in which Confluent's registry gives Protobuf as a descriptor.
const serialized = "serialized"

func (r *Registry) load(ctx context.Context, id ID, format string) (Schema, error) {
	sources, err := r.fetchWithReferences(ctx, id, format)
	if err != nil {
		return nil, err
	}
	schema, err := compile(ctx, sources)
	kind := sources.root().kind()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err == nil:
		r.keep(id, &cached{Schema: schema, bytes: sources.bytes()})
		return schema, nil
	case kind == "PROTOBUF" && format == "":
		// Some releases print a map as no compiler takes it. A descriptor has no such faults.
		if schema, againErr := r.load(ctx, id, serialized); againErr == nil {
			return schema, nil
		}
	}
	return nil, unknownError{fmt.Errorf("the registry's %s schema cannot be used: %w", kind, err)}
}

// compile takes a library's panic for an error, since the text comes from outside.
func compile(ctx context.Context, sources sources) (schema Schema, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	switch sources.root().kind() {
	case "AVRO":
		return compileAvro(sources)
	case "PROTOBUF":
		return compileProtobuf(ctx, sources)
	case "JSON":
		return compileJSON(sources), nil
	}
	return nil, errors.New("only AVRO, PROTOBUF and JSON are read")
}

// Cached returns nil for a schema that would have to be fetched.
func (r *Registry) Cached(id ID) Schema {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := r.cache[id]
	if c == nil {
		return nil
	}
	r.clock++
	c.lastUse = r.clock
	return c.Schema
}

// keep makes room by dropping what has gone unused for longest.
func (r *Registry) keep(id ID, c *cached) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.cache[id] != nil {
		return
	}
	for len(r.cache) > 0 && (len(r.cache) >= cacheSchemas || r.bytes+c.bytes > cacheBytes) {
		var oldest ID
		for other, candidate := range r.cache {
			if oldest == "" || candidate.lastUse < r.cache[oldest].lastUse {
				oldest = other
			}
		}
		r.bytes -= r.cache[oldest].bytes
		delete(r.cache, oldest)
	}
	r.clock++
	r.cache[id], r.bytes, c.lastUse = c, r.bytes+c.bytes, r.clock
}
