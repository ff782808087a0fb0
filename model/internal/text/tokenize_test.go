package text

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// tokenizeWith tokenizes with a classifier that always gives one answer, and shows tokens as "token" or "word+word".
func tokenizeWith(m *TokenModel, answer Decision, text string) string {
	m.Lexicon = NewDictionary(0)
	tokenizer := m.NewTokenizer()
	tokenizer.Answer = func(q *Question) Decision {
		if q.Expansion {
			return Expand
		}
		return answer
	}
	var shown []string
	for _, token := range tokenizer.Tokenize(nil, text) {
		form := text[token.Start:token.End]
		if token.Words != nil {
			form = strings.Join(token.Words, "+")
		}
		shown = append(shown, form)
	}
	return strings.Join(shown, " ")
}

func TestWhatNoClassifierMaySplit(t *testing.T) {
	for text, want := range map[string]string{
		"(https://a.example/x_(y)?q=1&r=2).": "( https://a.example/x_(y)?q=1&r=2 ) .",
		"<li.na+x@mail.example.org>,":        "< li.na+x@mail.example.org > ,",
		"a@b.example;c@d.example":            "a@b.example ; c@d.example",
		"a@b.example,(c)":                    "a@b.example , ( c )",
		"\u200e(a)":                          "\u200e ( a )",
		"www.example.org/a,":                 "www.example.org/a ,",
		"#tag! @name: #1 max_size.":          "#tag ! @name : # 1 max_size .",
		"cafe\u0301, co\u00adoperate":        "cafe\u0301 , co\u00adoperate",
		"a\u00a0b\u200bc\x00d\r\ne":          "a b c d e",
		"नमस्ते। 1234":                       "नमस्ते । 1234",
	} {
		if got := tokenizeWith(new(TokenModel), TokenBoundary, text); got != want {
			t.Errorf("%q is split into %q, want %q", text, got, want)
		}
	}
}

func TestEachEmojiSequenceIsAToken(t *testing.T) {
	emojis := []string{"👩\u200d👩\u200d👧", "👍🏽", "🇳🇿", "🇳🇴", "1\ufe0f\u20e3", "❤\ufe0f"}
	got, want := tokenizeWith(new(TokenModel), NoBoundary, "so"+strings.Join(emojis, "")+"!"), "so "+strings.Join(emojis, " ")+" !"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMultiwordTokens(t *testing.T) {
	que, _ := CliticKey("que")
	m := &TokenModel{Clitics: []uint32{que}, Expansions: map[string][]string{"du": {"de", "le"}}}
	got := tokenizeWith(m, WordBoundary, "virumque VIRUMQUE que queror du Du DU dur")
	if want := "virum+que VIRUM+QUE que queror de+le De+le DE+LE dur"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestACliticHasOneToFiveLettersAndEndsARunOfThem(t *testing.T) {
	for word, want := range map[string]bool{"s": true, "noslo": true, "noslos": false, "'s": false} {
		if _, ok := CliticKey(word); ok != want {
			t.Errorf("%q can be a clitic: %v", word, ok)
		}
	}
	m := new(TokenModel)
	for _, clitic := range []string{"noslo", "s"} {
		key, _ := CliticKey(clitic)
		m.Clitics = append(m.Clitics, key)
	}
	if got, want := tokenizeWith(m, WordBoundary, "danoslo as anoslovia"), "da+noslo a+s anoslovia"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnExpansionTakesTheCapitalsOfItsToken(t *testing.T) {
	que, _ := CliticKey("que")
	m := &TokenModel{
		Clitics:    []uint32{que},
		Expansions: map[string][]string{"à": {"a", "a"}, "22": {"two", "two"}, "neque": {"non", "que"}},
	}
	// One capital is not a token in capitals. "neque" has its expansion, although a clitic ends it.
	if got, want := tokenizeWith(m, WordBoundary, "À 22 neque"), "A+a two+two non+que"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheLongestTokenIsKeptWhole(t *testing.T) {
	longest := strings.Repeat("a", 2048)
	for text, want := range map[string]string{
		longest:        longest,
		longest + " b": longest + " b",
		longest + "b":  longest[1:] + " ab",
	} {
		if got := tokenizeWith(new(TokenModel), NoBoundary, text); got != want {
			t.Errorf("%d bytes are split at %d", len(text), strings.Index(got, " "))
		}
	}
}

func TestOneCharacterLongerThanATokenIsSplitToo(t *testing.T) {
	text := "e" + strings.Repeat("\u0301", maxTokenBytes)
	if got := strings.ReplaceAll(tokenizeWith(new(TokenModel), NoBoundary, text+" end"), " ", ""); got != text+"end" {
		t.Errorf("the tokens have %d bytes of the %d", len(got), len(text+"end"))
	}
}

func TestAScriptWithoutSpacesIsSplitOnlyIfTheTreebankSplitsIt(t *testing.T) {
	for unspaced, want := range map[bool]string{false: "他来了 ok", true: "他 来 了 ok"} {
		if got := tokenizeWith(&TokenModel{Unspaced: unspaced}, TokenBoundary, "他来了 ok"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextWithoutSpacesIsSplitBetweenCharacters(t *testing.T) {
	for _, unit := range []string{"a", "ž", "e\u0301\u0323", "語"} {
		text := strings.Repeat(unit, 3*maxTokenBytes)
		tokens := strings.Fields(tokenizeWith(new(TokenModel), NoBoundary, text))
		tooLongOrSplit := func(token string) bool { return len(token) > maxTokenBytes || len(token)%len(unit) != 0 }
		if strings.Join(tokens, "") != text || slices.ContainsFunc(tokens, tooLongOrSplit) {
			t.Errorf("%q: %d tokens, the first of %d bytes", unit, len(tokens), len(tokens[0]))
		}
	}
}

func TestADictionaryIsAMap(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 1)), map[uint32]int{0: 0}
	for range 340 {
		want[rng.Uint32()] = rng.IntN(MaxDictionaryValue + 1)
	}
	d := NewDictionary(len(want))
	for key, value := range want {
		d.Set(key, value)
	}
	for key, value := range want {
		if d.Get(key) != value || d.Get(key+1<<20) != -1 {
			t.Fatalf("key %d has %d, want %d; its neighbour has %d", key, d.Get(key), value, d.Get(key+1<<20))
		}
	}
}
