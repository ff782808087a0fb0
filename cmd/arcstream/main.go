// Arcstream parses plain text and tagged sentences, from files or from Kafka.
// Run "arcstream help" for its commands.
package main

import (
	"fmt"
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

func main() {
	if err := newRootCommand().Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "arcstream:", err)
		os.Exit(1)
	}
}
