package testplugin

import (
	"cmp"
	"errors"
	"os"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
)

const maxTokenBytes = 1000

// multiwords has a token that its words spell, and one that they do not.
var multiwords = map[string][]string{"cannot": {"can", "not"}, "du": {"de", "le"}}

// Segment splits a passage by rule, so that a test knows the answer. A token is a
// run of letters and digits, or any one other character. A full stop ends a
// sentence. "cannot" and "du" are two words each.
func Segment(passage conll.Passage) []conll.Segment {
	var segments []conll.Segment
	text, limit := passage.Text, cmp.Or(passage.MaxWords, conll.DefaultMaxWords)
	words, end, isOver := 0, 0, true
	for {
		start := len(text) - len(strings.TrimLeftFunc(text[end:], conll.IsSpace))
		if start == len(text) {
			return segments
		}
		isOver = isOver || passage.Format == conll.Text && strings.Count(text[end:start], "\n") > 1
		end = start + tokenSize(text[start:], passage.Format)
		token := conll.Token{Start: start, End: end, Words: multiwords[text[start:end]]}
		size := max(1, len(token.Words))
		if !isOver && words+size > limit {
			segments[len(segments)-1].Warnings = []conll.Warning{{Code: conll.WarnLongSentence, Message: "cut short"}}
			isOver = true
		}
		if isOver {
			segments, words = append(segments, conll.Segment{}), 0
		}
		last := &segments[len(segments)-1]
		last.Tokens = append(last.Tokens, token)
		words += size
		isOver = passage.Format == conll.Text && text[start:end] == "."
	}
}

func tokenSize(text string, format conll.Format) int {
	for i, r := range text {
		joins := unicode.IsLetter(r) || unicode.IsDigit(r) || format == conll.Tokens && !conll.IsSpace(r)
		if !joins && i == 0 {
			return utf8.RuneLen(r)
		}
		if !joins || i >= maxTokenBytes {
			return i
		}
	}
	return len(text)
}

// Tag gives each word the UPOS X, the XPOS that is asked for, and its form in
// lower case for a lemma.
func Tag(sentence *conll.Sentence, xpos string) []conll.Tags {
	tags := make([]conll.Tags, len(sentence.Words))
	for i, word := range sentence.Words {
		tags[i] = conll.Tags{Lemma: strings.ToLower(word.Form), UPOS: "X", XPOS: xpos}
	}
	return tags
}

func (d *decoder) Segment(passage conll.Passage) ([]conll.Segment, error) {
	asked := passage.Text
	if !strings.HasPrefix(passage.Text, "The river") {
		forAll, _ := os.ReadFile(d.textFaults)
		asked += string(forAll)
	}
	segments := Segment(passage)
	switch {
	case strings.Contains(asked, "CUTCRASH"):
		panic("asked to crash")
	case strings.Contains(asked, "CUTHANG"):
		time.Sleep(time.Hour)
	case strings.Contains(asked, "CUTREFUSE"):
		return nil, errors.New("asked to refuse")
	case strings.Contains(asked, "CUTLOSE"):
		segments[0].Tokens = segments[0].Tokens[1:]
	}
	return segments, nil
}

func (d *decoder) Tag(sentence *conll.Sentence) ([]conll.Tags, error) {
	switch sentence.Words[0].Form {
	case "BADTAG":
		return Tag(sentence, "a\tb"), nil
	case "NOTAG":
		return nil, nil
	}
	return Tag(sentence, d.label), nil
}
