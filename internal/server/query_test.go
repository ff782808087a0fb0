package server

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestParametersThatAreIgnoredGetAWarning(t *testing.T) {
	handler := New(testOptions())
	for query, want := range map[string][]string{
		"":                                 nil,
		"terms&enhanced&k_best=1":          nil,
		"confidence&decoder=<b>second</b>": nil,
		"terms&to=conllu":                  {"terms needs to=json, and is ignored"},
		"keep_heads":                       {"keep_heads is not offered by the decoder first, and is ignored"},
		"confidence&k-best=2": {
			"confidence is not offered by the decoder first, and is ignored",
			"k_best is not offered by the decoder first, and is ignored",
		},
	} {
		response := post(handler, "?"+query, "a/DT b/NN")
		got := response.Header().Values("Arcstream-Warning")
		if response.Code != http.StatusOK || !slices.Equal(got, want) {
			t.Errorf("%s: got %d with the warnings %q, want %q", query, response.Code, got, want)
		}
	}
}

func TestParametersAreTheFlagsLessTheLimits(t *testing.T) {
	handler := New(testOptions())
	for _, c := range []struct {
		query, body string
		status      int
		want        string
	}{
		{"spaces-in-words", "New York/NNP", 200, `"form":"New York"`},
		{"encoding=koi8-r", "\xc4\xc1/UH", 200, `"form":"да"`},
		{"columns=form,_,xpos", "a\tNN\tDT\n", 200, `"xpos":"DT"`},
		{"to=conllu&to=json", "a/DT", 200, `"sentences"`},
		{"relations&to=conllu", "a/DT", 400, "relations needs to=json"},
		{"max_words=5000", "a/DT", 400, "it is none of"},
		{"max-bytes=9000000", "a/DT", 400, "it is none of"},
		{"tagged_only=false", "Hello", 400, "it is none of"},
	} {
		response := post(handler, "?"+c.query, c.body)
		if response.Code != c.status || !strings.Contains(response.Body.String(), c.want) {
			t.Errorf("%s: got %d %s, want %d %s", c.query, response.Code, response.Body, c.status, c.want)
		}
	}
}
