package processor

import (
	"context"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// kafkaDefaultLimit is Apache Kafka's default for max.message.bytes.
const kafkaDefaultLimit = 1_048_588

// The figures here were measured on English news, fiction and Wikipedia, which differ by about a tenth. That of ptb
// is a treebank's size over its words'.
var (
	// formatGrowth is the bytes of output that a byte of plain text becomes.
	formatGrowth = map[string]float64{"conllu": 12, "conllx": 10, "json": 31, "spacy": 28, "ptb": 3}
	// shrinkage is what a codec divides that by. Its names are those of the config, and of a topic's compression.type.
	shrinkage = map[string]float64{"gzip": 5.5, "snappy": 3.5, "lz4": 3.7, "zstd": 6.3}
)

// repeatedKeysShrinkage is how much further a codec shrinks JSON that has the same keys for every word.
const repeatedKeysShrinkage = 1.2

// What the options change of formatGrowth.
const (
	omittedJSONGrowth    = 2
	enhancedJSONGrowth   = 8
	enhancedCoNLLUGrowth = 1.5
	termsGrowth          = 3
	relationsGrowth      = 11
	entitiesGrowth       = 1.5
	referencesGrowth     = 1
)

// growth returns the bytes that an output has for each byte of plain text, before compression.
func growth(output config.Output) float64 {
	times := formatGrowth[output.Format]
	switch {
	case output.Omit != "":
		times = omittedJSONGrowth
	case output.Enhanced && output.Format == "json":
		times += enhancedJSONGrowth
	case output.Enhanced:
		times += enhancedCoNLLUGrowth
	}
	if output.Terms {
		times += termsGrowth
	}
	if output.Entities {
		times += entitiesGrowth
	}
	if output.References {
		times += referencesGrowth
	}
	if output.Relations {
		times += relationsGrowth
	}
	return times
}

// largestDocument returns about how many bytes of plain text have an output that the topic takes.
func largestDocument(output config.Output, limit client.SizeLimit) int {
	shrinks := shrinkage[output.Compression]
	if limit.Recompression != "" {
		shrinks = min(shrinks, shrinkage[limit.Recompression])
	}
	if (output.Format == "json" || output.Format == "spacy") && output.Omit == "" {
		shrinks *= repeatedKeysShrinkage
	}
	written := min(float64(limit.Bytes)*max(shrinks, 1), client.MaxRequestBytes)
	return int(written / growth(output))
}

// describeCapacities has a line for each output, which says how large a document it takes.
func (p *Processor) describeCapacities(ctx context.Context) (findings []string) {
	outputs := slices.Clone(p.config.Outputs)
	for _, route := range p.config.Routes {
		outputs = append(outputs, route.Outputs...)
	}
	for _, output := range outputs {
		if finding := p.describeCapacity(ctx, output); !slices.Contains(findings, finding) {
			findings = append(findings, finding)
		}
	}
	return findings
}

func (p *Processor) describeCapacity(ctx context.Context, output config.Output) string {
	limit, err := p.cluster.SizeLimit(ctx, output.Topic)
	basis := fmt.Sprintf("max.message.bytes %d", limit.Bytes)
	if err != nil {
		limit = client.SizeLimit{Bytes: kafkaDefaultLimit}
		basis = "assuming Kafka's default max.message.bytes: the topic is missing, or this client lacks DescribeConfigs"
	}
	if limit.Recompression != "" {
		basis += ", compression.type " + limit.Recompression
	}
	size := largestDocument(output, limit)
	if recordBytes := int(p.config.Limits.RecordBytes); recordBytes < size {
		size, basis = recordBytes, "limits.record_bytes"
	}
	return fmt.Sprintf("topic %s takes documents of up to about %s of plain text (%s, compression %s, %s)",
		output.Topic, roughly(size), output.Format, output.Compression, basis)
}

// roughly gives a size with two significant digits, rounded down.
func roughly(bytes int) string {
	step := 1
	for bytes/step >= 100 {
		step *= 10
	}
	bytes -= bytes % step
	switch {
	case bytes >= 1e6:
		return fmt.Sprintf("%g MB", float64(bytes)/1e6)
	case bytes >= 1e3:
		return fmt.Sprintf("%g KB", float64(bytes)/1e3)
	}
	return fmt.Sprintf("%d bytes", bytes)
}
