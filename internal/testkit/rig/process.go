package rig

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Process is a running arcstream, or a JVM of the rig's own.
type Process struct {
	// Log is its standard error.
	Log *Log

	command *exec.Cmd
	exited  chan struct{}
}

// Start runs the binary until the test ends, at the latest.
func Start(t T, binary string, args ...string) *Process {
	t.Helper()
	// A killed host cannot remove its plugins' folders. The path is short
	// because sockets go in it.
	temporary, err := os.MkdirTemp("", "rig")
	Must(t, err)
	command := exec.Command(binary, args...)
	command.Env = append(os.Environ(), "TMPDIR="+temporary)
	p := launch(t, command)
	p.Log.ShowOnFailure(t)
	t.Cleanup(func() {
		p.Kill()
		os.RemoveAll(temporary)
	})
	return p
}

func launch(t T, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Log: &Log{}, command: command, exited: make(chan struct{})}
	command.Stderr = p.Log
	command.WaitDelay = time.Second
	Must(t, command.Start())
	go func() {
		defer close(p.exited)
		_ = command.Wait() // Wait reports the exit status.
	}()
	return p
}

// WriteConfig puts YAML in a file, and returns its path.
func WriteConfig(t T, yaml string) string { return WriteFile(t, "arcstream.yaml", []byte(yaml)) }

// Address returns where a server of the process listens, from the log line
// that starts with its name.
func (p *Process) Address(t T, server string) string {
	t.Helper()
	pattern := regexp.MustCompile(`"address":"([^"]+)".*"message":"` + server)
	Await(t, "the address of the "+server, func() bool {
		if p.Exited() {
			t.Fatalf("arcstream has exited")
		}
		return pattern.MatchString(p.Log.String())
	})
	return pattern.FindStringSubmatch(p.Log.String())[1]
}

// Admin waits for the admin server, or under serve for the service, which has its routes.
func (p *Process) Admin(t T) Admin {
	t.Helper()
	return Admin(p.Address(t, "(?:admin server|service listening)"))
}

// Signal sends a signal.
func (p *Process) Signal(t T, signal os.Signal) {
	t.Helper()
	Must(t, p.command.Process.Signal(signal))
}

// Kill sends SIGKILL, and waits.
func (p *Process) Kill() {
	_ = p.command.Process.Kill() // It may have exited.
	<-p.exited
}

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait returns the exit status.
func (p *Process) Wait(t T) int {
	t.Helper()
	Await(t, "the process to exit", p.Exited)
	return p.command.ProcessState.ExitCode()
}

// PluginPIDs returns the process ids of the running plugins.
func (p *Process) PluginPIDs(t T) (pids []int) {
	t.Helper()
	var status struct{ Decoders []struct{ PID int } }
	_, body := p.Admin(t).Get(t, "/status")
	Must(t, json.Unmarshal([]byte(body), &status))
	for _, decoder := range status.Decoders {
		if decoder.PID > 0 {
			pids = append(pids, decoder.PID)
		}
	}
	return pids
}

// Usage is what a process has taken of the machine.
type Usage struct {
	CPU time.Duration
	// Resident counts a shared page in full for each process that maps it, and
	// Proportional counts it once among them. Both are in bytes.
	Resident, Proportional int
}

// Usage returns what the host has used, and its present plugins. It needs Linux.
func (p *Process) Usage(t T) (host, plugins Usage) {
	t.Helper()
	host.add(p.command.Process.Pid)
	for _, pid := range p.PluginPIDs(t) {
		plugins.add(pid)
	}
	return host, plugins
}

// PeakResident returns the most bytes that the process has had in memory, without its plugins. It needs Linux.
func (p *Process) PeakResident(t T) int {
	t.Helper()
	status, err := os.ReadFile("/proc/" + strconv.Itoa(p.command.Process.Pid) + "/status")
	Must(t, err)
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int
	_, err = fmt.Sscan(peak, &kilobytes)
	Must(t, err)
	return kilobytes << 10
}

// add skips a process that has just gone.
func (u *Usage) add(pid int) {
	folder := "/proc/" + strconv.Itoa(pid)
	stat, _ := os.ReadFile(folder + "/stat")
	if fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:])); len(fields) > 12 {
		const tick = 10 * time.Millisecond
		user, _ := strconv.Atoi(fields[11])
		system, _ := strconv.Atoi(fields[12])
		u.CPU += time.Duration(user+system) * tick
	}
	memory, _ := os.ReadFile(folder + "/smaps_rollup")
	for line := range strings.Lines(string(memory)) {
		fields := strings.Fields(line)
		kilobytes, _ := strconv.Atoi(fields[1])
		switch fields[0] {
		case "Rss:":
			u.Resident += kilobytes << 10
		case "Pss:":
			u.Proportional += kilobytes << 10
		}
	}
}
