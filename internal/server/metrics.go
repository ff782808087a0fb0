package server

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/arcstream/arcstream/internal/logging"
)

// newMetricsHandler serves the caller's metrics, and those that any process has.
func newMetricsHandler(options Options, more ...prometheus.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		readyGauge(options.Ready),
		droppedLinesCounter(),
	)
	registry.MustRegister(more...)
	if options.Metrics != nil {
		registry.MustRegister(options.Metrics)
	}
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func readyGauge(ready func() error) prometheus.Collector {
	description := prometheus.GaugeOpts{Name: "arcstream_ready", Help: "1 if /readyz says that records can flow."}
	return prometheus.NewGaugeFunc(description, func() float64 {
		if ready() != nil {
			return 0
		}
		return 1
	})
}

func droppedLinesCounter() prometheus.Collector {
	description := prometheus.CounterOpts{
		Name: "arcstream_log_lines_dropped_total",
		Help: "Log lines, the plugins' included, that were never written.",
	}
	return prometheus.NewCounterFunc(description, func() float64 { return float64(logging.Dropped()) })
}
