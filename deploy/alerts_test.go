package deploy

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

const (
	rulesFile = "alerts.yaml"
	casesFile = "testdata/alerts_test.yaml"
)

// find returns the submatches of each match of a pattern in a file.
func find(t *testing.T, pattern, file string) [][]string {
	t.Helper()
	text, err := os.ReadFile(file)
	rig.Must(t, err)
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1)
	if len(matches) == 0 {
		t.Fatalf("nothing in %s matches %s", file, pattern)
	}
	return matches
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	promtool := testenv.Program(t, "promtool")
	if output, err := exec.Command(promtool, "test", "rules", casesFile).CombinedOutput(); err != nil {
		t.Errorf("promtool: %v\n%s", err, output)
	}
}

func TestEachAlertFiresInSomeCase(t *testing.T) {
	for _, alert := range find(t, `alert: (\w+)`, rulesFile) {
		find(t, `alertname="`+alert[1]+`"`, casesFile)
	}
}

// A rule on a metric that does not exist never fires, and nothing says so.
func TestTheProcessorExportsWhatTheAlertsName(t *testing.T) {
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	process := rig.Start(t, binary, "run", "--embedded", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	client := rig.Connect(t, []string{process.Address(t, "embedded broker")})
	// A warning has no series until it has been given.
	const strangeTags = "1\tHunde\t_\t_\tQQA\t_\t_\t_\t_\t_\n2\tbellen\t_\t_\tQQB\t_\t_\t_\t_\t_\n"
	client.Send(&kgo.Record{Topic: "sentences", Value: []byte(strangeTags)})
	client.AwaitCommitted("arcstream", "sentences")
	_, exported := process.Admin(t).Get(t, "/metrics")

	for _, selector := range find(t, `(arcstream_\w+)(?:\{([^}]*)\})?`, rulesFile) {
		name, labels := selector[1], selector[2]
		for label := range strings.SplitSeq(labels, ",") {
			series := regexp.MustCompile(`(?m)^` + name + `\b.*` + regexp.QuoteMeta(label))
			if !series.MatchString(exported) {
				t.Errorf("the processor exports no %s", selector[0])
			}
		}
	}
}
