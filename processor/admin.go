package processor

import (
	"encoding/json"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/arcstream/arcstream/internal/dispatch"
)

// adminServer tells how the processor is. No route of it changes anything.
type adminServer struct {
	address string
	server  *http.Server
	stopped chan struct{}
}

func (p *Processor) startAdmin() (*adminServer, error) {
	listener, err := net.Listen("tcp", p.config.Admin.Listen)
	if err != nil {
		return nil, fmt.Errorf("starting the admin server (choose another address with --admin, or --admin off): %w", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { writeText(w, http.StatusOK, "ok") })
	mux.HandleFunc("GET /readyz", p.serveReadiness)
	mux.HandleFunc("GET /status", p.serveStatus)
	mux.Handle("GET /metrics", promhttp.HandlerFor(p.metrics.registry, promhttp.HandlerOpts{}))
	if p.config.Admin.Page {
		mux.Handle("/", p.newPage())
	}
	admin := &adminServer{
		address: listener.Addr().String(),
		stopped: make(chan struct{}),
		server: &http.Server{
			Handler:           mux,
			ReadHeaderTimeout: 10 * time.Second,
			ReadTimeout:       30 * time.Second,
			WriteTimeout:      time.Minute,
			IdleTimeout:       2 * time.Minute,
			ErrorLog:          stdlog.New(p.log, "", 0),
		},
	}
	go func() {
		defer close(admin.stopped)
		if err := admin.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			p.log.Error().Err(err).Msg("the admin server has stopped")
		}
	}()
	p.log.Info().Str("address", admin.address).Msg("admin server listening")
	return admin, nil
}

func (a *adminServer) close() {
	a.server.Close()
	<-a.stopped
}

func writeText(w http.ResponseWriter, status int, text string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	fmt.Fprintln(w, text)
}

func (p *Processor) serveReadiness(w http.ResponseWriter, _ *http.Request) {
	if err := p.Ready(); err != nil {
		writeText(w, http.StatusServiceUnavailable, err.Error())
		return
	}
	writeText(w, http.StatusOK, "ready")
}

// statusReport is the dispatcher's report, with the stream's side added.
type statusReport struct {
	dispatch.Status
	Stream struct {
		Group       string           `json:"group"`
		Records     uint64           `json:"records"`
		Words       uint64           `json:"words"`
		DeadLetters uint64           `json:"dead_letters"`
		Lag         map[string]int64 `json:"lag"`
	} `json:"stream"`
}

func (p *Processor) serveStatus(w http.ResponseWriter, _ *http.Request) {
	report := statusReport{Status: p.dispatcher.Status()}
	if err := p.Ready(); err != nil {
		report.Ready, report.Reason = false, err.Error()
	}
	report.Stream.Group = p.config.Kafka.Group
	report.Stream.Records = p.metrics.totalRecords.Load()
	report.Stream.Words = p.metrics.totalWords.Load()
	report.Stream.DeadLetters = p.metrics.totalDeadLetters.Load()
	report.Stream.Lag = map[string]int64{}
	for _, standing := range p.progress.Standings(time.Now()) {
		report.Stream.Lag[standing.String()] = standing.Lag
	}
	w.Header().Set("Content-Type", "application/json")
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(report) // It fails only if the client has gone.
}
