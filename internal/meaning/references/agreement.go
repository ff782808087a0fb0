package references

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// pronounClass groups the anaphors that behave alike. "He" and "she" are one class, so that the
// ranker cannot serve one better than the other. Stored weights depend on the numbers.
type pronounClass uint8

const (
	personPronoun pronounClass = iota + 1
	thingPronoun
	pluralPronoun
	description
)

func (m *mention) pronounClass() pronounClass {
	switch {
	case m.kind != pronounMention:
		return description
	case m.plural:
		return pluralPronoun
	case m.gender != lexicon.NoGender:
		return personPronoun
	}
	return thingPronoun
}

// nearSentences is how far back any noun is looked for. Only a name, or a pronoun, is looked for further.
const nearSentences = 2

// canRefer rules out the mentions that grammar or sense would not let an anaphor go back to.
func (r *Resolver) canRefer(m, candidate *mention) bool {
	e := candidate.entity
	named, back := e.best, m.sentence-candidate.sentence
	isInside := named.sentence == m.sentence && m.phrase.Head <= named.phrase.Last // "the chair of its board"
	if isInside || !m.reflexive && (r.areCoArguments(m, candidate) || r.describesAsRelative(m, candidate)) {
		return false
	}
	isNear := back <= nearSentences
	switch m.pronounClass() {
	case personPronoun:
		gender := e.gender
		if named.phrase.First < named.phrase.Last { // A lone name may be a surname, whatever it looks like.
			gender = cmp.Or(gender, e.guessedGender)
		}
		if candidate.plural || gender != lexicon.NoGender && gender != m.gender || r.isQuoted(e, m) {
			return false
		}
		if candidate.kind == pronounMention {
			return candidate.gender == m.gender
		}
		if named.class == lexicon.Group && (e.kind != "" || e.pronoun == thingPronoun) {
			return false
		}
		if named.class == lexicon.Location && !candidate.isSubject { // A person who is taken for a place still acts.
			return false
		}
		return candidate.class == lexicon.Person || isNear && (candidate.kind == nameMention || candidate.class == "")
	case thingPronoun:
		if candidate.kind == pronounMention {
			return isNear && candidate.pronounClass() == thingPronoun
		}
		isPerson := named.kind == nameMention && named.class == lexicon.Person && e.kind == ""
		return isNear && e.gender == lexicon.NoGender && (!candidate.plural || candidate.kind == nameMention) &&
			(!isPerson || e.pronoun == thingPronoun || r.actsOrOwns(m))
	case pluralPronoun:
		isCollective := candidate.class == lexicon.Group ||
			candidate.class == lexicon.Person && candidate.kind == nounMention
		return back <= nearSentences+1 && (candidate.plural || isCollective && isNear)
	default:
		return named.kind == nameMention && r.fit(m, e) != misfit
	}
}

// actsOrOwns reports whether an "it" is used as that of a firm is. Only then may it
// mean what the recogniser has taken for a person: "Okafor said it was late" does not.
func (r *Resolver) actsOrOwns(m *mention) bool {
	word := &r.Nodes[m.phrase.Head]
	return syntax.HasSubtype(word.Deprel, "poss") || word.Relation == "nsubj" && r.HasChild(word.Head, "obj", "xcomp")
}

// areCoArguments reports whether a candidate is the subject of the verb whose object an anaphor is: "Ada saw her".
func (r *Resolver) areCoArguments(m, candidate *mention) bool {
	word := &r.Nodes[m.phrase.Head]
	if candidate.sentence != m.sentence || word.Relation != "obj" && word.Relation != "iobj" {
		return false
	}
	return r.isSubjectOf(candidate, word.Head)
}

// describesAsRelative reports whether an anaphor is a part of a candidate's relative clause: "the tools they used".
// The clause has its noun's place open, so what it names is something else.
func (r *Resolver) describesAsRelative(m, candidate *mention) bool {
	word := &r.Nodes[m.phrase.Head]
	clause := &r.Nodes[word.Head]
	return candidate.sentence == m.sentence && (word.Relation == "nsubj" || word.Relation == "obj") &&
		syntax.HasSubtype(clause.Deprel, "relcl") && clause.Head == candidate.phrase.Head
}

// isQuoted reports whether an anaphor stands in an entity's own quotation. Nobody says "he" of himself.
func (r *Resolver) isQuoted(e *entity, m *mention) bool {
	return m.inQuotes && slices.ContainsFunc(r.recent, func(other *mention) bool {
		return other.entity == e && other.speaks && !other.inQuotes && other.sentence == m.quotedFrom
	})
}

// isSubjectOf takes a mention of the sentence in hand.
func (r *Resolver) isSubjectOf(m *mention, predicate int) bool {
	top := r.topOf(m.phrase.Head)
	return slices.ContainsFunc(r.Subjects(predicate), func(d syntax.Dependent) bool { return d.ID == top })
}

// fit says how well a description suits a named entity. Stored weights depend on the numbers.
type fit uint8

const (
	misfit fit = iota
	// unknownFit is for a noun that suits most names, and a name that shows no kind.
	unknownFit
	sameKind
	sameNoun
)

func (r *Resolver) fit(m *mention, e *entity) fit {
	if slices.Contains(e.nouns, m.word) {
		return sameNoun
	}
	wanted, listed := r.Lexicon.Descriptions[m.word]
	isKind := func(noun string) bool { return r.Lexicon.Descriptions[noun].Kind == wanted.Kind }
	switch {
	case !listed || e.gender != lexicon.NoGender || e.pronoun == personPronoun:
		return misfit
	case e.kind == wanted.Kind, slices.ContainsFunc(e.nouns, isKind):
		return sameKind
	case wanted.Generic && e.kind == "" && (e.best.class == wanted.Class || e.pronoun == thingPronoun):
		return unknownFit
	case wanted.Generic && r.Lexicon.NearKinds[[2]string{wanted.Kind, e.kind}]:
		return unknownFit
	}
	return misfit
}

// refersToNothing recognises the "it" of "it is raining" and "it is hard to say".
func (r *Resolver) refersToNothing(m *mention) bool {
	word := &r.Nodes[m.phrase.Head]
	if m.pronounClass() != thingPronoun {
		return false
	}
	return word.Relation == "expl" ||
		word.Relation == "nsubj" && (r.Lexicon.Impersonals[r.Nodes[word.Head].Key] || r.HasChild(word.Head, "csubj"))
}

// speakerOf settles the commonest pronoun of business news, of which the ranker's texts have
// few: in "Contoso said it will buy Fabrikam", a body that speaks of "it" doing something means itself.
func (r *Resolver) speakerOf(m *mention) *mention {
	word := &r.Nodes[m.phrase.Head]
	if m.pronounClass() != thingPronoun || m.inQuotes || m.reflexive {
		return nil
	}
	if syntax.HasSubtype(word.Deprel, "poss") && r.Nodes[word.Head].Relation == "nsubj" { // "said its board"
		word = &r.Nodes[word.Head]
	} else if word.Relation != "nsubj" || !r.Nodes[word.Head].IsVerb() {
		return nil
	}
	clause := word.Head
	if r.Nodes[clause].Relation == "conj" {
		clause = r.Nodes[clause].Head
	}
	verb := r.Nodes[clause].Head
	if r.Nodes[clause].Relation != "ccomp" {
		verb = clause // A parser may join "and that it expects" to the verb of saying.
	}
	if verb == word.Head || !r.isSpeech(verb) || verb > m.phrase.Head {
		return nil
	}
	for _, subject := range r.Subjects(verb) {
		if speaker := r.headedBy(subject.ID); speaker != nil && speaker.isBody() {
			return speaker
		}
	}
	return nil
}

// isBody reports whether a mention that speaks is of an organisation. A recogniser takes many a firm for a person.
func (m *mention) isBody() bool {
	e := m.entity
	switch {
	case e.gender != lexicon.NoGender, e.pronoun == personPronoun:
		return false
	case m.kind == nameMention:
		return m.class != lexicon.Person || e.kind != "" || e.pronoun == thingPronoun
	}
	return !m.plural && (m.class == lexicon.Group || m.kind == pronounMention && m.pronounClass() == thingPronoun)
}
