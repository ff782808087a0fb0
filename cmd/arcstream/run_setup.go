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

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/embedded"
	"github.com/arcstream/arcstream/internal/logging"
	"github.com/arcstream/arcstream/processor"
)

// The format is a global of zerolog's. So it is set here, and not in a package that other programs import.
func init() { zerolog.TimeFieldFormat = "2006-01-02T15:04:05.000Z07:00" }

// processorSetup is what the commands run, demo and check need around a processor.
type processorSetup struct {
	options processor.Options
	log     *logging.Log
	// broker is nil unless it is embedded.
	broker *embedded.Broker
}

// prepareProcessor loads the configuration, opens the log and, if asked, starts a broker.
// The setup must be closed.
func prepareProcessor(command *cobra.Command, source config.Source, embed bool) (*processorSetup, error) {
	settings, err := source.Load()
	if err != nil {
		return nil, err
	}
	log := logging.New(command.ErrOrStderr(), settings.Log.Level, settings.Log.Format)
	setup := &processorSetup{log: log, options: processor.Options{Config: settings, Load: source.Load, Log: log.Logger}}
	if embed {
		if err := setup.embedBroker(); err != nil {
			setup.close()
			return nil, err
		}
	}
	return setup, nil
}

// embedBroker starts a broker, and points the configuration and its reloads at it.
func (s *processorSetup) embedBroker() (err error) {
	settings, load := s.options.Config, s.options.Load
	partitions := cmp.Or(settings.Kafka.Partitions, 1)
	s.broker, err = embedded.Start(settings.Kafka.Brokers[0], partitions, settings.Topics()...)
	if err != nil {
		return err
	}
	address := s.broker.Address()
	s.log.Info().Str("address", address).Msg("embedded broker listening; its records are kept in memory only")
	useBroker := func(c *config.Config) {
		c.Kafka.Brokers, c.Kafka.CreateTopics = []string{address}, true
		c.Kafka.TLS, c.Kafka.SASL, c.Kafka.ReplicationFactor = config.TLS{}, config.SASL{}, 0
	}
	useBroker(settings)
	s.options.Load = func() (*config.Config, error) {
		next, err := load()
		if err == nil {
			useBroker(next)
		}
		return next, err
	}
	return nil
}

func (s *processorSetup) close() {
	if s.broker != nil {
		s.broker.Close()
	}
	s.log.Close()
}

// run runs a processor until use returns. A signal ends use's context.
func (s *processorSetup) run(ctx context.Context, use func(context.Context, *processor.Processor) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer stopOnSignal(stop, s.log)()
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	p, err := processor.New(ctx, s.options)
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
	s.log.Info().Msg("stopped")
	return cmp.Or(p.Err(), err)
}

// stopOnSignal calls stop at the first SIGINT or SIGTERM, and exits at the second.
func stopOnSignal(stop func(), log *logging.Log) (release func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if first, open := <-signals; open {
			log.Info().Stringer("signal", first).Msg("stopping; a second signal exits at once")
			stop()
		}
		if _, open := <-signals; open {
			log.Warn().Msg("exiting without finishing the drain")
			log.Close()
			os.Exit(1)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
