package server

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func get(handler http.Handler, path string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return response
}

func expectRoute(t *testing.T, handler http.Handler, path string, status int, part string) {
	t.Helper()
	if response := get(handler, path); response.Code != status || !strings.Contains(response.Body.String(), part) {
		t.Errorf("%s: got %d %.300s, want %d with %s", path, response.Code, response.Body, status, part)
	}
}

func TestEveryRouteTellsTheSameReadiness(t *testing.T) {
	var reason error
	options := testOptions()
	options.Ready = func() error { return reason }
	handler := New(options)

	expectRoute(t, handler, "/readyz", http.StatusOK, "ready\n")
	expectRoute(t, handler, "/status", http.StatusOK, `"ready": true`)
	expectRoute(t, handler, "/v1/live", http.StatusOK, `"ready":true`)
	expectRoute(t, handler, "/metrics", http.StatusOK, "\narcstream_ready 1\n")

	reason = errors.New("no broker")
	expectRoute(t, handler, "/healthz", http.StatusOK, "ok\n")
	expectRoute(t, handler, "/readyz", http.StatusServiceUnavailable, "no broker\n")
	expectRoute(t, handler, "/status", http.StatusOK, "\"ready\": false,\n  \"reason\": \"no broker\"")
	expectRoute(t, handler, "/v1/live", http.StatusOK, `"ready":false,"reason":"no broker"`)
	expectRoute(t, handler, "/metrics", http.StatusOK, "\narcstream_ready 0\n")
}

func TestAServerNeedsNoStream(t *testing.T) {
	options := testOptions()
	options.Stream = nil
	options.Metrics = prometheus.NewCounter(prometheus.CounterOpts{Name: "callers_own_total"})
	server, err := Start("127.0.0.1:0", options)
	rig.Must(t, err)
	defer server.Close()

	for path, want := range map[string]struct{ has, lacks string }{
		"/status":  {has: `"decoders"`, lacks: `"stream"`},
		"/v1/live": {has: `"decoders"`, lacks: `"lag"`},
		"/metrics": {has: "callers_own_total 0", lacks: "arcstream_records_total"},
	} {
		_, body := rig.Admin(server.Address()).Get(t, path)
		if !strings.Contains(body, want.has) || strings.Contains(body, want.lacks) {
			t.Errorf("%s should have %s and lack %s:\n%s", path, want.has, want.lacks, body)
		}
	}
}

func TestTheServerLinksNoKafkaClient(t *testing.T) {
	packages, err := exec.Command("go", "list", "-deps", ".").Output()
	rig.Must(t, err)
	for name := range strings.Lines(string(packages)) {
		if strings.Contains(name, "kafka") || strings.Contains(name, "franz-go") {
			t.Error("the server depends on", name)
		}
	}
}

func TestTheNameThatIsListenedOnIsAllowed(t *testing.T) {
	listed := []string{"listed.example"}
	for address, want := range map[string][]string{
		"parser.example:9464": {"listed.example", "parser.example"},
		":9464":               listed,
	} {
		if got := withHostOf(address, listed); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", address, got, want)
		}
	}
}
