// Package quotes finds the stretches of a document that are somebody's own words, and who speaks them.
//
// A quotation may run over several sentences, of which only the first or the last names its
// speaker. A tree shows no more than one sentence, so this goes by the quotation marks.
package quotes

import (
	"cmp"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// maxSentences ends a quotation whose closing mark is missing, in input that marks no paragraphs.
const maxSentences = 20

// Quote is one quotation. Its speaker may be found only when it closes.
type Quote struct {
	speech
	// presumed is the speech before it in its paragraph, which it goes on with unless it names another speaker.
	presumed  speech
	sentences int
}

// speech is a verb of saying with its subject.
type speech struct {
	verb    string
	speaker *document.Mention
}

// Speaker returns nil if none is known.
func (q *Quote) Speaker() *document.Mention { return cmp.Or(q.speech, q.presumed).speaker }

// Verb returns the lemma of the verb of saying, or else the given word.
func (q *Quote) Verb(otherwise string) string { return cmp.Or(q.verb, q.presumed.verb, otherwise) }

// Run is the words of one sentence that are in a quotation.
type Run struct {
	syntax.Extent
	*Quote
}

// Around returns the quotation that a word is in, or nil.
func Around(runs []Run, id int) *Quote {
	for _, run := range runs {
		if run.Has(id) {
			return run.Quote
		}
	}
	return nil
}

// Tracker follows the quotations of a document. Its zero value is at a document's start.
type Tracker struct {
	open *Quote
	// closer is the kind of mark that will close it.
	closer markKind
	// last is the latest speech of the paragraph, if the last sentence had it or was quoted.
	last speech
}

// Next takes the next sentence, and returns its quoted runs. speakerOf gives the subject of a verb.
func (t *Tracker) Next(g *syntax.Graph, speakerOf func(verb int) *document.Mention) []Run {
	if t.open != nil && t.open.sentences >= maxSentences {
		t.open = nil
	}
	if g.Sentence.StartsParagraph() {
		// A quotation of several paragraphs opens each of them again, and closes only the last.
		t.last = speech{}
		if t.open != nil && kindOf(g, 1) == t.closer {
			t.last = cmp.Or(t.open.speech, t.open.presumed)
		}
		t.open = nil
	}
	runs := t.findRuns(g)
	var own speech
	if verb := speechVerb(g, runs); verb != syntax.None {
		own = speech{strings.Clone(g.Nodes[verb].Key), speakerOf(verb)}
	}
	kept := runs[:0]
	for _, run := range runs {
		run.speech = cmp.Or(run.speech, own)
		run.sentences++
		// Marks around a few words may as well set off a title or a term.
		if run.speech != (speech{}) || run.Has(g.TopDown[0]) || run.sentences > 1 || run.Quote == t.open {
			kept = append(kept, run)
		}
	}
	if own != (speech{}) || len(kept) == 0 {
		t.last = own
	}
	return kept
}

func (t *Tracker) findRuns(g *syntax.Graph) (runs []Run) {
	start, nested := 1, 0
	for id := 1; id < len(g.Nodes); id++ {
		switch kind := kindOf(g, id); {
		case kind == noMark:
		case t.open != nil && kind == t.closer && opens(g, id) && id > 1: // Some writers nest marks of one kind.
			nested++
		case nested > 0 && kind == t.closer:
			nested--
		case t.open != nil && kind == t.closer && !opens(g, id):
			runs = append(runs, Run{syntax.Extent{First: start, Last: id}, t.open})
			t.open = nil
		case t.open == nil && !closes(g, id):
			t.open, t.closer, start = &Quote{presumed: t.last}, kind, id
		}
	}
	if t.open != nil {
		runs = append(runs, Run{syntax.Extent{First: start, Last: len(g.Nodes) - 1}, t.open})
	}
	return runs
}

// speechVerb returns the topmost verb of saying that is in no quotation, or None.
func speechVerb(g *syntax.Graph, runs []Run) int {
	for _, id := range g.TopDown {
		word := &g.Nodes[id]
		if !word.IsVerb() || word.Depth > 2 || Around(runs, id) != nil {
			continue
		}
		// A verb that has a quotation for its complement is one of saying, whatever the lexicon has: "…," she sighed.
		complement := g.Child(id, "ccomp")
		isTag := complement != syntax.None || len(runs) > 0 && !g.HasChild(id, "xcomp")
		if Around(runs, complement) != nil || g.SpeechEffect(id) == lexicon.Reports && isTag {
			return id
		}
	}
	return syntax.None
}

// markKind tells double marks from single ones, which may stand inside them.
type markKind uint8

const (
	noMark markKind = iota
	doubleMark
	singleMark
)

func kindOf(g *syntax.Graph, id int) markKind {
	switch word := &g.Nodes[id]; word.Form {
	case `"`, "“", "”", "„", "«", "»", "``", "''":
		return doubleMark
	case "'", "‘", "’", "`":
		if word.Relation == "punct" { // and not the ending of "the miners' union"
			return singleMark
		}
	}
	return noMark
}

// opens reports whether a mark is surely an opening one: it touches the next word, and not the one before.
func opens(g *syntax.Graph, id int) bool {
	return g.Nodes[id].Form == "``" || g.Touches(id) && !g.Touches(id-1) && g.Nodes[id+1].Relation != "punct"
}

// closes is the reverse of opens. A mark with spaces on both sides may do either.
func closes(g *syntax.Graph, id int) bool {
	form := g.Nodes[id].Form
	return form == "''" || form == "”" || g.Touches(id-1) && !g.Touches(id)
}
