// Package docs gives the program the one part of the manual that it serves.
package docs

import _ "embed" // for the schema

// ParseSchema is the JSON Schema of a document in the output.
//
//go:embed parse.schema.json
var ParseSchema string
