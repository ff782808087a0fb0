package compat

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

//go:embed releases.txt
var releasedCommits string

// A release is named by the start of its commit's hash, as git abbreviates it.
const (
	nameLength   = 7
	firstRelease = "e0f8b8e"
)

// eachRelease runs a subtest for each commit in releases.txt.
func eachRelease(t *testing.T, test func(t *testing.T, release tree)) {
	for commit := range strings.FieldsSeq(releasedCommits) {
		name := commit[:nameLength]
		t.Run(name, func(t *testing.T) { test(t, tree{name, unpack(t, commit)}) })
	}
}

// unpack returns a folder that holds a commit's source. The compiler's cache goes
// by a package's folder, so the source stays in one place from run to run.
func unpack(t *testing.T, commit string) string {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = scratch
	}
	folder := filepath.Join(cache, "arcstream", "releases", commit)
	if _, err := os.Stat(folder); err == nil {
		return folder
	}
	archive, err := run(today.folder, "git", "archive", "--format=zip", commit)
	if err != nil {
		testenv.Missing(t, "a release's source needs git and the full history: "+err.Error())
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	rig.Must(t, err)

	// The folder appears whole or not at all, since another run may be looking for it, or making it too.
	rig.Must(t, os.MkdirAll(filepath.Dir(folder), 0o755))
	partial, err := os.MkdirTemp(filepath.Dir(folder), "partial")
	rig.Must(t, err)
	defer os.RemoveAll(partial)
	rig.Must(t, os.CopyFS(partial, files))
	if err := os.Rename(partial, folder); err != nil {
		if _, missing := os.Stat(folder); missing != nil {
			t.Fatal(err)
		}
	}
	return folder
}
