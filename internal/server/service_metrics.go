package server

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// serviceMetrics are those of POST /v1/parse in a [Service]. No label takes its value from a request.
type serviceMetrics struct {
	registry                  *prometheus.Registry
	requests                  *prometheus.CounterVec
	seconds                   *prometheus.HistogramVec
	requestBytes, answerBytes prometheus.Histogram
}

func newServiceMetrics(q *queue) *serviceMetrics {
	m := &serviceMetrics{registry: prometheus.NewRegistry()}
	factory := promauto.With(m.registry)
	m.requests = factory.NewCounterVec(prometheus.CounterOpts{
		Name: "arcstream_http_requests_total", Help: "Requests to parse, by their status.",
	}, []string{"code"})
	for _, code := range []string{"200", "429", "503"} {
		m.requests.WithLabelValues(code) // An alert on a rate needs the series from 0.
	}
	m.seconds = factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "arcstream_http_request_seconds", Help: "Time from a request's arrival to the end of its answer.",
		Buckets: prometheus.ExponentialBuckets(0.0005, 2, 19),
	}, nil)
	sizes := func(name, help string) prometheus.Histogram {
		buckets := prometheus.ExponentialBuckets(256, 4, 12) // up to 1 GiB
		return factory.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets})
	}
	m.requestBytes = sizes("arcstream_http_request_bytes", "Sizes of the requests that were answered, unpacked.")
	m.answerBytes = sizes("arcstream_http_answer_bytes", "Sizes of their answers.")
	gauge := func(name, help string, value func() int64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	gauge("arcstream_http_queue_bytes", "Bytes of serve.queue_bytes that requests and unsent answers take.", q.held.Load)
	gauge("arcstream_http_waiting_requests", "Requests that have been read, and wait for a worker.", q.waiting.Load)
	return m
}

func (m *serviceMetrics) countAnswer(requestBytes, answerBytes int) {
	m.requestBytes.Observe(float64(requestBytes))
	m.answerBytes.Observe(float64(answerBytes))
}

func (m *serviceMetrics) counting(next http.Handler) http.Handler {
	return promhttp.InstrumentHandlerCounter(m.requests, promhttp.InstrumentHandlerDuration(m.seconds, next))
}
