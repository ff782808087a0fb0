package annotate

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

// Output says how parsed sentences become bytes.
type Output struct {
	conll.WriteOptions
	// Enhanced fills DEPS with the enhanced graph.
	Enhanced bool
}

// Check reports options that do not go together. It names each one as spell
// does, which is given a flag's name and, if that matters, its value.
func (o *Output) Check(spell func(option, value string) string) error {
	needsJSON := func(option string) error {
		return errors.New(spell(option, "") + " needs " + spell("to", "json"))
	}
	isJSON := o.Format == conll.JSON
	omitsSentences := spell("omit", string(conll.OmitSentences))
	switch {
	case o.Relations && !isJSON:
		return needsJSON("relations")
	case o.Into != "" && !isJSON:
		return needsJSON("into")
	case o.Omit != "" && !isJSON:
		return needsJSON("omit")
	case o.Omit != "" && o.Omit != conll.OmitWords && o.Omit != conll.OmitSentences:
		return fmt.Errorf("%s takes words or sentences, not %q", spell("omit", ""), o.Omit)
	case o.Omit == conll.OmitSentences && !o.Relations:
		return fmt.Errorf("%s leaves nothing without %s", omitsSentences, spell("relations", ""))
	case o.Omit == conll.OmitSentences && o.Terms:
		return fmt.Errorf("%s leaves no place for %s", omitsSentences, spell("terms", ""))
	case o.Enhanced && o.Format == conll.PTB:
		return fmt.Errorf("brackets have no place for %s", spell("enhanced", ""))
	}
	return nil
}

// enhance is the stage before the writer. Several outputs share a parsed
// sentence, so what one of them asks for goes into a copy.
func (o *Output) enhance(s *conll.Sentence) *conll.Sentence {
	if !o.Enhanced && !o.Relations {
		return s
	}
	language := meaning.GuessLexicon(s)
	enhanced := enhance.Enhance(s, language)
	if o.Relations {
		enhanced.Relations = relations.Read(enhanced, language)
	}
	if !o.Enhanced {
		enhanced.Words = s.Words
	}
	return enhanced
}
