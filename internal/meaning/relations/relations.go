// Package relations reads predicates and their arguments off an enhanced graph:
// who did what to whom, whether it happened, and who says so.
package relations

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/factuality"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/quotes"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// maxPairs bounds the relations of one predicate. Each subject is paired with
// each object; past the bound, each is paired only with the other side's first.
const maxPairs = 64

// Reader reads the sentences of a document, in order. Its zero value is at a document's start.
type Reader struct {
	quotes quotes.Tracker
}

// Read sets the Relations of sentences that have their enhanced graphs, and perhaps entities and
// references. They must be of one paragraph: a quotation's speaker is looked for as far as their end.
//
// A sentence's relations are in the order of their clauses' heads. There is one for each
// predicate, subject and object, so "Contoso and Fabrikam built and sold kilns" has four.
func (r *Reader) Read(sentences []*document.Sentence, lexiconOf func(*document.Sentence) *lexicon.Lexicon) {
	readers, quoted := make([]*sentenceReader, len(sentences)), make([][]quotes.Run, len(sentences))
	for i, s := range sentences {
		readers[i] = newSentenceReader(s, lexiconOf(s))
		quoted[i] = r.quotes.Next(readers[i].Graph, readers[i].speaker)
	}
	for i, s := range sentences {
		s.Relations = readers[i].read(quoted[i])
		readers[i].Release()
	}
}

// Read returns the relations of a sentence that stands alone.
func Read(s *document.Sentence, language *lexicon.Lexicon) []document.Relation {
	r := newSentenceReader(s, language)
	return r.read(new(quotes.Tracker).Next(r.Graph, r.speaker))
}

// Doers returns what package factuality needs to know of a graph's clauses.
func Doers(g *syntax.Graph) factuality.Doers { return newGraphReader(g).doers }

type sentenceReader struct {
	*syntax.Graph
	// subjects holds, for each predicate, the subjects that the graph gives it or that it is understood to have.
	subjects [][]int
	// sources has the mention of each word that was asked for as one.
	sources map[int]*document.Mention
}

func newSentenceReader(s *document.Sentence, language *lexicon.Lexicon) *sentenceReader {
	return newGraphReader(syntax.GraphOf(s, language))
}

func newGraphReader(g *syntax.Graph) *sentenceReader {
	r := &sentenceReader{Graph: g}
	r.findSubjects()
	return r
}

func (r *sentenceReader) read(quoted []quotes.Run) (relations []document.Relation) {
	verdicts := factuality.Judge(r.Graph, r.doers)
	for id := 1; id < len(r.Nodes); id++ {
		c, found := r.clauseOf(id)
		if !found {
			continue
		}
		verdict := verdicts[id]
		source := r.source(verdict.Source)
		quote := quotes.Around(quoted, id)
		switch {
		case quote == nil:
		case source == nil:
			verdict.Quote(quote.Verb(factuality.Quoted))
			source = quote.Speaker()
		case r.Lexicon.FirstPersons[r.Nodes[verdict.Source].Key]: // "We think so," she said.
			source = cmp.Or(quote.Speaker(), source)
		}
		relations = r.appendRelations(relations, &c, verdict, source)
	}
	return relations
}

// source returns nil for None.
func (r *sentenceReader) source(id int) *document.Mention {
	if id == syntax.None || r.Nodes[id].IsVerb() { // A clause says nothing: "that it left suggests".
		return nil
	}
	if r.sources == nil {
		r.sources = map[int]*document.Mention{}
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
	var others []int
	for _, d := range c.others {
		if !r.repeatsName(others, d.ID) {
			shared.Arguments = append(shared.Arguments,
				document.Argument{Role: d.Label, Phrase: *r.phrase(d.ID, c.head)})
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

// distinctOrNone sorts the words of a role, and keeps one of each name: the tree has two in "Procter & Gamble".
func (r *sentenceReader) distinctOrNone(ids []int) []int {
	if len(ids) == 0 {
		return []int{syntax.None}
	}
	var distinct []int
	for _, id := range slices.Sorted(slices.Values(ids)) {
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
