package jsonread

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// shapeReader finds the sentences in one top-level JSON value, whichever tool's
// shape it has. It makes them one at a time, because a document's sentences take
// many times the memory of its text.
type shapeReader struct {
	source    *source.Source
	openInner func(content string) func() (document.Unit, error)
	builder   *assemble.Builder
	text      string
	top       int // the offset of the value, inside its envelope
	line      int // the line of text[counted]
	counted   int

	// envelope is nil if the value is a bare list of words.
	envelope document.Envelope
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
		return strings.Contains(notation.TrimBlanks(v.String()), " ")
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
func (r *shapeReader) start(v jsonscan.Value, enclosing document.Envelope) {
	switch {
	case v.IsString():
		r.more = r.readInnerDocument(v.String())
		r.ahead = r.more()
	case v.IsObject() && !isList(v):
		r.startDocument(v)
	case !isList(v):
	case holdsSentences(v, jsonscan.Value{}):
		r.envelope = envelope.NewPlace("", nil)
		r.list = newColumn("", v)
		r.ahead = r.readAhead()
	default:
		r.startWords(v, jsonscan.Value{}, enclosing, false)
	}
	if !r.ahead.exists() {
		r.ahead.err = &document.SyntaxError{
			Line: r.line, Cause: "the document holds no sentence", Kind: document.ErrNoSentence,
		}
	}
	if r.envelope != nil && r.envelope.ID() != "" {
		r.ahead.startDocument(r.envelope.ID())
	}
}

func (r *shapeReader) startDocument(v jsonscan.Value) {
	sentences, words := v.Member("sentences"), findWords(v)
	// Some tools list the tokens of the whole document, and of its sentences only the text.
	first := sentences.First()
	listsApart := words.key != "" && (first.IsString() || first.IsObject() && !holdsWords(first))
	switch {
	case sentences.IsArray() && !listsApart:
		r.envelope = newEnvelope(v, func(key string, _ jsonscan.Value) bool { return key == "sentences" })
		if first.Exists() && !first.IsString() && !isText(first) && !holdsSentences(sentences, jsonscan.Value{}) &&
			(first.IsArray() || !hasOnlyTexts(sentences)) {
			r.startWords(sentences, jsonscan.Value{}, r.envelope, false)
			return
		}
		r.list = newColumn("sentences", sentences)
		r.ahead = r.readAhead()
	case isSpaCy(v):
		r.envelope = newEnvelope(v, func(key string, _ jsonscan.Value) bool {
			return key == "tokens" || key == "sents" || key == "sentences"
		})
		spaCy := newSpaCyReader(v)
		r.more = func() readResult { return spaCy.next(r) }
		r.ahead = r.more()
	case words.key != "":
		r.startListedWords(v, words, listsApart)
	case v.Member("text").IsString():
		r.envelope = newEnvelope(v, func(key string, _ jsonscan.Value) bool { return key == "sentences" })
		r.ahead = r.readText(v.Member("text"), document.Text)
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
	r.envelope = newEnvelope(v, func(key string, value jsonscan.Value) bool {
		return key == words.key || key == "sentences" || isSentenceList(key, value, words.list)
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
		r.startWords(words.list, v, r.envelope, endsAtStops || !hasUsualName)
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
	r.ahead.err = source.SyntaxErrorf(r.line, `%s has no "text", and no list of "sentences", "words" or "tokens"; %s`,
		notation.Quote(v.Text), shapeExample)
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

// readInnerDocument reads the content of a string as a record of its own.
func (r *shapeReader) readInnerDocument(content string) func() readResult {
	read, line := r.openInner(content), r.line
	return func() readResult {
		unit, err := read()
		switch unit := unit.(type) {
		case *document.Sentence:
			unit.Line = line
			return readResult{sentence: unit}
		case *document.RawText:
			unit.Line = line
			return readResult{raw: unit}
		}
		if errors.Is(err, io.EOF) {
			return readResult{}
		}
		if syntax, ok := errors.AsType[*document.SyntaxError](err); ok {
			err = &document.SyntaxError{Line: line, Cause: "inside the JSON string: " + err.Error(), Kind: syntax.Kind}
		}
		return readResult{err: err}
	}
}

func (r *shapeReader) next() readResult {
	result := r.ahead
	r.ahead = r.readAhead()
	if !r.ahead.exists() && r.envelope != nil {
		result.endEnvelope()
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
		if result.sentence == nil || len(result.sentence.Words) > 0 {
			return result
		}
	}
}

// readText makes raw text of a string that has no words beside it.
func (r *shapeReader) readText(v jsonscan.Value, format document.Format) readResult {
	line, text := r.lineOf(v), v.String()
	switch {
	case sniff.IsJoined(text):
		return readResult{err: source.SyntaxErrorf(line,
			"%s is tagged, but not in the format of JSON input; send it bare, or %s",
			notation.Quote(text), shapeExample)}
	case !r.source.AllowText:
		return readResult{err: source.SyntaxErrorf(line, "%s has no part-of-speech tags; run a tagger first, and %s",
			notation.Quote(text), shapeExample)}
	case strings.TrimFunc(text, document.IsSpace) == "":
		return readResult{err: &document.SyntaxError{
			Line: line, Cause: "the text holds no sentence", Kind: document.ErrNoSentence,
		}}
	}
	passage := document.Passage{Text: text, Format: format, MaxWords: r.source.MaxWords}
	return readResult{raw: &document.RawText{Passage: passage, Line: line, Envelope: r.envelope}}
}
