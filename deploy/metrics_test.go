package deploy

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// query is a panel's, with the legend that names its lines by their labels.
type query struct{ Expr, LegendFormat string }

func dashboardQueries(t *testing.T) (queries []query) {
	text, err := os.ReadFile("dashboard.json")
	rig.Must(t, err)
	var dashboard struct{ Panels []struct{ Targets []query } }
	rig.Must(t, json.Unmarshal(text, &dashboard))
	for _, panel := range dashboard.Panels {
		queries = append(queries, panel.Targets...)
	}
	if len(queries) == 0 {
		t.Fatal("the dashboard has no query")
	}
	return queries
}

// exportedMetrics has those of a processor and of a service. Many have no series until something has happened.
func exportedMetrics(t *testing.T) string {
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	config := rig.WriteConfig(t, `
decoders: {live: {plugin: mst}, next: {plugin: mst}}
routes: [{decoder: live, shadow: {decoder: next, percent: 100}}]`)
	process := rig.Start(t, binary, "run", "--config", config, "--embedded", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	client := rig.Connect(t, []string{process.Address(t, "embedded broker")})
	const strangeTags = "1\tHunde\t_\t_\tQQA\t_\t_\t_\t_\t_\n2\tbellen\t_\t_\tQQB\t_\t_\t_\t_\t_\n"
	client.Send(&kgo.Record{Topic: "sentences", Value: []byte(strangeTags)})
	client.Send(&kgo.Record{Topic: "sentences", Value: []byte("Firma kupiła wczoraj stary młyn nad rzeką.")})
	client.AwaitCommitted("arcstream", "sentences")
	admin := process.Admin(t)
	rig.Await(t, "the shadow is compared", func() bool { return admin.Metric(t, "arcstream_shadow_words_total") > 0 })

	service := rig.Admin(rig.Start(t, binary, "serve", "--listen", "127.0.0.1:0").Address(t, "service listening"))
	response, err := http.Post("http://"+string(service)+"/v1/parse", "text/plain", strings.NewReader("Dogs bark."))
	rig.Must(t, err)
	rig.Must(t, response.Body.Close())
	rig.Await(t, "the request is counted", func() bool { return service.Metric(t, "arcstream_http_requests_total") > 0 })

	_, stream := admin.Get(t, "/metrics")
	_, requests := service.Get(t, "/metrics")
	return stream + requests
}

var (
	selectorPattern = regexp.MustCompile(`\b((?:arcstream|process)_\w+)(?:\{([^}]*)\})?`)
	groupingPattern = regexp.MustCompile(`by \(([^)]*)\)|\{\{(\w+)\}\}`)
	// scrapeLabel matches the labels that Prometheus adds.
	scrapeLabel = regexp.MustCompile(`^(job|instance)\b`)
)

// A rule or a panel on a metric or a label that does not exist stays silent, and nothing says so.
func TestTheAlertsAndTheDashboardNameWhatIsExported(t *testing.T) {
	exported := exportedMetrics(t)
	queries := dashboardQueries(t)
	for _, rule := range find(t, `(?s)expr: (.*?)\n +(for|labels):`, rulesFile) {
		queries = append(queries, query{Expr: rule[1]})
	}
	for _, q := range queries {
		labels := ""
		for _, grouping := range groupingPattern.FindAllStringSubmatch(q.Expr+q.LegendFormat, -1) {
			labels += "," + grouping[1] + grouping[2]
		}
		for _, selector := range selectorPattern.FindAllStringSubmatch(q.Expr, -1) {
			for label := range strings.SplitSeq(selector[2]+","+labels, ",") {
				label = strings.TrimSpace(label)
				series := regexp.MustCompile(`(?m)^` + selector[1] + `\b.*\b` + regexp.QuoteMeta(label) + `[=,} ]`)
				if !scrapeLabel.MatchString(label) && !series.MatchString(exported) {
					t.Errorf("nothing exports %s with %q, for %s", selector[1], label, q.Expr)
				}
			}
		}
	}
}

func TestPrometheusReadsTheDashboardsQueries(t *testing.T) {
	rules := "groups:\n- name: dashboard\n  rules:\n"
	for i, q := range dashboardQueries(t) {
		rules += fmt.Sprintf("  - {record: q%d, expr: %q}\n", i, strings.ReplaceAll(q.Expr, "$__rate_interval", "1m"))
	}
	check := exec.Command(testenv.Program(t, "promtool"), "check", "rules", rig.WriteFile(t, "rules.yaml", []byte(rules)))
	if output, err := check.CombinedOutput(); err != nil {
		t.Errorf("promtool: %v\n%s", err, output)
	}
}
