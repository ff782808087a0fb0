package processor

import (
	"fmt"
	"time"

	"github.com/arcstream/arcstream/internal/server"
	"github.com/arcstream/arcstream/internal/status"
)

// startAdmin starts the HTTP server, which tells how the processor is.
func (p *Processor) startAdmin() (*server.Server, error) {
	settings := p.config.Admin
	admin, err := server.Start(settings.Listen, server.Options{
		Decoders:     p.dispatcher,
		Ready:        p.Ready,
		Stream:       p.streamStatus,
		Metrics:      p.metrics.registry,
		DisablePage:  !settings.Page,
		DisableParse: !settings.Parse,
		Hosts:        settings.Hosts,
		Input:        p.translator.input,
		Log:          p.log,
	})
	if err != nil {
		const remedy = "choose another address with --admin, or --admin off"
		return nil, fmt.Errorf("starting the admin server (%s): %w", remedy, err)
	}
	p.log.Info().Str("address", admin.Address()).Msg("admin server listening")
	return admin, nil
}

func (p *Processor) streamStatus() server.Stream {
	stream := server.Stream{Stream: status.Stream{
		Group:       p.config.Kafka.Group,
		Records:     p.metrics.totalRecords.Load(),
		Words:       p.metrics.totalWords.Load(),
		DeadLetters: p.metrics.totalDeadLetters.Load(),
		Lag:         map[string]int64{},
	}}
	for _, standing := range p.progress.Standings(time.Now()) {
		stream.Lag[standing.String()] = standing.Lag
	}
	stream.LatencyP50, stream.LatencyP99 = p.metrics.recent.percentiles()
	return stream
}
