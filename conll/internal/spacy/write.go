// Package spacy writes JSON Lines that spaCy's Doc.from_json loads: a line for each text.
//
// A Doc is its tokens, each with or without one space after it. So any other white space has to
// be a token too, and two words cannot share their characters, as "de" and "le" do in "du".
package spacy

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// maxCharacters is spaCy's own limit on a text. A longer one goes on in another Doc, which keeps our memory flat too.
const maxCharacters = 1_000_000

// Writer takes a sentence at a time, and writes each Doc once it is complete.
type Writer struct {
	// IsRecord keeps sentences that belong to no text or document together, where each would be a Doc.
	IsRecord bool
	// EndsInSpace says that the source of the sentences to come ends in one. MISC cannot say that of a last token.
	EndsInSpace bool

	open *doc
}

// doc is the Doc that is being written. Each item in its three lists has a comma after it.
type doc struct {
	envelope  document.Envelope
	id, field string
	languages document.LanguageTally

	text                        []byte
	tokens, sentences, entities []byte
	// characters counts those of text, and count the tokens.
	characters, count int
	// lastWord is the index of the last token that is no white space.
	lastWord int
	// gap is the white space after that, which waits for what comes next.
	gap         string
	endsInSpace bool
}

// AppendSentence takes a sentence with its entities, and appends the Docs that are then complete.
func (w *Writer) AppendSentence(dst []byte, s *document.Sentence, entities []document.Span) []byte {
	envelope := document.EnvelopeOf(s)
	startsDocument := envelope == nil && slices.ContainsFunc(s.Comments, notation.StartsDocument)
	if w.open != nil && (envelope != w.open.envelope || startsDocument) {
		dst = w.AppendEnd(dst)
	}
	isText := s.Origin != nil && s.Origin.Start >= 0
	isAlone := w.open == nil && envelope == nil && !startsDocument && !isText && !w.IsRecord
	switch {
	case w.open == nil:
		w.open = newDoc(envelope, s)
	case w.open.characters+len(s.Text()) > maxCharacters:
		next := &doc{envelope: envelope, id: w.open.id, field: w.open.field}
		w.open.endsInSpace = true
		dst, w.open = w.open.appendTo(dst), next
	}
	w.open.endsInSpace = w.EndsInSpace
	w.open.add(s, entities)
	if isAlone || s.Origin != nil && s.Origin.EndsEnvelope {
		return w.AppendEnd(dst)
	}
	return dst
}

// AppendEmpty appends the Doc of a JSON object whose fields have no text.
func (w *Writer) AppendEmpty(dst []byte, of document.Envelope) []byte {
	return newDoc(of, nil).appendTo(w.AppendEnd(dst))
}

// AppendEnd appends the Doc that is open, if any is.
func (w *Writer) AppendEnd(dst []byte) []byte {
	if w.open != nil {
		dst, w.open = w.open.appendTo(dst), nil
	}
	return dst
}

// Held returns the number of bytes that wait for the end of the open Doc.
func (w *Writer) Held() int {
	if w.open == nil {
		return 0
	}
	return len(w.open.text) + len(w.open.tokens) + len(w.open.sentences) + len(w.open.entities)
}

func newDoc(envelope document.Envelope, first *document.Sentence) *doc {
	if envelope != nil {
		return &doc{envelope: envelope, id: envelope.ID(), field: envelope.Field()}
	}
	id, _ := first.Comment("newdoc id")
	return &doc{id: id}
}

func (d *doc) add(s *document.Sentence, entities []document.Span) {
	tokens, tokenOf := tokensOf(s)
	d.languages.Add(s.Language, len(s.Text()))

	// White space takes an index too, so the heads are known only once every token has its own.
	first, index, gap := d.count, d.count, d.gap
	for i := range tokens {
		t := &tokens[i]
		t.spaceBefore = gap + t.spaceBefore
		if spaceToken(t.spaceBefore, index > 0) != "" {
			index++
		}
		t.index, gap = index, t.spaceAfter
		index++
	}
	if first == 0 {
		d.lastWord = tokens[0].index
	}
	for i := range tokens {
		t := &tokens[i]
		d.addSpace(t.spaceBefore)
		t.place = d.addText(t.form)
		d.tokens = t.appendTo(d.tokens, tokens[tokenOf[t.head]].index)
		d.count, d.lastWord = d.count+1, t.index
	}
	d.gap = gap

	whole := document.Range{Start: tokens[0].place.Start, End: d.characters}
	d.sentences = append(appendPlace(append(d.sentences, '{'), whole), "},"...)
	end := 0
	for _, entity := range entities {
		at := document.Range{Start: tokens[tokenOf[entity.First]].place.Start, End: tokens[tokenOf[entity.Last]].place.End}
		if at.Start >= end { // Two entities may have a word each of one token, which spaCy would refuse.
			d.entities = appendPlace(append(d.entities, '{'), at)
			d.entities = append(appendString(d.entities, `,"label":`, entity.Type), "},"...)
			end = at.End
		}
	}
}

// spaceToken returns what of a gap must be a token. Its first space belongs to the word before, if there is one.
func spaceToken(gap string, followsWord bool) string {
	if followsWord && gap != "" && gap[0] == ' ' {
		return gap[1:]
	}
	return gap
}

// addSpace tags a token of white space as spaCy's English models do, and hangs it from the word beside it.
func (d *doc) addSpace(gap string) {
	form := spaceToken(gap, d.count > 0)
	d.addText(gap[:len(gap)-len(form)])
	if form == "" {
		return
	}
	t := token{index: d.count, place: d.addText(form), source: document.NoRange}
	t.lemma, t.tag, t.pos, t.label = form, "_SP", "SPACE", "dep"
	d.tokens = t.appendTo(d.tokens, d.lastWord)
	d.count++
}

func (d *doc) addText(text string) document.Range {
	start := d.characters
	d.text = append(d.text, text...)
	d.characters += utf8.RuneCountInString(text)
	return document.Range{Start: start, End: d.characters}
}

func (d *doc) appendTo(dst []byte) []byte {
	if d.gap != " " || d.endsInSpace {
		d.addSpace(d.gap)
	}
	dst = append(dst, '{')
	if d.id != "" {
		dst = append(appendString(dst, `"id":`, d.id), ',')
	}
	if d.field != "" {
		dst = append(appendString(dst, `"field":`, d.field), ',')
	}
	if language := d.languages.Main(); language != "" {
		dst = append(appendString(dst, `"language":`, language), ',')
	}
	dst = appendString(dst, `"text":`, string(d.text))
	dst = appendList(dst, `,"ents":[`, d.entities)
	dst = appendList(dst, `,"sents":[`, d.sentences)
	return append(appendList(dst, `,"tokens":[`, d.tokens), "}\n"...)
}

func appendList(dst []byte, opening string, items []byte) []byte {
	return append(append(append(dst, opening...), bytes.TrimSuffix(items, []byte(","))...), ']')
}

func appendString(dst []byte, key, value string) []byte {
	return notation.AppendJSONString(append(dst, key...), value)
}

func appendNumber(dst []byte, key string, value int) []byte {
	return notation.AppendNumber(append(dst, key...), value)
}

func appendPlace(dst []byte, at document.Range) []byte {
	return appendNumber(appendNumber(dst, `"start":`, at.Start), `,"end":`, at.End)
}
