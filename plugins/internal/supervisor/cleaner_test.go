//go:build unix

package supervisor

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/arcstream/arcstream/plugins/internal/process"
)

// cleanable is a plugin with a model, a program and a neighbour, and a TMPDIR of its own.
type cleanable struct {
	*running
	spec      process.Spec
	temporary string
}

func startCleanable(t *testing.T) cleanable {
	spec := scriptSpec(t, `read label < "${0%/*}/neighbour" && exec $PLUGIN $label`)
	write(t, filepath.Join(filepath.Dir(spec.Command[0]), "neighbour"), "beside\n")
	spec.Model = write(t, filepath.Join(t.TempDir(), "m"), "first\n")
	temporary := shortTempDir(t)
	t.Setenv("TMPDIR", temporary)
	return cleanable{start(t, spec), spec, temporary}
}

// each does something to all that is in TMPDIR and has the given type.
func (c cleanable) each(t *testing.T, fileType fs.FileMode, do func(path string) error) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(c.temporary, "*", "*", "*"))
	done := 0
	for _, path := range paths {
		if info, err := os.Lstat(path); err == nil && info.Mode().Type() == fileType && do(path) == nil {
			done++
		}
	}
	if done == 0 {
		t.Fatal("there is nothing to clean among", paths)
	}
}

func (c cleanable) kill() { _ = syscall.Kill(c.Status().PID, syscall.SIGKILL) }

const regularFile fs.FileMode = 0

func truncate(path string) error { return os.Truncate(path, 0) }

func TestPluginComesBackAfterTheTemporaryFolderIsCleaned(t *testing.T) {
	for name, clean := range map[string]func(*testing.T, cleanable){
		"of its folder": func(_ *testing.T, c cleanable) {
			folders, _ := filepath.Glob(filepath.Join(c.temporary, "*"))
			_ = os.RemoveAll(folders[0])
		},
		"of itself":     func(_ *testing.T, c cleanable) { _ = os.RemoveAll(c.temporary) },
		"of its files":  func(t *testing.T, c cleanable) { c.each(t, regularFile, os.Remove) },
		"of its links":  func(t *testing.T, c cleanable) { c.each(t, fs.ModeSymlink, os.Remove) },
		"of its socket": func(t *testing.T, c cleanable) { c.each(t, fs.ModeSocket, os.Remove) },
	} {
		t.Run(name, func(t *testing.T) {
			plugin := startCleanable(t)
			// The originals are no help: the copies were all that was left of what worked.
			write(t, plugin.spec.Model, "half")
			write(t, plugin.spec.Command[0], "#!/bin/sh\nexit 1\n")
			for round := range int64(2) {
				clean(t, plugin)
				plugin.kill()
				eventually(t, "it is restarted", func() bool { return plugin.restarts.Load() > round })
				plugin.mustParse(t, "first", "still here")
			}
			plugin.Close(t.Context())
			if left, _ := os.ReadDir(plugin.temporary); len(left) > 0 {
				t.Error("left behind:", left)
			}
		})
	}
}

func TestDamagedCopyIsRestoredOnlyFromAnUnchangedOriginal(t *testing.T) {
	plugin := startCleanable(t)
	write(t, plugin.spec.Model, "second\n")
	plugin.each(t, regularFile, truncate)
	plugin.kill()
	eventually(t, "it is down", func() bool { return plugin.Status().State == Down })
	if err := plugin.Status().Err; !strings.Contains(err.Error(), plugin.spec.Model+" has changed") {
		t.Error(err)
	}
	write(t, plugin.spec.Model, "first\n")
	plugin.mustParse(t, "first", "back again")
}

func TestFolderThatTookADeletedOnesNameIsLeftAlone(t *testing.T) {
	temporary := shortTempDir(t)
	t.Setenv("TMPDIR", temporary)
	plugin := start(t, testSpec(nil))
	folders, _ := filepath.Glob(filepath.Join(temporary, "*"))
	_ = os.RemoveAll(folders[0])
	_ = os.Mkdir(folders[0], 0o777)
	other := write(t, filepath.Join(folders[0], "other"), "not the host's")

	_ = syscall.Kill(plugin.Status().PID, syscall.SIGKILL)
	eventually(t, "it is restarted", func() bool { return plugin.restarts.Load() > 0 })
	if inside, _ := os.ReadDir(folders[0]); len(inside) != 1 {
		t.Error("the folder was used:", inside)
	}
	plugin.Close(t.Context())
	if _, err := os.Stat(other); err != nil {
		t.Error(err)
	}
}
