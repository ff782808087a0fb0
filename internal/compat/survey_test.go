package compat

import (
	"go/ast"
	"go/token"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// The topics and the group of a processor that is left to its defaults.
const (
	group       = "arcstream"
	input       = "sentences"
	output      = "parses"
	deadLetters = "sentences.dead"
)

// surface builds the tree's program, asks it about itself, and watches it at work.
func (tr tree) surface(t *testing.T) surface {
	found := surface{}
	binary := tr.build(t, "cmd/arcstream")
	found.addLines(tr.run(t, binary, "describe-surface"))
	found.addJSONKeys(t, binary)
	for _, name := range tr.literals(t, "cmd/arcstream", `^ARCSTREAM_[A-Z_]+$`) {
		found.add("variable", "command", name)
	}

	kafka, admin := streamEveryKindOfRecord(t, binary)
	for _, topic := range []string{output, deadLetters} {
		for _, record := range kafka.Read(topic) {
			for _, header := range record.Headers {
				found.add("header", topic, header.Key)
			}
		}
	}
	found.addMetrics(t, admin)
	// A metric that only some rare fault brings is at least known by its name.
	for _, name := range tr.servingLiterals(t, `^arcstream_[a-z_]+$`) {
		found.add("metric", name)
	}
	for _, route := range tr.routes(t) {
		if isServed(t, admin, route) {
			found.add("route", route)
		}
	}
	return found
}

// startProcessor runs the binary on the cluster until the test ends.
func startProcessor(t *testing.T, binary string, cluster *rig.Fake, yaml string) *rig.Process {
	return rig.Start(t, binary, "run", "--config", rig.WriteConfig(t, yaml),
		"--brokers", strings.Join(cluster.Brokers, ","), "--admin", "127.0.0.1:0")
}

// streamEveryKindOfRecord takes a processor through what makes it show its
// headers and its metrics: a retry, a shadow, a warning and dead letters.
func streamEveryKindOfRecord(t *testing.T, binary string) (*rig.Client, rig.Admin) {
	cluster := rig.StartFake(t, kfake.SeedTopics(1, input, output))
	kafka := rig.Connect(t, cluster.Brokers)
	admin := startProcessor(t, binary, cluster, `
delivery: {commit_interval: 10ms}
dead_letter: {compression: none}
decoders: {live: {plugin: mst}, next: {plugin: mst}}
routes: [{decoder: live, shadow: {decoder: next, percent: 100}}]`).Admin(t)

	admin.AwaitUnready(t, deadLetters)
	kafka.CreateTopic(deadLetters, 1, "max.message.bytes", "1000")
	for _, value := range []string{
		"Dogs/NNS bark/VBP ./.",
		"Hunde/N.Reg bellen/V.Fin laut/A.Pos", // tags that the model does not know
		"Dogs/NNS bark",
		strings.Repeat("Dogs/NNS ", 500) + "bark", // too large for its dead letter
	} {
		kafka.Send(&kgo.Record{Topic: input, Value: []byte(value)})
	}
	kafka.Send(&kgo.Record{Topic: input, Value: []byte("Dogs/NNS bark/VBP"), Headers: []kgo.RecordHeader{
		{Key: "arcstream-error", Value: []byte("no_route")}, // a replayed dead letter
		{Key: "arcstream-source", Value: []byte("earlier/0/0")},
		{Key: "arcstream-log", Value: []byte("id/0")},
	}})
	kafka.AwaitCommitted(group, input)
	// The stream does not wait for a shadow, and some of its metrics have no series until it has answered.
	rig.Await(t, "the shadow is compared", func() bool { return admin.Metric(t, "arcstream_shadow_words_total") > 0 })
	return kafka, admin
}

func (s surface) addMetrics(t *testing.T, admin rig.Admin) {
	_, text := admin.Get(t, "/metrics")
	parser := expfmt.NewTextParser(model.UTF8Validation)
	families, err := parser.TextToMetricFamilies(strings.NewReader(text))
	rig.Must(t, err)
	for name, family := range families {
		if !strings.HasPrefix(name, "arcstream_") {
			continue // those of the Go runtime and of the process differ by platform
		}
		s.add("metric", name)
		s.add("metric", name, "type", strings.ToLower(family.GetType().String()))
		for _, series := range family.GetMetric() {
			for _, label := range series.GetLabel() {
				s.add("metric", name, "label", label.GetName())
			}
		}
	}
}

// literals returns the string literals below a folder that match a pattern.
func (tr tree) literals(t *testing.T, folder, pattern string) (found []string) {
	matches := regexp.MustCompile(pattern).MatchString
	for _, file := range tr.sources(t, folder) {
		for node := range ast.Preorder(file) {
			if text := stringOf(node); matches(text) {
				found = append(found, text)
			}
		}
	}
	return found
}

// stringOf returns the value of a string literal, and "" for any other node.
func stringOf(node ast.Node) string {
	literal, ok := node.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return ""
	}
	text, _ := strconv.Unquote(literal.Value) // the parser has checked it
	return text
}

// routes returns the patterns, such as "GET /status", that the processor gives
// to a mux. They come from the source because a mux does not list its own.
func (tr tree) routes(t *testing.T) []string {
	return tr.servingLiterals(t, `^(GET|HEAD|POST|PUT|PATCH|DELETE) /\S*$`)
}

// isServed tries a route on the running processor.
func isServed(t *testing.T, admin rig.Admin, route string) bool {
	method, path, _ := strings.Cut(route, " ")
	path = strings.NewReplacer("{$}", "", "{file}", "page.js").Replace(path)
	request, err := http.NewRequestWithContext(t.Context(), method, "http://"+string(admin)+path, nil)
	rig.Must(t, err)
	response, err := http.DefaultClient.Do(request)
	rig.Must(t, err)
	defer response.Body.Close()
	return response.StatusCode != http.StatusNotFound && response.StatusCode != http.StatusMethodNotAllowed
}

// servingLiterals searches the folders that declare metrics and routes. A release may have only some of them.
func (tr tree) servingLiterals(t *testing.T, pattern string) (found []string) {
	for _, folder := range []string{"processor", "internal/dispatch", "internal/server"} {
		if _, err := os.Stat(filepath.Join(tr.folder, folder)); err == nil {
			found = append(found, tr.literals(t, folder, pattern)...)
		}
	}
	return found
}
