package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/pipeline"
)

// optionFlags holds a flag for each option that package pipeline declares, by name.
type optionFlags map[string]*optionFlag

// optionFlag keeps what was given as text. It is read later, when the variables that stand in for flags are known.
type optionFlag struct {
	option pipeline.Option
	values []string
}

func addOptionFlags(command *cobra.Command) optionFlags {
	flags := optionFlags{}
	for _, option := range pipeline.Declared() {
		flags[option.Name] = &optionFlag{option: option}
		added := command.Flags().VarPF(flags[option.Name], option.Name, "", option.Usage)
		if option.Kind() == pipeline.Toggle {
			added.NoOptDefVal = "true"
		}
		if len(option.Choices) > 0 {
			offerChoices(command, option.Name, option.Choices)
		}
	}
	return flags
}

// offerChoices has the shell complete a flag's value.
func offerChoices(command *cobra.Command, flag string, choices []string) {
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, complete))
}

// String, Set and Type make a flag's value. Help shows String as the default.
func (f *optionFlag) String() string { return f.option.Default }

func (f *optionFlag) Set(value string) error {
	if f.option.Kind() != pipeline.Repeated {
		f.values = nil
	}
	f.values = append(f.values, value)
	return nil
}

func (f *optionFlag) Type() string {
	if f.option.Kind() == pipeline.Toggle {
		return "bool"
	}
	return "value" // Help would put the default of a "string" in quotes.
}

// has reports whether the flag was given a value that is not empty.
func (flags optionFlags) has(name string) bool { return strings.Join(flags[name].values, "") != "" }

// fallBack gives a flag a value, unless it has one.
func (flags optionFlags) fallBack(name, value string) {
	if !flags.has(name) {
		flags[name].values = []string{value}
	}
}

func (flags optionFlags) options() (options pipeline.Options, err error) {
	for _, option := range pipeline.Declared() {
		for _, value := range flags[option.Name].values {
			if err := option.Set(&options, value); err != nil {
				return options, fmt.Errorf("--%s: %w", option.Name, err)
			}
		}
	}
	options.Complete()
	return options, nil
}

func spellFlag(name, value string) string { return strings.TrimSpace("--" + name + " " + value) }
