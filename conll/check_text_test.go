package conll_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// segmentsAt reads segments written as "0-2 3-7:de,le | 8-9".
func segmentsAt(spans string) (segments []conll.Segment) {
	for sentence := range strings.SplitSeq(spans, "|") {
		var segment conll.Segment
		for field := range strings.FieldsSeq(sentence) {
			var token conll.Token
			span, words, isMultiword := strings.Cut(field, ":")
			_, _ = fmt.Sscanf(span, "%d-%d", &token.Start, &token.End)
			if isMultiword {
				token.Words = strings.Split(words, ",")
			}
			segment.Tokens = append(segment.Tokens, token)
		}
		segments = append(segments, segment)
	}
	return segments
}

func TestSegmentsAreChecked(t *testing.T) {
	const text = "du café\n\nok"
	for _, c := range []struct {
		format      conll.Format
		spans, want string
	}{
		{conll.Text, "0-2:de,le 3-8 | 10-12", "<nil>"},
		{conll.Text, "0-2 | 10-12", `sentence 2: token 1: no token covers "café"`},
		{conll.Text, "0-2 3-8", `no token covers "ok"`},
		{conll.Text, "0-2 1-8 | 10-12", "not within 2 to 12"},
		{conll.Text, "0-2 3-8 | 10-13", "not within 8 to 12"},
		{conll.Text, "0-2 3-3 3-8 | 10-12", "are none"},
		{conll.Text, "0-2 3-7 7-8 | 10-12", "inside a character"},
		{conll.Text, "0-8 | 10-12", "holds white space"},
		{conll.Text, "0-2 3-8 | | 10-12", "sentence 2: it has no tokens"},
		{conll.Text, "0-2 3-8 10-12", "past the blank line"},
		{conll.Text, "0-2:de 3-8 | 10-12", "has one word"},
		{conll.Text, "0-2:de, 3-8 | 10-12", "not safe in a column"},
		{conll.Text, "0-2:de,l\x01e 3-8 | 10-12", "not safe in a column"},
		{conll.Text, "0-2:de,le 3-4 4-8 | 10-12", "4 words, over the limit of 3"},
		{conll.Lines, "0-2 3-8 | 10-12", "is one sentence"},
		{conll.Tokens, "0-2 3-8 10-12", "<nil>"},
		{conll.Tokens, "0-2 3-4 4-8", "was cut from a token"},
	} {
		passage := conll.Passage{Text: text, Format: c.format, MaxWords: 3}
		got := fmt.Sprint(passage.Check(segmentsAt(c.spans)))
		if !strings.Contains(got, c.want) {
			t.Errorf("%s, %s: got %s, want %s", c.format, c.spans, got, c.want)
		}
	}
}

func TestTagsAreChecked(t *testing.T) {
	for _, c := range []struct {
		form string
		tags []conll.Tags
		want string
	}{
		{"a b", []conll.Tags{{Lemma: "a b", UPOS: "X", XPOS: "A1|casČ", Feats: "A=1|B=2"}}, "<nil>"},
		{"a\tb", []conll.Tags{{Lemma: "a\tb", XPOS: "NN"}}, "<nil>"},
		{"a", nil, "0 sets of tags for 1 words"},
		{"a", []conll.Tags{{Lemma: "a"}}, "no word has a tag"},
		{"a", []conll.Tags{{Lemma: "a\nb", UPOS: "X"}}, "the lemma"},
		{"a", []conll.Tags{{UPOS: "X Y"}}, "not safe in a column"},
		{"a", []conll.Tags{{UPOS: "X", Feats: "A=\u2028"}}, "not safe in a column"},
	} {
		s := conll.Sentence{Words: []conll.Word{{Form: c.form}}}
		got := fmt.Sprint(s.CheckTags(c.tags))
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s, want %s", c.tags, got, c.want)
		}
	}
	analysis := conll.Analysis{Heads: []int{0}, Labels: []string{"root"}, Tags: []conll.Tags{{XPOS: "a\tb"}}}
	if analysis.Check(1) == nil {
		t.Error("an analysis passed with a tab in a tag")
	}
}
