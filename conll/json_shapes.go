package conll

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
)

// document is a JSON value that held sentences.
type document struct {
	id     string
	fields []byte // those that carry through, each as `"key":value,`
}

// jsonOrigin is what a sentence had in JSON that CoNLL-U has no place for.
type jsonOrigin struct {
	document *document // nil for a bare list of words
	last     bool      // of its document
	id       string    // as JSON, so that a number stays one
	fields   []byte    // as a document's
	text     string    // exact, where a comment could not hold a line break
	start    int       // of text in the document's, or -1
}

// shapeReader finds the sentences in one top-level JSON value, whichever
// tool's shape it has.
type shapeReader struct {
	options *ReadOptions
	text    string
	line    int // the line of text[counted]
	counted int
	results []readResult
}

const shapeExample = `send {"words": [{"form": "Dogs", "xpos": "NNS"}, ...]} or [["Dogs", "NNS"], ...]`

func isWordValue(v jsonValue) bool {
	if v.isArray() {
		first := v.first()
		return first.text != "" && !first.isArray() && !first.isObject()
	}
	return !v.member("sentences").isArray() && wordsKey(v) == ""
}

// wordsKey returns the key under which an object lists words, if it does.
func wordsKey(v jsonValue) string {
	for _, key := range []string{"words", "tokens"} {
		if v.member(key).isArray() {
			return key
		}
	}
	return ""
}

func (r *shapeReader) lineOf(v jsonValue) int {
	if v.offset > r.counted {
		r.line += strings.Count(r.text[r.counted:v.offset], "\n")
		r.counted = v.offset
	}
	return r.line
}

// read takes a sentence or a document. enclosing is the top-level array that it stands in.
func (r *shapeReader) read(v jsonValue, enclosing *document) []readResult {
	var doc *document
	switch sentences, key := v.member("sentences"), wordsKey(v); {
	case v.isArray() && (v.first().text == "" || isWordValue(v.first())):
		r.addSentence(v, enclosing)
		return r.results
	case v.isArray():
		doc = &document{}
		r.addSentences(v, doc)
	case sentences.isArray():
		doc = newDocument(v, "sentences")
		r.addSentences(sentences, doc)
	case isSpaCy(v):
		doc = newDocument(v, "tokens", "sents", "sentences")
		r.addSpaCy(v, doc)
	case key != "":
		doc = newDocument(v, append([]string{key, "sentences", "comments", "multiword_tokens"}, parallelKeys...)...)
		r.addSentence(v, doc)
	case endsInTag(v.member("text").String()):
		return []readResult{{err: syntaxErrorf(r.line, "%s is tagged, but not in the format of JSON input; send it bare, or %s", quote(v.member("text").String()), shapeExample)}}
	case v.member("text").isString():
		return []readResult{{err: syntaxErrorf(r.line, "%s has no part-of-speech tags; run a tagger first, and %s", quote(v.member("text").String()), shapeExample)}}
	default:
		return []readResult{{err: syntaxErrorf(r.line, `%s has no list of "sentences", "words" or "tokens"; %s`, quote(v.text), shapeExample)}}
	}
	if len(r.results) == 0 {
		return []readResult{{err: &SyntaxError{Line: r.line, Cause: "the document holds no sentence", kind: ErrNoSentence}}}
	}
	if first := r.results[0].sentence; first != nil && doc.id != "" && !slices.ContainsFunc(first.Comments, startsDocument) {
		first.Comments = slices.Insert(first.Comments, 0, "# newdoc id = "+withoutSpaces(doc.id))
	}
	if last := r.results[len(r.results)-1].sentence; last != nil {
		last.origin.last = true
	}
	return r.results
}

func startsDocument(comment string) bool {
	body := commentBody(comment)
	return body == "newdoc" || strings.HasPrefix(body, "newdoc ")
}

func withoutSpaces(id string) string { return strings.Join(strings.Fields(oneLine(id)), "_") }

func newDocument(v jsonValue, consumed ...string) *document {
	return &document{id: v.member("id").String(), fields: carriedFields(v, consumed)}
}

func carriedFields(v jsonValue, consumed []string) []byte {
	var fields bytes.Buffer
	for key, value := range v.members {
		if !slices.Contains(consumed, key) {
			fields.Write(append(appendJSONString(nil, key), ':'))
			_ = json.Compact(&fields, []byte(value.text)) // it has been validated
			fields.WriteByte(',')
		}
	}
	return fields.Bytes()
}

func (r *shapeReader) addSentences(list jsonValue, doc *document) {
	if first := list.first(); first.text != "" && !first.isString() && isWordValue(first) {
		r.addSentence(list, doc)
		return
	}
	for sentence := range list.elements {
		r.addSentence(sentence, doc)
	}
}

// sentenceKeys are the fields of a sentence that are read, or are written anew.
var sentenceKeys = append([]string{"id", "text", "start", "comments", "words", "tokens", "multiword_tokens",
	"k_best", "constituents", "warnings", "terms"}, parallelKeys...)

// addSentence takes a list of words, or an object that has one.
func (r *shapeReader) addSentence(v jsonValue, doc *document) {
	b := r.newBuilder(v, doc)
	list := v
	if v.isObject() {
		list = v.member(wordsKey(v))
		b.readSentenceFields(v)
	}
	if v.isString() {
		b.fail("%s is a string, not a list of tagged words; %s", quote(v.String()), shapeExample)
	}
	entries := 0
	for range list.elements {
		entries++
	}
	entries = min(entries, b.maxWords)
	b.sentence.Words, b.spans, b.ids = make([]Word, 0, entries), make([]span, 0, entries), make([]int, 0, entries)
	for item := range list.elements {
		if b.fault != nil {
			break
		}
		b.add(readJSONWord(item))
	}
	if list.first().isString() {
		b.readParallelLists(v)
	}
	r.results = append(r.results, b.finish())
}

func (r *shapeReader) newBuilder(v jsonValue, doc *document) *sentenceBuilder {
	return &sentenceBuilder{
		maxWords: r.options.MaxWords,
		firstID:  1,
		sentence: &Sentence{Line: r.lineOf(v), origin: &jsonOrigin{document: doc, start: -1}},
	}
}

func (b *sentenceBuilder) readSentenceFields(v jsonValue) {
	s := b.sentence
	for comment := range v.member("comments").elements {
		s.Comments = append(s.Comments, "# "+oneLine(commentBody(comment.String())))
	}
	for token := range v.member("multiword_tokens").elements {
		s.MultiwordTokens = append(s.MultiwordTokens, MultiwordToken{token.member("first").number(), token.member("last").number(),
			token.member("form").String(), token.member("feats").String(), token.member("misc").String()})
	}
	s.origin.text = v.member("text").String()
	if v.offset == 0 {
		return // it is its own document, which has the other fields
	}
	if id := v.member("id"); withoutSpaces(id.String()) != "" {
		s.Comments = append(s.Comments, "# sent_id = "+strings.ReplaceAll(withoutSpaces(id.String()), "/", "-"))
		s.origin.id = id.text
	}
	s.origin.start = v.member("start").number()
	s.origin.fields = carriedFields(v, sentenceKeys)
}

// parallelKeys name the lists that may stand beside a list of bare words.
var parallelKeys = []string{"tags", "pos", "pos_tags", "upos", "xpos", "lemmas"}

func (b *sentenceBuilder) readParallelLists(v jsonValue) {
	words := b.sentence.Words
	for _, key := range parallelKeys {
		list := v.member(key)
		if !list.isArray() {
			continue
		}
		values := slices.Collect(list.elements)
		if len(values) != len(words) {
			b.fail("%q has %d entries for %d words", key, len(values), len(words))
			return
		}
		for i, value := range values {
			if !value.isString() && value.text != "null" {
				b.fail("%q holds %s where a string should be", key, quote(value.text))
			}
			switch text := present(value.String()); key {
			case "lemmas":
				words[i].Lemma = text
			case "upos", "pos":
				words[i].UPOS = text
			default:
				words[i].XPOS = text
			}
		}
	}
}

// isSpaCy recognises Doc.to_json(), whose tokens are offsets into the text.
func isSpaCy(v jsonValue) bool {
	token := v.member("tokens").first()
	return v.member("text").isString() && token.member("start").text != "" && readJSONWord(token).Form == ""
}

// addSpaCy splits the tokens at "sents". Without those the document is one sentence.
func (r *shapeReader) addSpaCy(v jsonValue, doc *document) {
	text := []rune(v.member("text").String())
	var ends []int
	for span := range v.member("sents").elements {
		ends = append(ends, span.member("end").number())
	}
	var b *sentenceBuilder
	finish := func() {
		if b == nil || len(b.spans) == 0 && b.fault == nil {
			return // nothing but white space
		}
		if b.fault == nil {
			start, end := b.spans[0].start, b.spans[len(b.spans)-1].end
			b.sentence.origin.start, b.sentence.origin.text = start, string(text[start:end])
		}
		r.results = append(r.results, b.finish())
	}
	index, previousEnd, lastToken := 0, 0, 0
	for token := range v.member("tokens").elements {
		lastToken = token.offset
	}
	for token := range v.member("tokens").elements {
		word := readJSONWord(token)
		for len(ends) > 0 && word.start >= ends[0] {
			finish()
			b, ends = nil, ends[1:]
		}
		if b == nil {
			b = r.newBuilder(token, doc)
			b.spaCy, b.firstID = true, index
		}
		switch {
		case word.start < previousEnd || word.end <= word.start || word.end > len(text):
			b.fail("token %d spans %d to %d, which is out of order or outside a text of %d characters", index, word.start, word.end, len(text))
		case !isSpace(text[previousEnd:word.start]) || token.offset == lastToken && !isSpace(text[word.end:]):
			b.fail("the text beside token %d is in no token: has it been changed since the offsets were counted?", index)
			previousEnd = word.end
		default:
			word.Form, previousEnd = string(text[word.start:word.end]), word.end
			if isSpace(text[word.start:word.end]) {
				word.UPOS = spaceTag
			}
			b.add(word)
		}
		index++
	}
	finish()
}

func isSpace(text []rune) bool { return strings.TrimSpace(string(text)) == "" }
