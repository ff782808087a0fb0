package compat

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestReleasedPluginsPassTodaysConformanceSuite(t *testing.T) {
	eachRelease(t, passConformance)
}

func passConformance(t *testing.T, old tree) {
	for name, command := range map[string][]string{
		"on the SDK": {old.build(t, "examples/go-plugin")},
		"built in":   {old.build(t, "cmd/arcstream"), "plugin", "serve", "third-order"},
	} {
		t.Run(name, func(t *testing.T) {
			args := append([]string{"plugin", "test", "--timeout", rig.Patience.String(), "--"}, command...)
			today.run(t, today.build(t, "cmd/arcstream"), args...)
		})
	}
}

const bees = `# sent_id = bees
# text = Bees gather the pollen
1	Bees	bee	NOUN	NNS	Number=Plur	_	_	_	_
2	gather	gather	VERB	VBP	Mood=Ind|Tense=Pres|VerbForm=Fin	_	_	_	_
3	the	the	DET	DT	Definite=Def|PronType=Art	_	_	_	_
4	pollen	pollen	NOUN	NN	Number=Sing	_	_	_	_

`

const beesByRules = `# sent_id = bees
# text = Bees gather the pollen
1	Bees	bee	NOUN	NNS	Number=Plur	2	dep	_	_
2	gather	gather	VERB	VBP	Mood=Ind|Tense=Pres|VerbForm=Fin	0	root	_	_
3	the	the	DET	DT	Definite=Def|PronType=Art	4	det	_	_
4	pollen	pollen	NOUN	NN	Number=Sing	2	dep	_	_

`

// The confidences and the scores depend on every column of every word, so they
// show that the whole request and the whole answer cross as they did.
func TestTodaysProcessorStreamsThroughReleasedPlugins(t *testing.T) {
	eachRelease(t, streamThroughPlugins)
}

func streamThroughPlugins(t *testing.T, old tree) {
	builtin, rules := old.build(t, "cmd/arcstream"), old.build(t, "examples/go-plugin")
	file := filepath.Join(t.TempDir(), "bees.conllu")
	rig.Must(t, os.WriteFile(file, []byte(bees), 0o600))
	want := map[string]string{
		"builtin": old.run(t, builtin, "parse", "--decoder", "third-order", "--confidence", "--k-best", "3", file),
		"rules":   beesByRules,
	}

	cluster := rig.StartFake(t, kfake.SeedTopics(1, input, output, deadLetters))
	startProcessor(t, today.build(t, "cmd/arcstream"), cluster, fmt.Sprintf(`
delivery: {commit_interval: 10ms}
decoders:
  builtin: {command: [%q, plugin, serve, third-order], confidence: true, k_best: 3}
  rules: {command: [%q]}
routes: [{header: {use: rules}, decoder: rules}, {decoder: builtin}]`, builtin, rules)).Admin(t).AwaitReady(t)
	kafka := rig.Connect(t, cluster.Brokers)
	for decoder := range want {
		use := kgo.RecordHeader{Key: "use", Value: []byte(decoder)}
		kafka.Send(&kgo.Record{Topic: input, Value: []byte(bees), Headers: []kgo.RecordHeader{use}})
	}
	kafka.AwaitCommitted(group, input)

	got := map[string]string{}
	for _, record := range kafka.Read(output) {
		got[rig.Header(record, "arcstream-decoder")] = string(record.Value)
	}
	for decoder := range want {
		if got[decoder] != want[decoder] {
			t.Errorf("the decoder %s gave\n%swant\n%s", decoder, got[decoder], want[decoder])
		}
	}
}

// The plugin on the SDK can only parse, as can the first release's built-in one. Its
// rules go by UPOS, so their tree shows that the tags reached them.
func TestReleasedPluginsAreGivenTextOrTaggedSentences(t *testing.T) {
	eachRelease(t, streamText)
}

func streamText(t *testing.T, old tree) {
	cluster := rig.StartFake(t, kfake.SeedTopics(1, input, output, deadLetters))
	startProcessor(t, today.build(t, "cmd/arcstream"), cluster, fmt.Sprintf(`
delivery: {commit_interval: 10ms}
input: {format: text}
decoders:
  builtin: {command: [%q, plugin, serve, third-order]}
  rules: {command: [%q]}
routes: [{header: {use: rules}, decoder: rules}, {decoder: builtin}]`,
		old.build(t, "cmd/arcstream"), old.build(t, "examples/go-plugin"))).Admin(t).AwaitReady(t)
	kafka := rig.Connect(t, cluster.Brokers)
	for _, decoder := range []string{"builtin", "rules"} {
		use := kgo.RecordHeader{Key: "use", Value: []byte(decoder)}
		kafka.Send(&kgo.Record{Topic: input, Value: []byte("She opened the door."), Headers: []kgo.RecordHeader{use}})
	}
	kafka.AwaitCommitted(group, input)

	parses := kafka.Read(output)
	if len(parses) != 2 {
		t.Fatalf("got %d parses, want 2", len(parses))
	}
	for _, record := range parses {
		parse, model := string(record.Value), rig.Header(record, "arcstream-model")
		hasTree := strings.Contains(parse, "\t0\troot\t_\t_\n3\tthe\tthe\tDET\tDT\t") &&
			strings.Contains(parse, "\t4\tdet\t")
		// The header names two models if another one has tagged the text for the plugin.
		onlyParses := rig.Header(record, "arcstream-decoder") == "rules" || old.name == firstRelease
		if !hasTree || strings.Contains(model, "+") != onlyParses {
			t.Errorf("the model %s gave\n%s", model, parse)
		}
	}
}
