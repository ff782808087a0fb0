package conll

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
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

func newJSONSentence(line int, doc *document) *Sentence {
	both := &struct {
		Sentence
		origin jsonOrigin
	}{Sentence{Line: line}, jsonOrigin{document: doc, start: -1}}
	both.Sentence.origin = &both.origin
	return &both.Sentence
}

// shapeReader finds the sentences in one top-level JSON value, whichever tool's
// shape it has. It makes them one at a time, because a document's sentences take
// many times the memory of its text.
type shapeReader struct {
	options *ReadOptions
	builder *sentenceBuilder
	text    string
	top     int // the offset of the value, inside its envelope
	line    int // the line of text[counted]
	counted int

	// document is nil if the value is a bare list of words.
	document *document
	// The sentences to come are the items of list, or else come from more.
	list column
	more func() readResult
	// ahead is the next result. It is read early, to know which one is the last.
	ahead readResult
}

const shapeExample = `send {"words": [{"form": "Dogs", "xpos": "NNS"}, ...]} or [["Dogs", "NNS"], ...]`

// isWordValue reports whether an item of a list is a word, and not a sentence or a document.
func isWordValue(v jsonscan.Value) bool {
	if v.IsArray() {
		first := v.First()
		return first.Exists() && !first.IsArray() && !first.IsObject()
	}
	return !v.IsObject() || !holdsWords(v) && !isText(v)
}

// isText recognises a string or an object that is a sentence or more, with no tags.
func isText(v jsonscan.Value) bool {
	if !v.IsObject() {
		return strings.Contains(trimBlanks(v.String()), " ")
	}
	if !isText(v.Member("text")) {
		return false
	}
	word := readWordObject(v)
	return !word.hasKnownTag() && (!word.hasTag() || strings.Count(word.Form, " ") > 1)
}

func holdsWords(v jsonscan.Value) bool {
	return v.Member("sentences").IsArray() || findWords(v).key != ""
}

// findWords returns the list of words that an object has: by its name, or else by
// the tagged words in it. The key is "" if there is none.
func findWords(v jsonscan.Value) namedList {
	for _, key := range [...]string{"words", "tokens"} {
		list := v.Member(key)
		if isList(list) {
			return namedList{key, list}
		}
	}
	for key, list := range v.Members {
		if !isList(list) || key == "expanded" || key == "sentences" {
			continue
		}
		// Beside running text, a list with some name for words is more likely a list of keywords.
		isNamed := table.RoleOfName(key) == table.Form && !v.Member("text").IsString()
		if isNamed || startsWithTaggedWord(list) || key == "data" && v.Member("columns").IsArray() {
			return namedList{key, list}
		}
	}
	return namedList{}
}

// startsWithTaggedWord looks into a list of words, or of sentences.
func startsWithTaggedWord(list jsonscan.Value) bool {
	first := firstItem(list)
	if first.IsArray() && !isWordValue(first) {
		first = first.First()
	}
	if first.IsArray() {
		cells := appendCells(nil, first)
		return len(cells) > 1 && slices.ContainsFunc(cells[1:], tagset.IsTelling)
	}
	word := readWordObject(first)
	return word.Form != "" && word.hasKnownTag() || first.Member("tokens").IsArray() || first.Member("words").IsArray()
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
	switch {
	case v.IsString():
		r.more = r.readInnerDocument(v.String())
		r.ahead = r.more()
	case v.IsObject() && !isList(v):
		r.startDocument(v)
	case !isList(v):
	case holdsSentences(v, jsonscan.Value{}):
		r.document = &document{}
		r.list = newColumn("", v)
		r.ahead = r.readAhead()
	default:
		r.startWords(v, jsonscan.Value{}, enclosing, false)
	}
	if !r.ahead.exists() {
		r.ahead.err = &SyntaxError{Line: r.line, Cause: "the document holds no sentence", kind: ErrNoSentence}
	}
	first := r.ahead.sentence
	if first != nil && r.document != nil && r.document.id != "" && !slices.ContainsFunc(first.Comments, startsDocument) {
		first.Comments = slices.Insert(first.Comments, 0, "# newdoc id = "+withoutSpaces(r.document.id))
	}
}

func (r *shapeReader) startDocument(v jsonscan.Value) {
	sentences, words := v.Member("sentences"), findWords(v)
	// Some tools list the tokens of the whole document, and of its sentences only the text.
	first := sentences.First()
	listsApart := words.key != "" && (first.IsString() || first.IsObject() && !holdsWords(first))
	switch {
	case sentences.IsArray() && !listsApart:
		r.document = newDocument(v, func(key string, _ jsonscan.Value) bool { return key == "sentences" })
		if first.Exists() && !first.IsString() && !isText(first) && !holdsSentences(sentences, jsonscan.Value{}) &&
			(first.IsArray() || !hasOnlyTexts(sentences)) {
			r.startWords(sentences, jsonscan.Value{}, r.document, false)
			return
		}
		r.list = newColumn("sentences", sentences)
		r.ahead = r.readAhead()
	case isSpaCy(v):
		r.document = newDocument(v, func(key string, _ jsonscan.Value) bool {
			return key == "tokens" || key == "sents" || key == "sentences"
		})
		spaCy := newSpaCyReader(v)
		r.more = func() readResult { return spaCy.next(r) }
		r.ahead = r.more()
	case words.key != "":
		r.startListedWords(v, words, listsApart)
	case v.Member("text").IsString():
		r.document = newDocument(v, func(key string, _ jsonscan.Value) bool { return key == "sentences" })
		r.ahead = r.readText(v.Member("text"), Text)
	default:
		r.startNestedDocument(v)
	}
}

// hasOnlyTexts recognises a list of sentences whose first happens to be one word long.
func hasOnlyTexts(list jsonscan.Value) bool {
	return !slices.ContainsFunc(sampleItems(list), func(item jsonscan.Value) bool {
		word := readWordObject(item)
		return word.hasTag() || !item.Member("text").IsString()
	})
}

// startListedWords takes an object that has a list of words, and perhaps parallel ones.
func (r *shapeReader) startListedWords(v jsonscan.Value, words namedList, endsAtStops bool) {
	r.document = newDocument(v, func(key string, value jsonscan.Value) bool {
		return key == words.key || key == "sentences" || isSentenceList(key, value)
	})
	hasUsualName := words.key == "words" || words.key == "tokens"
	beside := parallelLists(v)
	isNested := slices.ContainsFunc(beside, func(named namedList) bool {
		return table.RoleOfName(named.key).IsTag() && named.list.First().IsArray()
	})
	first := firstItem(words.list)
	// Under a usual name, strings and objects are words whatever they look like.
	mayBeSentences := first.IsArray() || !hasUsualName && len(beside) == 0
	switch {
	case isNested && first.IsArray():
		r.more = r.readNestedLists(words.list, beside)
		r.ahead = r.more()
	case mayBeSentences && holdsSentences(words.list, v.Member("columns")):
		r.list = newColumn(words.key, words.list)
		r.ahead = r.readAhead()
	default:
		r.startWords(words.list, v, r.document, endsAtStops || !hasUsualName)
	}
}

// startNestedDocument looks one level down, as for {"result": {"tokens": …}}.
func (r *shapeReader) startNestedDocument(v jsonscan.Value) {
	for _, inner := range v.Members {
		if inner.IsObject() && holdsWords(inner) {
			r.top = inner.Offset
			r.startDocument(inner)
			return
		}
	}
	r.ahead.err = syntaxErrorf(r.line, `%s has no "text", and no list of "sentences", "words" or "tokens"; %s`,
		quote(v.Text), shapeExample)
}

// holdsSentences tells a list of sentences from a list of words. The header may be absent.
func holdsSentences(list, header jsonscan.Value) bool {
	first := firstItem(list)
	switch {
	case !first.Exists():
		return false
	case first.IsArray():
		return !isWordValue(first) || inferTuples(list, header).Roles == nil
	case first.IsObject() && holdsWords(first):
		return true
	}
	word := readWordObject(first)
	if word.hasTag() {
		return isText(first)
	}
	sample := sampleItems(list)
	texts := 0
	for _, item := range sample {
		if isText(item) {
			texts++
		}
	}
	return 2*texts >= len(sample)
}

// startWords takes a list of words. It is one sentence, unless the words say where
// another starts, or stops are to end one. The holder is the object that has the list, or absent.
func (r *shapeReader) startWords(list, holder jsonscan.Value, doc *document, endsAtStops bool) {
	place := list
	if holder.Exists() {
		place = holder
	}
	b := r.startSentence(place, doc)
	r.readSentenceFields(holder)
	words := newWordList(list, parallelLists(holder), holder.Member("columns"), b)
	var next jsonWord
	r.ahead = r.readRun(&words, &next, endsAtStops)
	if next.raw.Exists() {
		rest, pending := words, next // copied, so that only a list of several sentences costs an allocation
		r.more = func() readResult {
			if !pending.raw.Exists() {
				return readResult{}
			}
			r.startSentence(pending.raw, doc)
			return r.readRun(&rest, &pending, endsAtStops)
		}
	}
}

// readRun reads words up to the first of the next sentence, which it leaves in next.
func (r *shapeReader) readRun(words *wordList, next *jsonWord, endsAtStops bool) readResult {
	const usualWords = 64
	b := r.builder
	if b.fault != nil || words.length == 0 {
		return r.finishSentence()
	}
	b.sentence.Words = make([]Word, 0, min(words.length, usualWords))
	var breaks breakFinder
	for next.raw.Exists() || !words.done() {
		if !next.raw.Exists() {
			words.next(next)
		}
		if breaks.endsBefore(&next.entry, endsAtStops) {
			b.sentence.origin.text = "" // it is the whole list's
			break
		}
		breaks.pass(&next.entry)
		b.addJSONWord(next)
		next.raw = jsonscan.Value{}
	}
	return r.finishSentence()
}

// readNestedLists takes {"tokens": [[…], […]], "tags": [[…], […]]}.
func (r *shapeReader) readNestedLists(words jsonscan.Value, beside []namedList) func() readResult {
	sentences := newColumn("", words)
	columns := make([]column, len(beside))
	for i, named := range beside {
		columns[i] = newColumn(named.key, named.list)
	}
	return func() readResult {
		list := sentences.next()
		if !list.Exists() {
			return readResult{}
		}
		for i := range columns {
			beside[i].list = columns[i].next()
		}
		r.startSentence(list, r.document)
		return r.readWords(list, beside)
	}
}

// readInnerDocument reads the content of a string as a record of its own.
func (r *shapeReader) readInnerDocument(content string) func() readResult {
	options := *r.options
	options.Format, options.Encoding = "", "utf-8"
	inner, line := NewReader(strings.NewReader(content), options), r.line
	return func() readResult {
		s, err := inner.Read()
		var syntax *SyntaxError
		switch {
		case errors.Is(err, io.EOF):
			return readResult{}
		case errors.As(err, &syntax):
			return readResult{err: &SyntaxError{Line: line, Cause: "inside the JSON string: " + err.Error(), kind: syntax.kind}}
		case err == nil:
			s.Line = line
		}
		return readResult{s, err}
	}
}

func (r *shapeReader) next() readResult {
	result := r.ahead
	r.ahead = r.readAhead()
	if !r.ahead.exists() && r.document != nil && result.sentence != nil {
		result.sentence.origin.last = true
	}
	return result
}

// readAhead passes over sentences that held nothing but white space.
func (r *shapeReader) readAhead() readResult {
	for {
		var result readResult
		switch {
		case r.more != nil:
			result = r.more()
		case !r.list.cursor.Done():
			result = r.readSentence(r.list.next())
		}
		if result.sentence == nil || len(result.sentence.Words) > 0 || result.sentence.Passage != nil {
			return result
		}
	}
}

// readText makes a passage of a string that has no words beside it.
func (r *shapeReader) readText(v jsonscan.Value, format Format) readResult {
	line, text := r.lineOf(v), v.String()
	switch {
	case isJoined(text):
		return readResult{err: syntaxErrorf(line, "%s is tagged, but not in the format of JSON input; send it bare, or %s",
			quote(text), shapeExample)}
	case !r.options.AllowText:
		return readResult{err: syntaxErrorf(line, "%s has no part-of-speech tags; run a tagger first, and %s",
			quote(text), shapeExample)}
	case strings.TrimFunc(text, IsSpace) == "":
		return readResult{err: &SyntaxError{Line: line, Cause: "the text holds no sentence", kind: ErrNoSentence}}
	}
	s := newJSONSentence(line, r.document)
	s.Passage = &Passage{Text: text, Format: format, MaxWords: r.options.MaxWords}
	return readResult{sentence: s}
}

func startsDocument(comment string) bool {
	body := commentBody(comment)
	return body == "newdoc" || strings.HasPrefix(body, "newdoc ")
}

func withoutSpaces(id string) string {
	id = oneLine(id)
	if !strings.ContainsFunc(id, unicode.IsSpace) {
		return id
	}
	return strings.Join(strings.Fields(id), "_")
}

// newDocument carries through all the fields but those that are read.
func newDocument(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) *document {
	return &document{id: v.Member("id").String(), fields: carriedFields(v, isRead)}
}

func carriedFields(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) []byte {
	var fields []byte
	for key, value := range v.Members {
		if isRead(key, value) {
			continue
		}
		fields = append(appendJSONString(fields, key), ':')
		if value.IsObject() || value.IsArray() {
			buffer := bytes.NewBuffer(fields)
			_ = json.Compact(buffer, []byte(value.Text)) // it has been validated
			fields = buffer.Bytes()
		} else {
			fields = append(fields, value.Text...)
		}
		fields = append(fields, ',')
	}
	return fields
}

// isSentenceList recognises the lists that describe a sentence's words.
func isSentenceList(key string, value jsonscan.Value) bool {
	return key == "comments" || key == "multiword_tokens" || isList(value) && table.RoleOfName(key) < table.Index
}

// isSentenceField recognises the fields of a sentence that are read, or are written anew.
func isSentenceField(key string, value jsonscan.Value) bool {
	switch key {
	case "id", "text", "start", "words", "tokens", "k_best", "constituents", "warnings", "terms":
		return true
	}
	return isSentenceList(key, value)
}

// readSentence takes an item of a list of sentences: a list of words, an object that has one, or text.
func (r *shapeReader) readSentence(v jsonscan.Value) readResult {
	words := findWords(v)
	if words.key == "" && !v.IsArray() {
		text, format := v.Member("text"), Text
		if v.IsString() {
			text = v
		}
		if r.list.key == "sentences" {
			format = Lines
		}
		if text.IsString() {
			return r.readText(text, format)
		}
	}
	r.startSentence(v, r.document)
	if v.IsArray() {
		return r.readWords(v, nil)
	}
	r.readSentenceFields(v)
	var beside []namedList
	if !firstItem(words.list).IsObject() {
		beside = parallelLists(v)
	}
	return r.readWords(words.list, beside)
}

// readWords completes a sentence with all the words of a list.
func (r *shapeReader) readWords(list jsonscan.Value, beside []namedList) readResult {
	b := r.builder
	words := newWordList(list, beside, jsonscan.Value{}, b)
	b.sentence.Words = make([]Word, 0, min(words.length, b.maxWords))
	var word jsonWord
	for !words.done() && b.fault == nil {
		words.next(&word)
		b.addJSONWord(&word)
	}
	return r.finishSentence()
}

func (r *shapeReader) startSentence(v jsonscan.Value, doc *document) *sentenceBuilder {
	r.builder.start(newJSONSentence(r.lineOf(v), doc), r.options.MaxWords)
	return r.builder
}

func (r *shapeReader) finishSentence() readResult {
	if len(r.builder.sentence.Words) == 0 {
		r.builder.fail("the sentence has no words; %s", shapeExample)
	}
	return resultOf(r.builder.finish())
}

// readSentenceFields takes what an object says of the current sentence, beside its words.
func (r *shapeReader) readSentenceFields(v jsonscan.Value) {
	s := r.builder.sentence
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
	if !v.Exists() || v.Offset == r.top {
		return // it is its own document, which has the other fields
	}
	id := v.Member("id")
	name := withoutSpaces(id.String())
	if name != "" {
		s.Comments = append(s.Comments, "# sent_id = "+strings.ReplaceAll(name, "/", "-"))
		s.origin.id = id.Text
	}
	s.origin.start = wholeNumber(v.Member("start"))
	s.origin.fields = carriedFields(v, isSentenceField)
}
