package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/pipeline"
)

// warningsShown is the number of warnings of one kind that are printed in full.
// The rest are counted.
const warningsShown = 3

// parseReport tells the user of the parse command what became of the input.
type parseReport struct {
	log io.Writer

	sentences, words, failures int
	// warnings counts the warnings by their code.
	warnings map[string]int
}

func (r *parseReport) logf(format string, args ...any) {
	fmt.Fprintf(r.log, "arcstream: "+format+"\n", args...)
}

func (r *parseReport) Parsed(source *pipeline.Source, sentence *conll.Sentence) {
	r.sentences++
	r.words += len(sentence.Words)
	for _, warning := range sentence.Analysis.Warnings {
		r.warnings[warning.Code]++
		if r.warnings[warning.Code] <= warningsShown {
			r.logf("%s: line %d: warning: %s", source.Name, sentence.Line, warning.Message)
		}
	}
}

func (r *parseReport) Failed(source *pipeline.Source, err error) {
	r.failures++
	hint := ""
	switch {
	case errors.Is(err, conll.ErrLimit):
		hint = " (see --max-words and --max-bytes)"
	case errors.Is(err, pipeline.ErrNoFormat):
		hint = "; --from names one"
	}
	r.logf("%s: %v%s", source.Name, err, hint)
}

func (r *parseReport) GuessedEncoding(source *pipeline.Source) {
	r.logf("%s: this is not UTF-8, and is read as Windows-1252; --encoding names another", source.Name)
}

func (r *parseReport) UnusedField(source *pipeline.Source, name string, seen []string) {
	others := "they have no field with text"
	if len(seen) > 0 {
		others = "those with text are " + notation.QuoteList(seen)
	}
	r.logf("%s: warning: no document has the field %s; %s", source.Name, notation.Quote(name), others)
}

// finish sums up the warnings, and returns an error if any input failed.
func (r *parseReport) finish() error {
	for _, code := range slices.Sorted(maps.Keys(r.warnings)) {
		if r.warnings[code] > warningsShown {
			r.logf("warning: %d of %d sentences have the warning %s", r.warnings[code], r.sentences, code)
		}
	}
	if r.failures > 0 {
		return fmt.Errorf("%s; %s parsed", countOf(r.failures, "error"), countOf(r.sentences, "sentence"))
	}
	return nil
}

func countOf(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
