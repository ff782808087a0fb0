package text

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// cutWith tokenizes with a classifier that always gives one answer, and shows tokens as "token" or "word+word".
func cutWith(m *TokenModel, answer Cut, text string) string {
	m.Lexicon = NewDictionary(0)
	tokenizer := m.NewTokenizer()
	tokenizer.Answer = func(q *Question) Cut {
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

func TestWhatNoClassifierMayCut(t *testing.T) {
	for text, want := range map[string]string{
		"(https://a.example/x_(y)?q=1&r=2).": "( https://a.example/x_(y)?q=1&r=2 ) .",
		"<li.na+x@mail.example.org>,":        "< li.na+x@mail.example.org > ,",
		"a@b.example;c@d.example":            "a@b.example ; c@d.example",
		"www.example.org/a,":                 "www.example.org/a ,",
		"#tag! @name: #1 max_size.":          "#tag ! @name : # 1 max_size .",
		"cafe\u0301, co\u00adoperate":        "cafe\u0301 , co\u00adoperate",
		"a\u00a0b\u200bc\x00d\r\ne":          "a b c d e",
		"नमस्ते। 1234":                       "नमस्ते । 1234",
	} {
		if got := cutWith(new(TokenModel), TokenCut, text); got != want {
			t.Errorf("%q is cut into %q, want %q", text, got, want)
		}
	}
}

func TestEachEmojiSequenceIsAToken(t *testing.T) {
	emojis := []string{"👩\u200d👩\u200d👧", "👍🏽", "🇳🇿", "🇳🇴", "1\ufe0f\u20e3", "❤\ufe0f"}
	got, want := cutWith(new(TokenModel), NoCut, "so"+strings.Join(emojis, "")+"!"), "so "+strings.Join(emojis, " ")+" !"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMultiwordTokens(t *testing.T) {
	que, _ := CliticKey("que")
	m := &TokenModel{Clitics: []uint32{que}, Expansions: map[string][]string{"du": {"de", "le"}}}
	got := cutWith(m, WordCut, "virumque VIRUMQUE que queror du Du DU dur")
	if want := "virum+que VIRUM+QUE que queror de+le De+le DE+LE dur"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAScriptWithoutSpacesIsCutOnlyIfTheTreebankCutsIt(t *testing.T) {
	for unspaced, want := range map[bool]string{false: "他来了 ok", true: "他 来 了 ok"} {
		if got := cutWith(&TokenModel{Unspaced: unspaced}, TokenCut, "他来了 ok"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextWithoutSpacesIsCutBetweenCharacters(t *testing.T) {
	for _, unit := range []string{"a", "ž", "e\u0301\u0323", "語"} {
		text := strings.Repeat(unit, 3*maxTokenBytes)
		tokens := strings.Fields(cutWith(new(TokenModel), NoCut, text))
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
