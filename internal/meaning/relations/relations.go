// Package relations reads predicates and their arguments off an enhanced graph:
// who did what to whom, with each relation's polarity and modality.
package relations

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// maxPairs bounds the relations of one predicate. Each subject is paired with
// each object; past the bound, each is paired only with the other side's first.
const maxPairs = 64

// Read returns the relations of the enhanced graph in a parsed sentence's
// DEPS, in the order of their clauses' heads. There is one for each predicate,
// subject and object, so "Contoso and Fabrikam built and sold kilns" has four.
func Read(s *document.Sentence, language *lexicon.Lexicon) []document.Relation {
	r := reader{Graph: syntax.NewGraph(s.Words, language)}
	r.AddGivenParents()
	r.measurePhrases()
	r.findPolarity()
	r.findModality()
	if s.Analysis != nil {
		r.confidences = s.Analysis.Confidence
	}
	var relations []document.Relation
	for id := 1; id < len(r.Nodes); id++ {
		c, found := r.clauseOf(id)
		if found {
			relations = r.appendRelations(relations, &c)
		}
	}
	return relations
}

type reader struct {
	*syntax.Graph
	// subtrees and modifiers hold each word's extents: see measurePhrases.
	subtrees, modifiers []extent
	// negated and modality hold, for the head of each clause, what keeps it from being a plain statement.
	negated     []bool
	modality    []modality
	confidences []float32 // by ID less one; may be empty
}

func (r *reader) appendRelations(relations []document.Relation, c *clause) []document.Relation {
	shared := document.Relation{Predicate: c.predicate, Modality: r.modality[c.head]}
	slices.SortStableFunc(c.others, func(a, b syntax.Dependent) int { return a.ID - b.ID })
	var others []int
	for _, d := range c.others {
		shared.Arguments = append(shared.Arguments, document.Argument{Role: d.Label, Phrase: *r.phrase(d.ID, c.head)})
		others = append(others, d.ID)
	}
	subjects, objects := sortedOrNone(c.subjects), sortedOrNone(c.objects)
	for i, subject := range subjects {
		for j, object := range objects {
			if i > 0 && j > 0 && len(subjects)*len(objects) > maxPairs {
				break
			}
			relation := shared
			relation.Subject = r.phrase(subject, c.head)
			relation.Object = r.phrase(object, c.head)
			relation.Negated = r.negated[c.head] || r.isNegativeNoun(subject) || r.isNegativeNoun(object)
			linked := []int{c.predicate.Head, subject, object}
			if subject == syntax.None && object == syntax.None {
				linked = append(linked, others...)
			}
			relation.Confidence = r.confidence(c.head, linked)
			relations = append(relations, relation)
		}
	}
	return relations
}

func sortedOrNone(ids []int) []int {
	if len(ids) == 0 {
		return []int{syntax.None}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
