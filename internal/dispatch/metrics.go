package dispatch

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/plugins/host"
)

// maxWarningCodes bounds the series that one plugin can make.
const maxWarningCodes = 16

// metrics holds what outlives a table. The rest is read from the status at each
// scrape, so the two cannot disagree.
type metrics struct {
	latency  *prometheus.HistogramVec
	warnings *prometheus.CounterVec
	refusals *prometheus.CounterVec
	// languages has a series for each that can be identified, and for those that the config or a plugin names.
	languages *prometheus.CounterVec

	mutex  sync.Mutex
	counts map[slot]*decoderCounts
}

func newMetrics() *metrics {
	m := &metrics{
		counts: map[slot]*decoderCounts{},
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "arcstream_decoder_latency_seconds", Help: "Time that a decoder took for a batch, retries included.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 2, 18),
		}, []string{"decoder", "role"}),
		warnings: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "arcstream_decoder_warnings_total", Help: "Warnings that a decoder gave, such as unknown_tags.",
		}, []string{"decoder", "role", "code"}),
		languages: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "arcstream_language_records_total", Help: "Records by their language, and by whether it had a model.",
		}, []string{"language", "annotated"}),
		refusals: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "arcstream_reload_refusals_total", Help: "Refused reloads, by cause.",
		}, []string{"cause"}),
	}
	for _, cause := range []string{refusedConfig, refusedRestart, refusedDecoder, refusedSuperseded} {
		m.refusals.WithLabelValues(cause)
	}
	return m
}

// decoderCounts go by a decoder's name, so that they only grow across swaps.
type decoderCounts struct {
	sentences, words, errors, failures, restarts, waited atomic.Int64

	slot    slot
	metrics *metrics
	codes   map[string]bool // guarded by the mutex of metrics
}

func (m *metrics) countsOf(slot slot) *decoderCounts {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.counts[slot] == nil {
		m.counts[slot] = &decoderCounts{slot: slot, metrics: m, codes: map[string]bool{}}
	}
	return m.counts[slot]
}

// forgetAllBut drops the series of decoders that have left the config.
func (m *metrics) forgetAllBut(current *table) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for slot := range m.counts {
		if current.decoders[slot] == nil {
			delete(m.counts, slot)
			labels := prometheus.Labels{"decoder": slot.name, "role": slot.role()}
			m.latency.DeletePartialMatch(labels)
			m.warnings.DeletePartialMatch(labels)
		}
	}
}

// record counts a batch, and returns its words.
func (c *decoderCounts) record(answers []host.Answer, elapsed time.Duration) (words int64) {
	var parsed, failed int64
	var codes []string
	count := func(analysis *conll.Analysis) {
		parsed++
		words += int64(len(analysis.Heads))
		for _, warning := range analysis.Warnings {
			codes = append(codes, warning.Code)
		}
	}
	for _, answer := range answers {
		if answer.Err != nil {
			failed++
			continue
		}
		eachAnalysis(answer.Analysis, count)
	}
	c.sentences.Add(parsed)
	c.words.Add(words)
	c.errors.Add(failed)
	c.waited.Add(int64(elapsed))

	m := c.metrics
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.counts[c.slot] != c {
		return words // a decoder that is draining must not bring its series back
	}
	m.latency.WithLabelValues(c.slot.name, c.slot.role()).Observe(elapsed.Seconds())
	for _, code := range codes {
		if !c.codes[code] && len(c.codes) >= maxWarningCodes {
			code = "other"
		}
		c.codes[code] = true
		m.warnings.WithLabelValues(c.slot.name, c.slot.role(), code).Inc()
	}
	return words
}

// Collector returns the metrics of the decoders, routes and reloads.
func (d *Dispatcher) Collector() prometheus.Collector { return collector{d} }

type collector struct{ *Dispatcher }

// Describe lists nothing: the series follow the config.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	c.metrics.latency.Collect(out)
	c.metrics.warnings.Collect(out)
	c.metrics.refusals.Collect(out)
	c.metrics.languages.Collect(out)

	report := c.Status()
	all := series{out: out}
	all.with("hash", report.ConfigHash).gauge("config_info", "The SHA-256 of the config file in force.", 1)
	const reloadsHelp = "Looks at the config, models and programs, by result."
	all.with("result", status.Applied).counter("reloads_total", reloadsHelp, report.Reloads.Applied)
	all.with("result", status.Refused).counter("reloads_total", reloadsHelp, report.Reloads.Refused)
	all.with("result", status.Unchanged).counter("reloads_total", reloadsHelp, report.Reloads.Unchanged)
	refused := report.LastReload != nil && report.LastReload.Result == status.Refused
	all.gauge("reload_refused", "1 while the files differ from what runs, because the last reload was refused.",
		oneIf(refused))

	for _, decoder := range report.Decoders {
		of := all.with("decoder", decoder.Name).with("role", slot{shadow: decoder.Shadow}.role())
		of.with("plugin", decoder.Plugin).with("model", decoder.Model).gauge("decoder_info",
			"A decoder's plugin and model.", 1)
		of.gauge("decoder_up", "1 while a decoder has a working process.", oneIf(decoder.State == string(host.Ready)))
		of.counter("decoder_sentences_total", "Sentences parsed.", decoder.Sentences)
		of.counter("decoder_words_total", "Words parsed.", decoder.Words)
		of.counter("decoder_sentence_errors_total", "Sentences refused by a decoder, or blamed for its failure.",
			decoder.Errors)
		of.counter("decoder_failures_total", "Failed calls, deaths and failed restarts of a plugin.", decoder.Failures)
		of.counter("decoder_restarts_total", "Restarts of a plugin after a failure.", decoder.Restarts)
	}
	for _, route := range report.Routes {
		collectRoute(all.with("route", route.Name), route)
	}
}

func collectRoute(of series, route status.Route) {
	own := route.Records - route.Canary - route.Fallback - route.OnLag
	for role, records := range [roles]int64{primary: own, canary: route.Canary, fallback: route.Fallback, onLag: route.OnLag} {
		of.with("via", roleNames[role]).counter("route_records_total",
			"Records of a route, by the key that chose their decoder.", records)
	}
	of.gauge("route_degraded", "1 while lag has dropped a route to its faster decoder.", oneIf(route.Degraded))
	shadow := route.Shadow
	if shadow == nil {
		return
	}
	of = of.with("decoder", shadow.Decoder)
	const sentencesHelp, speedHelp = "Sentences sampled for a shadow, by result.", "Speed of a shadow, and of the live decoder."
	of.with("result", "compared").counter("shadow_sentences_total", sentencesHelp, shadow.Sentences)
	of.with("result", "skipped").counter("shadow_sentences_total", sentencesHelp, shadow.Skipped)
	of.with("result", "failed").counter("shadow_sentences_total", sentencesHelp, shadow.Failed)
	of.counter("shadow_words_total", "Words on which a shadow was compared.", shadow.Words)
	of.counter("shadow_same_heads_total", "Words to which a shadow gave the live decoder's head.", shadow.SameHeads)
	of.counter("shadow_same_labels_total", "Words to which a shadow gave the live decoder's head and label.",
		shadow.SameLabels)
	for _, l := range shadow.Layers {
		of.with("layer", l.Layer).counter("shadow_items_total", "The live decoder's items that a shadow was compared on.",
			int64(l.Live))
		of.with("layer", l.Layer).counter("shadow_differences_total", "Differences between a shadow and the live decoder.",
			int64(l.Differences))
	}
	of.with("role", "shadow").gauge("shadow_words_per_second", speedHelp, shadow.WordsPerSecond)
	of.with("role", "live").gauge("shadow_words_per_second", speedHelp, shadow.LiveWordsPerSecond)
}

// series writes metrics under a set of labels.
type series struct {
	out           chan<- prometheus.Metric
	names, values []string
}

func (s series) with(name, value string) series {
	s.names, s.values = append(slices.Clip(s.names), name), append(slices.Clip(s.values), value)
	return s
}

func (s series) counter(name, help string, value int64) {
	s.write(name, help, prometheus.CounterValue, float64(value))
}

func (s series) gauge(name, help string, value float64) {
	s.write(name, help, prometheus.GaugeValue, value)
}

func (s series) write(name, help string, kind prometheus.ValueType, value float64) {
	s.out <- prometheus.MustNewConstMetric(prometheus.NewDesc("arcstream_"+name, help, s.names, nil),
		kind, value, s.values...)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
