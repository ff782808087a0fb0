package processor

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestMetricsStatusAndFiguresAgree(t *testing.T) {
	f := newFixture(t)
	p := f.start("")
	const marker = "from-a-record"
	tombstone := record(marker, "")
	tombstone.Value = nil
	warned := record(marker, "WARN/NN "+marker+"/NN\nGo/VB", marker, marker)
	f.process(warned, record(marker, lostTag+marker), tombstone)
	rig.Await(t, "the counts", func() bool {
		return p.Metric(t, "arcstream_records_total") == 3 && p.Metric(t, "arcstream_buffer_bytes") == 0
	})

	_, metrics := p.Get(t, "/metrics")
	expectIn(t, metrics, "arcstream_sentences_total 2\n", "arcstream_words_total 3\n", "arcstream_tombstones_total 1\n",
		`arcstream_dead_letters_total{cause="malformed"} 1`, `arcstream_lag_records{partition="0",topic="sentences"} 0`,
		`arcstream_decoder_latency_seconds_bucket{decoder="chain"`, "arcstream_ready 1\n")
	if strings.Contains(metrics, marker) {
		t.Error("a label has its value from a record")
	}

	manual, err := os.ReadFile("../docs/operations.md")
	rig.Must(t, err)
	for _, name := range regexp.MustCompile(`arcstream_\w+`).FindAllString(string(manual), -1) {
		if !strings.Contains(metrics, "# TYPE "+name+" ") {
			t.Errorf("docs/operations.md names %s, which is not served", name)
		}
	}

	var report status.Report
	var figures struct {
		Records     int `json:"records"`
		DeadLetters int `json:"dead_letters"`
		LatencyP99  int `json:"latency_p99_ns"`
		Decoders    []status.Decoder
	}
	for route, into := range map[string]any{"/status": &report, "/v1/live": &figures} {
		_, body := p.Get(t, route)
		rig.Must(t, json.Unmarshal([]byte(body), into))
	}
	if !report.Ready || report.ConfigHash != p.config.Hash {
		t.Errorf("status: %+v", report)
	}
	if s := report.Stream; s.Group != group || s.Records != 3 || s.Words != 3 || s.DeadLetters != 1 {
		t.Errorf("the stream's status: %+v", s)
	}
	if figures.Records != 3 || figures.DeadLetters != 1 || figures.LatencyP99 == 0 ||
		figures.Decoders[0].Sentences != 2 {
		t.Errorf("figures: %+v", figures)
	}
}

func TestThePageAndItsParsingCanBeTurnedOff(t *testing.T) {
	f := newFixture(t)
	for yaml, want := range map[string]struct{ page, parse bool }{
		"":                      {true, true},
		"admin: {parse: false}": {true, false},
		"admin: {page: false}":  {false, false},
	} {
		p := f.start(yaml)
		pageStatus, _ := p.Get(t, "/")
		route := "http://" + p.AdminAddress() + "/v1/parse"
		request, err := http.NewRequest(http.MethodPost, route, strings.NewReader(dogsBark))
		rig.Must(t, err)
		request.Close = true
		response, err := http.DefaultClient.Do(request)
		rig.Must(t, err)
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		parsed := response.StatusCode == http.StatusOK && strings.Contains(string(body), "bark")
		if (pageStatus == http.StatusOK) != want.page || parsed != want.parse {
			t.Errorf("%q: the page gave %d, and parsing %d: %s", yaml, pageStatus, response.StatusCode, body)
		}
		p.stop()
	}
}
