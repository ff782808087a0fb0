// Package bundle lists the model files that are linked into the program, beside the English one.
// Each language's package adds its own, so a program carries only those that it imports.
package bundle

// Files has each file by the ISO 639-1 code of its language. Only init functions write to it.
var Files = map[string]File{}

// File is an embedded model file.
type File struct {
	// Name is the language's, in English.
	Name    string
	Content string
}
