package processor

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestDocumentsAreAnnotatedInPlace(t *testing.T) {
	const (
		article   = `{"n": 1.50, "title": "Hi", "body": ["One. Two"]`
		sentences = 6000 // enough for several chunks
	)
	f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters, "trees"))
	f.start(`
input: {fields: [title, body]}
decoders: {short: {plugin: s}, long: {plugin: l}}
routes: [{min_words: 10, decoder: long}, {decoder: short}]
outputs:
  - {topic: parses, into: syntax, relations: true, omit: words}
  - {topic: trees, enhanced: true, compression: zstd}`)
	f.process(
		record("article", article+"}", "content-type", "application/json"),
		record("registry", "\x00\x00\x00\x00\x07"+article+"}"),
		record("photo", `{"title": null}`),
		record("long", `{"body": "`+strings.Repeat(`Incomprehensible circumstances.\n`, sentences)+`"}`),
		&kgo.Record{Topic: input, Key: []byte("deleted")},
		record("number", `{"title": 1984}`),
		record("prose", "Dogs bark."),
	)
	keys := []string{"article", "registry", "photo", "long", "deleted"}
	documents := f.expectKeys(output, keys...)
	for _, document := range documents[:2] {
		if !strings.HasPrefix(string(document.Value), article+`,"syntax":{"title":{"sentences":[`) {
			t.Errorf("%s is %s", document.Key, document.Value)
		}
		expectIn(t, string(document.Value), `"body":[{"sentences":[`, `"text":"Two","start":5}],"relations":[],"language":"en"}]}}`)
		expectIn(t, rig.Header(document, "content-type"), "application/json")
	}
	expectIn(t, string(documents[2].Value), `{"title": null,"syntax":{}}`)
	if got := strings.Count(string(documents[3].Value), `"text":`); got != sentences {
		t.Errorf("the long document has %d sentences", got)
	}

	trees := f.expectKeys("trees", keys...)
	expectIn(t, string(trees[0].Value), "# field = body[0]\n", "\t0:s\t")
	if trees[2].Value == nil || len(trees[2].Value) > 0 || trees[4].Value != nil || documents[4].Value != nil {
		t.Error("a document without text must give an empty value, and only a tombstone none")
	}
	letters := f.expectKeys(deadLetters, "number", "prose")
	expectIn(t, rig.Header(letters[0], "arcstream-error"), `malformed: line 1: the field "title" holds "1984"`)
	expectIn(t, rig.Header(letters[1], "arcstream-error"), "is not a JSON object")
}

func TestTheParseRouteAnnotatesDocuments(t *testing.T) {
	p := newFixture(t).start("")
	defer http.DefaultClient.CloseIdleConnections()
	for _, c := range []struct {
		query, body string
		status      int
		want        string
	}{
		{"field=a&field=b&into=s&relations&omit=sentences", `{"b":"Hi","a":"Ho"}`, http.StatusOK,
			`{"b":"Hi","a":"Ho","s":{"a":{"relations":[],"language":"en"},"b":{"relations":[],"language":"en"}}}`},
		{"field=a&into=s", `{"id":1}`, http.StatusOK, `{"id":1,"s":{}}`},
		{"field=a&enhanced", `{"a":"Hi"}`, http.StatusOK, `"deps":[{"head":0,"deprel":"root"}]`},
		{"field=a", `{"a":{}}`, http.StatusUnprocessableEntity, "neither a string nor a list"},
		{"into=s", `{}`, http.StatusBadRequest, "into needs field"},
		{"relations&to=conllu", dogsBark, http.StatusBadRequest, "relations needs to=json"},
	} {
		url := "http://" + p.AdminAddress() + "/v1/parse?" + c.query
		response, err := http.Post(url, "application/json", strings.NewReader(c.body))
		rig.Must(t, err)
		body, err := io.ReadAll(response.Body)
		rig.Must(t, errors.Join(err, response.Body.Close()))
		if response.StatusCode != c.status || !strings.Contains(string(body), c.want) {
			t.Errorf("%s: got %d %s, want %d and %s", c.query, response.StatusCode, body, c.status, c.want)
		}
	}
}
