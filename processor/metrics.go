package processor

import (
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// tally counts what a job parsed.
type tally struct {
	records, sentences, words, tombstones int
	// missingFields counts the documents that lack each of input.fields.
	missingFields []int
	outputs       []outputSize

	mu          sync.Mutex // Dead letters are acknowledged on the producer's goroutines.
	deadLetters []string   // their causes
}

// outputSize is that of one value, before compression.
type outputSize struct {
	topic string
	bytes int
}

func (t *tally) addDeadLetter(cause string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.deadLetters = append(t.deadLetters, cause)
}

func (t *tally) addMissingFields(missing []int) {
	if t.missingFields == nil {
		t.missingFields = make([]int, len(missing))
	}
	for i, count := range missing {
		t.missingFields[i] += count
	}
}

// metrics counts a record once it is acknowledged. Every label takes its values
// from the configuration or from a fixed list, never from a record.
type metrics struct {
	registry *prometheus.Registry

	records, deadLetters         *prometheus.CounterVec
	rewinds, transactions        *prometheus.CounterVec
	sentences, words, tombstones prometheus.Counter
	rebalances, expired          prometheus.Counter
	latency                      prometheus.Histogram
	outputBytes                  *prometheus.HistogramVec
	// missingFields has a counter for each of input.fields.
	missingFields []prometheus.Counter

	// The same, in the form that the status route and the page need.
	totalRecords, totalWords, totalDeadLetters atomic.Uint64
	recent                                     recentLatencies
}

func newMetrics(p *Processor) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(p.dispatcher.Collector(), stateCollector{p})
	registry.MustRegister(p.monitor.Collectors()...)
	factory := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return factory.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	counters := func(name, help, label string, values []string) *prometheus.CounterVec {
		vector := factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
		for _, value := range values {
			vector.WithLabelValues(value) // An alert on a rate needs the series from 0.
		}
		return vector
	}
	missing := counters("arcstream_missing_fields_total", "Documents that have no such field.", "field", nil)
	if len(p.config.Input.Fields) == 0 {
		missing.WithLabelValues("") // so that the metric is always there
	}
	var missingFields []prometheus.Counter
	for _, name := range p.config.Input.Fields {
		missingFields = append(missingFields, missing.WithLabelValues(name))
	}
	return &metrics{
		registry:      registry,
		missingFields: missingFields,
		records: counters("arcstream_records_total",
			"Input records whose outputs or dead letter were acknowledged.", "topic", p.config.Input.Topics),
		deadLetters: counters("arcstream_dead_letters_total", "Dead letters acknowledged.", "cause", deadLetterCauses),
		sentences:   counter("arcstream_sentences_total", "Sentences parsed and published."),
		words:       counter("arcstream_words_total", "Words parsed and published."),
		tombstones:  counter("arcstream_tombstones_total", "Tombstones passed on."),
		rebalances:  counter("arcstream_rebalances_total", "Generations of the consumer group joined."),
		expired: counter("arcstream_expired_offsets_total",
			"Offsets that were deleted from the input before they were read."),
		rewinds: counters("arcstream_input_rewinds_total", "Times that a partition's log was not the one read so far.",
			"cause", []string{string(client.Recreated), string(client.Truncated), string(client.OutOfRange)}),
		transactions: counters("arcstream_transactions_total", "Transactions ended, under exactly_once.",
			"outcome", []string{outcomeCommitted, outcomeAborted}),
		latency: factory.NewHistogram(prometheus.HistogramOpts{
			Name:    "arcstream_batch_seconds",
			Help:    "Time from the fetch of a batch to its last acknowledgement.",
			Buckets: prometheus.ExponentialBuckets(0.0005, 2, 17),
		}),
		outputBytes: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "arcstream_output_bytes",
			Help:    "Sizes of the values written, before compression.",
			Buckets: prometheus.ExponentialBuckets(256, 2, 19), // up to 64 MiB
		}, []string{"topic"}),
	}
}

// count is for a job whose outputs have been delivered.
func (m *metrics) count(topic string, t *tally, fetchedAt time.Time) {
	if t.records == 0 {
		return
	}
	m.records.WithLabelValues(topic).Add(float64(t.records))
	m.sentences.Add(float64(t.sentences))
	m.words.Add(float64(t.words))
	m.tombstones.Add(float64(t.tombstones))
	for i, count := range t.missingFields {
		m.missingFields[i].Add(float64(count))
	}
	var sizes prometheus.Observer
	for i, output := range t.outputs {
		if i == 0 || output.topic != t.outputs[i-1].topic {
			sizes = m.outputBytes.WithLabelValues(output.topic)
		}
		sizes.Observe(float64(output.bytes))
	}
	m.totalRecords.Add(uint64(t.records))
	m.totalWords.Add(uint64(t.words))
	for _, cause := range t.deadLetters {
		m.deadLetters.WithLabelValues(cause).Inc()
		m.totalDeadLetters.Add(1)
	}
	latency := time.Since(fetchedAt)
	m.latency.Observe(latency.Seconds())
	m.recent.add(latency)
}

const (
	outcomeCommitted = "committed"
	outcomeAborted   = "aborted"
)

func (m *metrics) countTransaction(committed bool) {
	outcome := outcomeAborted
	if committed {
		outcome = outcomeCommitted
	}
	m.transactions.WithLabelValues(outcome).Inc()
}

// recentLatencies keeps the latencies of the last jobs.
type recentLatencies struct {
	mu    sync.Mutex
	ring  [512]time.Duration
	count int
}

func (r *recentLatencies) add(latency time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ring[r.count%len(r.ring)] = latency
	r.count++
}

func (r *recentLatencies) percentiles() (p50, p99 time.Duration) {
	r.mu.Lock()
	sorted := slices.Clone(r.ring[:min(r.count, len(r.ring))])
	r.mu.Unlock()
	if len(sorted) == 0 {
		return 0, 0
	}
	slices.Sort(sorted)
	return sorted[len(sorted)/2], sorted[len(sorted)*99/100]
}

// stateCollector reads the gauges at each scrape, so that a partition's series
// ends when the partition moves to another processor.
type stateCollector struct{ *Processor }

var (
	partitionLabels = []string{"topic", "partition"}

	lagGauge = prometheus.NewDesc("arcstream_lag_records",
		"Offsets of an assigned partition that are not yet acknowledged.", partitionLabels, nil)
	stallGauge = prometheus.NewDesc("arcstream_stalled_seconds",
		"Time for which an assigned partition has had records waiting without advancing.", partitionLabels, nil)
	bufferGauge = prometheus.NewDesc("arcstream_buffer_bytes",
		"Bytes of input and output that wait for acknowledgement.", nil, nil)
	inFlightGauge = prometheus.NewDesc("arcstream_in_flight_bytes",
		"Bytes of limits.in_flight_bytes that are taken: by input, by the work of parsing it, and by output.", nil, nil)
)

func (stateCollector) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- lagGauge
	descriptions <- stallGauge
	descriptions <- bufferGauge
	descriptions <- inFlightGauge
}

func (c stateCollector) Collect(samples chan<- prometheus.Metric) {
	report := func(gauge *prometheus.Desc, value float64, labels ...string) {
		samples <- prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, value, labels...)
	}
	for _, standing := range c.progress.Standings(time.Now()) {
		labels := []string{standing.Topic, strconv.Itoa(int(standing.Index))}
		report(lagGauge, float64(standing.Lag), labels...)
		report(stallGauge, standing.Stalled.Seconds(), labels...)
	}
	var buffered, inFlight float64
	if lanes := c.lanes.Load(); lanes != nil {
		buffered, inFlight = float64(lanes.Buffered()), float64(lanes.InFlight())
	}
	report(bufferGauge, buffered)
	report(inFlightGauge, inFlight)
}
