//go:build unix

package supervisor

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/testkit/testplugin"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// scriptSpec runs a shell script in which $PLUGIN is the test plugin.
func scriptSpec(t *testing.T, script string) process.Spec {
	return specOfScript(write(t, filepath.Join(t.TempDir(), "decoder"), "#!/bin/sh\n"+script+"\n"))
}

func specOfScript(path string) process.Spec {
	spec := testSpec(nil)
	spec.Builtin, spec.Env = false, map[string]string{"PLUGIN": strings.Join(testplugin.Command(), " ")}
	spec.Command = []string{path}
	return spec
}

func alive(pid int) bool {
	state, _ := exec.Command("ps", "-o", "stat=", "-p", fmt.Sprint(pid)).Output()
	return len(state) > 0 && state[0] != 'Z'
}

func TestStartSaysWhatIsWrong(t *testing.T) {
	for want, spoil := range map[string]func(*process.Spec){
		"exit status 7) after printing: no licence": func(s *process.Spec) { *s = scriptSpec(t, "echo no licence >&2; exit 7") },
		`printed "hello" where the handshake`:       func(s *process.Spec) { *s = scriptSpec(t, "echo hello; exec $PLUGIN dep") },
		"speaks protocol version 2":                 func(s *process.Spec) { *s = scriptSpec(t, "echo '1|2|unix|/none|grpc'; sleep 600") },
		"hung while starting":                       func(s *process.Spec) { *s = scriptSpec(t, "sleep 600"); s.StartTimeout = 200 * time.Millisecond },
		"is pinned to":                              func(s *process.Spec) { s.SHA256 = strings.Repeat("0", 64) },
		"is not a program for":                      func(s *process.Spec) { write(t, s.Command[0], "\x7fEL") },
		"is empty":                                  func(s *process.Spec) { write(t, s.Command[0], "") },
		"is not executable":                         func(s *process.Spec) { _ = os.Chmod(s.Command[0], 0o644) },
		"does not exist":                            func(s *process.Spec) { s.Model = "nowhere.model" },
		"is not a regular file":                     func(s *process.Spec) { s.Model = t.TempDir() },
		"on PATH":                                   func(s *process.Spec) { s.Command = []string{"no-such-decoder"} },
		"asks for k_best, which test does not":      func(s *process.Spec) { s.Request.KBest = 3 },
		"failed on the probe sentence": func(s *process.Spec) {
			s.Options = map[string]string{"faults": write(t, filepath.Join(t.TempDir(), "faults"), "CYCLE")}
		},
	} {
		spec := scriptSpec(t, "exec $PLUGIN dep")
		spoil(&spec)
		plugin, err := Start(t.Context(), spec, Options{})
		if err == nil {
			plugin.Close(t.Context())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRestartUsesTheProgramThatWorked(t *testing.T) {
	for _, interpreter := range [][]string{nil, {"sh"}} {
		spec := scriptSpec(t, `read label < "${0%/*}/neighbour"; exec $PLUGIN $label`)
		script := spec.Command[0]
		write(t, filepath.Join(filepath.Dir(script), "neighbour"), "beside\n")
		spec.Command = append(interpreter, script)
		content, err := spec.Content()
		if err != nil {
			t.Fatal(err)
		}
		spec.SHA256 = strings.ToUpper(content.Program)
		plugin := start(t, spec)
		write(t, script, "#!/bin/sh\nexit 1\n")
		_ = syscall.Kill(plugin.Status().PID, syscall.SIGKILL)
		plugin.mustParse(t, "beside", "still here")
	}
}

func TestProgramRunInPlaceIsNotRestartedOnceChanged(t *testing.T) {
	spec := scriptSpec(t, "exec $PLUGIN dep")
	spec.InPlace = true
	plugin := start(t, spec)
	write(t, spec.Command[0], "#!/bin/sh\nexec $PLUGIN other\n")
	_ = syscall.Kill(plugin.Status().PID, syscall.SIGKILL)
	eventually(t, "it is down", func() bool { return plugin.Status().State == Down })
	if err := plugin.Status().Err; !strings.Contains(err.Error(), "has changed") {
		t.Error(err)
	}
}

func TestFrozenPluginIsReplaced(t *testing.T) {
	t.Parallel()
	for _, busy := range []bool{true, false} {
		t.Run(fmt.Sprint("busy=", busy), func(t *testing.T) {
			t.Parallel()
			spec := testSpec(nil)
			spec.Timeout = time.Second
			plugin := start(t, spec)
			frozen := plugin.Status().PID
			_ = syscall.Kill(frozen, syscall.SIGSTOP)
			if busy {
				plugin.mustParse(t, "dep", "one", "two")
			}
			eventually(t, "it is replaced", func() bool { return plugin.restarts.Load() > 0 && !alive(frozen) })
		})
	}
}

func TestCloseLeavesNothing(t *testing.T) {
	pidFile := filepath.Join(t.TempDir(), "pid")
	spec := scriptSpec(t, "sleep 600 & echo $! > "+pidFile+"; $PLUGIN dep")
	temporary := shortTempDir(t)
	t.Setenv("TMPDIR", temporary)
	plugin := start(t, spec)
	pid := plugin.Status().PID
	plugin.Close(t.Context())

	var descendant int
	content, _ := os.ReadFile(pidFile)
	if _, err := fmt.Sscan(string(content), &descendant); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the plugin and its child are gone", func() bool { return !alive(pid) && !alive(descendant) })
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Error("left behind:", left)
	}
}

// shortTempDir leaves room in a socket's path, which t.TempDir may not.
func shortTempDir(t *testing.T) string {
	folder, err := os.MkdirTemp("/tmp", "t")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

// playHostIfAsked starts a plugin, or the script that its argument names, prints its
// process ID, and waits to be killed.
func playHostIfAsked() {
	if len(os.Args) < 2 || os.Args[1] != "play-host" {
		return
	}
	spec := testSpec(nil)
	if len(os.Args) > 2 {
		spec = specOfScript(os.Args[2])
	}
	plugin, err := Start(context.Background(), spec, Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(plugin.Status().PID)
	time.Sleep(time.Hour)
}

// launchHost runs playHostIfAsked, and returns the process ID of its plugin.
func launchHost(t *testing.T, temporary string, script ...string) (*exec.Cmd, int) {
	host := exec.CommandContext(t.Context(), testplugin.Command()[0], append([]string{"play-host"}, script...)...)
	host.Env = append(os.Environ(), "TMPDIR="+temporary)
	stdout, _ := host.StdoutPipe()
	if err := host.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = host.Wait() })
	var pid int
	if _, err := fmt.Fscan(bufio.NewReader(stdout), &pid); err != nil || !alive(pid) {
		t.Fatal("no plugin:", err)
	}
	return host, pid
}

func TestNoPluginOutlivesAKilledHost(t *testing.T) {
	temporary := shortTempDir(t)
	launch := func() (*exec.Cmd, int) { return launchHost(t, temporary) }
	host, pid := launch()
	launch()
	if runtime.GOOS == "linux" {
		_ = syscall.Kill(pid, syscall.SIGSTOP) // now only the kernel can end it
	}
	_ = host.Process.Kill()
	eventually(t, "the plugin is gone", func() bool { return !alive(pid) })

	// The next host removes the dead one's files, and not the living one's.
	folders, _ := filepath.Glob(filepath.Join(temporary, "*"))
	for _, folder := range folders {
		_ = os.Chtimes(folder, time.Time{}, time.Now().Add(-time.Hour))
	}
	launch()
	if after, _ := filepath.Glob(filepath.Join(temporary, "*")); len(folders) != 2 || len(after) != 2 {
		t.Errorf("before: %v; after: %v", folders, after)
	}
}
