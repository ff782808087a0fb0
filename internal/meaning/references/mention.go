package references

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// mentionKind says what a mention is made of. Stored weights depend on the numbers.
type mentionKind uint8

const (
	nounMention mentionKind = iota
	nameMention
	pronounMention
	// listMention is several nouns or names together: "Ada and Bo".
	listMention
)

// mention is a phrase that stands for something, with all that the ranker needs once its sentence is gone.
type mention struct {
	phrase document.Phrase
	// Either source or described is set: see describe.
	source    *document.Sentence
	described *document.Mention

	kind   mentionKind
	plural bool
	gender lexicon.Gender
	// genderIsGuessed says that only a given name shows it.
	genderIsGuessed bool
	reflexive       bool
	// class is that of its noun, and word its noun's lemma or its pronoun's.
	class, word string
	// describes says that it is a description, which may stand for a name: "the company".
	describes bool

	sentence, paragraph, position int
	// role is its label, and marker its preposition or its determiner's. governor is its head's lemma.
	role, marker, determiner, governor linear.Atom
	// clause says how deep and under what label its clause lies.
	clause                                  linear.Atom
	isSubject, speaks, inQuotes, inBrackets bool
	// quotedFrom is the sentence in which its quotation starts, if it is in one.
	quotedFrom int

	entity *entity
	// percent is how sure the ranker was of the entity, or 0 if it was not asked.
	percent int
}

// describe returns the mention as it is written out, and lets go of its sentence.
func (m *mention) describe() *document.Mention {
	if m.described == nil {
		m.described, m.source = m.source.Mention(&m.phrase), nil
		m.phrase.Lemma, m.phrase.Type = m.described.Lemma, m.described.Type
	}
	return m.described
}

// entity is a thing that the document mentions.
type entity struct {
	// best is the mention that names it best.
	best *mention
	// gender is known from a title or a noun. The others are guesses, from a given name and from a pronoun.
	gender, guessedGender, pronounGender lexicon.Gender
	// nouns are the first few that it was called by, and kind is that of an organisation or a place.
	nouns []string
	kind  string
	// pronoun is the class of the last one that surely referred to it, or 0.
	pronoun pronounClass

	mentions, subjects int
	// odds is scratch memory for the ranker.
	odds int
}

func (e *entity) add(m *mention) {
	const mostNouns, surePronounPercent = 4, 70
	e.mentions++
	if m.isSubject {
		e.subjects++
	}
	if m.kind == pronounMention && m.percent < surePronounPercent {
		return
	}
	switch {
	case m.genderIsGuessed:
		e.guessedGender = cmp.Or(e.guessedGender, m.gender)
	case m.kind != pronounMention:
		e.gender = cmp.Or(e.gender, m.gender)
	default:
		e.pronoun, e.pronounGender = m.pronounClass(), m.gender
	}
	if m.kind == nounMention && len(e.nouns) < mostNouns && !slices.Contains(e.nouns, m.word) {
		e.nouns = append(e.nouns, strings.Clone(m.word))
	}
}

// findMentions returns those of the sentence in hand, in the order in which they start.
// The list is valid until the next call.
func (r *Resolver) findMentions() []*mention {
	found, brackets := r.found[:0], 0
	for id := 1; id < len(r.Nodes); id++ {
		switch r.Nodes[id].Form {
		case `"`, "“", "”", "``", "''":
			r.inQuotes, r.quotedFrom = !r.inQuotes, r.sentences
		case "(", "[":
			brackets++
		case ")", "]":
			brackets = max(brackets-1, 0)
		}
		m := r.mentionAt(id)
		if m == nil {
			continue
		}
		m.inQuotes, m.quotedFrom, m.inBrackets = r.inQuotes, r.quotedFrom, brackets > 0
		r.place(m, id)
		found = append(found, m)
		if list := r.listOf(m); list != nil {
			found = append(found, list)
		}
	}
	// A list can be referred to only once it is over: "Ada and her son", "the firm and its chair".
	end := func(m *mention) int {
		if m.kind == listMention {
			return m.phrase.Last
		}
		return m.phrase.Head
	}
	slices.SortStableFunc(found, func(a, b *mention) int { return end(a) - end(b) })
	r.found = found
	return found
}

// mentionAt returns the mention that a word heads, or nil.
func (r *Resolver) mentionAt(id int) *mention {
	word := &r.Nodes[id]
	if word.IsPronoun() {
		form := strings.ToLower(word.Form)
		pronoun, listed := r.Lexicon.Pronouns[form]
		if !listed {
			return nil
		}
		return &mention{
			phrase:    document.Phrase{Head: id, First: id, Last: id, Lemma: word.Key},
			kind:      pronounMention,
			word:      form,
			plural:    pronoun.Plural,
			gender:    pronoun.Gender,
			reflexive: pronoun.Reflexive,
		}
	}
	if !word.IsName() && !word.IsNoun() || r.InsideName(id) {
		return nil
	}
	entity := r.EntityOf(id)
	isPart := word.Relation == "compound" || word.Relation == "flat" || word.Deprel == "nmod:desc"
	if isPart && (entity == nil || r.EntityOf(word.Head) == entity) || entity != nil && syntax.IsAmount(entity.Type) {
		return nil
	}
	if entity != nil || word.IsName() {
		return r.nameAt(id)
	}
	return r.nounAt(id)
}

func isPlural(word *syntax.Node) bool {
	return word.XPOS == "NNS" || word.XPOS == "NNPS" || strings.Contains(word.Feats, "Number=Plur")
}

func (r *Resolver) nounAt(id int) *mention {
	word := &r.Nodes[id]
	m := &mention{
		phrase: r.NounPhrase(id),
		word:   word.Key,
		plural: isPlural(word),
		class:  r.Lexicon.ClassOf(word.Key),
		gender: r.Lexicon.GenderOf(word.Key),
	}
	description, listed := r.Lexicon.Descriptions[word.Key]
	if listed {
		m.class = description.Class
	}
	m.describes = (listed || m.class == lexicon.Person) && !m.plural && r.isBareDefinite(id)
	return m
}

// isBareDefinite reports whether a noun has "the", and nothing that would tell it from the one that was named.
func (r *Resolver) isBareDefinite(id int) bool {
	definite := false
	for _, child := range r.Nodes[id].Children {
		switch word := &r.Nodes[child]; word.Relation {
		case "det":
			definite = r.Lexicon.DefiniteWords[word.Key]
		case "amod", "compound":
			if r.Lexicon.OtherOnes[word.Key] {
				return false
			}
		case "nmod", "appos", "cop", "nummod", "flat":
			return false
		case "acl":
			if id+1 < len(r.Nodes) && r.Nodes[id+1].Form != "," {
				return false
			}
		}
	}
	return definite && r.Nodes[id].Relation != "appos"
}

func (r *Resolver) nameAt(id int) *mention {
	word := &r.Nodes[id]
	m := &mention{phrase: r.Name(id), kind: nameMention, plural: isPlural(word), word: word.Key}
	switch m.phrase.Type {
	case syntax.PersonType:
		m.class, m.plural = lexicon.Person, false
	case syntax.OrganisationType:
		m.class = lexicon.Group
	case "GPE", "LOC":
		m.class = lexicon.Location
	}
	// A title stands just before the name, or is its first word.
	first := &r.Nodes[m.phrase.First]
	if title := &r.Nodes[m.phrase.First-1]; title.IsName() || title.IsNoun() {
		m.gender = cmp.Or(r.Lexicon.Titles[title.Form], r.Lexicon.GenderOf(strings.ToLower(title.Form)))
	}
	if m.gender == lexicon.NoGender && m.class != lexicon.Group {
		m.gender = r.Lexicon.Titles[first.Form]
	}
	if m.gender == lexicon.NoGender && (m.class == lexicon.Person || m.phrase.Type == "") {
		m.gender, m.genderIsGuessed = r.Lexicon.GenderOf(first.Form), true
	}
	return m
}

// listOf returns the list that a mention starts, or nil. Its lemma has those of its members: "Ada Quill and Bo Reyes".
func (r *Resolver) listOf(first *mention) *mention {
	const mostMembers = 8 // A longer list is no name for anything.
	head := first.phrase.Head
	if first.kind == pronounMention || r.Nodes[head].Relation == "conj" || !r.HasChild(head, "conj") {
		return nil
	}
	list := *first
	list.kind, list.plural, list.gender, list.describes = listMention, true, lexicon.NoGender, false
	list.phrase.Type = ""
	members := 1
	for _, child := range r.Nodes[head].Children {
		word := &r.Nodes[child]
		if word.Relation != "conj" || !word.IsName() && !word.IsNoun() || child <= first.phrase.Last {
			continue
		}
		if members++; members > mostMembers {
			return nil
		}
		member, joint := r.NounPhrase(child), ", "
		if conjunction := r.Child(child, "cc"); conjunction != syntax.None {
			joint = " " + r.Nodes[conjunction].Key + " "
		}
		list.phrase.Last, list.phrase.Lemma = max(member.Last, list.phrase.Last), list.phrase.Lemma+joint+member.Lemma
	}
	if members == 1 {
		return nil
	}
	return &list
}

// place says where a mention stands, in its sentence and in the document.
func (r *Resolver) place(m *mention, id int) {
	const deepest = 3
	m.source, m.sentence, m.paragraph, m.position = r.Sentence, r.sentences, r.paragraphs, r.words+id
	word := &r.Nodes[id]
	m.determiner = linear.Word(r.Nodes[r.Child(id, "det", "nummod")].Key)
	if r.Possessor(id) != syntax.None {
		m.determiner = 1
	}
	// A name beside a noun, and a later conjunct, play the part of the first.
	top := r.topOf(id)
	m.role, m.marker = linear.Word(r.Nodes[top].Deprel), linear.Word(r.Nodes[r.Marker(top)].Key)
	if word.Relation == "conj" || r.HasChild(id, "cop") {
		m.role = linear.Key(0, m.role, linear.Flag(word.Relation == "conj"))
	}
	governor := &r.Nodes[r.Nodes[top].Head]
	m.governor, m.isSubject = linear.Word(governor.Key), r.Nodes[top].Relation == "nsubj"
	m.speaks = m.isSubject && r.isSpeech(r.Nodes[top].Head)

	steps, clause := 0, r.Nodes[top].Head
	for ; clause != syntax.None && !r.IsPredicate(clause); clause = r.Nodes[clause].Head {
		steps++
	}
	m.clause = linear.Key(0, linear.Word(r.Nodes[clause].Relation), linear.Atom(min(steps, deepest)))
}

// topOf returns the word whose part in its clause a mention plays.
func (r *Resolver) topOf(id int) int {
	for (r.Nodes[id].Relation == "appos" || r.Nodes[id].Relation == "conj") && !r.IsPredicate(id) {
		id = r.Nodes[id].Head
	}
	return id
}

func (r *Resolver) isSpeech(verb int) bool {
	return r.SpeechEffect(verb).Attributes()
}

// headedBy returns the latest mention of the sentence in hand that a word heads, other than a list, or nil.
func (r *Resolver) headedBy(id int) *mention {
	for _, m := range slices.Backward(r.recent) {
		if m.sentence != r.sentences {
			break
		}
		if m.phrase.Head == id && m.kind != listMention {
			return m
		}
	}
	return nil
}

// apposed returns the earlier mention that one stands beside, as another way to call the same thing, or nil.
func (r *Resolver) apposed(m *mention) *mention {
	word := &r.Nodes[m.phrase.Head]
	if word.Relation != "appos" || m.kind == listMention {
		return nil
	}
	other := r.headedBy(word.Head)
	if other == nil || other.plural != m.plural || other.kind == m.kind && !m.inBrackets {
		return nil
	}
	return other
}
