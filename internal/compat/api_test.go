package compat

import (
	"bytes"
	"encoding/json"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestProgramsWrittenForAReleaseStillCompile(t *testing.T) {
	rig.Must(t, rig.WatchSources(today.folder, "./..."))
	current := today.api(t)
	eachRelease(t, func(t *testing.T, release tree) {
		for _, change := range breakingChanges(release.api(t), current) {
			t.Error(change)
		}
	})
}

// api holds the packages of a module that another module can import, by their paths.
type api map[string]*types.Package

// listedPackage is what "go list" says of a package.
type listedPackage struct {
	ImportPath, Name string
	// Export is the file in which the compiler has left the package's declarations.
	Export string
}

func (p listedPackage) isPublic() bool {
	folders := strings.Split(strings.TrimPrefix(p.ImportPath, module+"/"), "/")
	holdsPrograms := slices.Contains([]string{"bench", "cmd", "examples"}, folders[0])
	return p.Name != "main" && !holdsPrograms && !slices.Contains(folders, "internal")
}

func (tr tree) list(t *testing.T, args ...string) (packages []listedPackage) {
	t.Helper()
	args = append([]string{"list", "-buildvcs=false", "-json=ImportPath,Name,Export"}, args...)
	for decoder := json.NewDecoder(strings.NewReader(tr.run(t, "go", args...))); decoder.More(); {
		var listed listedPackage
		rig.Must(t, decoder.Decode(&listed))
		packages = append(packages, listed)
	}
	return packages
}

// api compiles the tree's public packages, and reads their declarations.
func (tr tree) api(t *testing.T) api {
	t.Helper()
	var public []string
	for _, listed := range tr.list(t, "./...") {
		if listed.isPublic() {
			public = append(public, listed.ImportPath)
		}
	}
	exports := map[string]string{}
	for _, listed := range tr.list(t, append([]string{"-export", "-deps"}, public...)...) {
		exports[listed.ImportPath] = listed.Export
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		export, err := os.ReadFile(exports[path])
		return io.NopCloser(bytes.NewReader(export)), err
	})
	packages := api{}
	for _, path := range public {
		pkg, err := compiled.Import(path)
		rig.Must(t, err)
		packages[path] = pkg
	}
	return packages
}
