// Package builtin serves the decoders of package model as plugins, on the same
// contract as any other. It is the only part of the plugin system that links
// the model: a host never does.
//
// [ServeSearch] is for a plugin that brings only a search algorithm.
package builtin

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/decoders"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/plugins"
)

// List describes the built-in plugins.
func List() []plugins.Info {
	var all []plugins.Info
	for _, decoder := range model.Decoders() {
		all = append(all, plugins.Info{Name: decoder.Name, Summary: decoder.Summary, Capabilities: plugins.Capabilities{
			Confidence: decoder.Confidence, KBest: decoder.KBest, KeepHeads: decoder.KeepHeads,
			MultiParent: decoder.MultiParent, Constituents: decoder.Constituents,
			// A phrase-structure model has no tagger of its own. Its host has the bundled
			// model tag for it, and names both models in the output.
			Tag: !decoder.Constituents, Segment: !decoder.Constituents, Entities: !decoder.Constituents,
		}})
	}
	return all
}

// Main serves the built-in plugin that its one argument names. It does not return.
// The processor starts "tagger", to segment, tag and find entities for plugins that cannot.
func Main(args []string) {
	name := strings.Join(args, " ")
	if name == "tagger" {
		name = model.DefaultDecoder
	}
	plugins.Serve(func(settings plugins.Settings) (plugins.Plugin, error) {
		var names []string
		for _, info := range List() {
			if names = append(names, info.Name); info.Name == name {
				return load(info, settings, func(m *model.Model, options model.Options) (*model.Parser, error) {
					return m.NewParser(name, options)
				})
			}
		}
		return plugins.Plugin{}, fmt.Errorf("no built-in plugin is named %q; there are: %s",
			name, strings.Join(names, ", "))
	})
}

// Search is a search algorithm that runs on the scores of an arcstream model.
type Search struct {
	// Name and Summary describe the plugin.
	Name, Summary string
	// WeightsOf names the built-in plugin whose weights score the parts: "mst"
	// for arcs alone, "third-order" for siblings and grandchildren as well.
	WeightsOf string
	// Find returns a tree with one root, as the head of each word. The graph
	// holds the arcs that the pruner kept, and at least one projective tree. Find
	// is called from several goroutines at once.
	Find func(graph *decoders.Graph, scorer decoders.Scorer) []int
}

// ServeSearch serves a search as a plugin. The model that the config names, or
// else the bundled one, segments and tags plain text, and prunes, scores and labels,
// in the plugin's own process. It does not return.
func ServeSearch(search Search) {
	plugins.Serve(func(settings plugins.Settings) (plugins.Plugin, error) {
		info := plugins.Info{Name: search.Name, Summary: search.Summary}
		info.Tag, info.Segment = true, true
		return load(info, settings, func(m *model.Model, options model.Options) (*model.Parser, error) {
			return m.NewParserWithSearch(search.WeightsOf, search.Find, options)
		})
	})
}

func load(
	info plugins.Info, settings plugins.Settings, newParser func(*model.Model, model.Options) (*model.Parser, error),
) (plugins.Plugin, error) {
	options, err := parseOptions(settings.Options)
	if err != nil {
		return plugins.Plugin{}, err
	}
	var loaded *model.Model
	if settings.Model == "" {
		loaded, err = model.Bundled()
	} else {
		loaded, err = model.Load(settings.Model)
	}
	if err != nil {
		return plugins.Plugin{}, err
	}
	// For a model with no entities of its own the host asks the bundled one, and names both in the output.
	info.ModelHash, info.Entities = loaded.Hash(), loaded.FindsEntities()
	// Only a parser knows whether it reads text. The one that is asked then serves the first core.
	first, err := newParser(loaded, options)
	if err != nil {
		return plugins.Plugin{}, err
	}
	if info.Tag && !first.ReadsText() {
		info.Tag, info.Segment = false, false
		info.TaggedOnly = model.ErrTaggedOnly.Error()
	}
	info.Models, info.Language = plugins.NewModels(loaded.Hashes()), first.Language()
	newDecoder := func() (plugins.Decoder, error) {
		if parser := first; parser != nil {
			first = nil
			return parser, nil
		}
		return newParser(loaded, options)
	}
	return plugins.Plugin{Info: info, NewDecoder: newDecoder}, nil
}

const optionNames = "beam, max_reattachments, cube_beam, cube_features"

func parseOptions(given map[string]string) (options model.Options, err error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		switch value := given[name]; name {
		case "beam":
			if options.Beam, err = strconv.ParseFloat(value, 64); err != nil || !(options.Beam > 0 && options.Beam <= 1) {
				return options, fmt.Errorf("the option beam is %q; give a number above 0 and up to 1, such as 0.01",
					value)
			}
		case "max_reattachments":
			if options.MaxReattachments, err = strconv.Atoi(value); err != nil || options.MaxReattachments < 0 {
				return options, fmt.Errorf("the option max_reattachments is %q; give a whole number, or 0 for no bound",
					value)
			}
		case "cube_beam":
			if options.CubeBeam, err = strconv.Atoi(value); err != nil || options.CubeBeam < 1 {
				return options, fmt.Errorf("the option cube_beam is %q; give a whole number from 1", value)
			}
		case "cube_features":
			options.CubeFeatures = value
		default:
			return options, fmt.Errorf("there is no option %q; there are: %s", name, optionNames)
		}
	}
	return options, nil
}
