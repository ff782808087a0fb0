// Package factuality judges whether what a clause says has happened, and on whose word.
//
// Rules go first, from the top of the tree down. A clause starts from what its governor
// implies of it, and its own auxiliaries, markers and adverbs may weaken or negate that. Where
// the rules have no firm ground, a linear model that learned from people's ratings has the last word.
package factuality

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// The marks that stand in a modality where no word does.
const (
	Question = "?"
	Command  = "!"
	Quoted   = "\""
	// Doubt is for a clause that the model does not take for a fact, though no one word says so.
	Doubt = "~"
)

// maxModality bounds the words of one modality, which a chain of clauses hands down.
const maxModality = 8

// Verdict is what the text says of one clause.
type Verdict struct {
	Negated bool
	// Modality holds the words that make it less than a plain statement, each once, and the outermost first.
	Modality []string
	// Source is the word that names who says so, or syntax.None.
	Source int

	level level
	// hypothetical says that even a negation is only supposed: "if it does not sell".
	hypothetical bool
	// account is what a clause that merely stands inside this one takes from it.
	account account
	// firm says that the rules have good ground for a fact, so that the model is not asked.
	firm bool
}

// level is how far a clause is from a plain statement. A clause has the highest that any rule gives it.
type level uint8

const (
	stated level = iota
	reported
	// unsettled is for the complement of a word that the lexicon does not list.
	unsettled
	open
)

// account says whose words a clause is among. All that is inside a report or an allegation is part of it.
type account struct {
	level    level
	modality []string
	source   int
}

// Factuality names the verdict.
func (v *Verdict) Factuality() document.Factuality {
	switch {
	case v.Negated && !v.hypothetical:
		return document.Denied
	case v.level == stated:
		return document.Fact
	case v.level == reported:
		return document.Reported
	}
	return document.Possible
}

// weaken gives the word for which a clause has at least some level.
func (v *Verdict) weaken(to level, word string) {
	v.level = max(v.level, to)
	if len(v.Modality) < maxModality && !slices.Contains(v.Modality, word) {
		v.Modality = append(slices.Clip(v.Modality), word) // The governor's list is shared.
	}
}

// suppose is weaken for a word under which nothing is claimed either way.
func (v *Verdict) suppose(word string) {
	v.weaken(open, word)
	v.hypothetical = true
}

// attribute makes a clause, and all inside it, somebody's words.
func (v *Verdict) attribute(to level, word string, source int) {
	v.weaken(to, word)
	if source != syntax.None {
		v.Source = source
	}
	inside := Verdict{level: v.account.level, Modality: v.account.modality}
	inside.weaken(to, word)
	v.account = account{inside.level, inside.Modality, v.Source}
}

// Quote marks a clause that stands between quotation marks, unless it is somebody's words already.
func (v *Verdict) Quote(verb string) {
	if v.account.level == stated {
		v.weaken(reported, verb)
	}
}

// inside returns what a clause starts from that stands within this one, and does not complete it.
func (v *Verdict) inside() Verdict {
	return Verdict{level: v.account.level, Modality: v.account.modality, Source: v.account.source, account: v.account}
}

// Doers gives the words that do what a predicate says, in the passive voice too.
type Doers func(predicate int) []int

// Judge judges one sentence at a time, and keeps its memory for the next. Its zero value is ready.
type Judge struct{ judge judge }

// Verdicts returns one for each word of a graph, valid until [Judge.Forget], which must come
// before the next call. They count for the heads of clauses, and for event nouns.
func (j *Judge) Verdicts(g *syntax.Graph, doers Doers) []Verdict {
	j.judge.Graph, j.judge.doers = g, doers
	j.judge.applyRules()
	j.judge.askModel()
	return j.judge.verdicts
}

// Forget lets go of the sentence.
func (j *Judge) Forget() {
	clear(j.judge.verdicts)
	clear(j.judge.governments)
	j.judge.Graph, j.judge.doers = nil, nil
}

type judge struct {
	*syntax.Graph
	doers    Doers
	verdicts []Verdict
	// governments has an element for each word that is judged, and scores for each that the model is asked about.
	governments []syntax.Government
	scores      []int
	keys        []uint32
}

// isJudged reports whether a word heads a clause, may share one's predicate, or names an event.
func (j *judge) isJudged(id int) bool {
	return j.IsPredicate(id) || j.Nodes[id].Relation == "conj" || j.IsEventNoun(id)
}

func (j *judge) applyRules() {
	j.verdicts, j.governments = syntax.Resized(j.verdicts, len(j.Nodes)), syntax.Resized(j.governments, len(j.Nodes))
	for _, id := range j.TopDown {
		v := &j.verdicts[id]
		*v = j.verdicts[j.Nodes[id].Head].inside()
		if !j.isJudged(id) {
			continue
		}
		j.governments[id] = j.GovernmentOf(id)
		j.inherit(v, id)
		j.addSources(v, id)
		j.addModality(v, id)
		j.addPolarity(v, id)
	}
}
