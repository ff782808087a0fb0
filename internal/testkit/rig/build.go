package rig

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// go test keeps a result until the test's own code changes, or a file that the test
// has looked at. It does not see what a compiler reads on the test's behalf. So a test
// that builds a program must look at that program's sources too, or it comes back
// "(cached)" after they have changed.

const mainPackage = "./cmd/arcstream"

// Root returns the folder of the source tree.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Build compiles arcstream into a folder, and returns its path. The flags are those of
// go build. It is for a running test or a benchmark. TestMain calls BuildAndRun instead.
func Build(folder string, flags ...string) (string, error) {
	if err := WatchSources(Root(), mainPackage); err != nil {
		return "", err
	}
	binary, err := filepath.Abs(filepath.Join(folder, "arcstream"))
	if err != nil {
		return "", err
	}
	args := append([]string{"build", "-ldflags=-w", "-o", binary}, flags...)
	if _, err := goCommand(Root(), append(args, mainPackage)...); err != nil {
		return "", err
	}
	return binary, nil
}

// BuildAndRun builds arcstream, sets binary to its path, runs the tests, and returns their exit status.
func BuildAndRun(tests interface{ Run() int }, binary *string) int {
	status, err := buildAndRun(tests.Run, binary)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return status
}

func buildAndRun(run func() int, binary *string) (status int, err error) {
	folder, err := os.MkdirTemp("", "arcstream")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(folder)
	if *binary, err = Build(folder); err != nil {
		return 0, err
	}
	return run(), logSources()
}

// logSources adds arcstream's sources to go test's log of the files that were looked
// at. The log is kept only while the tests run, so it has missed a build before them.
func logSources() error {
	logPath := flag.Lookup("test.testlogfile").Value.String()
	if logPath == "" {
		return nil // the result will not be cached
	}
	paths, err := sources(Root(), mainPackage)
	if err != nil {
		return err
	}
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	var lines bytes.Buffer
	for _, path := range paths {
		fmt.Fprintln(&lines, "open", path)
	}
	_, err = lines.WriteTo(log)
	return errors.Join(err, log.Close())
}

// WatchSources makes a running test's cached result depend on the sources of the
// packages that match a pattern in a folder, and of all that they import.
func WatchSources(folder, pattern string) error {
	paths, err := sources(folder, pattern)
	if err != nil {
		return err
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		file.Close()
	}
	return nil
}

// sources lists what a build reads from its own module. A package's folder stands for
// its files, new ones too: go test notes the size and time of all that an opened folder holds.
func sources(folder, pattern string) (paths []string, err error) {
	listing, err := goCommand(folder, "list", "-deps", "-json=Dir,Module,EmbedFiles", pattern)
	if err != nil {
		return nil, err
	}
	var moduleFile string
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var pkg struct {
			Dir        string
			EmbedFiles []string
			Module     struct {
				Main  bool
				GoMod string
			}
		}
		if err := decoder.Decode(&pkg); err != nil {
			return nil, err
		}
		if !pkg.Module.Main {
			continue // the module's file fixes the versions of the others
		}
		moduleFile = pkg.Module.GoMod
		paths = append(paths, pkg.Dir)
		for _, name := range pkg.EmbedFiles {
			paths = append(paths, filepath.Dir(filepath.Join(pkg.Dir, name)))
		}
	}
	return append(paths, moduleFile), nil
}

func goCommand(folder string, args ...string) ([]byte, error) {
	var log bytes.Buffer
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = folder, &log
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, &log)
	}
	return output, nil
}
