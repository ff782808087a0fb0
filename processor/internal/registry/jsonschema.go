package registry

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"
)

const (
	// rootAddress is where the schema itself is taken to be, so that a relative reference has something to go by.
	rootAddress = "registry:///schema.json"
	// draft7 is what Confluent's registry takes a schema for that does not say.
	draft7    = "http://json-schema.org/draft-07/schema#"
	draft2020 = "https://json-schema.org/draft/2020-12/schema"
)

// jsonSchema checks a value, which is JSON already.
type jsonSchema struct {
	// resolved is nil if the schema has something that the validator lacks, such as a pattern that looks ahead.
	// Its values are then only held to be JSON: they can be read all the same, and must not be lost for that.
	resolved *jsonschema.Resolved
}

func compileJSON(sources sources) Schema {
	root, err := readJSONSchema(sources.root().Schema)
	if err != nil {
		return jsonSchema{}
	}
	resolved, err := root.Resolve(&jsonschema.ResolveOptions{BaseURI: rootAddress, Loader: sources.load})
	if err != nil {
		return jsonSchema{}
	}
	return jsonSchema{resolved}
}

// readJSONSchema takes any draft for the nearer of the two that the validator knows.
func readJSONSchema(text string) (*jsonschema.Schema, error) {
	edited, err := editObjects(text, func(object map[string]any) {
		// The validator divides in floating point, where 19.99 is no multiple of 0.01.
		if _, isKeyword := object["multipleOf"].(json.Number); isKeyword {
			delete(object, "multipleOf")
		}
	})
	if err != nil {
		return nil, err
	}
	var schema jsonschema.Schema
	err = json.Unmarshal(edited, &schema)
	if strings.Contains(schema.Schema, "/draft/") {
		schema.Schema = draft2020
	} else {
		schema.Schema = draft7
	}
	return &schema, err
}

// load finds a reference among those that the registry gave, by its name. It never reads a file or a URL.
func (s sources) load(address *url.URL) (*jsonschema.Schema, error) {
	found := &source{}
	for _, one := range s {
		fits := address.String() == one.name || strings.HasSuffix(address.Path, "/"+strings.TrimLeft(one.name, "./"))
		if fits && len(one.name) > len(found.name) {
			found = one
		}
	}
	if found.name == "" {
		return nil, errors.New("it is not among the schema's references")
	}
	return readJSONSchema(found.Schema)
}

func (s jsonSchema) AppendJSON(dst []byte, v Value, _ int) ([]byte, error) {
	var document any
	if err := json.Unmarshal(v.payload, &document); err != nil {
		return nil, fmt.Errorf("it is not JSON: %w", err)
	}
	if s.resolved != nil {
		if err := s.resolved.Validate(document); err != nil {
			return nil, err
		}
	}
	return append(dst, bytes.TrimSpace(v.payload)...), nil
}
