package manual

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// BuildCommit compiles the arcstream of an earlier commit within a folder, and returns its path.
func BuildCommit(folder, commit string) string {
	source := Must(os.MkdirTemp(folder, "commit"))
	archive, binary := filepath.Join(source, "source.tar"), filepath.Join(source, "arcstream")
	for _, command := range [][]string{
		{"git", "-C", rig.Root(), "archive", "--output", archive, commit},
		{"tar", "-xf", archive, "-C", source},
		{"go", "build", "-C", source, "-o", binary, "./cmd/arcstream"},
	} {
		if output, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			log.Fatalf("building %s: %s: %v\n%s", commit, command[0], err, output)
		}
	}
	return binary
}
