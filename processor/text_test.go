package processor

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const untaggedWords = "1\tNew York\n2\tsleeps\n"

func TestTextAndUntaggedWordsAreTaggedAndParsed(t *testing.T) {
	f := newFixture(t)
	f.start("limits: {sentence_words: 4}")
	f.process(
		record("text", "I cannot.  Go", "content-type", "text/x-text"),
		record("lines", "a. b\nc d e f g", "content-type", "text/x-lines"),
		record("words", untaggedWords, "content-type", "text/x-conllu"),
		record("tagged", dogsBark),
		record("blank", " \n", "content-type", "text/x-text"),
		record("lost", "CUTLOSE it", "content-type", "text/x-text"),
	)
	parses := f.expectKeys(output, "text", "lines", "words", "tagged")
	expectIn(t, string(parses[0].Value), "# newpar\n# language = en\n# sent_id = sentences-0-0-1\n# text = I cannot.\n",
		"2-3\tcannot\t", "\t.\t.\tX\ttagger\t_\t3\troot\t_\tSpacesAfter=\\s\\s\n", "# sent_id = sentences-0-0-2\n")
	expectIn(t, string(parses[1].Value), "# text = a. b\n", "# text = c d e f\n# parser_warning = long_sentence")
	expectIn(t, string(parses[2].Value), "1\tNew York\tnew york\tX\ttagger\t")
	for i, want := range []string{"root+tagger", "root+tagger", "root+tagger", "root"} {
		got := rig.Header(parses[i], "arcstream-model")
		if got != want {
			t.Errorf("%s has the model %s, want %s", parses[i].Key, got, want)
		}
	}
	letters := f.expectKeys(deadLetters, "blank", "lost")
	expectIn(t, rig.Header(letters[0], "arcstream-error"), "empty: ")
	expectIn(t, rig.Header(letters[1], "arcstream-error"), "bad_answer: the text from line 1: ")
}

func TestTaggedOnlyKeepsTheRefusal(t *testing.T) {
	f := newFixture(t)
	f.start("input: {tagged_only: true}")
	f.process(
		record("prose", "Dogs bark at night."),
		record("named", "Dogs bark.", "content-type", "text/x-text"),
		record("words", untaggedWords, "content-type", "text/x-conllu"),
	)
	for _, letter := range f.expectKeys(deadLetters, "prose", "named", "words") {
		expectIn(t, rig.Header(letter, "arcstream-error"), "malformed: line 1: ", "has no part-of-speech tags")
	}
}

func TestALargeTextIsOneOutputFromTheDecoderOfItsLength(t *testing.T) {
	f := newFixture(t)
	f.start(`
input: {format: text}
decoders: {short: {plugin: s}, long: {plugin: l, options: {text: all}}}
routes: [{min_words: 4, decoder: long}, {decoder: short}]`)
	const sentences = 2000
	text := strings.Repeat("Incomprehensible circumstances.\n", sentences)
	f.process(record("short", text), record("long", text+"And a longer one."))
	for i, parse := range f.expectKeys(output, "short", "long") {
		trees := strings.Count(string(parse.Value), "# text = ")
		decoder := rig.Header(parse, "arcstream-decoder")
		if decoder != string(parse.Key) || trees != sentences+i {
			t.Errorf("%s has %d trees from the decoder %s", parse.Key, trees, decoder)
		}
	}
}

func TestTheParseRouteTakesText(t *testing.T) {
	p := newFixture(t).start("")
	for _, c := range []struct {
		query, body string
		status      int
		want        string
	}{
		{"from=text", "One. Two", http.StatusOK, `"text":"Two","start":5`},
		{"from=tokens&to=conllu", "a.b c", http.StatusOK, "1\ta.b\ta.b\tX\ttagger\t"},
		{"retag", dogsBark, http.StatusOK, `"form":"Dogs","lemma":"dogs","upos":"X","xpos":"tagger"`},
		{"from=text", "CUTREFUSE", http.StatusUnprocessableEntity, "asked to refuse"},
		{"from=text", strings.Repeat("a ", 2001), http.StatusRequestEntityTooLarge, "limit of 2000 words"},
		{"from=text", strings.Repeat("a.", 201), http.StatusRequestEntityTooLarge, "402 words in 201 sentences"},
	} {
		url := "http://" + p.AdminAddress() + "/v1/parse?" + c.query
		response, err := http.Post(url, "text/plain", strings.NewReader(c.body))
		rig.Must(t, err)
		body, err := io.ReadAll(response.Body)
		rig.Must(t, errors.Join(err, response.Body.Close()))
		if response.StatusCode != c.status || !strings.Contains(string(body), c.want) {
			t.Errorf("%s: got %d %s, want %d and %s", c.query, response.StatusCode, body, c.status, c.want)
		}
	}
	http.DefaultClient.CloseIdleConnections()
}

func TestInputColumnsGiveTheRolesOfATable(t *testing.T) {
	f := newFixture(t)
	f.start("input: {columns: [_, form, _, xpos]}")
	f.process(record("table", "Hunde\tDogs\tVBZ\tNNS\nbellen\tbark\tNN\tVBP\n"))
	parse := string(f.expectKeys(output, "table")[0].Value)
	expectIn(t, parse, "# text = Dogs bark\n", "\tNNS\t", "\tVBP\t")
}
