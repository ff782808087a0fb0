package processor

import (
	"os"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// The tests on Apache Kafka hold these figures to real text.
func TestTheCheckSaysHowLargeADocumentEachOutputTakes(t *testing.T) {
	f := newFixture(t)
	f.CreateTopic("roomy", 1, "max.message.bytes", "50000000")
	f.CreateTopic("inflating", 1, "compression.type", "uncompressed")
	f.CreateTopic("index", 1, "max.message.bytes", "100000")
	findings, err := Inspect(f.Context(), f.options(`
kafka: {create_topics: true}
limits: {record_bytes: 2MB}
outputs: [{topic: parses}, {topic: roomy}, {topic: inflating}, {topic: absent, format: json, compression: none}]
routes:
  - {header: {tier: search}, decoder: chain, outputs: [{topic: parses}, {topic: index, format: json, relations: true}]}
  - {decoder: chain}`), true)
	rig.Must(t, err)
	const upTo = " takes documents of up to about "
	expectIn(t, strings.Join(findings, "\n"),
		"topic parses"+upTo+"480 KB of plain text (conllu, compression gzip, max.message.bytes 1048588)",
		"topic roomy"+upTo+"2 MB of plain text (conllu, compression gzip, limits.record_bytes)",
		"topic inflating"+upTo+"87 KB",
		"topic absent"+upTo+"33 KB of plain text (json, compression none, assuming Kafka's default",
		"topic index"+upTo+"15 KB")
	if len(findings) != 5 {
		t.Errorf("five outputs have %d lines", len(findings))
	}
}

func TestTheManualGivesTheChecksFigures(t *testing.T) {
	manual, err := os.ReadFile("../docs/operations.md")
	rig.Must(t, err)
	for name, output := range map[string]config.Output{
		"`conllu`":                     {Format: "conllu"},
		"`json`":                       {Format: "json"},
		"`json` with `relations`":      {Format: "json", Relations: true},
		"the same, with `omit: words`": {Format: "json", Relations: true, Omit: "words"},
	} {
		row := "| " + name + " |"
		for _, output.Compression = range []string{"none", "snappy", "lz4", "gzip", "zstd"} {
			row += " " + roughly(largestDocument(output, client.SizeLimit{Bytes: kafkaDefaultLimit})) + " |"
		}
		if !strings.Contains(string(manual), row) {
			t.Errorf("docs/operations.md lacks the row\n%s", row)
		}
	}
}
