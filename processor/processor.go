// Package processor parses a Kafka stream: it consumes records, has decoder
// plugins parse them, publishes the results, and only then commits.
//
// Each generation of the consumer group runs one pipeline:
//
//	fetch ─▶ chunks ─▶ workers ─▶ publish ─▶ settle ─▶ commit
//	                   (many)     (in order)  (in order)
//
// Workers gather chunks of records into jobs and parse them side by side. Jobs
// are published in the order in which they were gathered, and an offset becomes
// committable when its job and all earlier ones are acknowledged. A rebalance or
// a stop drops the jobs that are not yet published, since nobody has seen them,
// and waits for the rest. docs/delivery.md states the promises that follow.
package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/health"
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
	admin      *adminServer

	// phase is why the processor is not at work, or nil while it is.
	phase atomic.Pointer[error]
	// pipeline is the present generation's, or nil between generations.
	pipeline atomic.Pointer[pipeline]
	// firstPartitions holds the partition count of each input topic at the start.
	firstPartitions map[string]int
}

var (
	errJoining  = errors.New("starting: the consumer group has not been joined yet")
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
	read, err := readOptions(p.config)
	if err != nil {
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
	p.translator = newTranslator(p, read)
	return p, nil
}

func readOptions(c *config.Config) (conll.ReadOptions, error) {
	format, err := conll.ParseInputFormat(c.Input.Format)
	if err != nil {
		return conll.ReadOptions{}, fmt.Errorf("input.format: %w", err)
	}
	if err := conll.CheckEncoding(c.Input.Encoding); err != nil {
		return conll.ReadOptions{}, fmt.Errorf("input.encoding: %w", err)
	}
	return conll.ReadOptions{
		Format:   format,
		Encoding: c.Input.Encoding,
		MaxWords: c.Limits.SentenceWords,
		MaxBytes: int(c.Limits.RecordBytes),
	}, nil
}

// Check tries what a configuration names, and consumes and changes nothing: the
// certificates, the plugins and their models and, if connect is set, the
// brokers, the credentials, the topics and the group.
func Check(ctx context.Context, options Options, connect bool) error {
	p, err := newOffline(ctx, options)
	if err != nil {
		return err
	}
	defer p.Close()
	if !connect {
		return nil
	}
	inputs := p.config.Input.Topics
	written := slices.DeleteFunc(p.config.Topics(), func(topic string) bool { return slices.Contains(inputs, topic) })
	if err := p.cluster.CheckTopics(ctx, inputs, written); err != nil {
		return err
	}
	if err := p.cluster.NewMember(inputs, 0).CheckAccess(ctx); err != nil {
		return fmt.Errorf("group %q: %w", p.config.Kafka.Group, err)
	}
	return nil
}

// Run processes records until the context ends, and then drains, commits and
// leaves the group. It outlasts every fault of Kafka's or a plugin's: the log
// and [Processor.Ready] say what it is waiting for. Call it once.
func (p *Processor) Run(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { p.phase.Store(&errStopping) })()
	if p.ensureTopics(ctx) != nil {
		return
	}
	p.firstPartitions = p.cluster.KnownPartitions(p.config.Input.Topics)

	var watcher sync.WaitGroup
	defer watcher.Wait()
	watcher.Go(func() {
		for health.Sleep(ctx, p.config.Kafka.MetadataInterval) && p.ensureTopics(ctx) == nil {
		}
	})
	p.participate(ctx)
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
	var phase error
	if reason := p.phase.Load(); reason != nil {
		phase = *reason
	}
	return errors.Join(p.monitor.Err(), p.dispatcher.Ready(), phase)
}

// AdminAddress returns the admin server's host and port, or "" if it is off.
func (p *Processor) AdminAddress() string {
	if p.admin == nil {
		return ""
	}
	return p.admin.address
}

// Close stops the admin server and the plugins. Run must have returned.
func (p *Processor) Close() {
	if p.admin != nil {
		p.admin.close()
	}
	p.dispatcher.Close()
	p.cluster.Close()
}
