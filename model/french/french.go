// Package french links the bundled French model into a program. Importing it is enough
// for the parsers of [model.Bundled] to annotate French:
//
//	import _ "github.com/arcstream/arcstream/model/french"
//
// The model is under CC BY-SA 4.0. README.md beside it credits its sources.
package french

import (
	_ "embed" // for the model

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/bundle"
)

const code = "fr"

//go:embed french.model
var content string

func init() { bundle.Files[code] = bundle.File{Name: "French", Content: content} }

// Model returns the bundled French model, and opens it if this is its first use.
func Model() (*model.Model, error) { return model.BundledFor(code) }
