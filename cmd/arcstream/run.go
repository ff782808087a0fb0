package main

import (
	"cmp"
	"context"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/embedded"
	"github.com/arcstream/arcstream/processor"
)

func init() { subcommands = append(subcommands, newRunCommand) }

func newRunCommand() *cobra.Command {
	var embed bool
	command := &cobra.Command{
		Use:   "run",
		Short: "Parse a Kafka stream",
		Long: `Run consumes text, plain or tagged, publishes its parses, and commits only after that.

Flags beat ARCSTREAM_* variables, which beat the config file. Changes to the file's
decoders and routes are taken up while running; SIGHUP forces a look. SIGTERM or
Ctrl-C drains, commits and exits 0, and a second signal exits at once.`,
		Example: `  arcstream run --brokers kafka:9092 --input sentences --output parses
  arcstream run --config arcstream.yaml

  # With a broker of its own on localhost:9092:
  arcstream run --embedded &
  echo 'Dogs chase cats.' | kcat -P -b localhost:9092 -t sentences
  kcat -C -b localhost:9092 -t parses -c 1`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			options, broker, err := prepareProcessor(command, configSource(command), embed)
			if err != nil {
				return err
			}
			if broker != nil {
				defer broker.Close()
			}
			return withProcessor(command.Context(), options, func(ctx context.Context, _ *processor.Processor) error {
				<-ctx.Done()
				return nil
			})
		},
	}
	addConfigFlags(command)
	command.Flags().BoolVar(&embed, "embedded", false, "serve an in-memory broker on the loopback address of --brokers")
	return command
}

// addConfigFlags adds the flags that override a configuration. Their defaults
// are the configuration's, so they are told here and not set.
func addConfigFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.String("config", "", "the YAML `FILE`")
	flags.String("brokers", "", "Kafka brokers, as `HOST:PORT,...` (default localhost:9092)")
	flags.String("group", "", "the consumer `GROUP` (default arcstream)")
	flags.String("input", "", "the input `TOPIC`, or several with commas (default sentences)")
	flags.String("output", "", "the output `TOPIC` (default parses)")
	flags.String("dead-letter", "", "the `TOPIC` for records that cannot be parsed (default sentences.dead)")
	flags.String("admin", "", "the admin server's `HOST:PORT`, or off (default 127.0.0.1:9464)")
	addParsingFlags(command)
	flags.String("log-level", "", "the `LEVEL`: debug, info, warn or error (default info)")
	flags.String("log-format", "", "the `FORMAT`: json or console (default: console on a terminal)")
}

func addParsingFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.String("decoder", "", "the built-in decoder's `NAME` (default third-order)")
	flags.String("model", "", "the model `FILE` (default: the bundled English model)")
	flags.String("from", "", "the input `FORMAT` (default: recognised)")
	flags.String("to", "", "the output `FORMAT`: conllu, conllx, json or ptb (default conllu)")
	flags.Bool("confidence", false, "add the probability that each head is right")
}

func configSource(command *cobra.Command) config.Source {
	given := map[string]string{}
	command.Flags().Visit(func(flag *pflag.Flag) { given[flag.Name] = flag.Value.String() })
	return config.Source{Path: given["config"], Flags: given}
}

// prepareProcessor loads the configuration and, if asked, starts a broker for it.
func prepareProcessor(command *cobra.Command, source config.Source, embed bool) (processor.Options, *embedded.Broker, error) {
	settings, err := source.Load()
	if err != nil {
		return processor.Options{}, nil, err
	}
	options := processor.Options{Config: settings, Load: source.Load, Log: newProcessorLog(command.ErrOrStderr(), settings.Log)}
	if !embed {
		return options, nil, nil
	}
	broker, err := embedded.Start(settings.Kafka.Brokers[0], cmp.Or(settings.Kafka.Partitions, 1), settings.Topics()...)
	if err != nil {
		return options, nil, err
	}
	options.Log.Info().Str("address", broker.Address()).Msg("embedded broker listening; its records are kept in memory only")
	useBroker := func(c *config.Config) {
		c.Kafka.Brokers, c.Kafka.CreateTopics = []string{broker.Address()}, true
		c.Kafka.TLS, c.Kafka.SASL, c.Kafka.ReplicationFactor = config.TLS{}, config.SASL{}, 0
	}
	useBroker(settings)
	options.Load = func() (*config.Config, error) {
		next, err := source.Load()
		if err == nil {
			useBroker(next)
		}
		return next, err
	}
	return options, broker, nil
}

// withProcessor runs a processor until use returns. A signal ends use's context.
func withProcessor(ctx context.Context, options processor.Options, use func(context.Context, *processor.Processor) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer stopOnSignal(stop, options.Log)()
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	p, err := processor.New(ctx, options)
	if ctx.Err() != nil && err != nil {
		return nil //nolint:nilerr // A stop during the start is still a clean one.
	} else if err != nil {
		return err
	}
	var background sync.WaitGroup
	background.Go(func() {
		p.Run(ctx)
		stop() // It may have given up by itself.
	})
	background.Go(func() {
		for {
			select {
			case <-hangups:
				p.Reload()
			case <-ctx.Done():
				return
			}
		}
	})
	err = use(ctx, p)
	stop()
	background.Wait()
	p.Close()
	options.Log.Info().Msg("stopped")
	return cmp.Or(p.Err(), err)
}

// stopOnSignal calls stop at the first SIGINT or SIGTERM, and exits at the second.
func stopOnSignal(stop func(), log zerolog.Logger) (release func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if first, open := <-signals; open {
			log.Info().Stringer("signal", first).Msg("stopping; a second signal exits at once")
			stop()
		}
		if _, open := <-signals; open {
			log.Warn().Msg("exiting without finishing the drain")
			os.Exit(1)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
