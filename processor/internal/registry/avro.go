package registry

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/twmb/avro"
)

// Avro's own JSON wraps each union in its type's name, and writes a date as a number and a decimal
// as bytes. An index wants neither, so values are written here, with the fields in the schema's order.

type avroSchema struct {
	codec *avro.Schema
	root  *avroType
}

// avroType is a node of the schema, with its references resolved.
type avroType struct {
	kind, logical string
	// tag is what the decoder calls it as a branch of a union.
	tag string
	// scale is a decimal's, and size that of a fixed.
	scale, size int
	// parts are a record's fields, a union's branches, or what an array or a map holds.
	parts []*avroType
	// keys are the fields' names.
	keys []string
}

func compileAvro(sources sources) (Schema, error) {
	var cache avro.SchemaCache
	var s avroSchema
	named := map[string]*avroType{}
	for _, one := range sources {
		// Java lets through defaults and names that the standard does not. Neither matters to a reader of values.
		text, err := editObjects(one.Schema, func(object map[string]any) { delete(object, "default") })
		if err != nil {
			return nil, err
		}
		if s.codec, err = cache.Parse(string(text), avro.WithLaxNames(nil)); err != nil {
			return nil, err
		}
		s.root = resolveAvro(s.codec.Root(), "", named)
	}
	return &s, nil
}

func fullName(name, namespace string) string {
	if namespace == "" || strings.Contains(name, ".") {
		return name
	}
	return namespace + "." + name
}

// resolveAvro takes a node, the namespace around it, and the named types so far.
func resolveAvro(node *avro.SchemaNode, namespace string, named map[string]*avroType) *avroType {
	for _, name := range []string{fullName(node.Type, namespace), node.Type} {
		if t := named[name]; t != nil {
			return t
		}
	}
	t := &avroType{kind: node.Type, tag: node.Type, logical: node.LogicalType, scale: node.Scale, size: node.Size}
	if node.Name != "" && slices.Contains([]string{"record", "error", "enum", "fixed"}, node.Type) {
		t.tag = fullName(node.Name, node.Namespace)
		namespace = t.tag[:max(strings.LastIndexByte(t.tag, '.'), 0)]
		named[t.tag] = t
	}
	for i := range node.Fields {
		t.keys = append(t.keys, node.Fields[i].Name)
		t.parts = append(t.parts, resolveAvro(&node.Fields[i].Type, namespace, named))
	}
	for i := range node.Branches {
		t.parts = append(t.parts, resolveAvro(&node.Branches[i], namespace, named))
	}
	for _, inner := range []*avro.SchemaNode{node.Items, node.Values} {
		if inner != nil {
			t.parts = append(t.parts, resolveAvro(inner, namespace, named))
		}
	}
	return t
}

func (s *avroSchema) AppendJSON(dst []byte, v Value, limit int) ([]byte, error) {
	if s.root.kind == "bytes" && s.root.logical == "" { // Confluent's serializer writes these with no length.
		return appendJSON(dst, string(v.payload))
	}
	if err := checkAvroSize(s.root, v.payload, limit); err != nil {
		return nil, err
	}
	var decoded any
	rest, err := s.codec.Decode(v.payload, &decoded, avro.TaggedUnions())
	if err != nil {
		return nil, err
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("%d bytes are left after its last field", len(rest))
	}
	return s.root.append(dst, decoded, limit)
}

func (t *avroType) append(dst []byte, value any, limit int) (_ []byte, err error) {
	if len(dst) > limit {
		return nil, ErrTooLarge
	}
	switch value := value.(type) {
	case map[string]any:
		return t.appendMembers(dst, value, limit)
	case []any:
		dst = append(dst, '[')
		for _, item := range value {
			if dst, err = t.parts[0].append(dst, item, limit); err != nil {
				return nil, err
			}
			dst = append(dst, ',')
		}
		return append(bytes.TrimSuffix(dst, []byte(",")), ']'), nil
	}
	return appendJSON(dst, t.readable(value))
}

// appendMembers writes a record, a map, or the one branch of a union.
func (t *avroType) appendMembers(dst []byte, members map[string]any, limit int) (_ []byte, err error) {
	keys := t.keys
	switch t.kind {
	case "union":
		for _, branch := range t.parts {
			if value, isTaken := members[branch.tag]; isTaken {
				return branch.append(dst, value, limit)
			}
		}
		return nil, fmt.Errorf("a union has no branch %q", slices.Collect(maps.Keys(members)))
	case "map":
		keys = slices.Sorted(maps.Keys(members))
	}
	dst = append(dst, '{')
	for i, key := range keys {
		if dst, err = appendJSON(dst, key); err != nil {
			return nil, err
		}
		if dst, err = t.parts[min(i, len(t.parts)-1)].append(append(dst, ':'), members[key], limit); err != nil {
			return nil, err
		}
		dst = append(dst, ',')
	}
	return append(bytes.TrimSuffix(dst, []byte(",")), '}'), nil
}

// readable returns what to write for a value of a logical type, or for one that JSON has no number for.
func (t *avroType) readable(value any) any {
	const timeOfDay, localTime = "15:04:05.999999", "2006-01-02T15:04:05.999999999"
	switch value := value.(type) {
	case time.Time:
		switch {
		case t.logical == "date":
			return value.Format(time.DateOnly)
		case strings.HasPrefix(t.logical, "local-"):
			return value.Format(localTime)
		}
		return value.Format(time.RFC3339Nano)
	case time.Duration:
		return time.Time{}.Add(value).Format(timeOfDay)
	case *big.Rat:
		digits, _ := value.FloatPrec()
		return json.Number(value.FloatString(max(digits, t.scale)))
	case [guidSize]byte:
		return formatUUID(value[:])
	case avro.Duration:
		return map[string]uint32{"months": value.Months, "days": value.Days, "milliseconds": value.Milliseconds}
	case float32:
		return finite(value)
	case float64:
		return finite(value)
	}
	return value
}

// finite spells the other numbers as Protobuf's JSON does.
func finite[T float32 | float64](number T) any {
	switch wide := float64(number); {
	case math.IsNaN(wide):
		return "NaN"
	case math.IsInf(wide, 1):
		return "Infinity"
	case math.IsInf(wide, -1):
		return "-Infinity"
	}
	return number
}
