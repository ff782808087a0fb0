package document

import (
	"slices"
	"strings"
	"testing"
)

func sentenceOf(text string, forms ...string) *Sentence {
	s := &Sentence{Origin: &Origin{Text: text}}
	for _, form := range forms {
		s.Words = append(s.Words, Word{Form: form})
	}
	return s
}

func withMultiword(s *Sentence, form string, first, last int) *Sentence {
	s.MultiwordTokens = []MultiwordToken{{First: first, Last: last, Form: form}}
	return s
}

func TestWordsThatCameBesideTheirTextAreAlignedWithIt(t *testing.T) {
	for _, c := range []struct {
		name     string
		sentence *Sentence
		want     []Range
	}{
		{"code points", sentenceOf("é🌊  é", "é🌊", "é"), []Range{{0, 2}, {4, 5}}},
		{"a repeated word", sentenceOf("a a", "a", "a"), []Range{{0, 1}, {2, 3}}},
		{"no text", sentenceOf("", "ab", "c"), []Range{{0, 2}, {3, 4}}},
		{"Penn's spellings", sentenceOf("(“a", "-LRB-", "``", "a"), []Range{{0, 1}, {1, 2}, {2, 3}}},
		{"a word that the text lacks", sentenceOf("a c", "a", "b", "c"), []Range{{0, 1}, NoRange, {2, 3}}},
		{"text that no word covers", sentenceOf("a *** c", "a", "c"), []Range{{0, 1}, {6, 7}}},
		{"too much of that", sentenceOf("a "+strings.Repeat("*", 40)+" c", "a", "c"), []Range{{0, 1}, NoRange}},
		{"invisible spaces", sentenceOf("a"+strings.Repeat("\u200b", 40)+"c", "a", "c"), []Range{{0, 1}, {41, 42}}},
		{
			"words that spell their token", withMultiword(sentenceOf("é don't", "é", "do", "n't"), "don't", 2, 3),
			[]Range{{0, 1}, {2, 4}, {4, 7}},
		},
		{
			"words that do not", withMultiword(sentenceOf("du vin", "de", "le", "vin"), "du", 1, 2),
			[]Range{{0, 2}, {0, 2}, {3, 6}},
		},
		{
			"words that spell only its start", withMultiword(sentenceOf("gonna", "go", "n"), "gonna", 1, 2),
			[]Range{{0, 5}, {0, 5}},
		},
		{
			"a token that the text lacks", withMultiword(sentenceOf("x", "do", "n't"), "don't", 1, 2),
			[]Range{NoRange, NoRange},
		},
	} {
		if got := c.sentence.Offsets(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// segmentAtSpaces makes a token of each run between spaces, and ends a sentence at a token with a stop.
func segmentAtSpaces(text string) (segments []Segment) {
	var open Segment
	end := 0
	for _, token := range strings.Fields(text) {
		start := end + strings.Index(text[end:], token)
		end = start + len(token)
		open.Tokens = append(open.Tokens, Token{Start: start, End: end})
		if strings.HasSuffix(token, ".") || strings.TrimSpace(text[end:]) == "" {
			segments, open = append(segments, open), Segment{}
		}
	}
	return segments
}

func split(t *testing.T, raw *RawText) *Segmentation {
	t.Helper()
	segmentation, err := raw.Split(segmentAtSpaces(raw.Text))
	if err != nil {
		t.Fatal(err)
	}
	return segmentation
}

func TestSegmentedWordsHaveTheirOffsetsFromTheStart(t *testing.T) {
	raw := &RawText{Passage: Passage{Text: "\n é  b.\r\n🌊\nc"}, Line: 10, Offset: 100}
	sentences := split(t, raw).Sentences
	for i, want := range []struct {
		line, start int
		words       []Range
	}{
		{11, 102, []Range{{0, 1}, {3, 5}}},
		{12, 109, []Range{{0, 1}, {2, 3}}},
	} {
		s := sentences[i]
		if s.Line != want.line || s.Origin.Start != want.start || !slices.Equal(s.Origin.Words, want.words) {
			t.Errorf("sentence %d is on line %d, with %+v", i+1, s.Line, *s.Origin)
		}
	}
}

func TestTextThatIsHeldBackKeepsItsPlace(t *testing.T) {
	settled := strings.Repeat("é ", doubtfulBytes) + "end.\n"
	doubtful := strings.Repeat("b ", doubtfulBytes) + "ha"
	first := split(t, &RawText{Passage: Passage{Text: settled + doubtful}, Line: 1, Offset: 7, Unfinished: true})
	next := &RawText{Passage: Passage{Text: "lf."}, Line: 99, Offset: 9999, Resumes: true}
	second := split(t, first.Continue(next))
	if len(first.Sentences) != 1 || len(second.Sentences) != 1 {
		t.Fatalf("got %d and %d sentences", len(first.Sentences), len(second.Sentences))
	}
	s := second.Sentences[0]
	if s.Text() != doubtful+"lf." || s.Line != 2 || s.Origin.Start != 7+len([]rune(settled)) {
		t.Errorf("the resumed sentence is on line %d at %d: %q", s.Line, s.Origin.Start, s.Text())
	}
	if next.Resumes = false; first.Continue(next) != next {
		t.Error("what was held back went in front of a text that does not resume it")
	}
}

func TestSpansMustLieInTheirSentencesAndInOrder(t *testing.T) {
	for _, c := range []struct {
		spans []Span
		valid bool
	}{
		{[]Span{{0, 1, 2, ""}, {0, 1, 1, ""}, {1, 1, 1, ""}}, true},
		{[]Span{{1, 1, 1, ""}, {0, 1, 1, ""}}, false},
		{[]Span{{-1, 1, 1, ""}}, false},
		{[]Span{{2, 1, 1, ""}}, false},
		{[]Span{{0, 0, 1, ""}}, false},
		{[]Span{{0, 2, 1, ""}}, false},
		{[]Span{{1, 1, 2, ""}}, false},
	} {
		d := &Document{Sentences: []*Sentence{sentenceOf("", "a", "b"), sentenceOf("", "c")}}
		for _, span := range c.spans {
			d.AddSpan("names", span)
		}
		if err := d.CheckLayer("names"); (err == nil) != c.valid {
			t.Errorf("%v gave the error %v", c.spans, err)
		}
	}
}

func TestAnUnfinishedTextThatIsOneSentenceHoldsBackOnlyItsLastToken(t *testing.T) {
	for text, wantHeld := range map[string]string{"one two thr": "thr", "onl": ""} {
		segmentation := split(t, &RawText{Passage: Passage{Text: text}, Unfinished: true})
		resumed := segmentation.Continue(&RawText{Passage: Passage{Text: "+"}, Resumes: true})
		if len(segmentation.Sentences) != 1 || resumed.Text != wantHeld+"+" {
			t.Errorf("%q gave %d sentences, and goes on as %q", text, len(segmentation.Sentences), resumed.Text)
		}
	}
	huge := "a. b " + strings.Repeat("c", maxHeldBytes+1)
	segmentation := split(t, &RawText{Passage: Passage{Text: huge}, Unfinished: true})
	if len(segmentation.Sentences) != 2 || segmentation.held != nil {
		t.Errorf("more than the limit was held back, after %d sentences", len(segmentation.Sentences))
	}
}

func TestWhiteSpaceBeforeATextIsOnItsFirstTokenAlone(t *testing.T) {
	words := split(t, &RawText{Passage: Passage{Text: "\t a b"}}).Sentences[0].Words
	if words[0].Misc != `SpacesBefore=\t\s` || words[1].Misc != "SpaceAfter=No" {
		t.Errorf("got %q and %q", words[0].Misc, words[1].Misc)
	}
}
