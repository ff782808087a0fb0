// Package rig is the test bench of the stream: brokers that can be made to fail,
// the built binary as a process, and a ledger that accounts for every record.
// Its Kafka client is franz-go, which shares no code with the processor's.
package rig

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

// T is the part of testing.T that the rig uses, so that a benchmark's main
// function can stand in for a test.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Cleanup(func())
	TempDir() string
}

// Patience is how long anything may take. It is generous, for loaded machines.
const Patience = 2 * time.Minute

// A wait looks often at first, and then less often, so that looking does not
// take the processor time that the awaited thing needs.
const (
	shortestPause = 5 * time.Millisecond
	longestPause  = 100 * time.Millisecond
)

// Await waits for a condition.
func Await(t T, what string, holds func() bool) {
	t.Helper()
	began := time.Now()
	for !holds() {
		waited := time.Since(began)
		if waited > Patience {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(min(shortestPause+waited/20, longestPause))
	}
}

// Must fails on an error.
func Must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// WriteFile makes a file that lasts as long as the test, and returns its path.
func WriteFile(t T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Must(t, os.WriteFile(path, content, 0o600))
	return path
}

// Log collects what is written to it from any goroutine.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *Log) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(data)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Await waits until the log holds some text.
func (l *Log) Await(t T, text string) {
	t.Helper()
	Await(t, "the log to say "+text, func() bool { return strings.Contains(l.String(), text) })
}

// ShowOnFailure prints the end of the log if the test fails.
func (l *Log) ShowOnFailure(t T) {
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the processor's log ends:\n%s", l.tail())
		}
	})
}

func (l *Log) tail() string {
	const shown = 6000
	text := l.String()
	return text[max(0, len(text)-shown):]
}

// Admin is the address of a processor's admin server.
type Admin string

var adminClient = &http.Client{Timeout: Patience, Transport: &http.Transport{DisableKeepAlives: true}}

// Get returns the status and the body of a route.
func (a Admin) Get(t T, path string) (int, string) {
	t.Helper()
	response, err := adminClient.Get("http://" + string(a) + path)
	Must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	Must(t, err)
	return response.StatusCode, string(body)
}

// AwaitReady waits until records can flow.
func (a Admin) AwaitReady(t T) {
	t.Helper()
	Await(t, "readiness", func() bool {
		status, _ := a.Get(t, "/readyz")
		return status == http.StatusOK
	})
}

// AwaitUnready waits until readiness is refused for a reason.
func (a Admin) AwaitUnready(t T, reason string) {
	t.Helper()
	Await(t, "/readyz to say "+reason, func() bool {
		status, body := a.Get(t, "/readyz")
		return status == http.StatusServiceUnavailable && strings.Contains(body, reason)
	})
}

// Metric sums the series that start with a name, or with a name and labels.
func (a Admin) Metric(t T, prefix string) (sum float64) {
	t.Helper()
	_, body := a.Get(t, "/metrics")
	for line := range strings.Lines(body) {
		if strings.HasPrefix(line, prefix) {
			value, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
			Must(t, err)
			sum += value
		}
	}
	return sum
}
