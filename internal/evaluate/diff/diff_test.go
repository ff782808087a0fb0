package diff

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// words makes a JSON sentence of "form/lemma/head/label" at an offset, with a space between its words.
func words(start int, text string) string {
	var items, forms []string
	at := 0
	for written := range strings.FieldsSeq(text) {
		p := strings.Split(written+"///", "/")
		items = append(items, fmt.Sprintf(`{"form":%q,"lemma":%q,"head":%s,"deprel":%q,"start":%d,"end":%d}`,
			p[0], p[1], cmp.Or(p[2], "0"), p[3], at, at+len(p[0])))
		forms, at = append(forms, p[0]), at+len(p[0])+1
	}
	list := strings.Join(items, ",")
	return fmt.Sprintf(`{"text":%q,"start":%d,"words":[%s]}`, strings.Join(forms, " "), start, list)
}

func lineOf(sentences ...string) string {
	return `{"sentences":[` + strings.Join(sentences, ",") + "]}\n"
}

// changes lists each layer's kinds with their counts, or the error.
func changes(a, b Reader) string {
	report := Report{ListsKinds: true, Examples: 1}
	if err := report.Compare(a, b); err != nil {
		return err.Error()
	}
	var found []string
	compared, lacking := report.Layers(10)
	for _, layer := range compared {
		for _, kind := range layer.Kinds {
			found = append(found, fmt.Sprintf("%s: %d %s", layer.Layer, kind.Count, kind.Name))
		}
	}
	for _, name := range lacking {
		found = append(found, "lacking "+name)
	}
	return strings.Join(found, "; ")
}

func ofJSON(text string) Reader { return ReadJSON(strings.NewReader(text), "") }

func TestJSONIsAlignedByItsOffsets(t *testing.T) {
	const (
		buy   = `{"predicate":{"lemma":"buy","start":4,"end":10},`
		ada   = `"subject":{"lemma":"Ada"},`
		fact  = `"factuality":"fact"}`
		names = `{"id":1,"syntax":{"body":{"entities":[%s]},"tags":[{"entities":[]},{"entities":[%s]}]}}`
		org   = `{"type":"ORG","text":"Bo","start":0,"end":2,"sentence":0}`
	)
	for _, c := range []struct{ name, a, b, want string }{
		{"the same", lineOf(words(0, "Go/go")), lineOf(words(0, "Go/go")), ""},
		{
			"a lemma and an arc",
			lineOf(words(0, "won/wo/0/root it/it/1/obj")), lineOf(words(0, "won/win/0/root it/it/1/nsubj")),
			"lemmas: 1 wo → win; arcs: 1 obj → nsubj",
		},
		{
			"a text's sentences, a line each, split otherwise",
			lineOf(words(0, "a")) + lineOf(words(2, "b")) + lineOf(words(4, "c/x")),
			lineOf(words(0, "a b")) + lineOf(words(4, "c/y")),
			"sentences: 1 joined; lemmas: 1 x → y",
		},
		{
			"a word that is split, beside one that is not",
			lineOf(words(0, "a-b c/x")), strings.Replace(lineOf(words(0, "a b c/x")), "a b c", "a-b c", 1),
			"words: 1 split",
		},
		{
			"documents of which one side keeps less",
			lineOf(words(0, "a"), words(2, "b")) + lineOf(words(0, "c")), lineOf(words(0, "a")) + lineOf(words(0, "c")),
			"sentences: 1 only in A; words: 1 only in A",
		},
		{
			"relations without their sentences",
			`{"relations":[` + buy + ada + fact + "," + buy + `"subject":{"lemma":"Bo"},` + fact + "]}",
			`{"relations":[` + buy + `"subject":{"lemma":"Bo"},"factuality":"denied"},` + buy + ada + fact + "]}",
			"relations: 1 fact → denied",
		},
		{
			"entities at the same offsets of two fields",
			fmt.Sprintf(names, org, ""), fmt.Sprintf(names, "", org),
			"entities: 1 ORG only in A; entities: 1 ORG only in B",
		},
		{
			"an entity's type and its ends",
			fmt.Sprintf(names, org, org),
			fmt.Sprintf(names, strings.Replace(org, "ORG", "GPE", 1), strings.Replace(org, ":2", ":9", 1)),
			"entities: 1 ORG → GPE; entities: 1 other ends",
		},
		{
			"a user's own members that look like ours",
			`{"entities":{"tags":[]},"references":[{"doi":1}],"meta":{"source":{"entities":[]}},` + lineOf(words(0, "a/x"))[1:],
			`{"entities":{"tags":[]},"references":[{"doi":2}],"meta":{"source":{"entities":[]}},` + lineOf(words(0, "a/y"))[1:],
			"lemmas: 1 x → y",
		},
		{
			"a document that has lost its annotation",
			fmt.Sprintf(names+names, org, "", org, ""), `{"id":1,"syntax":{}}` + fmt.Sprintf(names, org, ""),
			"entities: 1 ORG only in A",
		},
		{
			"enhanced arcs",
			strings.Replace(lineOf(words(0, "a")), `"form"`, `"deps":[{"head":0,"deprel":"root"}],"form"`, 1),
			strings.Replace(lineOf(words(0, "a")), `"form"`, `"deps":[{"head":0,"deprel":"dep"}],"form"`, 1),
			"enhanced: 1 root → dep",
		},
		{"other texts", lineOf(words(0, "a b")), lineOf(words(0, "c")), `the texts differ: at its JSON value 1 A has "a b"`},
		{"a layer on one side", `{"entities":[],"relations":[]}`, `{"entities":[]}`, "lacking relations"},
		{"other documents", `{"id":1,"entities":[]}`, `{"id":2,"entities":[]}`, `the id "1" at its JSON value 1`},
		{"an empty side", ``, `{"entities":[]}`, "A ends where B goes on, at its JSON value 1"},
		{"fewer documents", `{"entities":[]}`, `{"entities":[]} {"entities":[]}`, "A ends where B goes on, at its JSON value 2"},
		{"broken JSON", `{"entities":[]} {"enti`, `{"entities":[]} {}`, "JSON value 2: unexpected EOF"},
	} {
		got := changes(ofJSON(c.a), ofJSON(c.b))
		if isError := strings.Contains(c.want, "JSON value"); got != c.want && (!isError || !strings.Contains(got, c.want)) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// ofTokens reads sentences between bars, whose tokens may be "du=de+le".
func ofTokens(text string) Reader {
	rest := strings.Split(text, "|")
	return ReadSentences(func() (*document.Sentence, error) {
		if len(rest) == 0 {
			return nil, io.EOF
		}
		s := &document.Sentence{}
		for token := range strings.FieldsSeq(rest[0]) {
			form, parts, isMultiword := strings.Cut(token, "=")
			if !isMultiword {
				parts = form
			}
			first := len(s.Words) + 1
			for part := range strings.SplitSeq(parts, "+") {
				s.Words = append(s.Words, document.Word{Form: part})
			}
			if isMultiword {
				s.MultiwordTokens = append(s.MultiwordTokens, document.MultiwordToken{First: first, Last: len(s.Words), Form: form})
			}
		}
		rest = rest[1:]
		return s, nil
	})
}

func TestWordsWithoutOffsetsAreAlignedByTheirCharacters(t *testing.T) {
	for _, c := range [][3]string{
		{"I don't=do+n't", "I do n't", ""},
		{"du=de+le pain", "du=de+le pain", ""},
		{"du=de+le pain", "du=de+la pain", "words: 1 le → la"},
		{"a b|c d|e", "a|b c|d|e", "sentences: 1 split"},
		{"U.S.|Then é", "U.S . Then é", "sentences: 1 joined; words: 1 split"},
		{"a|b c", "a|b d", `the texts differ: after its line 0 A has "bc", where B after its line 0 has "bd"`},
		{"a b", "a", `the texts differ: after its line 0 A has "b", where B after its line 0 has ""`},
	} {
		if got := changes(ofTokens(c[0]), ofTokens(c[1])); got != c[2] {
			t.Errorf("%s against %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestNeitherSideIsReadFarAhead(t *testing.T) {
	const sentences = 1000
	var read [2]int
	counting := func(side int, text string) Reader {
		next := ofTokens(strings.TrimSuffix(strings.Repeat(text, sentences), "|"))
		return func() (*Annotation, error) {
			if read[side]++; read[0] > 2*read[1]+4 || 2*read[1] > read[0]+4 {
				t.Fatalf("the sides are at %v", read)
			}
			return next()
		}
	}
	if got := changes(counting(0, "a|b|"), counting(1, "a b|")); got != "sentences: 1000 joined" {
		t.Error(got)
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(lineOf(words(0, "a/a/2/x b")), `{"s":{"t":[{"relations":[{"sentence":4}]}]}}`)
	f.Add(`{"sentences":[{"words":[{"form":"a"}],"multiword_tokens":[{"first":1,"last":2}]}],"entities":[{}]}`, "{}")
	f.Fuzz(func(t *testing.T, a, b string) {
		changes(ofJSON(a), ofJSON(b))
		var report Report
		_ = report.Compare(ofJSON(a), ofJSON(a))
		for layer := range layerCount {
			if report.Counts(layer).Differences > 0 {
				t.Errorf("an annotation differs from itself in its %s", layer)
			}
		}
	})
}
