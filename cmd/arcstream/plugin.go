package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/builtin"
	"github.com/arcstream/arcstream/plugins/conformance"
	"github.com/arcstream/arcstream/plugins/host"
)

func init() { subcommands = append(subcommands, newPluginCommand) }

func newPluginCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "plugin",
		Short:   "List the built-in plugins, or test one of your own",
		Example: "  arcstream plugin list\n  arcstream plugin test -- ./my-decoder",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(newPluginListCommand(), newPluginTestCommand(), &cobra.Command{
		Use:     "serve PLUGIN",
		Short:   "Serve a built-in plugin, as the processor has this binary do",
		Example: "  arcstream plugin test -- arcstream plugin serve mst",
		Args:    cobra.ExactArgs(1),
		Run: func(_ *cobra.Command, args []string) {
			defer holdHeapFloor(decoderHeapFloor)()
			builtin.Main(args)
		},
	}, &cobra.Command{
		Use:     "proto",
		Short:   "Print the gRPC contract, for a plugin in another language",
		Example: "  arcstream plugin proto > decoder.proto",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := io.WriteString(command.OutOrStdout(), plugins.Proto)
			return err
		},
	})
	return command
}

func newPluginListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "Describe the built-in plugins",
		Long: `Describe the built-in plugins. Those that the bundled model does not serve need
a model of your own, from "arcstream train".`,
		Example: "  arcstream plugin list",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			bundled, err := model.Bundled()
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "NAME\tBUNDLED\tCAPABILITIES\tALGORITHM")
			for _, info := range builtin.List() {
				served := "no"
				if slices.Contains(bundled.Decoders(), info.Name) {
					served = "yes"
				}
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", info.Name, served,
					cmp.Or(strings.Join(info.Names(), ","), "-"), info.Summary)
			}
			return table.Flush()
		},
	}
}

func newPluginTestCommand() *cobra.Command {
	var (
		spec         host.Spec
		options, env []string
		verbose      bool
	)
	command := &cobra.Command{
		Use:   "test [flags] -- COMMAND [ARGUMENT...]",
		Short: "Check that a plugin keeps the contract",
		Long: `Start a plugin as the processor would, and run the conformance suite on it.
The exit status is 1 if any check fails.`,
		Example: `  arcstream plugin test -- ./my-decoder
  arcstream plugin test --model english.udpipe -- python3 udpipe_plugin.py
  arcstream plugin test -- arcstream plugin serve third-order`,
		RunE: func(command *cobra.Command, args []string) (err error) {
			if spec.Command = args; len(args) == 0 {
				return errors.New("name the plugin's command, as in: arcstream plugin test -- ./my-decoder")
			}
			if spec.Options, err = parsePairs("--option", options); err != nil {
				return err
			}
			if spec.Env, err = parsePairs("--env", env); err != nil {
				return err
			}
			spec.StartTimeout = spec.Timeout
			log := zerolog.Nop()
			if verbose {
				log = zerolog.New(zerolog.ConsoleWriter{Out: command.ErrOrStderr(), NoColor: true, PartsExclude: []string{"time"}})
			}
			ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return cmp.Or(printConformance(command.OutOrStdout(), conformance.Run(ctx, spec, log)), ctx.Err())
		},
	}
	flags := command.Flags()
	flags.SetInterspersed(false)
	flags.StringVar(&spec.Model, "model", "", "the plugin's model `file`")
	flags.StringArrayVar(&options, "option", nil, "an option for the plugin, as `name=value`; may be repeated")
	flags.StringArrayVar(&env, "env", nil, "a variable for the plugin, as `NAME=value`; may be repeated")
	flags.BoolVar(&spec.InPlace, "in-place", false, "run the program where it is, not from a private copy")
	flags.DurationVar(&spec.Timeout, "timeout", 30*time.Second, "how long the start, and each call, may take")
	flags.BoolVarP(&verbose, "verbose", "v", false, "show what the plugin prints")
	return command
}

func parsePairs(flag string, pairs []string) (map[string]string, error) {
	values := map[string]string{}
	for _, pair := range pairs {
		name, value, found := strings.Cut(pair, "=")
		if !found || name == "" {
			return nil, fmt.Errorf("%s takes name=value, not %q", flag, pair)
		}
		values[name] = value
	}
	return values, nil
}

func printConformance(out io.Writer, results iter.Seq[conformance.Result]) error {
	var passed, failed, skipped int
	for result := range results {
		switch {
		case result.Err != nil:
			failed++
			fmt.Fprintf(out, "FAIL  %s\n      %v\n", result.Name, result.Err)
		case result.Skipped:
			skipped++
			fmt.Fprintf(out, "skip  %s (not declared)\n", result.Name)
		default:
			passed++
			fmt.Fprintf(out, "ok    %s\n", result.Name)
		}
	}
	fmt.Fprintf(out, "%d passed, %d failed, %d skipped\n", passed, failed, skipped)
	if failed > 0 {
		return errors.New("the plugin does not keep the contract (--verbose shows what it printed)")
	}
	return nil
}
