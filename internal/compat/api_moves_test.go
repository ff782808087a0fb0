package compat

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// These tests hold the comparison itself to account, on a made-up module. Its
// types start in the package front, and move to internal/data.

const madeUpTypes = `
type Kind int
const Noun Kind = 1
type position struct{ Line int }
type Word struct {
	position
	Form string
	Kind Kind
}
func (w Word) Text() string { return w.Form }
func (w *Word) Split(at int) []*Word { return nil }
func (w Word) Notes() *notes { return nil }
type notes struct{ Count int }
type Source interface{ Next() (Word, error) }
type Node interface{ node() }
func (Kind) node() {}
type List[T any] struct{ Items []T }
`

const madeUpAliases = `
type (
	Kind = data.Kind
	Word = data.Word
	Source = data.Source
	Node = data.Node
	List[T any] = data.List[T]
)
const Noun = data.Noun
`

const madeUpFunctions = `
func Read(source Source, limit int) (map[Kind]List[Word], error) { return nil, nil }
`

// madeUpAPI compiles the module, with one text in its files replaced by another.
func madeUpAPI(t *testing.T, front, data, from, to string) api {
	files := map[string]string{
		"go.mod":                "module " + module + "\ngo 1.26\n",
		"front/front.go":        "package front\n" + front + madeUpFunctions,
		"internal/data/data.go": "package data\n" + data,
		"user/user.go":          "package user\nimport \"" + module + "/front\"\nvar First front.Word\n",
	}
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		rig.Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		rig.Must(t, os.WriteFile(path, []byte(strings.ReplaceAll(text, from, to)), 0o600))
	}
	return tree{folder: folder}.api(t)
}

func TestTheAPICheckSeesThroughAliases(t *testing.T) {
	old := madeUpAPI(t, madeUpTypes, "", "", "")
	front := "import \"" + module + "/internal/data\"\n" + madeUpAliases
	for _, c := range []struct{ name, from, to, want string }{
		{"the move alone", "", "", ""},
		{"a new field", "Form string", "Form, Lemma string", ""},
		{"a new method", "type notes", "func (Word) Size() int { return 0 }\ntype notes", ""},
		{"a hidden type renamed", "notes", "remarks", ""},
		{"a field removed", "\tKind Kind\n", "", "front.Word.Kind: removed"},
		{"a field retyped", "\tKind Kind\n", "Kind int\n", "front.Word.Kind: changed from front.Kind to int"},
		{"an embedded field removed", "Line int", "line int", "front.Word.Line: removed"},
		{"a field of a hidden type", "Count int", "Count uint", "front.notes.Count: changed"},
		{"a field of a generic type", "Items []T", "Items []*T", "front.List.Items: changed"},
		{
			"a field embedded", "}\ntype Word struct {\n\tposition\n\tForm string",
			";Form string}\ntype Word struct {position", "front.Word.Form: moved",
		},
		{"a method removed", "Split(", "split(", "front.Word.Split: removed"},
		{"a method retyped", "at int", "at int64", "front.Word.Split: changed"},
		{"a method's receiver", "(w Word) Text", "(w *Word) Text", "front.Word.Text: now needs a pointer"},
		{"a slice in a map's key", "Form string", "Form string; Parts []int", "front.Word: no longer comparable"},
		{"a wider interface", "interface{ Next", "interface{ Close(); Next", "front.Source.Close: added"},
		{"a sealed interface", "func (Kind) node() {}", "", "front.Kind: no longer implements front.Node"},
		{"an underlying type", "type Kind int", "type Kind uint8", "front.Kind: changed from int to uint8"},
		{"a constant's value", "Kind = 1", "Kind = 2", "front.Noun: value changed"},
		{"a constant made a variable", "const Noun =", "var Noun =", "front.Noun: changed from a const to a var"},
		{"an alias forgotten", "Node = data.Node", "", "front.Node: removed"},
		{"a copy in place of an alias", "Kind = data.Kind", "Kind data.Kind", "front.Noun: changed"},
		{"a function's parameter", "limit int", "limit ...int", "front.Read: changed"},
		{"another package's use", "First front.Word", "First front.Kind", "user.First: changed"},
		{"a package removed", "package user", "package main", "user: removed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			got := strings.Join(breakingChanges(old, madeUpAPI(t, front, madeUpTypes, c.from, c.to)), "\n")
			if !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
