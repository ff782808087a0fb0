package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Option declares one setting of [Options], for the command line, the config and HTTP alike.
type Option struct {
	// Name is that of its flag, and of its query parameter.
	Name string
	// Key is its place in the config, such as "input.format", "outputs[].terms" or
	// "decoders.*.k_best". It is "" if it has none.
	Key string
	// Usage is a line of help. A word in backquotes names the value.
	Usage string
	// Default is what help shows, if that is not the zero value.
	Default string
	// Choices, if any, are the values that a shell offers.
	Choices []string
	// ForOperator marks a limit, which a request over HTTP cannot change.
	ForOperator bool

	value
}

// Kind says what an option takes.
type Kind int

// The kinds of option.
const (
	// Toggle takes true or false, and is true if it is given with no value.
	Toggle Kind = iota
	// Single takes one value. Of several, the last counts.
	Single
	// Repeated takes any number of values.
	Repeated
)

// value is where an option is kept, and how it is read from text.
type value struct {
	kind Kind
	set  func(*Options, string) error
}

// Kind returns what the option takes.
func (o *Option) Kind() Kind { return o.kind }

// Set reads a value into the options. Its error does not name the option, since
// each caller spells that in its own way.
func (o *Option) Set(options *Options, value string) error { return o.set(options, value) }

// Lookup returns the declared option of that name.
func Lookup(name string) (Option, bool) {
	options := Declared()
	at := slices.IndexFunc(options, func(o Option) bool { return o.Name == name })
	if at < 0 {
		return Option{}, false
	}
	return options[at], true
}

func toggleFunc(turn func(o *Options, on bool)) value {
	return value{Toggle, func(o *Options, text string) error {
		on, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("it takes true or false")
		}
		turn(o, on)
		return nil
	}}
}

func toggle(field func(*Options) *bool) value {
	return toggleFunc(func(o *Options, on bool) { *field(o) = on })
}

func text[T any](field func(*Options) *T, parse func(string) (T, error)) value {
	return value{Single, func(o *Options, text string) error {
		parsed, err := parse(text)
		if err == nil {
			*field(o) = parsed
		}
		return err
	}}
}

func anyText(text string) (string, error) { return text, nil }

func checked(check func(string) error) func(string) (string, error) {
	return func(text string) (string, error) { return text, check(text) }
}

// unlimited is the bound of a count that has none.
const unlimited = math.MaxInt

// count takes a number from 1 to most.
func count(field func(*Options) *int, most int) value {
	return text(field, func(text string) (int, error) {
		n, err := strconv.ParseInt(text, 10, strconv.IntSize)
		if err != nil {
			n, err = strconv.ParseInt(text, 0, strconv.IntSize) // such as 0x100000 or 1_000_000
		}
		switch {
		case err == nil && n >= 1 && int(n) <= most:
			return int(n), nil
		case most == unlimited:
			return 0, errors.New("it takes a number, of at least 1")
		}
		return 0, fmt.Errorf("it takes a number from 1 to %d", most)
	})
}

func list(field func(*Options) *[]string) value {
	return value{Repeated, func(o *Options, text string) error {
		*field(o) = append(slices.Clip(*field(o)), text)
		return nil
	}}
}
