package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcstream/arcstream/config"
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
			return runProcessor(command, embed)
		},
	}
	addConfigFlags(command)
	command.Flags().BoolVar(&embed, "embedded", false, "serve an in-memory broker on the loopback address of --brokers")
	return command
}

// survivePipeClosing asks for SIGPIPE. Otherwise Go ends a program whose standard error
// is a pipe that its reader has closed. Now the write fails, and only the line is lost.
func survivePipeClosing() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

func runProcessor(command *cobra.Command, embed bool) error {
	survivePipeClosing()
	defer holdHeapFloor(hostHeapFloor)()

	setup, err := prepareProcessor(command, configSource(command), embed)
	if err != nil {
		return err
	}
	defer setup.close()
	err = setup.run(command.Context(), func(ctx context.Context, _ *processor.Processor) error {
		<-ctx.Done()
		return nil
	})
	if err != nil {
		// main would print it straight to standard error, and if that is blocked, never exit.
		printError(setup.log.Raw(), err)
		return errPrinted
	}
	return nil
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
	addLogFlags(command)
}

func addLogFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.String("log-level", "", "the `LEVEL`: debug, info, warn or error (default info)")
	flags.String("log-format", "", "the `FORMAT`: json or console (default: console on a terminal)")
}

func addDecoderFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.String("decoder", "", "the `NAME` of the built-in plugin that parses (default third-order)")
	flags.String("model", "", "the model `FILE` (default: the bundled model of each text's language)")
}

func addParsingFlags(command *cobra.Command) {
	addDecoderFlags(command)
	flags := command.Flags()
	flags.String("from", "", "the input `FORMAT` (default: recognised)")
	flags.String("to", "", "the output `FORMAT`: conllu, conllx, json, spacy or ptb (default conllu)")
	flags.Bool("confidence", false, "add the probability that each head is right")
}

func configSource(command *cobra.Command) config.Source {
	given := map[string]string{}
	command.Flags().Visit(func(flag *pflag.Flag) { given[flag.Name] = flag.Value.String() })
	return config.Source{Path: given["config"], Flags: given}
}
