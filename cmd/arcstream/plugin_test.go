package main

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/model"
)

func TestPluginListNamesEveryDecoder(t *testing.T) {
	stdout, _, err := runInProcess("", "plugin", "list")
	if err != nil {
		t.Fatal(err)
	}
	for _, decoder := range model.Decoders() {
		if !strings.Contains(stdout, "\n"+decoder.Name+" ") || !strings.Contains(stdout, decoder.Summary) {
			t.Errorf("no %s in:\n%s", decoder.Name, stdout)
		}
	}
}

func TestPluginTestFailsWhatIsNoPlugin(t *testing.T) {
	stdout, _, err := runInProcess("", "plugin", "test", "--", "./no-such-plugin")
	if err == nil || !strings.Contains(stdout, "does not exist") || !strings.Contains(stdout, "0 passed, 1 failed") {
		t.Errorf("%v\n%s", err, stdout)
	}
	if _, _, err := runInProcess("", "plugin", "test", "--option", "beam", "--", "x"); err == nil || !strings.Contains(err.Error(), "name=value") {
		t.Error(err)
	}
}
