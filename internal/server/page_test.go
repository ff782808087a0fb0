package server

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

type decodersFunc func(decoder string, units []document.Unit, request conll.Request) ([]*conll.Analysis, error)

func (f decodersFunc) Parse(
	_ context.Context, decoder string, units []document.Unit, request conll.Request,
) ([]*conll.Analysis, string, error) {
	analyses, err := f(decoder, units, request)
	return analyses, "", err
}

func (decodersFunc) Capabilities(decoder string) (pipeline.Capabilities, bool) {
	return pipeline.Capabilities{Confidence: decoder == secondDecoder}, decoder == "first" || decoder == secondDecoder
}

// Status lists the default decoder last, and the other one also as a shadow.
func (decodersFunc) Status() status.Report {
	second := status.Decoder{Name: secondDecoder, State: "ready", Capabilities: []string{"confidence"}}
	shadow := second
	shadow.Shadow, shadow.Roles = true, []string{"shadow"}
	return status.Report{
		Ready:      true,
		Decoders:   []status.Decoder{second, shadow, {Name: "first", State: "ready", Roles: []string{"decoder"}}},
		Routes:     []status.Route{{Decoder: "first"}},
		LastReload: &status.Reload{Result: status.Refused, Error: "<i>bad</i> YAML"},
	}
}

// chains hangs each word from the one before. The second decoder differs on the
// last word, and is unsure of it.
func chains(decoder string, units []document.Unit, request conll.Request) ([]*conll.Analysis, error) {
	var analyses []*conll.Analysis
	for _, unit := range units {
		s := unit.(*document.Sentence)
		switch s.Words[0].Form {
		case "REFUSE":
			return nil, &dispatch.RecordError{Cause: dispatch.CauseRefused, Message: "no tree holds these heads"}
		case "OUTAGE":
			return nil, errors.New("the plugin is restarting")
		}
		a := &conll.Analysis{}
		for i := range s.Words {
			head, confidence := i, float32(1)
			if decoder == secondDecoder && i > 1 && i == len(s.Words)-1 {
				head, confidence = 1, 0.4
			}
			a.Heads, a.Labels = append(a.Heads, head), append(a.Labels, "dep")
			if request.Confidence {
				a.Confidence = append(a.Confidence, confidence)
			}
		}
		analyses = append(analyses, a)
	}
	return analyses, nil
}

const secondDecoder = "<b>second</b>"

func testOptions() Options {
	var looks atomic.Uint64
	return Options{
		Decoders: decodersFunc(chains),
		Input:    pipeline.Input{TaggedOnly: true},
		Hosts:    []string{"parser.example"},
		Ready:    func() error { return nil },
		Stream: func() Stream {
			records := looks.Add(1)
			lag := map[string]int64{"sentences/0": 1000, "sentences/1": 234}
			return Stream{
				Stream:     status.Stream{Records: records, Words: 1000 * records, Lag: lag},
				LatencyP50: 2 * time.Millisecond,
				LatencyP99: 11 * time.Millisecond,
			}
		},
	}
}

// post calls the handler directly, so no header makes the request go anywhere.
func post(handler http.Handler, query, body string, header ...string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(http.MethodPost, "/v1/parse"+query, strings.NewReader(body))
	request.Host = "127.0.0.1:9464"
	if len(header) > 0 && header[0] == "Host" {
		request.Host = header[1]
	} else if len(header) > 0 {
		request.Header.Set(header[0], header[1])
	}
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, request)
	return response
}

func TestParseRoute(t *testing.T) {
	const text = "a/DT b/NN c/VBZ"
	handler := New(testOptions())
	for _, c := range []struct {
		query, body string
		header      []string
		status      int
		want        string
	}{
		{"", text, nil, 200, `"form":"c","xpos":"VBZ","head":2`},
		{"?decoder=<b>second</b>&to=conllu&confidence", text, nil, 200, "1\tdep\t_\tConfidence=0.40"},
		{"?terms=true", text, nil, 200, `"terms":["a-dep-b","b-dep-c"]`},
		{"", "a/B_C", []string{"Content-Type", "text/x-underscore"}, 200, `"form":"a/B"`},
		{"?from=slash", "a/B_C", nil, 200, `"form":"a"`},
		{"", text, []string{"Origin", "http://127.0.0.1:9464"}, 200, "sentences"},
		{"", text, []string{"Host", "Parser.example:80"}, 200, "sentences"},
		{"", text, []string{"Host", "[::1]:9464"}, 200, "sentences"},
		{"", text, []string{"Origin", "http://other.example"}, 403, "other origins"},
		{"", text, []string{"Sec-Fetch-Site", "same-site"}, 403, "other origins"},
		{"", text, []string{"Host", "other.example:9464"}, 403, "admin.hosts"},
		{"?decoder=third", text, nil, 404, "these are running: first, \\u003cb\\u003esecond\\u003c/b\\u003e\""},
		{"?to=xml", text, nil, 400, "choose from conllu"},
		{"?to=ptb", text, nil, 400, "to=ptb is not offered by the decoder first"},
		{"?k_best=21", text, nil, 400, "from 1 to 20"},
		{"?colour=1", text, nil, 400, "none of decoder"},
		{"", "Hello there", nil, 422, "Dogs/NNS"},
		{"", "", nil, 422, "no sentence"},
		{"", "REFUSE/NN", nil, 422, "no tree holds"},
		{"", "OUTAGE/NN", nil, 503, "restarting"},
		{"", strings.Repeat("a/DT\n", maxSentences+1), nil, 413, "201 sentences"},
		{"", strings.Repeat("a/DT ", maxWords+1), nil, 413, "2000 words"},
		{"", strings.Repeat("a", maxBodyBytes) + "/DT", nil, 413, "262144 bytes"},
	} {
		response := post(handler, c.query, c.body, c.header...)
		if response.Code != c.status || !strings.Contains(response.Body.String(), c.want) {
			t.Errorf("%s %.20q %v: got %d %.200s, want %d %s",
				c.query, c.body, c.header, response.Code, response.Body, c.status, c.want)
		}
	}
	options := testOptions()
	options.DisableParse = true
	if response := post(New(options), "", text); response.Code != http.StatusForbidden {
		t.Errorf("with the route turned off, got %d", response.Code)
	}
}

func TestOneParseAtATimeAndABoundedQueue(t *testing.T) {
	var parsing atomic.Int32
	release := make(chan struct{})
	options := testOptions()
	options.Decoders = decodersFunc(func(
		decoder string, units []document.Unit, request conll.Request,
	) ([]*conll.Analysis, error) {
		if parsing.Add(1) > 1 {
			t.Error("two parses ran at once")
		}
		defer parsing.Add(-1)
		<-release
		return chains(decoder, units, request)
	})
	handler := New(options)
	const surplus = 3
	statuses := make(chan int, maxAdmitted+surplus)
	var callers sync.WaitGroup
	for range cap(statuses) {
		callers.Go(func() { statuses <- post(handler, "", "a/DT").Code })
	}
	for i := range cap(statuses) {
		want := http.StatusOK
		if i < surplus {
			want = http.StatusTooManyRequests
		} else if i == surplus {
			close(release)
		}
		if got := <-statuses; got != want {
			t.Errorf("answer %d has the status %d, want %d", i, got, want)
		}
	}
	callers.Wait()
}

func TestOnlyThePagesOwnFilesAreServed(t *testing.T) {
	handler := New(testOptions())
	for path, want := range map[string]int{
		"/":               200,
		"/assets/page.js": 200,
		"/v1/live":        200,
		"/assets/":        404,
		"/page.go":        404,
		"/v1/parse":       405,
	} {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
		if response.Code != want || response.Header().Get("Content-Security-Policy") != contentPolicy {
			t.Errorf("%s: got %d, want %d with the content policy", path, response.Code, want)
		}
	}
}
