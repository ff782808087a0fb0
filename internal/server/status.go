package server

import (
	"encoding/json"
	"net/http"
	"time"

	"github.com/arcstream/arcstream/internal/status"
)

// Stream is how a processor's stream is doing at one moment.
type Stream struct {
	status.Stream
	// LatencyP50 and LatencyP99 are those of recent batches, or zero. Only the page shows them.
	LatencyP50, LatencyP99 time.Duration
}

// report is the decoders' status, with the readiness of the whole program.
func (o Options) report() status.Report {
	report := o.Decoders.Status()
	report.Ready, report.Reason = true, ""
	if err := o.Ready(); err != nil {
		report.Ready, report.Reason = false, err.Error()
	}
	return report
}

func (o Options) serveStatus(w http.ResponseWriter, _ *http.Request) {
	report := o.report()
	if o.Stream != nil {
		report.Stream = new(o.Stream().Stream)
	}
	w.Header().Set("Content-Type", "application/json")
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(report) // It fails only if the client has gone.
}
