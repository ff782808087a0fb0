// Package server serves the admin server's one web page, and the two routes
// behind it: GET /v1/live for its figures and POST /v1/parse for its trees.
// Everything is embedded, and the page asks nothing of any other host.
package server

import (
	"context"
	"embed"
	"encoding/json"
	"net/http"
	"time"

	"github.com/arcstream/arcstream/conll"
)

//go:embed assets
var assets embed.FS

// Decoders parses with one of the running decoders. A *dispatch.RecordError is
// the input's fault, and any other error an outage.
type Decoders interface {
	Parse(
		ctx context.Context, decoder string, sentences []*conll.Sentence, request conll.Request,
	) ([]*conll.Analysis, error)
}

// Options configures the page.
type Options struct {
	Decoders Decoders
	// Figures is called for each request, so it must be cheap and safe for concurrent use.
	Figures func() Figures
	// Read holds the processor's limits. The format and the encoding of a
	// request are its own, not the input topic's.
	Read conll.ReadOptions
	// DisableParse turns POST /v1/parse off. The figures are still shown.
	DisableParse bool
	// Hosts are the names, beside localhost and IP addresses, under which
	// POST /v1/parse may be reached.
	Hosts []string
}

// Figures is the processor's state at one moment.
type Figures struct {
	// Records, Words and DeadLetters are totals since the start.
	Records     uint64 `json:"records"`
	Words       uint64 `json:"words"`
	DeadLetters uint64 `json:"dead_letters"`
	// LatencyP50 and LatencyP99 are those of recent records, or zero.
	LatencyP50 time.Duration `json:"latency_p50_ns"`
	LatencyP99 time.Duration `json:"latency_p99_ns"`
	// Lag is the number of records that wait in the input topics.
	Lag        int64     `json:"lag"`
	Decoders   []Decoder `json:"decoders"`
	LastReload *Reload   `json:"last_reload,omitempty"`
}

// Decoder describes a running decoder.
type Decoder struct {
	Name   string `json:"name"`
	Plugin string `json:"plugin"`
	Model  string `json:"model"`
	State  string `json:"state"`
	// Confidence says whether it can tell how sure it is of each head.
	Confidence bool   `json:"confidence"`
	Sentences  uint64 `json:"sentences"`
}

// Reload is the outcome of a change to the config, a model or a plugin.
type Reload struct {
	Time    time.Time `json:"time"`
	OK      bool      `json:"ok"`
	Message string    `json:"message"`
}

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// New returns the handler of the page and its routes.
func New(options Options) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, assets, "assets/page.html")
	})
	mux.Handle("GET /assets/{file}", http.FileServerFS(assets))
	mux.HandleFunc("GET /v1/live", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, struct {
			Figures
			Parse bool `json:"parse"`
		}{options.Figures(), !options.DisableParse})
	})
	mux.Handle("POST /v1/parse", newParseHandler(options))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

func writeJSON(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client has gone
}
