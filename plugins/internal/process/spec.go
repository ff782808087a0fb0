package process

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/arcstream/arcstream/conll"
)

// Stage is how far a plugin takes its input.
type Stage int

// The stages. Parsing is the usual one.
const (
	Parsing Stage = iota
	Tagging
	Segmenting
	Recognising
)

// Spec says how to run a plugin.
type Spec struct {
	// Command is the program and its arguments.
	Command []string
	// Builtin says that Command runs arcstream, mostly the host's own binary, which is
	// neither copied nor watched.
	Builtin bool
	// InPlace runs the program where it is, not from a private copy.
	InPlace bool
	// SHA256, if set, is the only content that the program may have.
	SHA256 string
	// Dir is the working folder; "" is the host's.
	Dir string
	// Env is the plugin's environment, beside the variables of the handshake.
	Env map[string]string
	// Model is the model file, or "" for none.
	Model string
	// Options are passed to the plugin as they are.
	Options map[string]string
	// Request is what the plugin must be able to do. Retag alone is left out for
	// one that cannot tag, since its caller can have another plugin do that.
	Request conll.Request
	// Stage is the last one that the plugin takes its input through.
	Stage Stage
	// Timeout bounds one call.
	Timeout time.Duration
	// StartTimeout bounds the launch, the loading and the health check together.
	StartTimeout time.Duration
	// MemoryLimit is the most resident memory, in bytes, that the plugin and the
	// processes that it starts may hold together. It is 0 for no limit.
	MemoryLimit int64
}

// interpreter matches programs that are not themselves the plugin.
var interpreter = regexp.MustCompile(`^(python|pypy|uv|node|ruby|perl|java|sh|bash|dash|zsh|env)[0-9.]*(\.exe)?$`)

// program returns the file that holds the plugin's code, and its place in the
// command: the executable or, if that is an interpreter, its script. Where no
// script is named, as in "python -m name", it is the interpreter after all.
func (s Spec) program() (path string, place int) {
	if s.interpreted() {
		for i, argument := range s.Command[1:] {
			if info, err := os.Stat(s.resolve(argument)); err == nil && info.Mode().IsRegular() && !isInterpreter(argument) {
				return s.resolve(argument), i + 1
			}
		}
	}
	return s.executable(), 0
}

func (s Spec) interpreted() bool { return isInterpreter(s.Command[0]) }

func isInterpreter(path string) bool { return interpreter.MatchString(filepath.Base(path)) }

func (s Spec) executable() string {
	name := s.Command[0]
	if filepath.Base(name) == name {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
		return name
	}
	return s.resolve(name)
}

func (s Spec) resolve(path string) string {
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, path)
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// Files lists the files whose change makes this another plugin.
func (s Spec) Files() []string {
	var files []string
	if s.Model != "" {
		files = append(files, s.resolve(s.Model))
	}
	if s.Builtin {
		return files
	}
	path, place := s.program()
	files = append(files, path)
	if s.interpreted() && place == 0 {
		// The script may be yet to come.
		for _, argument := range s.Command[1:] {
			files = append(files, s.resolve(argument))
		}
	}
	return files
}

// Content is the SHA-256, in hexadecimal, of each file of a [Spec] that has one.
type Content struct{ Program, Model string }

// Content hashes the files as they are now.
func (s Spec) Content() (content Content, err error) {
	if s.Model != "" {
		if content.Model, err = hashFile(s.resolve(s.Model), io.Discard); err != nil {
			return content, fmt.Errorf("model: %w", err)
		}
	}
	if !s.Builtin {
		path, _ := s.program()
		content.Program, err = hashFile(path, io.Discard)
	}
	return content, err
}

// hashFile hashes exactly the bytes that it writes to sink.
func hashFile(path string, sink io.Writer) (string, error) {
	// Opening a pipe or a device could block for ever.
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("%s does not exist", path)
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a regular file", path)
	case info.Size() == 0:
		return "", fmt.Errorf("%s is empty", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return hashContent(file, sink)
}

func hashContent(content io.Reader, sink io.Writer) (string, error) {
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(hash, sink), content); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

func (s Spec) checkPin(path, hash string) error {
	if s.SHA256 != "" && !strings.EqualFold(s.SHA256, hash) {
		return fmt.Errorf("%s has the SHA-256 %s, but is pinned to %s", path, hash, s.SHA256)
	}
	return nil
}
