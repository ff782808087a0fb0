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

	"github.com/rs/zerolog"
)

// The copies' places in a private folder.
const (
	modelFolder   = "model"
	programFolder = "program"
)

// Snapshot is a plugin's files as they were when it was first started. The
// plugin runs, and is restarted, from these private copies. So the originals
// may be overwritten with anything, and a pinned hash is that of what runs.
//
// Spec and Content never change. The methods are for one goroutine at a time.
type Snapshot struct {
	Spec Spec
	// Content is that of the copies.
	Content Content

	copies
	executable string
	// place is the program's place in the command.
	place int
	// uncopied is the program, if it runs where it is.
	uncopied string
}

// copies is a private folder and what it holds. Either file may be nil.
type copies struct {
	folder         *folder
	model, program *privateCopy
}

// NewSnapshot copies the files of a spec. Close removes the copies.
func NewSnapshot(spec Spec) (*Snapshot, error) {
	if len(spec.Command) == 0 {
		return nil, errors.New("there is no command")
	}
	s := &Snapshot{Spec: spec, executable: spec.executable()}
	if !filepath.IsAbs(s.executable) {
		return nil, fmt.Errorf("there is no %q on PATH; for a file beside the config, write ./%[1]s", s.executable)
	}
	var err error
	if s.folder, err = newFolder(); err != nil {
		return nil, err
	}
	if spec.Model != "" {
		err = s.takeModel()
	}
	if err == nil && !spec.Builtin {
		err = s.takeProgram()
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Snapshot) takeModel() (err error) {
	s.model, err = copyInto(filepath.Join(s.folder.path, modelFolder), s.Spec.resolve(s.Spec.Model))
	if err != nil {
		return fmt.Errorf("model: %w", err)
	}
	s.Content.Model = s.model.hash
	return nil
}

func (s *Snapshot) takeProgram() (err error) {
	var original string
	original, s.place = s.Spec.program()
	if s.Spec.InPlace || s.place == 0 && s.Spec.interpreted() {
		s.uncopied = original
		if s.Content.Program, err = hashFile(original, io.Discard); err != nil {
			return err
		}
		return s.Spec.checkPin(original, s.Content.Program)
	}
	if s.program, err = copyInto(filepath.Join(s.folder.path, programFolder), original); err != nil {
		return err
	}
	s.Content.Program = s.program.hash
	if s.place == 0 && runtime.GOOS != "windows" {
		if info, err := os.Stat(original); err == nil && info.Mode()&0o111 == 0 {
			return fmt.Errorf("%s is not executable (chmod +x makes it so)", original)
		}
	}
	return s.Spec.checkPin(original, s.Content.Program)
}

// restore readies the files for a launch. A processor runs for months, and in that
// time a cleaner of TMPDIR may delete the folder, or any file or link in it.
func (s *Snapshot) restore(log zerolog.Logger) error {
	if !s.folder.exists() || !s.model.intact() || !s.program.intact() {
		restored, err := s.inNewFolder()
		if err != nil {
			return fmt.Errorf("its private copies in TMPDIR were deleted or changed, and cannot be restored: %w", err)
		}
		log.Warn().Str("folder", s.folder.path).Msg("the plugin's private folder was deleted or changed; restored it")
		s.Close()
		s.copies = restored
	}
	if s.program != nil {
		s.program.linkNeighbours()
	}
	return nil
}

func (c copies) inNewFolder() (restored copies, err error) {
	if restored.folder, err = newFolder(); err != nil {
		return copies{}, err
	}
	if c.model != nil {
		restored.model, err = c.model.restoreInto(filepath.Join(restored.folder.path, modelFolder))
	}
	if err == nil && c.program != nil {
		restored.program, err = c.program.restoreInto(filepath.Join(restored.folder.path, programFolder))
	}
	if err != nil {
		restored.remove()
		return copies{}, err
	}
	return restored, nil
}

// Close removes the copies. No process may be running from them.
func (s *Snapshot) Close() { s.remove() }

func (c copies) remove() {
	c.model.close()
	c.program.close()
	c.folder.remove()
}

// Model returns the path of the model's copy, or "" if there is no model. A launch may move it.
func (s *Snapshot) Model() string {
	if s.model == nil {
		return ""
	}
	return s.model.path
}

// WithOriginalPaths turns the copies' paths, in a message, into those that the operator knows.
func (s *Snapshot) WithOriginalPaths(message string) string {
	if s.model != nil {
		message = strings.ReplaceAll(message, s.model.path, s.model.original)
	}
	if s.program != nil {
		message = strings.ReplaceAll(message, filepath.Dir(s.program.path), filepath.Dir(s.program.original))
	}
	return message
}

// command returns the file to execute, and its arguments from the zeroth on.
func (s *Snapshot) command() (path string, arguments []string, err error) {
	path, arguments = s.executable, slices.Clone(s.Spec.Command)
	switch {
	case s.Spec.Builtin:
		path = builtinProgram(path)
	case s.uncopied != "":
		if hash, err := hashFile(s.uncopied, io.Discard); err != nil || hash != s.Content.Program {
			return "", nil, fmt.Errorf("%s has changed since it was first started, and it runs in place", s.uncopied)
		}
	case s.place == 0:
		path = s.program.path
	default:
		arguments[s.place] = s.program.path
	}
	return path, arguments, nil
}

// ownPath is where the running binary was when it started, with no symbolic link in it.
var ownPath, _ = os.Executable()

// builtinProgram returns the program to run for a built-in plugin's command. That is
// mostly the running binary, whose path after an upgrade names another binary, or none.
// A program that embeds the processor names arcstream instead, which is run as it is.
func builtinProgram(named string) string {
	const self = "/proc/self/exe"
	target, _ := filepath.EvalSymlinks(named)
	running, err := os.Stat(self)
	if err != nil || named != ownPath && target != ownPath {
		return named
	}
	if current, _ := os.Stat(named); !os.SameFile(running, current) {
		return self
	}
	return named
}
