// Package manual is what the benchmarks share: they give the binary its
// input, sum up their runs, and write tables into the documentation.
package manual

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

// Table is a Markdown table.
type Table struct{ strings.Builder }

// NewTable starts a table with its headings.
func NewTable(headings ...any) *Table {
	t := new(Table)
	t.Row(headings...)
	t.WriteString(strings.Repeat("| --- ", len(headings)) + "|\n")
	return t
}

// Row adds a row. A float gets two decimals.
func (t *Table) Row(cells ...any) {
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			cell = fmt.Sprintf("%.2f", x)
		}
		fmt.Fprintf(t, "| %v ", cell)
	}
	t.WriteString("|\n")
}

// Write puts text between <!-- name --> and <!-- /name --> in a file, or prints it if path is empty.
func Write(path, name, text string) error {
	if path == "" {
		fmt.Printf("%s\n\n%s\n", name, text)
		return nil
	}
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	start, end := "<!-- "+name+" -->", "<!-- /"+name+" -->"
	before, rest, _ := strings.Cut(string(old), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		fmt.Print(text)
		return fmt.Errorf("%s lacks %s and %s", path, start, end)
	}
	return os.WriteFile(path, []byte(before+start+"\n"+text+end+after), 0o644)
}

// Check ends the program on an error, since a table with a hole is of no use.
func Check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Must is Check for a call that also returns a value.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Median is the middle value, or the mean of the middle two.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
