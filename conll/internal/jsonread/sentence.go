package jsonread

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// startWords takes a list of words. It is one sentence, unless the words say where
// another starts, or stops are to end one. The holder is the object that has the list, or absent.
func (r *shapeReader) startWords(list, holder jsonscan.Value, enclosing document.Envelope, endsAtStops bool) {
	place := list
	if holder.Exists() {
		place = holder
	}
	b := r.startSentence(place, enclosing)
	r.readSentenceFields(holder, list)
	words := newWordList(list, parallelLists(holder), holder.Member("columns"), b)
	var next jsonWord
	r.ahead = r.readRun(&words, &next, endsAtStops)
	if next.raw.Exists() {
		rest, pending := words, next // copied, so that only a list of several sentences costs an allocation
		r.more = func() readResult {
			if !pending.raw.Exists() {
				return readResult{}
			}
			r.startSentence(pending.raw, enclosing)
			return r.readRun(&rest, &pending, endsAtStops)
		}
	}
}

// readRun reads words up to the first of the next sentence, which it leaves in next.
func (r *shapeReader) readRun(words *wordList, next *jsonWord, endsAtStops bool) readResult {
	const usualWords = 64
	b := r.builder
	if b.Fault != nil || words.length == 0 {
		return r.finishSentence()
	}
	b.Sentence.Words = make([]document.Word, 0, min(words.length, usualWords))
	var breaks assemble.BreakFinder
	for next.raw.Exists() || !words.done() {
		if !next.raw.Exists() {
			words.next(next)
		}
		if breaks.EndsBefore(&next.Entry, endsAtStops) {
			b.Sentence.Origin.Text = "" // it is the whole list's
			break
		}
		breaks.Pass(&next.Entry)
		addWord(b, next)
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
		r.startSentence(list, r.envelope)
		return r.readWords(list, beside)
	}
}

// readSentence takes an item of a list of sentences: a list of words, an object that has one, or text.
func (r *shapeReader) readSentence(v jsonscan.Value) readResult {
	words := findWords(v)
	// Our own output has an empty list for a text in a language with no model.
	isUnannotated := words.key != "" && v.Member("language").IsString() && !firstItem(words.list).Exists()
	if words.key == "" && !v.IsArray() || isUnannotated {
		text, format := v.Member("text"), document.Text
		if v.IsString() {
			text = v
		}
		if r.list.key == "sentences" && !isUnannotated {
			format = document.Lines
		}
		if text.IsString() {
			result := r.readText(text, format)
			if result.raw != nil && isUnannotated {
				result.raw.Language = v.Member("language").String()
			}
			return result
		}
	}
	r.startSentence(v, r.envelope)
	if v.IsArray() {
		return r.readWords(v, nil)
	}
	r.readSentenceFields(v, words.list)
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
	b.Sentence.Words = make([]document.Word, 0, min(words.length, b.MaxWords))
	var word jsonWord
	for !words.done() && b.Fault == nil {
		words.next(&word)
		addWord(b, &word)
	}
	return r.finishSentence()
}

func (r *shapeReader) startSentence(v jsonscan.Value, enclosing document.Envelope) *assemble.Builder {
	r.builder.Start(newJSONSentence(r.lineOf(v), enclosing), r.source.MaxWords)
	return r.builder
}

func (r *shapeReader) finishSentence() readResult {
	if len(r.builder.Sentence.Words) == 0 {
		r.builder.Fail("the sentence has no words; %s", shapeExample)
	}
	return resultOf(r.builder.Finish())
}

// readSentenceFields takes what an object says of the current sentence, beside its words.
func (r *shapeReader) readSentenceFields(v, words jsonscan.Value) {
	s := r.builder.Sentence
	for comment := range v.Member("comments").Elements {
		s.Comments = append(s.Comments, "# "+notation.OneLine(notation.CommentBody(comment.String())))
	}
	for token := range v.Member("multiword_tokens").Elements {
		s.MultiwordTokens = append(s.MultiwordTokens, document.MultiwordToken{
			First: wholeNumber(token.Member("first")),
			Last:  wholeNumber(token.Member("last")),
			Form:  token.Member("form").String(),
			Feats: token.Member("feats").String(),
			Misc:  token.Member("misc").String(),
		})
	}
	s.Origin.Text = v.Member("text").String()
	if !v.Exists() || v.Offset == r.top {
		return // it is its own document, which has the other fields
	}
	id := v.Member("id")
	name := withoutSpaces(id.String())
	if name != "" {
		s.Comments = append(s.Comments, "# sent_id = "+strings.ReplaceAll(name, "/", "-"))
		s.Origin.ID = id.Text
	}
	s.Language = v.Member("language").String()
	s.Origin.Start = wholeNumber(v.Member("start"))
	s.Origin.Members = carriedFields(v, func(key string, value jsonscan.Value) bool {
		return isSentenceField(key, value, words)
	})
}
