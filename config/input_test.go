package config

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// This package may import nothing, so it repeats conll's lists.
func TestListsAreThoseOfTheReadersAndWriters(t *testing.T) {
	inputs := []string{"auto"}
	for _, format := range conll.InputFormats() {
		inputs = append(inputs, string(format))
		if format.IsText() != slices.Contains(textFormats, string(format)) {
			t.Errorf("%s is in the wrong list", format)
		}
	}
	listed := slices.Concat(taggedFormats, textFormats)
	if !slices.Equal(listed, inputs) {
		t.Errorf("the input formats are %v here, and %v in conll", listed, inputs)
	}
	var outputs []string
	for _, format := range conll.OutputFormats() {
		if format != conll.SVG && format != conll.Tree { // pictures are for people, and not for topics
			outputs = append(outputs, string(format))
		}
	}
	if !slices.Equal(outputFormats, outputs) {
		t.Errorf("the output formats are %v here, and %v in conll", outputFormats, outputs)
	}
	err := conll.CheckColumns("?")
	want := `"?" is not a column; choose from ` + strings.Join(columnRoles, ", ")
	if err == nil || err.Error() != want {
		t.Errorf("conll says %v, and the roles here are %v", err, columnRoles)
	}
}
