package constituency

import (
	"fmt"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/cascade"
)

// Result is a parsed sentence.
type Result struct {
	Root *document.Constituent
	// Heads are the content-word heads, as document.Analysis has them.
	Heads []int
	// Fallback, if not empty, says why Root is only a row of fragments.
	Fallback string
	// GuessedTags counts the words whose tag the treebank does not have.
	GuessedTags int
}

// Analysis labels the arcs between the words that were parsed, and adds the warnings.
func (r Result) Analysis(words []document.Word, labeller *cascade.Labeller) *document.Analysis {
	a := labeller.Analyse(words, r.Heads)
	a.Constituents = r.Root
	a.Warnings = nil // The labeller's doubts are about its own treebank, not the grammar's.
	if 2*r.GuessedTags > len(words) {
		const format = "the grammar lacks the tags of %d of %d words, and guessed them; " +
			"it parses better with its treebank's tags in XPOS"
		message := fmt.Sprintf(format, r.GuessedTags, len(words))
		a.Warnings = append(a.Warnings, document.Warning{Code: document.WarnUnknownTags, Message: message})
	}
	if r.Fallback != "" {
		a.Warnings = append(a.Warnings, document.Warning{Code: document.WarnFallback, Message: r.Fallback})
	}
	return a
}
