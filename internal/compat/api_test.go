package compat

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// aboutAProgram matches apidiff's lines about packages that nobody can import.
var aboutAProgram = regexp.MustCompile(`^- (\./|package ` + regexp.QuoteMeta(module) + `/)(bench|cmd|examples)\b`)

// apidiff compares every package outside internal/. It also follows exported
// fields into unexported types, such as those that model.Model gets by embedding.
func TestProgramsWrittenForTheReleaseStillCompile(t *testing.T) {
	apidiff := testenv.Program(t, "apidiff")
	released := filepath.Join(t.TempDir(), "released.api")
	release(t).run(t, apidiff, "-m", "-w", released, module)

	today.sources(t, ".") // for go test's cache
	for line := range strings.Lines(today.run(t, apidiff, "-m", "-incompatible", released, module)) {
		if !aboutAProgram.MatchString(line) {
			t.Error("incompatible with the release", strings.TrimSpace(line))
		}
	}
}
