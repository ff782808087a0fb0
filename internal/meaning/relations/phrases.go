package relations

import (
	"cmp"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// phrase is phraseOf for a part that may be missing. It returns nil for None.
func (r *sentenceReader) phrase(id, clauseHead int) *document.Phrase {
	if id == syntax.None {
		return nil
	}
	return new(r.phraseOf(id, clauseHead))
}

// phraseOf returns the phrase that a word heads as a part of a clause.
func (r *sentenceReader) phraseOf(id, clauseHead int) document.Phrase {
	if id != clauseHead && r.isClausal(id) {
		return r.ClausePhrase(id)
	}
	phrase := r.NounPhrase(id)
	phrase.Lemma = cmp.Or(r.Lexicon.Possessives[phrase.Lemma], phrase.Lemma)
	for _, reference := range r.Sentence.References {
		if reference.Head == id {
			phrase.Referent = reference.Referent
		}
	}
	return phrase
}

// isClausal reports whether a word stands for its whole clause. A noun that is a
// predicate may also be the antecedent of a relative clause, and is then only a noun.
func (r *sentenceReader) isClausal(id int) bool {
	word := &r.Nodes[id]
	relation := word.Relation
	if relation == "conj" {
		relation = r.Nodes[word.Head].Relation
	}
	return word.IsVerb() || relation == "ccomp" || relation == "xcomp" || relation == "csubj"
}

// predicatePhrase returns a verb with its particle. The lemma always has it, and
// the words only if nothing parts them: "took over", but "took it over".
func (r *sentenceReader) predicatePhrase(id int) document.Phrase {
	phrase := document.Phrase{Head: id, First: id, Last: id, Lemma: r.Nodes[id].Citation()}
	for _, child := range r.Nodes[id].Children {
		if !r.IsParticle(child) {
			continue
		}
		if !r.Lexicon.ParticlesPrefix { // Such a lemma has it already.
			phrase.Lemma += " " + r.Nodes[child].Key
		}
		if child == phrase.Last+1 {
			phrase.Last = child
		}
	}
	return phrase
}
