package manual

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Build compiles arcstream into a folder, and returns its path. Each of goFlags is a flag of go build, or a VARIABLE=value.
func Build(folder string, goFlags ...string) (string, error) { return build(".", folder, goFlags) }

// BuildRelease is Build for the last release, whose source it takes from Git. It runs at the top of the repository.
func BuildRelease(folder string, goFlags ...string) (string, error) {
	commit, err := os.ReadFile("internal/compat/releases.txt")
	if err != nil {
		return "", err
	}
	source, err := os.MkdirTemp(folder, "release")
	if err != nil {
		return "", err
	}
	archive := source + ".tar"
	if err := run(exec.Command("git", "archive", "-o", archive, strings.Fields(string(commit))[0])); err != nil {
		return "", err
	}
	if err := run(exec.Command("tar", "-xf", archive, "-C", source)); err != nil {
		return "", err
	}
	return build(source, source, goFlags)
}

func build(source, folder string, goFlags []string) (string, error) {
	binary, err := filepath.Abs(filepath.Join(folder, "arcstream"))
	if err != nil {
		return "", err
	}
	command := exec.Command("go", "build", "-o", binary)
	command.Dir, command.Env = source, os.Environ()
	for _, flag := range goFlags {
		if strings.HasPrefix(flag, "-") {
			command.Args = append(command.Args, flag)
		} else {
			command.Env = append(command.Env, flag)
		}
	}
	command.Args = append(command.Args, "github.com/arcstream/arcstream/cmd/arcstream")
	return binary, run(command)
}

func run(command *exec.Cmd) error {
	if out, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, out)
	}
	return nil
}
