// Package portuguese links the bundled Portuguese model into a program. Importing it is enough
// for the parsers of [model.Bundled] to annotate Portuguese:
//
//	import _ "github.com/arcstream/arcstream/model/portuguese"
//
// The model is under CC BY-SA 4.0. README.md beside it credits its sources.
package portuguese

import (
	_ "embed" // for the model

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/bundle"
)

const code = "pt"

//go:embed portuguese.model
var content string

func init() { bundle.Files[code] = bundle.File{Name: "Portuguese", Content: content} }

// Model returns the bundled Portuguese model, and opens it if this is its first use.
func Model() (*model.Model, error) { return model.BundledFor(code) }
