package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/internal/logging"
	"github.com/arcstream/arcstream/internal/server"
)

func init() { subcommands = append(subcommands, newServeCommand) }

func newServeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "serve",
		Short: "Parse over HTTP, with no Kafka",
		Long: `Serve answers POST /v1/parse as "parse" would, with the config's decoders and routes.
The query parameters have the names of parse's flags, and /openapi.json lists them.

Changes to the config's decoders and routes are taken up while running; SIGHUP forces
a look. SIGTERM or Ctrl-C finishes the requests under way, and exits 0.`,
		Example: `  arcstream serve &
  curl --data-binary 'Contoso has bought the mill.' 'localhost:8080/v1/parse?relations&omit=sentences'
  arcstream serve --config arcstream.yaml --listen :8443 --tls-cert tls.crt --tls-key tls.key --token-file token`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return runService(command) },
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.String("listen", "", "the `HOST:PORT` to serve on (default 127.0.0.1:8080)")
	flags.String("config", "", "the YAML `FILE`")
	addDecoderFlags(command)
	flags.String("tls-cert", "", "serve HTTPS, with the PEM certificates of this `FILE`")
	flags.String("tls-key", "", "the `FILE` of their key")
	flags.String("token-file", "", "require a bearer token that this `FILE` holds")
	addLogFlags(command)
	return command
}

func runService(command *cobra.Command) error {
	survivePipeClosing()
	defer holdHeapFloor(hostHeapFloor)()
	source := configSource(command)
	settings, err := source.Load()
	if err != nil {
		return err
	}
	log := logging.New(command.ErrOrStderr(), settings.Log.Level, settings.Log.Format)
	defer log.Close()
	ctx, stop := context.WithCancel(command.Context())
	defer stop()
	defer stopOnSignal(stop, log)()

	if err := serve(ctx, source, settings, log); err != nil && ctx.Err() == nil {
		printError(log.Raw(), err)
		return errPrinted
	}
	log.Info().Msg("stopped")
	return nil
}

// serve answers requests until the context ends, and then those that are under way.
func serve(ctx context.Context, source config.Source, settings *config.Config, log *logging.Log) error {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	dispatching := dispatch.Options{Config: settings, Log: log.Logger}
	if settings.Path != "" {
		dispatching.File, dispatching.Load = settings.Path, source.Load
	}
	decoders, err := dispatch.New(ctx, dispatching)
	if err != nil {
		return err
	}
	defer decoders.Close()

	options := serviceOptions(settings, decoders)
	options.Log = log.Logger
	options.Ready = func() error {
		if ctx.Err() != nil {
			return errors.New("stopping")
		}
		return decoders.Ready()
	}
	running, err := server.Start(settings.Serve.Listen, options)
	if err != nil {
		return fmt.Errorf("starting the server: %w", err)
	}
	log.Info().Str("address", running.Address()).Bool("tls", settings.Serve.TLS.CertFile != "").
		Bool("token", settings.Serve.TokenFile != "").Msg("service listening")
	for ctx.Err() == nil {
		select {
		case <-hangups:
			decoders.Reload()
		case <-ctx.Done():
		}
	}
	if !running.Drain(settings.Delivery.DrainTimeout) {
		log.Warn().Msg("some requests were not finished within delivery.drain_timeout, and are broken off")
	}
	return nil
}

func serviceOptions(settings *config.Config, decoders *dispatch.Dispatcher) server.Options {
	annotation, _ := settings.Options(config.Decoder{}, config.Output{}) // Load has checked them.
	own := settings.Serve
	return server.Options{
		Decoders: decoders,
		Metrics:  decoders.Collector(),
		Hosts:    own.Hosts,
		Input:    annotation.Input,
		Service: &server.Service{
			Router:        decoders,
			Workers:       settings.Limits.Workers,
			RequestBytes:  int(own.RequestBytes),
			QueueBytes:    int(own.QueueBytes),
			ClientTimeout: own.ClientTimeout,
			CertFile:      own.TLS.CertFile,
			KeyFile:       own.TLS.KeyFile,
			TokenFile:     own.TokenFile,
			Version:       version(),
		},
	}
}
