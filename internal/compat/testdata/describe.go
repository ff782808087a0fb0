// This file is laid over cmd/arcstream when the tests build it, today's and the
// release's alike. It adds a command that lists what only the program knows.

package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arcstream/arcstream/config"
)

const describeSurface = "describe-surface"

func init() {
	subcommands = append(subcommands, func() *cobra.Command {
		return &cobra.Command{Use: describeSurface, RunE: func(command *cobra.Command, _ []string) error {
			describeCommand(command.Root())
			describeKeys("", reflect.TypeFor[config.Config]())
			return describeVariables()
		}}
	})
}

func describeCommand(command *cobra.Command) {
	if command.Name() == describeSurface || command.Name() == "completion" { // the second is cobra's own
		return
	}
	path := command.CommandPath()
	fmt.Println("command", path)
	for _, alias := range command.Aliases {
		fmt.Println("command", path, "alias", alias)
	}
	describeFlag := func(flag *pflag.Flag) {
		// A switch that came to need a value would break its users too.
		kind := "value"
		if flag.NoOptDefVal != "" {
			kind = "switch"
		}
		fmt.Println("flag", path, "--"+flag.Name, kind)
		if flag.Shorthand != "" {
			fmt.Println("flag", path, "--"+flag.Name, "-"+flag.Shorthand)
		}
	}
	command.LocalFlags().VisitAll(describeFlag)
	command.InheritedFlags().VisitAll(describeFlag)
	for _, child := range command.Commands() {
		describeCommand(child)
	}
}

func describeKeys(key string, schema reflect.Type) {
	switch schema.Kind() {
	case reflect.Pointer:
		describeKeys(key, schema.Elem())
	case reflect.Slice:
		describeKeys(key+"[]", schema.Elem())
	case reflect.Map:
		describeKeys(key+".NAME", schema.Elem())
	case reflect.Struct:
		for field := range schema.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
			if name != "" && name != "-" {
				describeKeys(key+"."+name, field.Type)
			}
		}
	default:
		fmt.Println("key", strings.TrimPrefix(key, "."))
	}
}

// describeVariables lists the variables that loading a config asks for.
func describeVariables() error {
	_, err := config.Source{LookupEnv: func(name string) (string, bool) {
		fmt.Println("variable config", name)
		return "", false
	}}.Load()
	return err
}
