package wire

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// PackLayerNames lists the layers that a request asks for, or that a plugin finds.
func PackLayerNames(entities bool) []string {
	if !entities {
		return nil
	}
	return []string{document.EntityLayer}
}

// HasEntities is the inverse of PackLayerNames.
func HasEntities(names []string) bool { return slices.Contains(names, document.EntityLayer) }

func packLayers(analysis *document.Analysis) []*pb.Layer {
	if len(analysis.Entities) == 0 {
		return nil
	}
	layer := &pb.Layer{Name: document.EntityLayer, Spans: make([]*pb.Span, len(analysis.Entities))}
	spans := make([]pb.Span, len(analysis.Entities))
	for i, entity := range analysis.Entities {
		layer.Spans[i] = &spans[i]
		spans[i].Start, spans[i].End = uint32(packHead(entity.First-1)), uint32(packHead(entity.Last))
		spans[i].Type = validText(entity.Type)
	}
	return []*pb.Layer{layer}
}

// unpackLayers leaves the spans themselves to be checked by the caller.
func unpackLayers(layers []*pb.Layer, asked []string, analysis *document.Analysis) error {
	const longestQuote = 40
	for _, layer := range layers {
		if layer.Name != document.EntityLayer || !HasEntities(asked) {
			return fmt.Errorf("it has the layer %.*q, which was not asked for", longestQuote, layer.Name)
		}
		for _, span := range layer.Spans {
			entity := document.Span{First: int(span.Start) + 1, Last: int(span.End), Type: span.Type}
			analysis.Entities = append(analysis.Entities, entity)
		}
	}
	return nil
}
