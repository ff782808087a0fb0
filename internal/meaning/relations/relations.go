// Package relations reads predicates and their arguments off an enhanced graph:
// who did what to whom, whether it happened, and who says so.
package relations

import (
	"cmp"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/factuality"
	"github.com/arcstream/arcstream/internal/meaning/quotes"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// maxPairs bounds the relations of one predicate. Each subject is paired with
// each object; past the bound, each is paired only with the other side's first.
const maxPairs = 64

// usualArguments is the size of a list of a clause's parts that can stay on the stack.
const usualArguments = 8

// Reader reads the sentences of a document, in order. Its zero value is at a document's start.
type Reader struct {
	quotes    quotes.Tracker
	paragraph []*sentenceReader
}

// Read sets the Relations of sentences, given their enhanced graphs. They may have references.
// They must be of one paragraph: a quotation's speaker is looked for as far as their end.
//
// A sentence's relations are in the order of their clauses' heads. There is one for each
// predicate, subject and object, so "Contoso and Fabrikam built and sold kilns" has four.
func (r *Reader) Read(graphs []*syntax.Graph) {
	for _, g := range graphs {
		reader := newSentenceReader(g)
		reader.quoted = r.quotes.Next(g, reader.speaker)
		r.paragraph = append(r.paragraph, reader)
	}
	for _, reader := range r.paragraph {
		reader.Sentence.Relations = reader.read()
		reader.release()
	}
	clear(r.paragraph)
	r.paragraph = r.paragraph[:0]
}

// Read returns the relations of a sentence that stands alone.
func Read(g *syntax.Graph) []document.Relation {
	new(Reader).Read([]*syntax.Graph{g})
	return g.Sentence.Relations
}

// Doers returns what package factuality needs to know of a graph's clauses.
func Doers(g *syntax.Graph) factuality.Doers { return newSentenceReader(g).doers }

type sentenceReader struct {
	*syntax.Graph
	// subjects holds, for each predicate, the subjects that the graph gives it or that it is understood to have.
	subjects [][]int
	// sources has the mention of each word that was asked for as one.
	sources []*document.Mention
	quoted  []quotes.Run

	// Scratch memory.
	judge       factuality.Judge
	subjectRoom []int
	clause      clause
	relations   []document.Relation
}

// released keeps the memory of the readers that are done with.
var released = sync.Pool{New: func() any { return new(sentenceReader) }}

func newSentenceReader(g *syntax.Graph) *sentenceReader {
	r := released.Get().(*sentenceReader)
	r.Graph = g
	r.sources = syntax.Resized(r.sources, len(g.Nodes))
	r.findSubjects()
	return r
}

// release lets go of all that belongs to the sentence, as [syntax.Graph.Release] does.
func (r *sentenceReader) release() {
	clear(r.sources)
	clear(r.relations)
	others := r.startClause(syntax.None).others
	clear(others[:cap(others)])
	r.judge.Forget()
	r.Graph, r.quoted = nil, nil
	released.Put(r)
}

func (r *sentenceReader) read() []document.Relation {
	relations, verdicts := r.relations[:0], r.judge.Verdicts(r.Graph, r.doers)
	for id := 1; id < len(r.Nodes); id++ {
		c := r.clauseOf(id)
		if c == nil {
			continue
		}
		verdict := verdicts[id]
		source := r.source(verdict.Source)
		quote := quotes.Around(r.quoted, id)
		switch {
		case quote == nil:
		case source == nil:
			verdict.Quote(quote.Verb(factuality.Quoted))
			source = quote.Speaker()
		case r.Lexicon.FirstPersons[r.Nodes[verdict.Source].Key]: // "We think so," she said.
			source = cmp.Or(quote.Speaker(), source)
		}
		relations = r.appendRelations(relations, c, verdict, source)
	}
	r.relations = relations
	return append([]document.Relation(nil), relations...)
}

// source returns nil for None.
func (r *sentenceReader) source(id int) *document.Mention {
	if id == syntax.None || r.Nodes[id].IsVerb() { // A clause says nothing: "that it left suggests".
		return nil
	}
	if r.sources[id] == nil {
		named := r.appendWithName(nil, id) // "said the minister, Ada Okafor"
		r.sources[id] = r.Sentence.Mention(r.phrase(named[len(named)-1], syntax.None))
	}
	return r.sources[id]
}

// speaker returns who speaks in a verb of saying, or nil.
func (r *sentenceReader) speaker(verb int) *document.Mention {
	if doers := r.doers(verb); len(doers) > 0 {
		return r.source(doers[0])
	}
	return nil
}

func (r *sentenceReader) appendRelations(
	relations []document.Relation, c *clause, verdict factuality.Verdict, source *document.Mention,
) []document.Relation {
	shared := document.Relation{Predicate: c.predicate, Nominal: c.nominal, Modality: verdict.Modality, Source: source}
	slices.SortStableFunc(c.others, func(a, b syntax.Dependent) int { return a.ID - b.ID })
	others := make([]int, 0, usualArguments)
	for _, d := range c.others {
		if !r.repeatsName(others, d.ID) {
			shared.Arguments = append(slices.Grow(shared.Arguments, len(c.others)-len(others)),
				document.Argument{Role: d.Label, Phrase: r.phraseOf(d.ID, c.head)})
			others = append(others, d.ID)
		}
	}
	subjects, objects := r.distinctOrNone(c.subjects), r.distinctOrNone(c.objects)
	for i, subject := range subjects {
		for j, object := range objects {
			if i > 0 && j > 0 && len(subjects)*len(objects) > maxPairs {
				break
			}
			relation, own := shared, verdict
			relation.Subject = r.phrase(subject, c.head)
			relation.Object = r.phrase(object, c.head)
			own.Negated = own.Negated || r.IsNegativeNoun(subject) || r.IsNegativeNoun(object)
			relation.Negated, relation.Factuality = own.Negated, own.Factuality()
			linked := append(make([]int, 0, usualArguments), c.predicate.Head, subject, object)
			if subject == syntax.None && object == syntax.None {
				linked = append(linked, others...)
			}
			relation.Confidence = r.confidence(c.head, linked)
			relations = append(relations, relation)
		}
	}
	return relations
}

// distinctOrNone sorts the words of a role in place, and keeps one of each name: the tree has two in "Procter & Gamble".
func (r *sentenceReader) distinctOrNone(ids []int) []int {
	if len(ids) == 0 {
		return append(ids, syntax.None)
	}
	slices.Sort(ids)
	distinct := ids[:0]
	for _, id := range ids {
		if !r.repeatsName(distinct, id) {
			distinct = append(distinct, id)
		}
	}
	return distinct
}

// repeatsName reports whether a word is the last of a sorted list, or in the same entity.
func (r *sentenceReader) repeatsName(ids []int, id int) bool {
	if len(ids) == 0 {
		return false
	}
	last := ids[len(ids)-1]
	return last == id || r.Nodes[id].Entity != nil && r.Nodes[id].Entity == r.Nodes[last].Entity
}
