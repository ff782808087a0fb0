package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/arcstream/arcstream/internal/status"
)

// serveReports answers with each report in turn, and then stays on the last.
func serveReports(t *testing.T, reports ...status.Report) string {
	var asked atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(reports[min(int(asked.Add(1)), len(reports))-1])
	}))
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func TestStatusWaitsForItsOwnChange(t *testing.T) {
	file := fileHolding(t, "en.model", "new weights")
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte("new weights")))
	report := func(running, refused string, pending bool) status.Report {
		return status.Report{
			Ready: true, Pending: pending,
			Decoders:   []status.Decoder{{Name: "best", Model: "m-" + running, ModelSHA256: running, State: "ready"}},
			LastReload: &status.Reload{Result: status.Refused, Error: "it is truncated", Files: map[string]string{"en.model": refused}},
		}
	}
	for _, c := range []struct {
		reports       []status.Report
		timeout, want string
	}{
		// A refusal of other content, and one that is out of date, are waited out.
		{[]status.Report{report("old", "other", false), report("old", hash, true), report(hash, "", false)}, "1m", "m-" + hash},
		{[]status.Report{report("old", hash, false), report(hash, "", false)}, "1m", "en.model was refused: it is truncated"},
		{[]status.Report{report("old", "other", false)}, "200ms", "gave up waiting"},
	} {
		stdout, _, err := runInProcess("", "status", "--admin", serveReports(t, c.reports...), "--wait-for", file, "--timeout", c.timeout)
		if err != nil {
			stdout = err.Error()
		}
		if !strings.Contains(stdout, c.want) {
			t.Errorf("got %s\nwant %q", stdout, c.want)
		}
	}
}

func TestStatusRefusesAnotherServer(t *testing.T) {
	if _, _, err := runInProcess("", "status", "--admin", serveReports(t, status.Report{})); err == nil || !strings.Contains(err.Error(), "not with a processor's status") {
		t.Error(err)
	}
}
