package syntax

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// Government is the word that takes a clause or an event as its complement, with what that implies.
type Government struct {
	// Governor is None unless the lexicon lists the frame.
	Governor int
	lexicon.Implication
	// Link is that of the frame. It is set whether that is listed or not.
	Link string
}

// HasTense reports whether a clause is finite, by its own verb or by an auxiliary.
func (t *Tree) HasTense(id int) bool { return t.TensedWord(id) != None }

// TensedWord returns the clause's finite verb or auxiliary, or None.
func (t *Tree) TensedWord(id int) int {
	for _, child := range t.Nodes[id].Children {
		word := &t.Nodes[child]
		if t.isOwnAuxiliary(child) && (word.IsFinite() || word.XPOS == "MD") {
			return child
		}
	}
	if t.Nodes[id].IsFinite() {
		return id
	}
	return None
}

// isOwnAuxiliary reports whether a word is an auxiliary or a copula of the clause that it hangs from. The tree
// hangs "was" from the verb in "the goal was to sell" too, but there it is outside the clause's marker.
func (t *Tree) isOwnAuxiliary(id int) bool {
	word := &t.Nodes[id]
	return (word.Relation == "aux" || word.Relation == "cop") &&
		(!t.Nodes[word.Head].IsVerb() || t.Marker(word.Head) < id)
}

// OuterSubject returns the noun whose content a clause is, as in "the goal was to sell", or None.
func (t *Tree) OuterSubject(id int) int {
	subject := t.Child(id, "nsubj")
	if HasSubtype(t.Nodes[subject].Deprel, "outer") {
		return subject
	}
	return None
}

// SpeechEffect returns what a word implies of a clause with a tense of its own.
func (t *Tree) SpeechEffect(id int) lexicon.Effect {
	return t.Lexicon.Implications[lexicon.Frame{Word: t.Nodes[id].Key, Link: lexicon.Finite}].Effect
}

// IsEventNoun reports whether a word is a noun that stands for a verb, and not the complement of a copula.
func (t *Tree) IsEventNoun(id int) bool { return t.Nodes[id].isEventNoun }

func (t *Tree) markEventNouns() {
	for id := range t.Nodes {
		if word := &t.Nodes[id]; word.IsNoun() && word.Entity == nil {
			_, listed := t.Lexicon.EventNouns[word.Key]
			word.isEventNoun = listed && !t.HasChild(id, "cop", "nsubj")
		}
	}
}

// Marker returns the last of a word's prepositions and subordinators, or None. That of "out of" is "of".
func (t *Tree) Marker(id int) int { return t.Nodes[id].marker }

func (t *Tree) findMarkers() {
	for id := 1; id < len(t.Nodes); id++ {
		word := &t.Nodes[id]
		if id > word.Head || word.Relation != "mark" && word.Relation != "case" {
			continue
		}
		last := id
		for _, part := range word.Children {
			if t.Nodes[part].Relation == "fixed" {
				last = part
			}
		}
		t.Nodes[word.Head].marker = last
	}
}

// linkOf says how a clause or a noun is joined to its head: see [lexicon.Frame].
func (t *Tree) linkOf(id int) string {
	word, marker := &t.Nodes[id], t.Nodes[t.Marker(id)].Key
	if !t.IsPredicate(id) {
		if marker == "" {
			return lexicon.Noun
		}
		return marker
	}
	if t.HasTense(id) || t.HasChild(id, "nsubj") && word.Relation == "ccomp" && !t.Lexicon.PurposeMarkers[marker] {
		if t.Lexicon.Conditionals[marker] {
			return lexicon.Question
		}
		return lexicon.Finite
	}
	first := word // "being sold" is a gerund, by its auxiliary
	if at := slices.IndexFunc(word.Children, t.isOwnAuxiliary); at >= 0 {
		first = &t.Nodes[word.Children[at]]
	}
	switch {
	case first.IsGerund() && marker != "":
		return marker
	case first.IsGerund():
		return lexicon.Gerund
	case first.IsPastParticiple() && !t.Lexicon.PurposeMarkers[marker] && !t.hasInfinitiveAuxiliary(id):
		return lexicon.Participle
	}
	return lexicon.Infinitive
}

// hasInfinitiveAuxiliary finds one that does not come first: "verkauft worden zu sein".
func (t *Tree) hasInfinitiveAuxiliary(id int) bool {
	return slices.ContainsFunc(t.Nodes[id].Children, func(child int) bool {
		return child > id && t.Nodes[child].Relation == "aux" && t.Nodes[child].HasFeature("VerbForm", "Inf")
	})
}

// GovernmentOf finds what governs a clause or an event noun. Parsers often hang a complement from the wrong
// word, or call it an adverbial. So the lexicon has the say, within what the tree leaves plausible.
func (t *Tree) GovernmentOf(id int) Government {
	word := &t.Nodes[id]
	g := Government{Link: t.linkOf(id)}
	hasPreposition := g.Link == t.Nodes[t.Marker(id)].Key && !t.HasTense(id)
	try := func(governor int) bool {
		g.Implication = t.Lexicon.Implications[lexicon.Frame{Word: t.Nodes[governor].Key, Link: g.Link}]
		if g.Effect != lexicon.Unlisted {
			g.Governor = governor
		}
		return g.Governor != None
	}
	// "Pleaded not guilty to theft", with the theft under the plea.
	before := max(t.Marker(id)-1, None)
	if hasPreposition && t.Nodes[before].Relation == "xcomp" && t.Nodes[before].Head == word.Head && try(before) {
		return g
	}
	if outer := t.OuterSubject(id); outer != None && try(outer) { // "The rumour is that"
		return g
	}
	switch word.Relation {
	case "xcomp", "ccomp", "csubj", "obj", "obl":
		try(word.Head)
	case "nsubj":
		if HasSubtype(word.Deprel, "pass") {
			try(word.Head)
		}
	case "advcl":
		// "Got a loan to buy" is not "got to buy", so such a clause takes no effect that would make it a fact.
		isPlain := g.Link == lexicon.Infinitive || g.Link == lexicon.Gerund
		if (hasPreposition || isPlain) && try(word.Head) && isPlain && !t.completesAsAdverbial(id, g.Effect) {
			return Government{Link: g.Link}
		}
	case "acl", "nmod":
		isRelative := HasSubtype(word.Deprel, "relcl") && !t.lacksGap(id)
		if isRelative || HasSubtype(word.Deprel, "poss") || g.Link == lexicon.Gerund {
			break
		}
		// "Fined the firm for polluting", with the gerund under the firm.
		noun := &t.Nodes[word.Head]
		if noun.Relation == "obj" && hasPreposition && try(noun.Head) && g.ObjectDoes {
			break
		}
		g = Government{Link: g.Link}
		// "An agreement in principle to buy", with the infinitive under the principle.
		if !noun.IsVerb() && !try(word.Head) && noun.Relation == "nmod" && g.Link == lexicon.Infinitive {
			try(noun.Head)
		}
	}
	return g
}

// lacksGap reports whether a relative clause has no place for its noun, and so
// may be that noun's content: "the rumour that Contoso bought the mill".
func (t *Tree) lacksGap(clause int) bool {
	first := &t.Nodes[t.Nodes[clause].Subtree.First]
	subject := t.Child(clause, "nsubj")
	isComplete := first.Relation != "obj" || slices.ContainsFunc(t.Nodes[clause].Children, func(child int) bool {
		return child > clause && t.Nodes[child].Relation == "obj"
	})
	return t.Lexicon.RelativeDemonstratives[first.Key] && subject > t.Nodes[clause].Subtree.First && isComplete
}

// completesAsAdverbial reports whether an infinitive or a gerund that the tree calls an adverbial is a complement.
func (t *Tree) completesAsAdverbial(id int, effect lexicon.Effect) bool {
	head := t.Nodes[id].Head
	return effect == lexicon.Opens && id > head || t.Nodes[id].Subtree.First == head+1 ||
		id > head && t.Lexicon.ComplementMarkers[t.Nodes[t.Marker(id)].Key]
}

// Possessor returns the word in "its" or "Contoso's" before a noun, or None.
func (t *Tree) Possessor(noun int) int {
	for _, child := range t.Nodes[noun].Children {
		if HasSubtype(t.Nodes[child].Deprel, "poss") {
			return child
		}
	}
	return None
}

// Marked returns the first noun that hangs from another with a preposition, or None.
func (t *Tree) Marked(noun int, preposition string) int {
	for _, child := range t.Nodes[noun].Children {
		word := &t.Nodes[child]
		if word.Relation == "nmod" && preposition != "" && t.Nodes[t.Marker(child)].Key == preposition {
			return child
		}
	}
	return None
}

// Owner returns whose plan or claim a noun is: "its bid", "a bid by Contoso". It may return None.
func (t *Tree) Owner(noun int) int {
	return cmp.Or(t.Marked(noun, t.Lexicon.AgentMarker), t.Possessor(noun))
}

// IsSpecific reports whether a noun stands for one thing that is taken as known: "the sale", "its sale".
func (t *Tree) IsSpecific(noun int) bool {
	return t.Possessor(noun) != None || t.Lexicon.DefiniteWords[t.Nodes[t.Child(noun, "det")].Key]
}
