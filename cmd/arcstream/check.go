package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/processor"
)

func init() { subcommands = append(subcommands, newCheckCommand) }

func newCheckCommand() *cobra.Command {
	var connect, schemaOnly bool
	command := &cobra.Command{
		Use:   "check --config FILE",
		Short: "Check a configuration without running it",
		Long: `Check reads the configuration as run would, and reports every mistake with its line.
It then loads the certificates, and starts each decoder on a probe sentence.
With --connect it also tries the cluster, and says about how large a document each output topic takes.
It consumes nothing, creates no topic and joins no group.`,
		Example: `  arcstream check --config arcstream.yaml
  arcstream check --config arcstream.yaml --connect`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return runCheck(command, connect, schemaOnly) },
	}
	addConfigFlags(command)
	command.Flags().BoolVar(&connect, "connect", false,
		"also try the brokers, the credentials, the topics, the group and what the guarantee needs")
	command.Flags().BoolVar(&schemaOnly, "schema-only", false,
		"check the keys and values alone: open no other file and run no plugin")
	command.MarkFlagsMutuallyExclusive("connect", "schema-only")
	return command
}

func runCheck(command *cobra.Command, connect, schemaOnly bool) error {
	setup, err := prepareProcessor(command, configSource(command), false)
	if err != nil {
		return err
	}
	defer setup.close()
	options := setup.options
	settings, out := options.Config, command.OutOrStdout()
	fmt.Fprintf(out, "%s: the keys and values are valid\n", cmp.Or(settings.Path, "the configuration (no file)"))
	if schemaOnly {
		return nil
	}
	options.Load, options.Log = nil, options.Log.Level(zerolog.WarnLevel)
	findings, err := processor.Inspect(command.Context(), options, connect)
	for _, finding := range findings {
		fmt.Fprintln(out, finding)
	}
	if err != nil {
		return err
	}
	decoders := slices.Sorted(maps.Keys(settings.Decoders))
	fmt.Fprintf(out, "decoders: %s started and parsed\n", strings.Join(decoders, ", "))
	if connect {
		topics := strings.Join(settings.Topics(), ", ")
		fmt.Fprintf(out, "kafka: connected; group %s and topics %s can be used\n", settings.Kafka.Group, topics)
	}
	return nil
}
