package jsonread

import (
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// isSpaCy recognises Doc.to_json(), whose tokens are offsets into the text.
func isSpaCy(v jsonscan.Value) bool {
	token := v.Member("tokens").First()
	return token.Member("start").Exists() && v.Member("text").IsString() && readWordObject(token).Form == ""
}

// spaCyReader splits a document's one list of tokens at its "sents". Without
// those the document is one sentence.
type spaCyReader struct {
	text   []rune
	tokens jsonscan.Cursor
	// ends holds the offset at which each sentence that is still to come ends.
	ends []int

	builder     *assemble.Builder // of the current sentence, or nil
	index       int               // of the next token in the document
	previousEnd int               // the offset at which the last token ended
}

func newSpaCyReader(v jsonscan.Value) *spaCyReader {
	r := &spaCyReader{text: []rune(v.Member("text").String()), tokens: v.Member("tokens").Cursor()}
	for sentence := range v.Member("sents").Elements {
		r.ends = append(r.ends, wholeNumber(sentence.Member("end")))
	}
	return r
}

// next returns a sentence once it meets the first token of the one after it.
func (r *spaCyReader) next(shapes *shapeReader) readResult {
	for !r.tokens.Done() {
		token := r.tokens.Next()
		word := readWordObject(token)
		var finished readResult
		if len(r.ends) > 0 && word.Start >= r.ends[0] {
			finished = r.finish()
		}
		for len(r.ends) > 0 && word.Start >= r.ends[0] {
			r.ends = r.ends[1:]
		}
		if r.builder == nil {
			r.builder = shapes.startSentence(token, shapes.envelope)
			r.builder.RootHeadsItself = true
		}
		word.ID = r.index
		r.add(&word.Entry)
		r.index++
		if finished.exists() {
			return finished
		}
	}
	return r.finish()
}

// add gives a token its form from the text, and adds it to the current sentence.
func (r *spaCyReader) add(word *assemble.Entry) {
	switch {
	case word.Start < r.previousEnd || word.End <= word.Start || word.End > len(r.text):
		r.builder.Fail("token %d spans %d to %d, which is out of order or outside a text of %d characters",
			r.index, word.Start, word.End, len(r.text))
		return
	case !isSpace(r.text[r.previousEnd:word.Start]) || r.tokens.Done() && !isSpace(r.text[word.End:]):
		r.builder.Fail("the text beside token %d is in no token: has it been changed since the offsets were counted?",
			r.index)
	default:
		word.Form = string(r.text[word.Start:word.End])
		r.builder.Add(word)
	}
	r.previousEnd = word.End
}

// finish ends the current sentence. One of nothing but white space gives no result.
func (r *spaCyReader) finish() readResult {
	b := r.builder
	r.builder = nil
	if b == nil || len(b.Spans) == b.SpaceWords && b.Fault == nil {
		return readResult{}
	}
	if b.Fault == nil {
		words := b.Sentence.Words
		first, last := 0, len(words)-1
		for assemble.IsWhiteSpace(words[first].Form) {
			first++
		}
		for assemble.IsWhiteSpace(words[last].Form) {
			last--
		}
		start, end := b.Spans[first].Start, b.Spans[last].End
		b.Sentence.Origin.Start, b.Sentence.Origin.Text = start, string(r.text[start:end])
	}
	return resultOf(b.Finish())
}

func isSpace(text []rune) bool { return strings.TrimSpace(string(text)) == "" }
