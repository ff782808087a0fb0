// Arcstream parses plain text and tagged sentences, from files or from Kafka.
// Run "arcstream help" for its commands.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// subcommands is filled by the file that defines each one.
var subcommands []func() *cobra.Command

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "arcstream",
		Short:         "Syntactic parsing for files and Kafka streams",
		Example:       "  arcstream demo",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, newCommand := range subcommands {
		root.AddCommand(newCommand())
	}
	return root
}

// errPrinted is for a command that has failed, and has printed its error itself.
var errPrinted = errors.New("the error has been printed")

// exitError is for a command that ends with a status of its own choice.
type exitError struct {
	status int
	error
}

func (e *exitError) Unwrap() error { return e.error }

func printError(out io.Writer, err error) { fmt.Fprintln(out, "arcstream:", err) }

func main() {
	if err := newRootCommand().Execute(); err != nil {
		if !errors.Is(err, errPrinted) {
			printError(os.Stderr, err)
		}
		if chosen, ok := errors.AsType[*exitError](err); ok {
			os.Exit(chosen.status)
		}
		os.Exit(1)
	}
}
