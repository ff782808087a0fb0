package conll

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// document is a JSON value that held sentences.
type document struct {
	id     string
	fields []byte // those that carry through, each as `"key":value,`
	// own is set, in place of fields, if the value was read for the text in its named fields.
	own *fieldDocument
}

// jsonOrigin is what a sentence had in JSON that CoNLL-U has no place for.
type jsonOrigin struct {
	document *document // nil for a bare list of words
	last     bool      // of its document
	id       string    // as JSON, so that a number stays one
	fields   []byte    // as a document's
	text     string    // exact, where a comment could not hold a line break
	start    int       // of text in the document's, or -1
	item     fieldItem // the string that it came from, if the document has named fields
}

// shapeReader finds the sentences in one top-level JSON value, whichever tool's
// shape it has. It makes them one at a time, because a document's sentences take
// many times the memory of its text.
type shapeReader struct {
	options *ReadOptions
	text    string
	line    int // the line of text[counted]
	counted int

	// document is nil if the value is a bare list of words.
	document *document
	// The sentences to come are in a list, or in spaCy's run of tokens.
	list  jsonscan.Cursor
	spaCy *spaCyReader
	// ahead is the next result. It is read early, to know which one is the last.
	ahead readResult
}

const shapeExample = `send {"words": [{"form": "Dogs", "xpos": "NNS"}, ...]} or [["Dogs", "NNS"], ...]`

func isWordValue(v jsonscan.Value) bool {
	if v.IsArray() {
		first := v.First()
		return first.Exists() && !first.IsArray() && !first.IsObject()
	}
	return !v.Member("sentences").IsArray() && wordsKey(v) == ""
}

// wordsKey returns the key under which an object lists words, if it does.
func wordsKey(v jsonscan.Value) string {
	for _, key := range []string{"words", "tokens"} {
		if v.Member(key).IsArray() {
			return key
		}
	}
	return ""
}

func (r *shapeReader) lineOf(v jsonscan.Value) int {
	if v.Offset > r.counted {
		r.line += strings.Count(r.text[r.counted:v.Offset], "\n")
		r.counted = v.Offset
	}
	return r.line
}

// start takes a sentence or a document. enclosing is the top-level array that it stands in.
func (r *shapeReader) start(v jsonscan.Value, enclosing *document) {
	sentences, key := v.Member("sentences"), wordsKey(v)
	switch {
	case v.IsArray() && (!v.First().Exists() || isWordValue(v.First())):
		r.ahead = r.readSentence(v, enclosing)
		return
	case v.IsArray():
		r.document = &document{}
		r.ahead = r.startList(v)
	case sentences.IsArray():
		r.document = newDocument(v, "sentences")
		r.ahead = r.startList(sentences)
	case isSpaCy(v):
		r.document = newDocument(v, "tokens", "sents", "sentences")
		r.spaCy = newSpaCyReader(v)
		r.ahead = r.readAhead()
	case key != "":
		consumed := append([]string{key, "sentences", "comments", "multiword_tokens"}, parallelKeys...)
		r.document = newDocument(v, consumed...)
		r.ahead = r.readSentence(v, r.document)
	default:
		r.ahead.err = unknownShapeError(r.line, v)
		return
	}
	if !r.ahead.exists() {
		r.ahead.err = &SyntaxError{Line: r.line, Cause: "the document holds no sentence", kind: ErrNoSentence}
	}
	first := r.ahead.sentence
	if first != nil && r.document.id != "" && !slices.ContainsFunc(first.Comments, startsDocument) {
		first.Comments = slices.Insert(first.Comments, 0, "# newdoc id = "+withoutSpaces(r.document.id))
	}
}

// startList returns the first sentence of a list. A list of words is one sentence.
func (r *shapeReader) startList(list jsonscan.Value) readResult {
	first := list.First()
	if first.Exists() && !first.IsString() && isWordValue(first) {
		return r.readSentence(list, r.document)
	}
	r.list = list.Cursor()
	return r.readAhead()
}

func (r *shapeReader) next() readResult {
	result := r.ahead
	r.ahead = r.readAhead()
	if !r.ahead.exists() && r.document != nil && result.sentence != nil {
		result.sentence.origin.last = true
	}
	return result
}

func (r *shapeReader) readAhead() readResult {
	switch {
	case r.spaCy != nil:
		return r.spaCy.next(r)
	case r.list.Done():
		return readResult{}
	}
	return r.readSentence(r.list.Next(), r.document)
}

func unknownShapeError(line int, v jsonscan.Value) error {
	text := v.Member("text")
	switch {
	case endsInTag(text.String()):
		return syntaxErrorf(line, "%s is tagged, but not in the format of JSON input; send it bare, or %s",
			quote(text.String()), shapeExample)
	case text.IsString():
		return syntaxErrorf(line, "%s has no part-of-speech tags; run a tagger first, and %s",
			quote(text.String()), shapeExample)
	}
	return syntaxErrorf(line, `%s has no list of "sentences", "words" or "tokens"; %s`, quote(v.Text), shapeExample)
}

func startsDocument(comment string) bool {
	body := commentBody(comment)
	return body == "newdoc" || strings.HasPrefix(body, "newdoc ")
}

func withoutSpaces(id string) string { return strings.Join(strings.Fields(oneLine(id)), "_") }

func newDocument(v jsonscan.Value, consumed ...string) *document {
	return &document{id: v.Member("id").String(), fields: carriedFields(v, consumed)}
}

func carriedFields(v jsonscan.Value, consumed []string) []byte {
	var fields bytes.Buffer
	for key, value := range v.Members {
		if !slices.Contains(consumed, key) {
			fields.Write(append(appendJSONString(nil, key), ':'))
			_ = json.Compact(&fields, []byte(value.Text)) // it has been validated
			fields.WriteByte(',')
		}
	}
	return fields.Bytes()
}

// sentenceKeys are the fields of a sentence that are read, or are written anew.
var sentenceKeys = append([]string{"id", "text", "start", "comments", "words", "tokens", "multiword_tokens",
	"k_best", "constituents", "warnings", "terms"}, parallelKeys...)

// readSentence takes a list of words, or an object that has one.
func (r *shapeReader) readSentence(v jsonscan.Value, doc *document) readResult {
	b := r.newBuilder(v, doc)
	list := v
	if v.IsObject() {
		list = v.Member(wordsKey(v))
		b.readSentenceFields(v)
	}
	if v.IsString() {
		b.fail("%s is a string, not a list of tagged words; %s", quote(v.String()), shapeExample)
	}
	entries := 0
	for range list.Elements {
		entries++
	}
	entries = min(entries, b.maxWords)
	b.sentence.Words = make([]Word, 0, entries)
	b.spans = make([]span, 0, entries)
	b.ids = make([]int, 0, entries)
	for item := range list.Elements {
		if b.fault != nil {
			break
		}
		b.add(readJSONWord(item))
	}
	if list.First().IsString() {
		b.readParallelLists(v)
	}
	return b.finish()
}

func (r *shapeReader) newBuilder(v jsonscan.Value, doc *document) *sentenceBuilder {
	return &sentenceBuilder{
		maxWords: r.options.MaxWords,
		firstID:  1,
		sentence: &Sentence{Line: r.lineOf(v), origin: &jsonOrigin{document: doc, start: -1}},
	}
}

func (b *sentenceBuilder) readSentenceFields(v jsonscan.Value) {
	s := b.sentence
	for comment := range v.Member("comments").Elements {
		s.Comments = append(s.Comments, "# "+oneLine(commentBody(comment.String())))
	}
	for token := range v.Member("multiword_tokens").Elements {
		s.MultiwordTokens = append(s.MultiwordTokens, MultiwordToken{
			First: wholeNumber(token.Member("first")),
			Last:  wholeNumber(token.Member("last")),
			Form:  token.Member("form").String(),
			Feats: token.Member("feats").String(),
			Misc:  token.Member("misc").String(),
		})
	}
	s.origin.text = v.Member("text").String()
	if v.Offset == 0 {
		return // it is its own document, which has the other fields
	}
	if id := v.Member("id"); withoutSpaces(id.String()) != "" {
		s.Comments = append(s.Comments, "# sent_id = "+strings.ReplaceAll(withoutSpaces(id.String()), "/", "-"))
		s.origin.id = id.Text
	}
	s.origin.start = wholeNumber(v.Member("start"))
	s.origin.fields = carriedFields(v, sentenceKeys)
}

// parallelKeys name the lists that may stand beside a list of bare words.
var parallelKeys = []string{"tags", "pos", "pos_tags", "upos", "xpos", "lemmas"}

func (b *sentenceBuilder) readParallelLists(v jsonscan.Value) {
	words := b.sentence.Words
	for _, key := range parallelKeys {
		list := v.Member(key)
		if !list.IsArray() {
			continue
		}
		values := slices.Collect(list.Elements)
		if len(values) != len(words) {
			b.fail("%q has %d entries for %d words", key, len(values), len(words))
			return
		}
		for i, value := range values {
			if !value.IsString() && value.Text != "null" {
				b.fail("%q holds %s where a string should be", key, quote(value.Text))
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
