// Package diff says where two annotations of one input differ. Neither is taken to be right.
//
// Each thing in an annotation, be it a word, an arc or a relation, becomes an item that is known by
// its place in the text. So the two may split that text into other sentences and words.
package diff

import (
	"slices"
	"strconv"

	"github.com/arcstream/arcstream/document"
)

// Annotation is that of a document, or of a run of a text's sentences. It has the keys of our JSON
// that are compared. A list is nil if its layer was not asked for.
type Annotation struct {
	Sentences  []sentence `json:"sentences"`
	Entities   []span     `json:"entities"`
	References []span     `json:"references"`
	Relations  []relation `json:"relations"`

	// id is the document's, if it has one. where names its place in its file, such as "line 12".
	id, where string
}

// origin says which string of a JSON document something is in.
type origin struct {
	Field string `json:"field"`
	Item  *int   `json:"item"`
}

func (o origin) name() string {
	if o.Item == nil {
		return o.Field
	}
	return o.Field + "[" + strconv.Itoa(*o.Item) + "]"
}

type sentence struct {
	origin
	ID    any    `json:"id"`
	Text  string `json:"text"`
	Plain string `json:"plain"`
	// Start is nil if the input had no offsets. Those of the spans then count in Text, as the words' always do.
	Start           *int             `json:"start"`
	Words           []word           `json:"words"`
	MultiwordTokens []multiwordToken `json:"multiword_tokens"`
}

type word struct {
	Form   string   `json:"form"`
	Lemma  string   `json:"lemma"`
	UPOS   string   `json:"upos"`
	XPOS   string   `json:"xpos"`
	Feats  string   `json:"feats"`
	Head   int      `json:"head"`
	Deprel string   `json:"deprel"`
	Start  int      `json:"start"`
	End    int      `json:"end"`
	Deps   []parent `json:"deps"`
}

type parent struct {
	Head   int    `json:"head"`
	Deprel string `json:"deprel"`
}

type multiwordToken struct {
	First int    `json:"first"`
	Last  int    `json:"last"`
	Form  string `json:"form"`
}

type phrase struct {
	Lemma    string  `json:"lemma"`
	Text     string  `json:"text"`
	Start    int     `json:"start"`
	End      int     `json:"end"`
	Type     string  `json:"type"`
	Role     string  `json:"role"`
	Referent *phrase `json:"referent"`
}

// span is an entity or a reference.
type span struct {
	origin
	phrase
	Sentence int `json:"sentence"`
}

type relation struct {
	origin
	Predicate  phrase   `json:"predicate"`
	Subject    *phrase  `json:"subject"`
	Object     *phrase  `json:"object"`
	Arguments  []phrase `json:"arguments"`
	Source     *phrase  `json:"source"`
	Factuality string   `json:"factuality"`
	Negated    bool     `json:"negated"`
	Modality   []string `json:"modality"`
	Sentence   int      `json:"sentence"`
}

// Of returns the annotation of parsed sentences. Of the layers beside the trees it has those that are named.
func Of(sentences []*document.Sentence, layers ...Layer) *Annotation {
	a := &Annotation{}
	for index, parsed := range sentences {
		if slices.Contains(layers, Enhanced) {
			parsed = parsed.WithEnhanced()
		}
		// The text is made of the tokens, since a "# text" comment need not agree with them.
		s := &document.Sentence{Words: parsed.Words, MultiwordTokens: parsed.MultiwordTokens}
		s.Origin = &document.Origin{Text: s.Text(), Start: -1}
		s.Origin.Words = s.Offsets()
		written := sentenceOf(s)
		if id, found := parsed.Comment("sent_id"); found {
			written.ID = id
		}
		a.Sentences = append(a.Sentences, written)
		for _, layer := range layers {
			a.addLayer(layer, parsed, s, index)
		}
	}
	return a
}

func sentenceOf(s *document.Sentence) sentence {
	written := sentence{Text: s.Text(), Words: make([]word, len(s.Words))}
	for i, at := range s.Offsets() {
		w := &s.Words[i]
		written.Words[i] = word{w.Form, w.Lemma, w.UPOS, w.XPOS, w.Feats, w.Head, w.Deprel, at.Start, at.End, nil}
		for _, p := range w.Parents() {
			written.Words[i].Deps = append(written.Words[i].Deps, parent{p.Head, p.Label})
		}
	}
	for _, m := range s.MultiwordTokens {
		written.MultiwordTokens = append(written.MultiwordTokens, multiwordToken{m.First, m.Last, m.Form})
	}
	return written
}

// addLayer adds what a parsed sentence has of a layer. text has the same words, with the offsets to use.
func (a *Annotation) addLayer(layer Layer, parsed, text *document.Sentence, index int) {
	placed := func(p *document.Phrase) *phrase {
		if p == nil {
			return nil
		}
		return phraseOf(text.Mention(p))
	}
	switch layer {
	case Entities:
		a.Entities = notNil(a.Entities)
		for _, e := range parsed.Entities {
			entity := placed(&document.Phrase{First: e.First, Last: e.Last, Type: e.Type})
			a.Entities = append(a.Entities, span{phrase: *entity, Sentence: index})
		}
	case References:
		a.References = notNil(a.References)
		for _, r := range parsed.References {
			reference := placed(&document.Phrase{First: r.First, Last: r.Last, Referent: r.Referent})
			a.References = append(a.References, span{phrase: *reference, Sentence: index})
		}
	case Relations:
		a.Relations = notNil(a.Relations)
		for _, r := range parsed.Relations {
			written := relation{
				Predicate: *placed(&r.Predicate), Subject: placed(r.Subject), Object: placed(r.Object),
				Source:     phraseOf(r.Source),
				Factuality: string(r.Factuality), Negated: r.Negated, Modality: r.Modality,
				Sentence: index,
			}
			for _, argument := range r.Arguments {
				part := placed(&argument.Phrase)
				part.Role = argument.Role
				written.Arguments = append(written.Arguments, *part)
			}
			a.Relations = append(a.Relations, written)
		}
	default:
	}
}

func notNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

func phraseOf(m *document.Mention) *phrase {
	if m == nil {
		return nil
	}
	return &phrase{
		Lemma: m.Lemma, Text: m.Text, Start: m.Place.Start, End: m.Place.End, Type: m.Type,
		Referent: phraseOf(m.Referent),
	}
}
