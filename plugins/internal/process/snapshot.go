package process

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	folderPrefix = "arcstream-plugin-"
	// maxNeighbours keeps a program in a crowded folder quick to start.
	maxNeighbours = 2000
)

// Snapshot is a plugin's files as they were when it was first started. The
// plugin runs, and is restarted, from these private copies. So the originals
// may be overwritten with anything, and a pinned hash is that of what runs.
type Snapshot struct {
	// Content is that of the copies.
	Content Content

	spec       Spec
	folder     string
	lock       io.Closer
	executable string
	arguments  []string
	model      string
	// uncopied is the program, if it runs where it is.
	uncopied string
	// originals turns the copies' paths, in a message, into those that the
	// operator knows.
	originals *strings.Replacer
}

// NewSnapshot copies the files of a spec. Close removes the copies.
func NewSnapshot(spec Spec) (_ *Snapshot, err error) {
	if len(spec.Command) == 0 {
		return nil, errors.New("there is no command")
	}
	sweepOnce.Do(func() { sweep(os.TempDir()) })
	s := &Snapshot{spec: spec, executable: spec.executable(), arguments: slices.Clone(spec.Command)}
	if !filepath.IsAbs(s.executable) {
		return nil, fmt.Errorf("there is no %q on PATH; for a file beside the config, write ./%[1]s", s.executable)
	}
	if s.folder, err = os.MkdirTemp("", folderPrefix); err != nil {
		return nil, fmt.Errorf("a plugin needs a writable temporary folder (TMPDIR): %w", err)
	}
	if absolute, err := filepath.Abs(s.folder); err == nil {
		s.folder = absolute
	}
	s.lock, _ = lockFolder(s.folder)
	defer func() {
		if err != nil {
			s.Close()
		}
	}()

	var renames []string
	if spec.Model != "" {
		original := spec.resolve(spec.Model)
		if s.model, s.Content.Model, err = s.copyFile(original, "model"); err != nil {
			return nil, fmt.Errorf("model: %w", err)
		}
		renames = append(renames, s.model, original)
	}
	if !spec.Builtin {
		original, err := s.takeProgram()
		if err != nil {
			return nil, err
		}
		renames = append(renames, filepath.Join(s.folder, "program"), filepath.Dir(original))
	}
	s.originals = strings.NewReplacer(renames...)
	return s, nil
}

func (s *Snapshot) takeProgram() (original string, err error) {
	original, place := s.spec.program()
	if s.spec.InPlace || place == 0 && s.spec.interpreted() {
		s.uncopied = original
		if s.Content.Program, err = hashFile(original, io.Discard); err != nil {
			return "", err
		}
		return original, s.spec.checkPin(original, s.Content.Program)
	}
	copied, hash, err := s.copyFile(original, "program")
	if err != nil {
		return "", err
	}
	s.Content.Program = hash
	if place > 0 {
		s.arguments[place] = copied
	} else {
		if info, err := os.Stat(original); err == nil && info.Mode()&0o111 == 0 && runtime.GOOS != "windows" {
			return "", fmt.Errorf("%s is not executable (chmod +x makes it so)", original)
		}
		s.executable = copied
	}
	linkNeighbours(filepath.Dir(original), filepath.Dir(copied))
	return original, s.spec.checkPin(original, hash)
}

// copyFile keeps the file's name, since a plugin may go by its extension.
func (s *Snapshot) copyFile(original, subfolder string) (path, hash string, err error) {
	path = filepath.Join(s.folder, subfolder, filepath.Base(original))
	if err := os.Mkdir(filepath.Dir(path), 0o700); err != nil {
		return "", "", err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o700)
	if err != nil {
		return "", "", err
	}
	hash, err = hashFile(original, file)
	return path, hash, errors.Join(err, file.Close())
}

// linkNeighbours lets a copy find the modules and data that lie beside its
// original. A plugin that needs one that could not be linked says so itself.
func linkNeighbours(from, to string) {
	entries, _ := os.ReadDir(from)
	for _, entry := range entries[:min(len(entries), maxNeighbours)] {
		_ = os.Symlink(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
	}
}

// path returns the file to execute.
func (s *Snapshot) path() (string, error) {
	if s.uncopied != "" {
		if hash, err := hashFile(s.uncopied, io.Discard); err != nil || hash != s.Content.Program {
			return "", fmt.Errorf("%s has changed since it was first started, and it runs in place", s.uncopied)
		}
	}
	// After an upgrade the host's path names another binary, or none.
	const self = "/proc/self/exe"
	if running, err := os.Stat(self); err == nil && s.spec.Builtin {
		if named, _ := os.Stat(s.executable); !os.SameFile(running, named) {
			return self, nil
		}
	}
	return s.executable, nil
}

// Close removes the copies. No process may be running from them.
func (s *Snapshot) Close() {
	_ = os.RemoveAll(s.folder)
	if s.lock != nil {
		_ = s.lock.Close()
	}
}

var sweepOnce sync.Once

// sweep removes the folders of hosts that were killed: those that nobody has
// locked, and that are too old to be between their making and their locking.
func sweep(temporary string) {
	entries, _ := os.ReadDir(temporary)
	for _, entry := range entries {
		number, found := strings.CutPrefix(entry.Name(), folderPrefix)
		if !found || strings.Trim(number, "0123456789") != "" || !entry.IsDir() {
			continue
		}
		if info, err := entry.Info(); err != nil || time.Since(info.ModTime()) < 10*time.Second {
			continue
		}
		folder := filepath.Join(temporary, entry.Name())
		if lock, err := lockFolder(folder); err == nil {
			_ = os.RemoveAll(folder)
			_ = lock.Close()
		}
	}
}
