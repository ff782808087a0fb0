package process

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Running the host's own binary in its place would start the embedding program again, and again.
func TestABuiltinThatIsAnotherProgramIsRunAsItIs(t *testing.T) {
	other := filepath.Join(t.TempDir(), "arcstream")
	if err := os.WriteFile(other, nil, 0o700); err != nil {
		t.Fatal(err)
	}
	if got := builtinProgram(other); got != other {
		t.Errorf("%s would be run", got)
	}
	if runtime.GOOS != "linux" {
		return
	}
	defer func(was string) { ownPath = was }(ownPath)
	ownPath = other // as if an upgrade had put it in the place of the running binary
	if got := builtinProgram(other); got != "/proc/self/exe" {
		t.Errorf("after an upgrade, %s would be run", got)
	}
}
