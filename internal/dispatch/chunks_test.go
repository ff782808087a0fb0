package dispatch

import (
	"slices"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
)

// inTwoChunks dispatches a record of two chunks, and calls between after the
// first chunk of the first attempt. It returns who parsed the last attempt's chunks.
func (r *rig) inTwoChunks(between func()) (result Result, labels []string) {
	r.t.Helper()
	first := record("a b")
	chunks := [][]document.Unit{first.Units, record("c d").Units}
	result, err := r.DispatchInChunks(r.t.Context(), first, func(_ Result, parse pipeline.AnnotateFunc) {
		labels = nil
		for _, chunk := range chunks {
			analyses, err := parse(chunk)
			if err != nil {
				return
			}
			labels = append(labels, analyses[0].Labels[0])
			between()
			between = func() {}
		}
	})
	r.must(err)
	return result, labels
}

func TestARecordStartsAgainIfItsDecoderFailsBetweenChunks(t *testing.T) {
	r := newRig(t).start(`
decoders: {a: {plugin: x, options: {faults: $DIR/faults}}, b: {plugin: y}}
routes: [{decoder: a, fallback: b}]`)
	result, labels := r.inTwoChunks(func() { r.write("faults", "REFUSE") })
	if result.Err != nil || result.Decoder != "b" || !slices.Equal(labels, []string{"y", "y"}) {
		t.Errorf("got %+v with chunks from %q, want both from the fallback", result, labels)
	}
	if route := r.Status().Routes[0]; route.Records != 1 || route.Fallback != 1 {
		t.Errorf("want one record counted, got %+v", route)
	}
}

func TestOneModelParsesAllOfARecordThroughASwap(t *testing.T) {
	r := newRig(t).start("decoders: {a: {plugin: old}}")
	result, labels := r.inTwoChunks(func() {
		r.change(status.Applied, func() { r.write(configName, "decoders: {a: {plugin: new}}") })
	})
	if result.Err != nil || !slices.Equal(labels, []string{result.Model, result.Model}) {
		t.Errorf("got %+v with chunks from %q, want both from the model that it names", result, labels)
	}
}
