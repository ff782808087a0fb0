package server

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/internal/status"
)

// live is the JSON of GET /v1/live: all that the page shows, at one moment.
type live struct {
	Ready  bool   `json:"ready"`
	Reason string `json:"reason,omitempty"`
	// The stream's keys are absent if there is none.
	*liveStream
	// Decoders has one for each process, so a decoder that is also a shadow is there twice.
	Decoders      []liveDecoder `json:"decoders"`
	ReloadPending bool          `json:"reload_pending"`
	LastReload    *liveReload   `json:"last_reload,omitempty"`
	Parse         bool          `json:"parse"`
}

type liveStream struct {
	Records     uint64        `json:"records"`
	Words       uint64        `json:"words"`
	DeadLetters uint64        `json:"dead_letters"`
	LatencyP50  time.Duration `json:"latency_p50_ns"`
	LatencyP99  time.Duration `json:"latency_p99_ns"`
	// Lag is summed over the partitions.
	Lag int64 `json:"lag"`
}

type liveDecoder struct {
	status.Decoder
	// Confidence says whether it can tell how sure it is of each head.
	Confidence bool `json:"confidence"`
}

type liveReload struct {
	status.Reload
	OK bool `json:"ok"`
	// Message is the error, or else the result and what has changed.
	Message string `json:"message"`
}

func (o Options) serveLive(w http.ResponseWriter, _ *http.Request) {
	report := o.report()
	answer := live{
		Ready:         report.Ready,
		Reason:        report.Reason,
		ReloadPending: report.Pending,
		Parse:         !o.DisableParse,
	}
	if o.Stream != nil {
		answer.liveStream = newLiveStream(o.Stream())
	}
	for _, decoder := range defaultFirst(report) {
		confidence := slices.Contains(decoder.Capabilities, "confidence")
		answer.Decoders = append(answer.Decoders, liveDecoder{decoder, confidence})
	}
	if report.LastReload != nil {
		answer.LastReload = newLiveReload(*report.LastReload)
	}
	writeJSON(w, http.StatusOK, answer)
}

func newLiveStream(stream Stream) *liveStream {
	figures := &liveStream{
		Records:     stream.Records,
		Words:       stream.Words,
		DeadLetters: stream.DeadLetters,
		LatencyP50:  stream.LatencyP50,
		LatencyP99:  stream.LatencyP99,
	}
	for _, lag := range stream.Lag {
		figures.Lag += lag
	}
	return figures
}

func newLiveReload(reload status.Reload) *liveReload {
	if reload.Result == status.Refused {
		return &liveReload{Reload: reload, Message: reload.Error}
	}
	message := strings.Join(append([]string{reload.Result}, reload.Changed...), ", ")
	return &liveReload{Reload: reload, OK: true, Message: message}
}
