// Package references finds what pronouns, short names and descriptions refer to.
//
// It reads a document from its start, and gathers the mentions of each thing into an entity.
// A name finds its entity by its words. For a pronoun or a description, a linear ranker scores
// the recent mentions, and the choice of none. A wrong name is worse than a pronoun, so there is
// an answer only where one entity has most of the odds.
package references

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

const (
	// The ranker looks back over so many sentences, and at most so many mentions.
	windowSentences = 10
	windowMentions  = 120
	// An entity needs this share of the odds, in percent, to be given as the answer. They were set on dev data.
	surePercent       = 60
	surePersonPercent = 42
)

// Resolver takes the sentences of a document, in order. Its zero value is at a document's start.
type Resolver struct {
	// Observe, if set, is shown each choice that is put to the ranker, for training.
	Observe func(*Choice)

	// recent is the window, oldest first.
	recent []*mention
	names  nameIndex
	// These count what came before the sentence in hand.
	sentences, paragraphs, words int
	// quotedFrom is the sentence of the last quotation mark.
	inQuotes   bool
	quotedFrom int

	// The sentence in hand.
	*syntax.Graph
	found   []*mention
	options []option
	nearer  []*entity
	keys    []uint32
}

// Choice is a pronoun or a description with what it might refer to.
type Choice struct {
	Anaphor   *document.Mention
	IsPronoun bool
	Options   []Option
}

// Option is one answer to a [Choice].
type Option struct {
	Keys []uint32
	// Referent is nil for the answer that it refers to nothing before it.
	Referent *document.Mention
}

// option is an Option as the resolver holds it.
type option struct {
	antecedent  *mention // nil for none
	score, odds int
}

// Resolve returns the references of the next sentence, given its enhanced graph.
func (r *Resolver) Resolve(g *syntax.Graph) (references []document.Reference) {
	if g.Lexicon.Pronouns == nil {
		return nil
	}
	r.Graph = g
	s := g.Sentence
	if s.StartsParagraph() {
		r.paragraphs++
		r.inQuotes = false
	}
	for len(r.recent) > 0 && r.sentences-r.recent[0].sentence > windowSentences {
		r.recent[0], r.recent = nil, r.recent[1:]
	}
	for _, m := range r.findMentions() {
		if r.link(m) {
			reference := document.Reference{Head: m.phrase.Head, First: m.phrase.First, Last: m.phrase.Last}
			reference.Referent = m.entity.best.describe()
			references = append(references, reference)
		}
		if m.entity != nil {
			m.entity.add(m)
			r.recent = append(r.recent[max(len(r.recent)+1-windowMentions, 0):], m)
		}
	}
	r.sentences++
	r.words += len(s.Words)
	r.Graph = nil
	return references
}

// link gives a mention its entity, and reports whether it has a better mention to refer to. A pronoun
// that is in doubt joins the likeliest entity all the same, since it shows what the text is about.
func (r *Resolver) link(m *mention) (refers bool) {
	switch {
	case m.kind == nameMention:
		return r.linkName(m)
	case m.kind == pronounMention && r.refersToNothing(m):
		return false
	case m.kind == pronounMention:
		if speaker := r.speakerOf(m); speaker != nil {
			m.entity, m.percent = speaker.entity, 100
		} else {
			m.entity, m.percent = r.rank(m)
		}
		if m.gender != lexicon.NoGender {
			return m.percent >= surePersonPercent
		}
		return m.percent >= surePercent
	case r.apposed(m) != nil: // "Ada Okafor, the chair"
		m.entity = r.apposed(m).entity
		return false
	case m.describes:
		if m.entity, m.percent = r.rank(m); m.percent >= surePercent {
			return true
		}
	}
	m.entity, m.percent = &entity{best: m}, 0
	return false
}

// rank returns the entity whose mentions have the most odds together, with its share of all.
func (r *Resolver) rank(m *mention) (best *entity, percent int) {
	r.scoreOptions(m)
	top := slices.MaxFunc(r.options, func(a, b option) int { return a.score - b.score }).score
	total := 0
	for i := range r.options {
		o := &r.options[i]
		o.odds = linear.Odds(top - o.score)
		total += o.odds
		if o.antecedent != nil {
			o.antecedent.entity.odds = 0
		}
	}
	for _, o := range r.options {
		if o.antecedent == nil {
			continue
		}
		e := o.antecedent.entity
		if e.odds += o.odds; best == nil || e.odds > best.odds {
			best = e
		}
	}
	const leastPercent = 25
	if best == nil || 100*best.odds < leastPercent*total {
		return nil, 0
	}
	return best, 100 * best.odds / total
}

// scoreOptions fills r.options: the mentions that agree with m, the nearest first, and last the choice of none.
func (r *Resolver) scoreOptions(m *mention) {
	r.options = r.options[:0]
	var choice Choice
	add := func(antecedent *mention) {
		r.options = append(r.options, option{antecedent: antecedent, score: r.Lexicon.Ranker.Score(r.keys)})
		if r.Observe != nil {
			shown := Option{Keys: slices.Clone(r.keys)}
			if antecedent != nil {
				shown.Referent = antecedent.entity.best.describe()
			}
			choice.Options = append(choice.Options, shown)
		}
	}
	seen := tally{coming: r.comingSubject(m), entities: r.nearer[:0]}
	for _, candidate := range slices.Backward(r.recent) {
		if r.canRefer(m, candidate) {
			r.keys = r.appendPairKeys(r.keys[:0], m, candidate, &seen)
			add(candidate)
			seen.add(candidate)
		}
	}
	r.keys = r.appendNoneKeys(r.keys[:0], m, &seen)
	add(nil)
	r.nearer = seen.entities
	if r.Observe != nil {
		choice.Anaphor, choice.IsPronoun = m.describe(), m.kind == pronounMention
		r.Observe(&choice)
	}
}
