package deploy

import (
	"os"
	"os/exec"
	"regexp"
	"testing"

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

func TestEachAlertHasASeverityAndSaysWhatToDo(t *testing.T) {
	alerts := find(t, `alert: `, rulesFile)
	complete := find(t, `severity: (critical|warning)}\n +annotations:\n +summary: .+\n +action: .+`, rulesFile)
	if len(complete) != len(alerts) {
		t.Errorf("%d of %d alerts have both", len(complete), len(alerts))
	}
}
