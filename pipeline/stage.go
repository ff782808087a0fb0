package pipeline

import (
	"fmt"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/arcstream/arcstream/document"
)

// Stage adds one layer to parsed documents.
type Stage struct {
	// Adds names the layer. That is also the name of its flag, of its key in an
	// output's config, of its query parameter, and of its list in JSON.
	Adds string
	// Needs names the layers that it reads, beside the trees. Their stages run before it.
	Needs []string
	// Usage is the option's line of help. A stage without one has no option, and runs only for others.
	Usage string
	// Start is called for each source or record. The function that it returns is given
	// every chunk of that in order, on one goroutine, and so may remember a bounded context.
	Start func() StageFunc

	// startOnGraphs takes the place of Start in the built-in stages of meaning.
	startOnGraphs func(*chunkGraphs) StageFunc
}

func (s *Stage) start(graphs *chunkGraphs) StageFunc {
	if s.startOnGraphs != nil {
		return s.startOnGraphs(graphs)
	}
	return s.Start()
}

// StageFunc adds a layer to a document, or to the next chunk of one. Several outputs
// share a document, so it must leave the words and the other layers as they are.
type StageFunc func(*document.Document) error

// option returns the option that asks for the stage's layer.
func (s *Stage) option() Option {
	layer := s.Adds
	turn := func(o *Options, on bool) {
		o.Output.Layers = slices.DeleteFunc(slices.Clone(o.Output.Layers),
			func(name string) bool { return name == layer })
		if on {
			o.Output.Layers = append(o.Output.Layers, layer)
		}
	}
	return Option{Name: layer, Key: "outputs[]." + layer, Usage: s.Usage, value: toggleFunc(turn)}
}

// registry holds the stages that add spans. Each change stores a new list, so reading takes no lock.
var registry struct {
	changing sync.Mutex
	stages   atomic.Pointer[[]Stage]
}

func registered() []Stage {
	if stages := registry.stages.Load(); stages != nil {
		return *stages
	}
	return nil
}

// builtinStages come before those that are registered.
var builtinStages = slices.Concat([]Stage{entityStage}, meaningStages)

// allStages lists every stage after those that it needs.
func allStages() []Stage {
	if len(registered()) == 0 {
		return builtinStages
	}
	return slices.Concat(builtinStages, registered())
}

// layerName is what can be a flag, a config key and a JSON key at once.
var layerName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// reservedNames stand beside the layers in JSON, in an output's config or in a query.
var reservedNames = []string{"id", "sentences", "warnings", "topic", "format", "compression", "timestamp", "decoder"}

// Register adds a stage whose layer is of spans, which it makes with [document.Document.AddSpan].
// Call it from an init function. It panics if the name is taken, or if the stage needs a
// layer that no stage adds yet. The function that it returns removes the stage again.
func Register(stage Stage) (remove func()) {
	registry.changing.Lock()
	defer registry.changing.Unlock()
	_, isOption := Lookup(stage.Adds)
	taken := isOption || isAdded(stage.Adds) || slices.Contains(reservedNames, stage.Adds)
	if taken || !layerName.MatchString(stage.Adds) {
		panic(fmt.Sprintf("pipeline: a layer cannot be named %q", stage.Adds))
	}
	for _, layer := range stage.Needs {
		if !isAdded(layer) {
			panic(fmt.Sprintf("pipeline: the layer %s needs %q, which no stage adds", stage.Adds, layer))
		}
	}
	registry.stages.Store(new(append(slices.Clone(registered()), stage)))
	return func() {
		registry.changing.Lock()
		defer registry.changing.Unlock()
		isOwn := func(other Stage) bool { return other.Adds == stage.Adds }
		registry.stages.Store(new(slices.DeleteFunc(slices.Clone(registered()), isOwn)))
	}
}

func isAdded(layer string) bool {
	return slices.ContainsFunc(allStages(), func(s Stage) bool { return s.Adds == layer })
}

// AddLayers runs the stages of the named layers on a document that is parsed already, and is in one chunk.
func AddLayers(d *document.Document, layers ...string) error {
	stages, err := plan(Output{Layers: layers})
	if err != nil {
		return err
	}
	whole := newDriver(stages, func(*document.Document) error { return nil })
	whole.open = d
	return whole.flush()
}

// plan returns the stages that the outputs need, each once, in the order in which they run.
func plan(outputs ...Output) ([]Stage, error) {
	var wanted []string
	for i := range outputs {
		wanted = append(wanted, outputs[i].Layers...)
	}
	for _, layer := range wanted {
		if !isAdded(layer) {
			return nil, fmt.Errorf("no stage adds the layer %q", layer)
		}
	}
	var stages []Stage
	for _, stage := range slices.Backward(allStages()) {
		if slices.Contains(wanted, stage.Adds) {
			stages, wanted = append(stages, stage), append(wanted, stage.Needs...)
		}
	}
	slices.Reverse(stages)
	return stages, nil
}
