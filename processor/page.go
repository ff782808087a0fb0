package processor

import (
	"context"
	"net"
	"net/http"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/internal/server"
	"github.com/arcstream/arcstream/internal/status"
)

func (p *Processor) newPage() http.Handler {
	settings := p.config.Admin
	hosts := slices.Clone(settings.Hosts)
	if host, _, _ := net.SplitHostPort(settings.Listen); host != "" {
		hosts = append(hosts, host)
	}
	return server.New(server.Options{
		Decoders:     pageDecoders{p.dispatcher},
		Figures:      p.figures,
		Read:         p.translator.input.ReadOptions,
		DisableParse: !settings.Parse,
		Hosts:        hosts,
	})
}

type pageDecoders struct{ dispatcher *dispatch.Dispatcher }

func (d pageDecoders) Parse(ctx context.Context, decoder string, sentences []*conll.Sentence, request conll.Request) ([]*conll.Analysis, error) {
	analyses, _, err := d.dispatcher.Parse(ctx, decoder, sentences, request)
	return analyses, err
}

func (p *Processor) figures() server.Figures {
	figures := server.Figures{
		Records:     p.metrics.totalRecords.Load(),
		Words:       p.metrics.totalWords.Load(),
		DeadLetters: p.metrics.totalDeadLetters.Load(),
		Lag:         p.progress.TotalLag(),
	}
	figures.LatencyP50, figures.LatencyP99 = p.metrics.recent.percentiles()

	report := p.dispatcher.Status()
	for _, decoder := range report.Decoders {
		// A decoder that is also a shadow has a second process of the same name.
		if slices.ContainsFunc(figures.Decoders, func(listed server.Decoder) bool { return listed.Name == decoder.Name }) {
			continue
		}
		listed := server.Decoder{
			Name: decoder.Name, Plugin: decoder.Plugin, Model: decoder.Model, State: decoder.State,
			Confidence: slices.Contains(decoder.Capabilities, "confidence"), Sentences: uint64(decoder.Sentences),
		}
		// The page starts with the first, so that is the one of the last route:
		// the decoder for whatever no other route wants.
		at := len(figures.Decoders)
		if decoder.Name == report.Routes[len(report.Routes)-1].Decoder {
			at = 0
		}
		figures.Decoders = slices.Insert(figures.Decoders, at, listed)
	}
	if reload := report.LastReload; reload != nil {
		figures.LastReload = &server.Reload{Time: reload.Time, OK: reload.Result != status.Refused, Message: reload.Error}
		if reload.Result != status.Refused {
			figures.LastReload.Message = strings.Join(append([]string{reload.Result}, reload.Changed...), ", ")
		}
	}
	return figures
}
