package config

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/pipeline"
)

// Package pipeline declares the options of annotation, each with its key and its rules.
// The config only holds their values, and this file passes them on.

// The parts of a declared key that stand for any output, and for any decoder.
const (
	anyOutput  = "outputs[]."
	anyDecoder = "decoders.*."
)

// topicFormats are the output formats less the pictures, which are for people.
var topicFormats = []string{"conllu", "conllx", "json", "spacy", "ptb"}

// Options returns the pipeline's options for records that go through a decoder to an output.
// Either may be the zero value. It fails only for values that [Source.Load] would refuse.
func (c *Config) Options(decoder Decoder, output Output) (pipeline.Options, error) {
	var failures []error
	options := c.options(decoder, output, func(key string, err error) {
		failures = append(failures, fmt.Errorf("%s: %w", key, err))
	})
	return options, errors.Join(failures...)
}

// options tells refuse of each value that its option does not take, under the declared key.
func (c *Config) options(decoder Decoder, output Output, refuse func(key string, err error)) (all pipeline.Options) {
	for _, option := range pipeline.Declared() {
		for _, value := range c.valuesOf(&option, decoder, output) {
			if err := option.Set(&all, value); err != nil {
				refuse(option.Key, err)
			}
		}
	}
	all.Complete()
	return all
}

// valuesOf returns what the config says of an option, as its flag would be given. The zero value says nothing.
func (c *Config) valuesOf(option *pipeline.Option, decoder Decoder, output Output) []string {
	var value reflect.Value
	if key, isOutputs := strings.CutPrefix(option.Key, anyOutput); isOutputs {
		if slices.Contains(strings.Fields(output.layers), key) {
			return []string{"true"}
		}
		value = fieldAt(reflect.ValueOf(output), key)
	} else if key, isDecoders := strings.CutPrefix(option.Key, anyDecoder); isDecoders {
		value = fieldAt(reflect.ValueOf(decoder), key)
	} else {
		value = fieldAt(reflect.ValueOf(*c), option.Key)
	}
	switch {
	case !value.IsValid() || value.IsZero():
		return nil
	case value.CanInt(): // so that a size has no unit
		return []string{fmt.Sprint(value.Int())}
	case value.Kind() != reflect.Slice:
		return []string{fmt.Sprint(value.Interface())}
	case option.Kind() == pipeline.Repeated:
		return value.Interface().([]string)
	}
	return []string{strings.Join(value.Interface().([]string), ",")}
}

// fieldAt follows a key such as "input.format". It returns the zero Value if there is no such field.
func fieldAt(section reflect.Value, key string) reflect.Value {
	name, rest, nested := strings.Cut(key, ".")
	for candidate, field := range keysOf(section.Type()) {
		if candidate == name && nested {
			return fieldAt(section.FieldByIndex(field.Index), rest)
		}
		if candidate == name {
			return section.FieldByIndex(field.Index)
		}
	}
	return reflect.Value{}
}

// layerKeys lists the keys of an output that ask for a layer, and that [Output] has no field for.
func layerKeys() (keys []string) {
	for _, option := range pipeline.Declared() {
		key, isOutputs := strings.CutPrefix(option.Key, anyOutput)
		if isOutputs && !fieldAt(reflect.ValueOf(Output{}), key).IsValid() {
			keys = append(keys, key)
		}
	}
	return keys
}

// addLayer keeps the names sorted, so that equal outputs compare as equal.
func (o *Output) addLayer(name string) {
	names := append(strings.Fields(o.layers), name)
	slices.Sort(names)
	o.layers = strings.Join(names, " ")
}

// Spell writes one of the pipeline's options as the config has it, such as "format: json".
func Spell(name, value string) string {
	option, _ := pipeline.Lookup(name)
	key := strings.TrimPrefix(strings.TrimPrefix(option.Key, anyOutput), anyDecoder)
	if value == "" && option.Kind() == pipeline.Toggle {
		value = "true"
	}
	if value == "" {
		return key
	}
	return key + ": " + value
}

// validateAnnotation holds the input, each decoder and each output to the pipeline's rules.
func (c *Config) validateAnnotation(p *problems) {
	for _, section := range []string{"input.", "limits."} {
		c.validateOptions(p, section, section, Decoder{}, Output{})
	}
	for name, decoder := range c.Decoders {
		c.validateOptions(p, anyDecoder, "decoders."+name+".", decoder, Output{})
	}
	for key, output := range c.outputsByKey() {
		if !slices.Contains(topicFormats, output.Format) {
			p.oneOf(key+".format", output.Format, topicFormats...)
			continue
		}
		c.validateOptions(p, anyOutput, key+".", Decoder{}, *output)
	}
}

// validateOptions reports the mistakes under one start of a declared key, which stands for actual.
func (c *Config) validateOptions(p *problems, declared, actual string, decoder Decoder, output Output) {
	refused := false
	report := func(key, message string) {
		if rest, isOwn := strings.CutPrefix(key, declared); isOwn {
			p.add(actual+rest, "%s", message)
			refused = true
		}
	}
	options := c.options(decoder, output, func(key string, err error) { report(key, err.Error()) })
	if refused {
		return // Rules about half-read values would only add noise.
	}
	for _, problem := range options.Check(Spell) {
		option, _ := pipeline.Lookup(problem.Option)
		message := problem.Complaint
		if problem.Value != "" {
			message = fmt.Sprintf("%q %s", problem.Value, message)
		}
		report(option.Key, message)
	}
}
