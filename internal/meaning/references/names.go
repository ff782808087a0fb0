package references

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// generationNames bounds the memory. So many of the latest ways to say a name are known, and up to as many before them.
const generationNames = 512

// nameIndex finds an entity by its name, whole or short.
type nameIndex struct {
	recent, older map[string][]*entity
}

func (x *nameIndex) lookUp(name string) []*entity {
	if entities, found := x.recent[name]; found {
		return entities
	}
	return x.older[name]
}

func (x *nameIndex) add(name string, e *entity) {
	const mostNamesakes = 4
	entities := x.lookUp(name)
	if !slices.Contains(entities, e) {
		entities = append(entities[max(len(entities)+1-mostNamesakes, 0):], e)
	}
	if x.recent == nil || len(x.recent) == generationNames {
		x.recent, x.older = map[string][]*entity{}, x.recent
	}
	x.recent[strings.Clone(name)] = entities
}

// keyOf spells a name as the index does. Headlines and tickers are in capitals.
func keyOf(words ...string) string {
	return strings.ToLower(strings.ReplaceAll(strings.Join(words, " "), ".", ""))
}

// linkName gives a name the entity that has it already, whole or in a longer form, or else a new one.
func (r *Resolver) linkName(m *mention) (refers bool) {
	words := r.wordsOf(m)
	key := keyOf(words...)
	m.entity = r.namesake(m, key)
	other := r.apposed(m)
	switch {
	case m.entity != nil && other != nil && other.kind == nounMention:
		m.entity.add(other) // "its rival, Fabrikam"
		other.entity = m.entity
	case m.entity != nil:
	case other != nil && other.entity.best.kind == nameMention: // "World Health Organization (WHO)"
		m.entity = other.entity
	case other != nil:
		m.entity = other.entity
		m.entity.best = m
	default:
		m.entity = &entity{best: m}
	}
	r.names.add(key, m.entity)
	r.addNounsBefore(m)
	if best := m.entity.best; best != m {
		return keyOf(r.wordsOf(best)...) != key
	}
	m.describe()
	m.word = strings.Clone(m.word) // The entity may outlive its sentence by far.
	m.entity.kind = r.kindOf(m, words)
	for _, short := range r.shortForms(m, words) {
		r.names.add(short, m.entity)
	}
	return false
}

// wordsOf returns those of a name, without its title and its commas.
func (r *Resolver) wordsOf(name *mention) []string {
	words := strings.FieldsFunc(name.phrase.Lemma, func(r rune) bool { return r == ' ' || r == ',' })
	if len(words) > 1 && r.Lexicon.Titles[words[0]] != lexicon.NoGender {
		return words[1:]
	}
	return words
}

// namesake returns the entity that a name is of. Of several, it takes only one that the text is clearly about.
func (r *Resolver) namesake(m *mention, key string) *entity {
	const lead = 2
	var first, second *entity
	for _, e := range r.names.lookUp(key) {
		isWhole := keyOf(r.wordsOf(e.best)...) == key
		gender := cmp.Or(e.gender, e.guessedGender)
		switch {
		case isWhole && e.best.class == m.class:
			return e
		case m.gender != lexicon.NoGender && !m.genderIsGuessed && gender != lexicon.NoGender && gender != m.gender:
		case m.class == lexicon.Location && e.best.class == lexicon.Group && !isWhole:
			// "Boston" is not "Boston Scientific".
		case first == nil || e.mentions > first.mentions:
			first, second = e, first
		case second == nil || e.mentions > second.mentions:
			second = e
		}
	}
	if second != nil && first.mentions < lead*second.mentions {
		return nil
	}
	return first
}

// shortForms lists the keys of the ways in which a later mention may shorten a name.
func (r *Resolver) shortForms(m *mention, words []string) (keys []string) {
	whole := len(words)
	for len(words) > 1 && (r.Lexicon.LegalForms[words[len(words)-1]] || r.Lexicon.Generations[words[len(words)-1]]) {
		words = words[:len(words)-1]
	}
	isFirm := len(words) < whole && m.class != lexicon.Person
	if len(words) < whole {
		keys = append(keys, keyOf(words...))
	}
	last := len(words) - 1
	switch {
	case last < 1:
	case m.class == lexicon.Person:
		keys = append(keys, keyOf(words[last]), keyOf(words[0]), keyOf(words[0], words[last]), keyOf(words[last-1:]...))
	case m.class == lexicon.Group || isFirm:
		keys = append(keys, initials(words))
		// A firm goes by its first words. A body with "of" in its name does not: "Bank of Leeds" is not "Bank".
		if !slices.ContainsFunc(words, startsLower) {
			for length := 1; length <= last; length++ {
				keys = append(keys, keyOf(words[:length]...))
			}
		}
	case m.class == lexicon.Location:
		keys = append(keys, initials(words))
	}
	return keys
}

func startsLower(word string) bool {
	return strings.IndexFunc(word, unicode.IsLower) == 0
}

func initials(words []string) string {
	var letters []rune
	for _, word := range words {
		if first, _ := utf8.DecodeRuneInString(word); unicode.IsUpper(first) {
			letters = append(letters, first)
		}
	}
	return keyOf(string(letters))
}

// kindOf returns what a name shows its organisation or its place to be, or "".
func (r *Resolver) kindOf(m *mention, words []string) string {
	if m.class == lexicon.Location {
		return r.Lexicon.Descriptions[r.Lexicon.ClassOf(m.phrase.Lemma)].Kind
	}
	for _, word := range slices.Backward(words) {
		if kind := r.Lexicon.NameKinds[word]; kind != "" && m.class != lexicon.Person {
			return kind
		}
	}
	return ""
}

// addNounsBefore notes what a name is called by the noun that goes with it: "carmaker Contoso", "Contoso is a bank".
func (r *Resolver) addNounsBefore(m *mention) {
	head := &r.Nodes[m.phrase.Head]
	nouns := []int{m.phrase.First - 1, m.phrase.Head}
	if head.Relation == "nsubj" && r.HasChild(head.Head, "cop") && !r.HasChild(head.Head, "case") {
		nouns = append(nouns, head.Head)
	}
	for _, id := range nouns {
		if word := &r.Nodes[id]; id != syntax.None && (word.IsNoun() || word.IsName() && word.Entity == nil) {
			called := mention{word: word.Key, gender: r.Lexicon.GenderOf(word.Key)}
			m.entity.add(&called)
			m.entity.mentions-- // It is no mention of its own.
		}
	}
}
