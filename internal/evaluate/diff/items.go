package diff

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
)

// stretch is a run of one side's annotation, as items.
type stretch struct {
	id, where string
	items     [layerCount][]item
	has       [layerCount]bool
	// start and end are those of its sentences. isPlaced says that it has some, all in one text.
	start, end int
	isPlaced   bool
	// characters has those of its tokens, where places count them.
	characters []byte
}

// goesOnWith reports whether the next stretch is more of the same text.
func (s *stretch) goesOnWith(next *stretch) bool {
	return s.isPlaced && next.isPlaced && next.start >= s.end
}

func (s *stretch) add(next *stretch) {
	for layer := range layerCount {
		s.items[layer] = append(s.items[layer], next.items[layer]...)
		s.has[layer] = s.has[layer] || next.has[layer]
	}
	s.end, s.characters = next.end, append(s.characters, next.characters...)
}

// placer makes items of one side's annotations, in their order.
type placer struct {
	// countsCharacters is for a side, or its counterpart, that has no offsets in the source, as in CoNLL-U.
	// A place then counts the characters of the tokens before it, which any tokenizer agrees on.
	countsCharacters bool
	// position is the end of the last sentence that was placed by counting.
	position int
}

// placedSentence turns a sentence's offsets into places.
type placedSentence struct {
	*sentence
	field string
	// words has the place of each. shift is added to the offsets of spans, unless those go by the words.
	words   []place
	shift   int
	byWords bool
}

func (p *placer) stretchOf(a *Annotation) *stretch {
	s := &stretch{id: a.id, where: a.where, isPlaced: len(a.Sentences) > 0}
	s.has[Sentences] = a.Sentences != nil
	s.has[Entities], s.has[References], s.has[Relations] = a.Entities != nil, a.References != nil, a.Relations != nil
	placed := make([]placedSentence, len(a.Sentences))
	for i := range a.Sentences {
		whole := p.place(&placed[i], &a.Sentences[i], s)
		if i == 0 {
			s.start = whole.start
		}
		s.end, s.isPlaced = whole.end, s.isPlaced && whole.field == ""
		s.items[Sentences] = append(s.items[Sentences], item{place: whole, text: placed[i].shown(), within: &a.Sentences[i]})
		s.addWords(&placed[i])
	}
	add := func(layer Layer, from origin, index int, at *phrase, values ...string) {
		found := item{place: place{field: from.name(), start: at.Start, end: at.End}, text: at.Text, values: values}
		if index >= 0 && index < len(placed) {
			found.place, found.within = placed[index].placeOf(at), placed[index].sentence
		}
		s.items[layer] = append(s.items[layer], found)
	}
	for _, e := range a.Entities {
		add(Entities, e.origin, e.Sentence, &e.phrase, e.Type)
	}
	for _, r := range a.References {
		add(References, r.origin, r.Sentence, &r.phrase, r.Referent.value())
	}
	for _, r := range a.Relations {
		add(Relations, r.origin, r.Sentence, &r.Predicate, r.values()...)
	}
	return s
}

// place fills in where a sentence's words are, and returns its own place.
func (p *placer) place(into *placedSentence, s *sentence, of *stretch) place {
	*into = placedSentence{sentence: s, field: s.name(), words: make([]place, len(s.Words))}
	start := p.position
	if p.countsCharacters {
		into.field, into.byWords = "", true
		p.countWords(into, of)
		return place{start: start, end: p.position}
	}
	length := utf8.RuneCountInString(s.Text)
	if s.Start != nil {
		start = *s.Start
	} else {
		into.shift, p.position = start, start+length
	}
	for i, w := range s.Words {
		into.words[i] = place{field: into.field, start: start + w.Start, end: start + w.End}
		if i > 0 && w.Start == s.Words[i-1].Start && w.End == s.Words[i-1].End {
			into.words[i].part = into.words[i-1].part + 1
		}
	}
	return place{field: into.field, start: start, end: start + length}
}

func (p *placer) countWords(s *placedSentence, of *stretch) {
	count := func(form string) place {
		start := p.position
		for _, r := range form {
			if !document.IsSpace(r) {
				of.characters = utf8.AppendRune(of.characters, r)
				p.position++
			}
		}
		return place{start: start, end: p.position}
	}
	multiwords := s.MultiwordTokens
	for i := 0; i < len(s.Words); i++ {
		if len(multiwords) > 0 && multiwords[0].First == i+1 {
			m := multiwords[0]
			multiwords = multiwords[1:]
			if m.Last > i && m.Last <= len(s.Words) && !spell(s.Words[i:m.Last], m.Form) {
				for shared := count(m.Form); i < m.Last; i++ {
					s.words[i] = shared
					shared.part++
				}
				i--
				continue
			}
		}
		s.words[i] = count(s.Words[i].Form)
	}
}

func spell(words []word, form string) bool {
	var joined strings.Builder
	for i := range words {
		joined.WriteString(words[i].Form)
	}
	return joined.String() == form
}

// placeOf returns that of a span of the sentence.
func (s *placedSentence) placeOf(span *phrase) place {
	if !s.byWords {
		return place{field: s.field, start: s.shift + span.Start, end: s.shift + span.End}
	}
	offset := 0
	if s.Start != nil {
		offset = *s.Start
	}
	var found place
	for i := range s.Words {
		if offset+s.Words[i].Start == span.Start {
			found.start = s.words[i].start
		}
		if offset+s.Words[i].End == span.End {
			found.end = s.words[i].end
		}
	}
	return found
}

func (s *sentence) shown() string { return cmp.Or(s.Plain, s.Text) }

func (s *stretch) addWords(from *placedSentence) {
	for i := range from.Words {
		w := &from.Words[i]
		add := func(layer Layer, headForm string, values ...string) {
			s.has[layer] = true
			s.items[layer] = append(s.items[layer], item{from.words[i], w.Form, values, headForm, from.sentence})
		}
		head, headForm := from.headOf(w.Head)
		add(Words, "", w.Form)
		add(Lemmas, "", w.Lemma)
		add(Tags, "", w.UPOS, w.XPOS, w.Feats)
		add(Heads, headForm, head)
		add(Arcs, headForm, w.Deprel, head)
		if len(w.Deps) == 0 {
			continue
		}
		var labels, heads, forms []string
		for _, p := range w.Deps {
			head, headForm = from.headOf(p.Head)
			labels, heads, forms = append(labels, p.Deprel), append(heads, head), append(forms, headForm)
		}
		add(Enhanced, strings.Join(forms, "|"), strings.Join(labels, "|"), strings.Join(heads, "|"))
	}
}

// headOf returns the place of the word with an ID, as a value to compare, and its form.
func (s *placedSentence) headOf(id int) (value, form string) {
	if id < 1 || id > len(s.Words) {
		return "", "the root"
	}
	at := s.words[id-1]
	return fmt.Sprint(at.start, at.end, at.part), s.Words[id-1].Form
}

// value has what an index takes of a phrase: its lemma, its type and its referent.
func (p *phrase) value() string {
	if p == nil {
		return ""
	}
	value := p.Lemma
	if p.Type != "" {
		value += " [" + p.Type + "]"
	}
	if p.Referent != nil {
		value += " = " + p.Referent.value()
	}
	return value
}

// values are in the order of the layer's aspects.
func (r *relation) values() []string {
	arguments := make([]string, len(r.Arguments))
	for i := range r.Arguments {
		arguments[i] = r.Arguments[i].Role + " " + r.Arguments[i].value()
	}
	modality := strings.Join(r.Modality, " ")
	if r.Negated {
		modality = strings.TrimSpace("not " + modality)
	}
	return []string{
		r.Predicate.value(), r.Subject.value(), r.Object.value(), strings.Join(arguments, ", "),
		r.Factuality, modality, r.Source.value(),
	}
}
