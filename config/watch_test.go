package config

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWatcherWaitsUntilAFileStandsStill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model")
	var watcher Watcher
	watcher.Track(path)
	for i, step := range []struct {
		write string
		want  bool
	}{{"", false}, {"a", false}, {"ab", false}, {"", true}, {"", true}} {
		if step.write != "" {
			if err := os.WriteFile(path, []byte(step.write), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if got := watcher.Poll(); got != step.want {
			t.Errorf("poll %d: %v", i, got)
		}
	}
	watcher.Reset()
	watcher.Track(path)
	if watcher.Poll() {
		t.Error("a file that was read again still counts as changed")
	}
}
