package dispatch

import (
	"fmt"
	"slices"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
)

// outputsOf returns the route's own, or else those of the config.
func outputsOf(settings *config.Config, route config.Route) []config.Output {
	if len(route.Outputs) > 0 {
		return route.Outputs
	}
	return settings.Outputs
}

// requestOf returns what a decoder is asked for: by its own keys, and by the outputs
// of the routes on which it has its part. bindOutputs reports a config that is not valid.
func requestOf(settings *config.Config, slot slot) document.Request {
	own, _ := settings.Options(settings.Decoders[slot.name], config.Output{})
	request := own.Request
	for _, route := range settings.Routes {
		names := decoderNames(route)
		isShadow := route.Shadow != nil && route.Shadow.Decoder == slot.name
		if slot.shadow && !isShadow || !slot.shadow && !slices.Contains(names[:], slot.name) {
			continue
		}
		for _, output := range outputsOf(settings, route) {
			options, _ := settings.Options(config.Decoder{}, output)
			request = pipeline.RequestFor(request, options.Output)
		}
	}
	return request
}

// bindOutputs works out how the route's outputs are written. It refuses one that would make
// a dead letter of every record, and warns of a decoder's option that no output shows.
func (r *route) bindOutputs(settings *config.Config, log zerolog.Logger) error {
	for _, output := range r.outputs {
		options, err := settings.Options(config.Decoder{}, output)
		if err != nil {
			return fmt.Errorf("route %s: the output %s: %w", r.Name, output.Topic, err)
		}
		r.input, r.writes = options.Input, append(r.writes, options.Output)
	}
	if r.shadow != nil {
		r.shadow.layers = comparedLayers(r.writes)
	}
	for part, decoder := range r.decoders {
		if decoder == nil {
			continue
		}
		if err := r.checkOutputs(decoder, log); err != nil {
			return err
		}
		r.fingerprints[part] = r.fingerprintsOf(role(part), decoder.declared.ModelHash)
	}
	return nil
}

func (r *route) checkOutputs(d *decoder, log zerolog.Logger) error {
	unwritten := map[string]int{}
	for i, write := range r.writes {
		options := pipeline.Options{Request: d.spec.Request, Output: write}
		for _, problem := range options.CheckDecoder(d.name, d.capabilities()) {
			if problem.Severity == pipeline.Impossible {
				return fmt.Errorf("route %s: the output %s: %s", r.Name, r.outputs[i].Topic,
					problem.Message(config.Spell))
			}
		}
		for _, problem := range options.Check(config.Spell) {
			if problem.Severity == pipeline.Impossible {
				continue // The config has checked those, with its input.
			}
			unwritten[problem.Option]++
			if unwritten[problem.Option] == len(r.writes) {
				log.Warn().Str("route", r.Name).Str("decoder", d.name).Str("reason", problem.Message(config.Spell)).
					Msg("an option is ignored by every output")
			}
		}
	}
	return nil
}

func (d *decoder) capabilities() pipeline.Capabilities {
	return pipeline.Capabilities{
		Confidence:   d.declared.Confidence,
		KBest:        d.declared.KBest,
		KeepHeads:    d.declared.KeepHeads,
		Constituents: d.declared.Constituents,
	}
}

// Capabilities says what the running decoder of that name offers.
func (d *Dispatcher) Capabilities(name string) (can pipeline.Capabilities, found bool) {
	decoder := d.table.Load().named(name)
	if decoder == nil {
		return can, false
	}
	return decoder.capabilities(), true
}
