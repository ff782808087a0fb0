// Package german links the bundled German model into a program. Importing it is enough
// for the parsers of [model.Bundled] to annotate German:
//
//	import _ "github.com/arcstream/arcstream/model/german"
//
// The model is under CC BY-SA 4.0. README.md beside it credits its sources.
package german

import (
	_ "embed" // for the model

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/bundle"
)

const code = "de"

//go:embed german.model
var content string

func init() { bundle.Files[code] = bundle.File{Name: "German", Content: content} }

// Model returns the bundled German model, and opens it if this is its first use.
func Model() (*model.Model, error) { return model.BundledFor(code) }
