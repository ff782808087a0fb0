// Package testenv finds what the wider tests need beyond Go. A test that lacks
// something skips with the reason, unless ARCSTREAM_TEST_STRICT is set, as it
// is in CI: then it fails.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips the test for want of something, or fails it in a strict run.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("ARCSTREAM_TEST_STRICT") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Variable returns an environment variable that the test cannot run without.
func Variable(t testing.TB, name, meaning string) string {
	t.Helper()
	value := os.Getenv(name)
	if value == "" {
		Missing(t, "set "+name+" to "+meaning)
	}
	return value
}

// Data returns a path inside the folder of treebanks, peers and format cases.
func Data(t testing.TB, path string) string {
	t.Helper()
	return filepath.Join(Variable(t, "ARCSTREAM_TEST_DATA", "the folder that holds treebanks/"), path)
}

// Python returns an interpreter that has the packages of .ci/requirements.txt.
func Python(t testing.TB) string {
	t.Helper()
	return Variable(t, "ARCSTREAM_TEST_PYTHON", "a Python with the packages of .ci/requirements.txt")
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}
