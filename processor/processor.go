// Package processor parses a Kafka stream: it consumes records, has decoder
// plugins parse them, publishes the results, and only then commits.
//
// In each generation of the consumer group, every partition has a lane of its own:
//
//	fetch ─▶ lane ─▶ sink
//	         parse   publish, commit
//
// A lane parses its records side by side, and hands them to the sink in their
// order. The sink commits a position only when all before it is acknowledged, or
// in one transaction with it. A rebalance or a stop drops what is not yet
// published, since nobody has seen it, and waits for the rest. docs/delivery.md
// states the promises that follow.
package processor

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/internal/server"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
	"github.com/arcstream/arcstream/processor/internal/lane"
	"github.com/arcstream/arcstream/processor/internal/sink"
)

// Options configures a [Processor].
type Options struct {
	// Config is a configuration from [config.Source.Load].
	Config *config.Config
	// Load reads the configuration again, when its file has changed. If it is
	// nil, only models and plugins' programs are watched.
	Load func() (*config.Config, error)
	// PluginCommand serves a built-in decoder. The default is this program's
	// own "plugin serve".
	PluginCommand []string
	// Log receives the processor's events and its plugins'.
	Log zerolog.Logger
}

// Processor is one member of the consumer group, with its plugins and its admin
// server.
type Processor struct {
	config     *config.Config
	log        zerolog.Logger
	monitor    *health.Monitor
	cluster    *client.Cluster
	dispatcher *dispatch.Dispatcher
	metrics    *metrics
	translator *translator
	admin      *server.Server

	// schemas is nil unless the config names a registry.
	schemas *schemas
	// phase is why the processor is not at work, or nil while it is.
	phase atomic.Pointer[error]
	// lanes are the present generation's, or nil between generations.
	lanes    atomic.Pointer[lane.Lanes]
	progress lane.Progress
	pace     sink.Pace
	// firstOrigins holds the input topics as they were at the start.
	firstOrigins    client.Origins
	transactionalID string
	// failure is what ended Run, if its context did not.
	failure atomic.Pointer[error]
}

var (
	errJoining  = errors.New("starting: the consumer group has not been joined yet, or a partition not yet found")
	errStopping = errors.New("stopping")
)

// New starts the plugins and the admin server. It does not need the brokers to
// be up. The processor must be closed.
func New(ctx context.Context, options Options) (*Processor, error) {
	p, err := newOffline(ctx, options)
	if err != nil {
		return nil, err
	}
	if p.config.Admin.Listen != config.AdminOff {
		if p.admin, err = p.startAdmin(); err != nil {
			p.Close()
			return nil, err
		}
	}
	return p, nil
}

// newOffline does all of the start that needs no port and no broker.
func newOffline(ctx context.Context, options Options) (*Processor, error) {
	p := &Processor{config: options.Config, log: options.Log, monitor: health.NewMonitor(options.Log)}
	p.phase.Store(&errJoining)
	p.transactionalID = transactionalID(p.config.Kafka)
	annotation, err := p.config.Options(config.Decoder{}, config.Output{})
	if err != nil {
		return nil, err
	}
	if p.schemas, err = newSchemas(p.config.Input.Registry, p.monitor); err != nil {
		return nil, err
	}
	if p.cluster, err = client.NewCluster(p.config.Kafka, p.monitor); err != nil {
		return nil, err
	}
	dispatching := dispatch.Options{Config: p.config, Check: p.checkReload, Self: options.PluginCommand, Log: p.log}
	if options.Load != nil && p.config.Path != "" {
		dispatching.File, dispatching.Load = p.config.Path, options.Load
	}
	if p.dispatcher, err = dispatch.New(ctx, dispatching); err != nil {
		return nil, err
	}
	p.metrics = newMetrics(p)
	p.translator = newTranslator(p, annotation.Input)
	return p, nil
}

// Run processes records until the context ends, and then drains, commits and
// leaves the group. It outlasts every fault of Kafka's or a plugin's: the log
// and [Processor.Ready] say what it is waiting for. It returns early only if
// another processor takes its instance id, as [Processor.Err] then says. Call it once.
func (p *Processor) Run(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { p.phase.Store(&errStopping) })()
	if p.ensureTopics(ctx) != nil {
		return
	}
	p.firstOrigins = p.cluster.Origins(p.config.Input.Topics)

	watching, stopWatching := context.WithCancel(ctx)
	var watchers sync.WaitGroup
	defer watchers.Wait()
	defer stopWatching()
	watchers.Go(func() {
		for health.Sleep(watching, p.config.Kafka.MetadataInterval) && p.ensureTopics(watching) == nil {
		}
	})
	watchers.Go(func() { p.watchEnds(watching) })
	watchers.Go(func() { p.watchProgress(watching) })
	if err := p.participate(ctx); err != nil {
		p.failure.Store(&err)
		p.log.Error().Err(err).Msg("giving up")
	}
}

// Err returns why Run has returned before its context ended, or nil.
func (p *Processor) Err() error { return loadError(&p.failure) }

func loadError(from *atomic.Pointer[error]) error {
	if err := from.Load(); err != nil {
		return *err
	}
	return nil
}

// ensureTopics waits until every topic now in use exists. It also keeps their
// partitions and leaders fresh.
func (p *Processor) ensureTopics(ctx context.Context) error {
	return p.monitor.Retry(ctx, health.Topics, "lookup", func() error {
		topics := append([]string{p.config.DeadLetter.Topic}, p.config.Input.Topics...)
		for _, input := range p.config.Input.Topics {
			for _, output := range p.dispatcher.Reachable(input) {
				topics = append(topics, output.Topic)
			}
		}
		slices.Sort(topics)
		return p.cluster.EnsureTopics(ctx, slices.Compact(topics)...)
	})
}

// checkReload refuses routes whose new outputs would stall the stream.
func (p *Processor) checkReload(ctx context.Context, next *config.Config) error {
	var added []string
	for _, route := range next.Routes {
		for _, output := range route.Outputs {
			if !slices.Contains(p.config.Topics(), output.Topic) && !slices.Contains(added, output.Topic) {
				added = append(added, output.Topic)
			}
		}
	}
	if len(added) == 0 {
		return nil
	}
	return p.cluster.EnsureTopics(ctx, added...)
}

// Reload looks at once for changes to the configuration, the models and the
// plugins. It does not wait for the outcome.
func (p *Processor) Reload() { p.dispatcher.Reload() }

// Ready returns nil if records can flow, and otherwise the reasons why not.
func (p *Processor) Ready() error {
	p.noteJoined()
	return errors.Join(p.Err(), p.monitor.Err(), p.dispatcher.Ready(), p.stalls(), loadError(&p.phase))
}

// AdminAddress returns the admin server's host and port, or "" if it is off.
func (p *Processor) AdminAddress() string {
	if p.admin == nil {
		return ""
	}
	return p.admin.Address()
}

// Close stops the admin server and the plugins. Run must have returned.
func (p *Processor) Close() {
	if p.admin != nil {
		p.admin.Close()
	}
	if p.schemas != nil {
		p.schemas.web.Close()
	}
	p.dispatcher.Close()
	p.cluster.Close()
}
