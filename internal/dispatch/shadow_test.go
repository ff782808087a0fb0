package dispatch

import (
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

func TestAShadowIsComparedInTheLayersOfTheOutputs(t *testing.T) {
	r := newRig(t).start(`
outputs: [{topic: index, format: json, entities: true}]
decoders:
  a: {plugin: x, options: {text: all, entities: yes}}
  b: {plugin: y, options: {text: all, entities: yes}}
routes: [{decoder: a, shadow: {decoder: b, percent: 100}}]`)
	// The test plugin gives an entity its own label for a type, and so the two differ on each.
	var page pipeline.Record
	r.must(page.Read([]byte("<p><b>@Ada</b> met <i>@Bo</i> here. They left.</p>"), pipeline.Input{Format: document.Text}))
	r.dispatch(Input{Topic: "sentences", Units: page.Units()})
	r.eventually("it is compared", func() bool { return r.Status().Routes[0].Shadow.Sentences == 2 })

	got := map[string]status.ShadowLayer{}
	for _, layer := range r.Status().Routes[0].Shadow.Layers {
		got[layer.Layer] = layer
	}
	_, hasRelations := got["relations"]
	if got["words"].Differences != 0 || got["entities"].Live != 2 || got["entities"].Differences != 2 || hasRelations {
		t.Errorf("got %+v", got)
	}
	r.expectMetrics(
		`shadow_items_total{decoder="b",layer="entities",route="1"} 2`,
		`shadow_differences_total{decoder="b",layer="heads",route="1"} 0`,
	)
}
