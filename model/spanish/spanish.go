// Package spanish links the bundled Spanish model into a program. Importing it is enough
// for the parsers of [model.Bundled] to annotate Spanish:
//
//	import _ "github.com/arcstream/arcstream/model/spanish"
//
// The model is under CC BY-SA 4.0. README.md beside it credits its sources.
package spanish

import (
	_ "embed" // for the model

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/bundle"
)

const code = "es"

//go:embed spanish.model
var content string

func init() { bundle.Files[code] = bundle.File{Name: "Spanish", Content: content} }

// Model returns the bundled Spanish model, and opens it if this is its first use.
func Model() (*model.Model, error) { return model.BundledFor(code) }
