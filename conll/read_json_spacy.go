package conll

import (
	"strings"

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

	builder     *sentenceBuilder // of the current sentence, or nil
	index       int              // of the next token in the document
	previousEnd int              // the offset at which the last token ended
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
		if len(r.ends) > 0 && word.start >= r.ends[0] {
			finished = r.finish()
		}
		for len(r.ends) > 0 && word.start >= r.ends[0] {
			r.ends = r.ends[1:]
		}
		if r.builder == nil {
			r.builder = shapes.startSentence(token, shapes.document)
			r.builder.rootHeadsItself = true
		}
		word.id = r.index
		r.add(&word.entry)
		r.index++
		if finished.exists() {
			return finished
		}
	}
	return r.finish()
}

// add gives a token its form from the text, and adds it to the current sentence.
func (r *spaCyReader) add(word *entry) {
	switch {
	case word.start < r.previousEnd || word.end <= word.start || word.end > len(r.text):
		r.builder.fail("token %d spans %d to %d, which is out of order or outside a text of %d characters",
			r.index, word.start, word.end, len(r.text))
		return
	case !isSpace(r.text[r.previousEnd:word.start]) || r.tokens.Done() && !isSpace(r.text[word.end:]):
		r.builder.fail("the text beside token %d is in no token: has it been changed since the offsets were counted?",
			r.index)
	default:
		word.Form = string(r.text[word.start:word.end])
		r.builder.add(word)
	}
	r.previousEnd = word.end
}

// finish ends the current sentence. One of nothing but white space gives no result.
func (r *spaCyReader) finish() readResult {
	b := r.builder
	r.builder = nil
	if b == nil || len(b.spans) == b.spaceWords && b.fault == nil {
		return readResult{}
	}
	if b.fault == nil {
		words := b.sentence.Words
		first, last := 0, len(words)-1
		for isWhiteSpace(words[first].Form) {
			first++
		}
		for isWhiteSpace(words[last].Form) {
			last--
		}
		start, end := b.spans[first].start, b.spans[last].end
		b.sentence.origin.start, b.sentence.origin.text = start, string(r.text[start:end])
	}
	return resultOf(b.finish())
}

func isSpace(text []rune) bool { return strings.TrimSpace(string(text)) == "" }
