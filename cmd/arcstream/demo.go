package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/processor"
)

func init() { subcommands = append(subcommands, newDemoCommand) }

const demoText = `The quick parser reads sentences from a stream.

Northwind acquired a small bakery in Lisbon last year.

She said that the trees wouldn't arrive out of order.
`

// taggedDemoText is for a model of the user's own, which may have no tagger.
const taggedDemoText = `The/DT quick/JJ parser/NN reads/VBZ sentences/NNS from/IN a/DT stream/NN ./.
Northwind/NNP acquired/VBD a/DT small/JJ bakery/NN in/IN Lisbon/NNP last/JJ year/NN ./.
She/PRP said/VBD that/IN the/DT trees/NNS would/MD arrive/VB in/IN order/NN ./.
`

// demoServeConfig gives the page more than one decoder to compare.
const demoServeConfig = `decoders:
  third-order: {plugin: third-order}
  second-order: {plugin: second-order}
  mst: {plugin: mst}
routes:
  - {header: {tier: fast}, decoder: mst}
  - {decoder: third-order}
`

func newDemoCommand() *cobra.Command {
	var serve bool
	command := &cobra.Command{
		Use:   "demo [FILE]",
		Short: "Stream a few sentences through an embedded Kafka, and print their parses",
		Long: `Demo starts a Kafka broker, a processor and its decoder plugins, sends each paragraph
or tagged sentence of FILE to the input topic, and prints what arrives on the output topic.
Without FILE it sends a few sentences of its own; "-" is standard input. It needs nothing
else installed.`,
		Example: `  arcstream demo
  arcstream demo tagged.conllu --to json
  arcstream demo --serve`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				text := demoText
				if command.Flags().Changed("model") || command.Flag("from").Value.String() == string(conll.Slash) {
					text = taggedDemoText
				}
				return runDemo(command, "demo", strings.NewReader(text), serve)
			}
			file, err := openInput(command.InOrStdin(), args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			return runDemo(command, inputName(args[0]), file, serve)
		},
	}
	addParsingFlags(command)
	command.Flags().BoolVar(&serve, "serve", false, "keep the broker, the processor and its web page running")
	command.Flags().String("brokers", "",
		"the broker's loopback `HOST:PORT` (default: a free port; with --serve, 9092 if it is free)")
	command.Flags().String("admin", "", "the page's `HOST:PORT` with --serve (default: 127.0.0.1:9464 if it is free)")
	return command
}

func runDemo(command *cobra.Command, name string, input io.Reader, serve bool) error {
	source := configSource(command)
	// Variables meant for a real cluster must not steer the demo.
	source.LookupEnv = func(string) (string, bool) { return "", false }
	source.Flags["log-level"] = "warn"
	broker, admin := "127.0.0.1:0", config.AdminOff
	if serve {
		broker, admin = ifFree("127.0.0.1:9092"), ifFree("127.0.0.1:9464")
	}
	source.Flags["brokers"], source.Flags["admin"] = cmp.Or(source.Flags["brokers"],
		broker), cmp.Or(source.Flags["admin"], admin)
	if serve && source.Flags["decoder"] == "" && source.Flags["model"] == "" {
		folder, err := os.MkdirTemp("", "arcstream-demo-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		source.Path = filepath.Join(folder, "arcstream.yaml")
		if err := os.WriteFile(source.Path, []byte(demoServeConfig), 0o600); err != nil {
			return err
		}
	}
	setup, err := prepareProcessor(command, source, true)
	if err != nil {
		return err
	}
	defer setup.close()
	options := setup.options
	return setup.run(command.Context(), func(ctx context.Context, p *processor.Processor) error {
		trip := demoTrip{settings: options.Config, name: name, out: command.OutOrStdout(), notes: command.ErrOrStderr()}
		err := trip.run(ctx, input)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if serve && err == nil {
			printInvitation(command.ErrOrStderr(), options.Config, p.AdminAddress())
			<-ctx.Done()
		}
		return err
	})
}

// ifFree returns a loopback address or, if it is taken, one with any port.
func ifFree(address string) string {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return "127.0.0.1:0"
	}
	listener.Close()
	return address
}

func printInvitation(out io.Writer, settings *config.Config, admin string) {
	fmt.Fprint(out, "\nStill running; Ctrl-C stops it.\n\n")
	if admin != "" {
		fmt.Fprintf(out, "  The page:  http://%s/\n", admin)
	}
	broker := settings.Kafka.Brokers[0]
	fmt.Fprintf(out, "  Send:      echo 'Dogs chase cats.' | kcat -P -b %s -t %s\n", broker, settings.Input.Topics[0])
	fmt.Fprintf(out, "  Read:      kcat -C -b %s -t %s\n", broker, settings.Outputs[0].Topic)
	if settings.Path != "" {
		fmt.Fprintf(out, "  Swap:      edit the decoders in %s\n", settings.Path)
	}
}
