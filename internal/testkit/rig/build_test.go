package rig

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const builtInATest = `package during
import ("testing"; "example.com/m/internal/testkit/rig")
func TestIt(t *testing.T) {
	if _, err := rig.Build(t.TempDir()); err != nil { t.Fatal(err) }
}`

const builtInTestMain = `package before
import ("os"; "testing"; "example.com/m/internal/testkit/rig")
func TestMain(m *testing.M) { os.Exit(rig.BuildAndRun(m, new(string))) }
func TestIt(t *testing.T) {}`

// The test runs go test on a made-up module that has a copy of build.go, and a
// program that neither of its two tests imports.
func TestATestThatBuildsIsNotCachedOnceTheSourceHasChanged(t *testing.T) {
	folder := t.TempDir()
	// go test does not trust the time of a file that has only just been written.
	written := time.Now().Add(-time.Hour)
	write := func(name, text string) {
		path := filepath.Join(folder, name)
		Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		Must(t, os.WriteFile(path, []byte(text), 0o600))
		written = written.Add(time.Second)
		Must(t, os.Chtimes(path, written, written))
	}
	expectCached := func(after string, want int) {
		output, err := goCommand(folder, "test", "-vet=off", "./during", "./before")
		Must(t, err)
		if strings.Count(string(output), "(cached)") != want {
			t.Errorf("after %s, want %d cached results:\n%s", after, want, output)
		}
	}
	builder, err := os.ReadFile("build.go")
	Must(t, err)
	write("go.mod", "module example.com/m\ngo 1.26\n")
	write("internal/testkit/rig/build.go", string(builder))
	write("during/it_test.go", builtInATest)
	write("before/it_test.go", builtInTestMain)
	write("cmd/arcstream/main.go", "package main\nimport _ \"example.com/m/library\"\nfunc main() {}")
	write("library/library.go", "package library\nimport _ \"embed\"\n//go:embed data/words\nvar Words string")
	write("library/data/words", "one")
	write("README.md", "")
	expectCached("the first run", 0)

	write("README.md", "no source")
	expectCached("a change to no source", 2)
	write("library/more.go", "package library")
	expectCached("a new file in a library", 0)
	write("library/data/words", "two")
	expectCached("a change to an embedded file", 0)
}
