// Package server is the HTTP server: health, metrics, status, the page, and
// POST /v1/parse. No route of it changes anything.
//
// It knows no Kafka. All it needs is running decoders. A processor also tells it
// how its stream is doing. A program that has no stream may make it a [Service].
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

// These keep a slow or silent client from holding a connection for ever.
const (
	headerTimeout = 10 * time.Second
	readTimeout   = 30 * time.Second
	writeTimeout  = time.Minute
	idleTimeout   = 2 * time.Minute
)

// Decoders are the config's decoders, running. A *dispatch.Dispatcher is one such set.
type Decoders interface {
	// Parse tries one of them. A *dispatch.RecordError is the input's fault, and any other error an outage.
	Parse(
		ctx context.Context, decoder string, units []document.Unit, request conll.Request,
	) (analyses []*conll.Analysis, model string, err error)
	// Capabilities says what one of them offers.
	Capabilities(decoder string) (can pipeline.Capabilities, found bool)
	// Status describes them, their routes and their reloads.
	Status() status.Report
}

// Options configures a server. Its functions are called for each request, so they
// must be cheap, and safe for concurrent use.
type Options struct {
	Decoders Decoders
	// Ready returns nil if work can be done, and otherwise the reasons why not. It is the
	// one source of /readyz, /status, the page and the readiness metric, so they agree.
	Ready func() error
	// Stream is nil for a program that has no stream.
	Stream func() Stream
	// Metrics are served beside those of the process. It may be nil.
	Metrics prometheus.Collector

	// DisablePage turns off the page, and POST /v1/parse with it.
	DisablePage bool
	// DisableParse turns off POST /v1/parse. The page still shows the figures.
	DisableParse bool
	// Hosts are the names under which POST /v1/parse may be reached, beside
	// localhost, IP addresses and the name that the server listens on.
	Hosts []string
	// Input holds the limits on input. The format, the encoding and the fields of a request are its own.
	Input pipeline.Input

	// Service is nil for a processor's admin server.
	Service *Service

	Log zerolog.Logger

	takesAnyHost bool
}

// rarely samples a log line that any client can bring about.
func rarely() zerolog.Sampler { return &zerolog.BurstSampler{Burst: 1, Period: 10 * time.Second} }

// New returns the handler of all routes.
func New(options Options) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", serveLiveness)
	mux.HandleFunc("GET /readyz", options.serveReadiness)
	mux.Handle("GET /status", options.guarded(http.HandlerFunc(options.serveStatus)))
	if options.Service != nil {
		s := newService(options)
		page := options.guarded(newPageHandler(options, s))
		mux.Handle("GET /metrics", newMetricsHandler(options, s.metrics.registry))
		mux.Handle("GET /openapi.json", s.newOpenAPIHandler())
		mux.Handle("POST /v1/parse", s.metrics.counting(page))
		mux.Handle("/", page)
		return mux
	}
	mux.Handle("GET /metrics", newMetricsHandler(options))
	if !options.DisablePage {
		mux.Handle("/", newPageHandler(options, newParseHandler(options)))
	}
	return mux
}

// Server serves the routes of [New] on a port.
type Server struct {
	address string
	http    *http.Server
	stopped chan struct{}
}

// Start listens on a host and port, and serves until Close.
func Start(address string, options Options) (*Server, error) {
	secure, err := options.checkFiles()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	isLoopback := listener.Addr().(*net.TCPAddr).IP.IsLoopback()
	options.takesAnyHost = options.Service != nil && (options.Service.TokenFile != "" || !isLoopback)
	options.Hosts = withHostOf(address, options.Hosts)
	s := &Server{
		address: listener.Addr().String(),
		stopped: make(chan struct{}),
		http: &http.Server{
			Handler:           New(options),
			ReadHeaderTimeout: headerTimeout,
			ReadTimeout:       readTimeout,
			WriteTimeout:      writeTimeout,
			IdleTimeout:       idleTimeout,
			TLSConfig:         secure,
			ErrorLog:          stdlog.New(options.Log, "", 0),
		},
	}
	go func() {
		defer close(s.stopped)
		serve := s.http.Serve
		if secure != nil {
			serve = func(listener net.Listener) error { return s.http.ServeTLS(listener, "", "") }
		}
		if err := serve(listener); !errors.Is(err, http.ErrServerClosed) {
			options.Log.Error().Err(err).Msg("the HTTP server has stopped")
		}
	}()
	return s, nil
}

// checkFiles reads a service's tokens and its certificate, so that a wrong path shows at the start.
func (o Options) checkFiles() (secure *tls.Config, err error) {
	if o.Service != nil && o.Service.TokenFile != "" {
		if _, err := ReadTokens(o.Service.TokenFile); err != nil {
			return nil, fmt.Errorf("serve.token_file: %w", err)
		}
	}
	if o.Service != nil && o.Service.CertFile != "" {
		secure, err = newTLSConfig(o.Service.CertFile, o.Service.KeyFile, o.Log)
	}
	return secure, err
}

// Drain takes no more requests, and closes the server once those under way are answered or the time is up.
// It reports whether all were.
func (s *Server) Drain(timeout time.Duration) bool {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	defer s.Close()
	return s.http.Shutdown(ctx) == nil
}

// Address returns the host and port. If port 0 was asked for, it has the one that was chosen.
func (s *Server) Address() string { return s.address }

// Close hangs up on all clients, and frees the port.
func (s *Server) Close() {
	s.http.Close()
	<-s.stopped
}
