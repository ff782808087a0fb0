// Package manual is what the benchmarks share: they build the binary, give it
// input, and write tables into the documentation.
package manual

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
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

// Sentences reads trees.
func Sentences(text []byte) []*conll.Sentence {
	return Must(conll.ReadRecord(text, conll.ReadOptions{MaxBytes: 1 << 30}))
}

// WriteInput saves sentences to a new file in a folder, without their trees, and returns its path.
// hide, unless it is nil, may clear more of each word.
func WriteInput(folder string, sentences []*conll.Sentence, hide func(*conll.Word)) string {
	return WriteInputAs(conll.CoNLLU, folder, sentences, hide)
}

// WriteInputAs is WriteInput in any format.
func WriteInputAs(format conll.Format, folder string, sentences []*conll.Sentence, hide func(*conll.Word)) string {
	file := Must(os.CreateTemp(folder, "input*."+string(format)))
	writer := conll.NewWriter(file, conll.WriteOptions{Format: format})
	for _, s := range sentences {
		bare := *s
		bare.Words = slices.Clone(s.Words)
		for i := range bare.Words {
			w := &bare.Words[i]
			if w.Head, w.Deprel, w.Deps = conll.NoHead, "", ""; hide != nil {
				hide(w)
			}
		}
		Check(writer.Write(&bare))
	}
	Check(errors.Join(writer.Close(), file.Close()))
	return file.Name()
}
