//go:build unix

package faults

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// noisyPlugin serves a built-in plugin. If the file $NOISY exists, it first prints
// 1.6 MB, which is more than a pipe and the log's queue hold together.
const noisyPlugin = `i=0
while [ -e "$NOISY" ] && [ $((i += 1)) -le 400 ]; do printf '%04000d\n' $i >&2; done
exec "$ARCSTREAM" plugin serve mst
`

// unheard is a processor whose standard error is a pipe that nobody reads any more.
type unheard struct {
	*stream
	rig.Admin
	command *exec.Cmd
	pipe    *os.File
	noisy   string
}

func startUnheard(t *testing.T) *unheard {
	t.Parallel()
	u := &unheard{noisy: filepath.Join(t.TempDir(), "noisy")}
	u.stream, _ = newFakeStream(t, fmt.Sprintf(`
kafka: {instance_id: only, session_timeout: 2m}
delivery: {commit_interval: 50ms, drain_timeout: 2m}
decoders: {main: {command: [/bin/sh, %s], env: {NOISY: %s, ARCSTREAM: %s}}}`,
		rig.WriteFile(t, "noisy.sh", []byte(noisyPlugin)), u.noisy, binary))

	reader, writer, err := os.Pipe()
	rig.Must(t, err)
	u.pipe, u.command = reader, exec.Command(binary, u.flags()...)
	u.command.Stderr = writer
	rig.Must(t, u.command.Start())
	writer.Close()
	t.Cleanup(func() {
		_ = u.command.Process.Kill()
		reader.Close()
	})

	var event struct{ Address string }
	for lines := bufio.NewScanner(reader); event.Address == ""; {
		if !lines.Scan() || json.Unmarshal(lines.Bytes(), &event) != nil {
			t.Fatal("the admin server has not started:", lines.Text())
		}
	}
	u.Admin = rig.Admin(event.Address)
	u.AwaitReady(t)
	return u
}

func (u *unheard) flags() []string {
	flags := []string{"run", "--config", u.config, "--brokers", strings.Join(u.brokers, ","), "--admin", "127.0.0.1:0"}
	return append(flags, u.Flags()...)
}

// flood has the plugin restart with its noise, and waits until lines are being dropped.
func (u *unheard) flood() {
	rig.Must(u.t, os.WriteFile(u.noisy, nil, 0o600))
	var report status.Report
	_, body := u.Get(u.t, "/status")
	rig.Must(u.t, json.Unmarshal([]byte(body), &report))
	rig.Must(u.t, syscall.Kill(report.Decoders[0].PID, syscall.SIGKILL))
	rig.Await(u.t, "lines to be dropped", func() bool { return u.Metric(u.t, "arcstream_log_lines_dropped_total") > 0 })
	rig.Await(u.t, "the restart", func() bool { return u.Metric(u.t, "arcstream_decoder_restarts_total") > 0 })
	rig.Must(u.t, os.Remove(u.noisy))
}

func (u *unheard) expectExit(want int) {
	u.t.Helper()
	giveUp := time.AfterFunc(rig.Patience, func() { _ = u.command.Process.Kill() })
	defer giveUp.Stop()
	if err := u.command.Wait(); u.command.ProcessState.ExitCode() != want {
		u.t.Errorf("it ended with %v, want exit status %d", err, want)
	}
}

func TestRecordsFlowAndSIGTERMWorksWhileNobodyReadsTheLog(t *testing.T) {
	for _, reader := range []string{"stopped", "gone"} {
		t.Run(reader, func(t *testing.T) {
			u := startUnheard(t)
			if reader == "gone" {
				u.pipe.Close()
			}
			u.flood()
			u.Send(300) // Two are dead letters, which are logged.
			u.client.AwaitCommitted(u.Group, u.Input)
			u.AwaitReady(t)
			rig.Must(t, u.command.Process.Signal(syscall.SIGTERM))
			u.expectExit(0)
		})
	}
}

func TestAProcessorThatGivesUpExitsWhileNobodyReadsTheLog(t *testing.T) {
	u := startUnheard(t)
	u.flood()
	rig.Start(t, binary, u.flags()...) // It takes the instance id.
	u.expectExit(1)
}
