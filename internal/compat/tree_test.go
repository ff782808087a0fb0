package compat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const module = "github.com/arcstream/arcstream"

// scratch holds the binaries, which the tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	scratch, err = os.MkdirTemp("", "compat")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// tree is the project's source at one time.
type tree struct {
	name, folder string
}

var today = tree{"today", rig.Root()}

// run returns a command's standard output. Its error holds all that the command printed.
func run(folder, program string, args ...string) ([]byte, error) {
	var log bytes.Buffer
	command := exec.Command(program, args...)
	command.Dir, command.Stderr = folder, &log
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s%s", program, strings.Join(args, " "), err, output, &log)
	}
	return output, nil
}

func (tr tree) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := run(tr.folder, program, args...)
	rig.Must(t, err)
	return string(output)
}

// build compiles one of the tree's programs, unless an earlier test has, and
// returns its path. The program arcstream gains the command of testdata/describe.go.
func (tr tree) build(t *testing.T, program string) string {
	t.Helper()
	binary := filepath.Join(scratch, tr.name+"-"+filepath.Base(program))
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	if _, err := os.Stat(binary); err == nil {
		return binary
	}
	if tr == today {
		rig.Must(t, rig.WatchSources(tr.folder, "./"+program))
	}

	describe, err := filepath.Abs(filepath.Join("testdata", "describe.go"))
	rig.Must(t, err)
	_, err = os.Stat(describe) // for go test's cache, as above
	rig.Must(t, err)
	overlay, err := json.Marshal(map[string]map[string]string{
		"Replace": {filepath.Join(tr.folder, "cmd", "arcstream", "describe_surface.go"): describe},
	})
	rig.Must(t, err)
	overlayFile := filepath.Join(t.TempDir(), "overlay.json")
	rig.Must(t, os.WriteFile(overlayFile, overlay, 0o600))
	tr.run(t, "go", "build", "-buildvcs=false", "-ldflags=-w", "-overlay", overlayFile, "-o", binary, "./"+program)
	return binary
}

// sources parses the Go files below a folder, other than tests, whatever their
// build tags. It returns them by their paths in the tree.
func (tr tree) sources(t *testing.T, folder string) map[string]*ast.File {
	t.Helper()
	files := map[string]*ast.File{}
	err := fs.WalkDir(os.DirFS(tr.folder), folder, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go"):
			name := filepath.Join(tr.folder, path)
			files[path], err = parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		}
		return err
	})
	rig.Must(t, err)
	return files
}
