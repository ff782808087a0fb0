package cascade

import (
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/normal"
)

// Normalised returns words as the model should see them, and never changes them. Most sentences
// are spelled so already. The others are copied into scratch, if that is not nil.
func (m *Model) Normalised(words []document.Word, scratch *[]document.Word) []document.Word {
	if !m.NormalForms {
		return words
	}
	copied := false
	for i := range words {
		if normal.IsPlain(words[i].Form) { // A lemma is spelled as its form is.
			continue
		}
		form, lemma := normal.Form(words[i].Form), normal.Form(words[i].Lemma)
		if form == words[i].Form && lemma == words[i].Lemma {
			continue
		}
		if !copied {
			if scratch == nil {
				scratch = new([]document.Word)
			}
			*scratch = append((*scratch)[:0], words...)
			words, copied = *scratch, true
		}
		words[i].Form, words[i].Lemma = form, lemma
	}
	return words
}
