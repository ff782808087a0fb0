package text

import (
	"math"
	"strings"
	"testing"
)

// layoutOf writes, after each token, what the layout alone says of a sentence's end there:
// "!" for certain, "+" for likely, and "x" for impossible.
func layoutOf(text string) string {
	tokens := splitAtSpaces(nil, text)
	odds := make([]int32, len(tokens))
	addLayout(odds, text, tokens, appendLines(nil, text, tokens))
	var marked []string
	for i, token := range tokens {
		word := text[token.Start:token.End]
		switch {
		case odds[i] >= certain:
			word += "!"
		case odds[i] > 0:
			word += "+"
		case odds[i] < 0:
			word += "x"
		}
		marked = append(marked, word)
	}
	return strings.Join(marked, " ")
}

func TestOnlyTheLineBreaksThatAWriterChoseEndSentences(t *testing.T) {
	const full = "the ferry left the harbour an hour late and nobody on board"
	for text, want := range map[string]string{
		full + "\nSeemed to mind":              full + " Seemed to mind",
		full + "\r\n- or so we thought":        full + " - or so we thought",
		"Timetable\n" + full + "\nMinded":      "Timetable+ " + full + " Minded",
		"milk\neggs\nbread":                    "milk+ eggs+ bread",
		"1. " + full + "\n2. rest":             "1.x " + full + "! 2.x rest",
		"Bring:\n• a rope":                     "Bring:! •x a rope",
		strings.Repeat(full+" ", 3) + "\nNext": strings.Repeat(full+" ", 2) + full + "+ Next",
	} {
		if got := layoutOf(text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestBlankLinesOfEveryKindEndAParagraph(t *testing.T) {
	for space, want := range map[string]int{
		"\n\n": 1, "\r\n\r\n": 1, "\r\r": 1, "\n \u00a0\t\n": 1, "\u2029": 1, "\f": 1,
		"\n": 2, "\r\n": 2, "\u2028": 2, "    ": 2,
	} {
		text := "a" + space + "b"
		if got := paragraphLength(text, splitAtSpaces(nil, text)); got != want {
			t.Errorf("%q: the first paragraph has %d tokens, want %d", text, got, want)
		}
	}
}

func TestALongSentenceIsCutWhereABreakIsLikeliest(t *testing.T) {
	tokens := splitAtSpaces(nil, strings.Repeat("w ", 14))
	odds := make([]int32, len(tokens))
	for i := range odds {
		odds[i] = math.MinInt16
	}
	odds[1], odds[6] = -1, -2 // The better place would leave a stump.
	segments := appendSentences(nil, tokens, odds, 10)
	if len(segments) != 2 || len(segments[0].Tokens) != 7 || len(segments[0].Warnings) != 1 || segments[1].Warnings != nil {
		t.Errorf("%+v", segments)
	}
}
