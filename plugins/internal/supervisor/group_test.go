//go:build unix

package supervisor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// testMemoryLimit leaves room for a test binary that is built with the race detector.
const testMemoryLimit = 200 << 20

func TestPluginThatGrowsPastItsLimitIsKilled(t *testing.T) {
	t.Parallel()
	// The shell stays, so the process that grows is not the one that the host started.
	spec := scriptSpec(t, "$PLUGIN dep; exit")
	spec.MemoryLimit = testMemoryLimit
	plugin := start(t, spec)
	plugin.mustParse(t, "dep", "it works")

	answers := plugin.parse(t, "GROW now")
	const reason = "memory_limit is 200.0 MiB"
	got, _ := errors.AsType[*SentenceError](answers[0].Err)
	if got == nil || got.Cause != Crashed || !strings.Contains(got.Reason, reason) {
		t.Errorf("got %+v, want a crash with %q", got, reason)
	}
	if !strings.Contains(plugin.Status().Err.Error(), reason) || !strings.Contains(plugin.log.String(), reason) {
		t.Errorf("the status or the log does not say why: %v\n%s", plugin.Status().Err, &plugin.log)
	}
	plugin.mustParse(t, "dep", "it works again")
}

// withChild returns a script that leaves a child running, and a function that gives
// the ID of the latest such child.
func withChild(t *testing.T) (script string, child func() int) {
	pidFile := filepath.Join(t.TempDir(), "pid")
	return "sleep 600 & echo $! > " + pidFile + "; exec $PLUGIN dep", func() (pid int) {
		content, _ := os.ReadFile(pidFile)
		_, err := fmt.Sscan(string(content), &pid)
		if err != nil || !alive(pid) {
			t.Fatal("the plugin has no child:", err)
		}
		return pid
	}
}

func TestChildrenEndWithAPluginThatIsRestarted(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]syscall.Signal{"crashed": syscall.SIGKILL, "frozen": syscall.SIGSTOP} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			script, child := withChild(t)
			spec := scriptSpec(t, script)
			spec.Timeout = time.Second
			plugin := start(t, spec)
			pid := child()
			_ = syscall.Kill(plugin.Status().PID, signal)
			eventually(t, "its child is gone", func() bool { return !alive(pid) })
		})
	}
}

func TestChildrenEndWithAKilledHost(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("of the Unix systems, only Linux can do this")
	}
	t.Parallel()
	script, child := withChild(t)
	host, _ := launchHost(t, shortTempDir(t), scriptSpec(t, script).Command...)
	pid := child()
	_ = host.Process.Kill()
	eventually(t, "the plugin's child is gone", func() bool { return !alive(pid) })
}
