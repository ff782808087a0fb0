//go:build unix

package swap

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// external is the name of the decoder that is not built in.
const external = "external"

const (
	configFile  = "arcstream.yaml"
	modelFile   = "external.model"
	programFile = "external.sh"
)

// stage is a processor under load, and the files that it follows.
type stage struct {
	t         testing.TB
	binary    string
	folder    string
	client    *rig.Client
	processor *rig.Process
	admin     rig.Admin
	load      *load
	// preamble is the part of the config that never changes.
	preamble string
	// good holds each file's content as it was last taken up.
	good map[string]string
	// hangUp sends SIGHUP after a change, in place of waiting for it to be noticed.
	hangUp bool
}

func newStage(t testing.TB, interval time.Duration) *stage {
	s := &stage{t: t, folder: t.TempDir()}
	var err error
	s.binary, err = rig.Build(t.TempDir())
	rig.Must(t, err)
	brokers := rig.StartFake(t).Brokers
	s.client = rig.Connect(t, brokers)
	for _, topic := range []string{"sentences", "parses", "sentences.dead"} {
		s.client.CreateTopic(topic, partitions)
	}
	s.preamble = fmt.Sprintf("kafka: {brokers: [%q]}\nadmin: {listen: '127.0.0.1:0'}\n", brokers[0])
	s.good = map[string]string{configFile: s.config("third-order"), modelFile: "model0\n", programFile: program(0)}
	for name, content := range s.good {
		s.write(name, content, true)
	}
	s.processor = rig.Start(t, s.binary, "run", "--config", s.path(configFile))
	s.admin = s.processor.Admin(t)
	s.admin.AwaitReady(t)
	s.load = startLoad(t, brokers, interval)
	s.awaitOutputOf("third-order")
	return s
}

// config routes everything to a built-in decoder, or to the external one. The
// bystander never changes, and so must never be restarted.
func (s *stage) config(decoder string) string {
	settings := "{plugin: " + decoder + "}"
	if decoder == external {
		settings = "{command: [./" + programFile + "], model: " + modelFile + "}"
	}
	return fmt.Sprintf("%sdecoders:\n  bystander: {plugin: mst}\n  %s: %s\nroutes: [{decoder: %[2]s}]\n", s.preamble, decoder, settings)
}

func program(version int) string {
	return fmt.Sprintf("#!/bin/sh\nexec %s version%d\n", strings.Join(testplugin.Command(), " "), version)
}

func (s *stage) path(name string) string { return filepath.Join(s.folder, name) }

func (s *stage) write(name, content string, inPlace bool) {
	if inPlace {
		rig.Must(s.t, os.WriteFile(s.path(name), []byte(content), 0o755))
		return
	}
	rig.Must(s.t, os.WriteFile(s.path("next"), []byte(content), 0o755))
	rig.Must(s.t, os.Rename(s.path("next"), s.path(name)))
}

func (s *stage) status() (report status.Report) {
	_, body := s.admin.Get(s.t, "/status")
	rig.Must(s.t, json.Unmarshal([]byte(body), &report))
	return report
}

func (s *stage) change(name, content string, inPlace bool, done func(before, now status.Report) bool) {
	before := s.status()
	s.write(name, content, inPlace)
	if s.hangUp {
		s.processor.Signal(s.t, syscall.SIGHUP)
	}
	rig.Await(s.t, fmt.Sprintf("the reload of %q in %s", content, name), func() bool {
		time.Sleep(10 * time.Millisecond) // asking is work for the processor too
		return done(before, s.status())
	})
}

// awaitOutputOf waits for an output whose headers are those that status gives a decoder.
func (s *stage) awaitOutputOf(name string) {
	for _, decoder := range s.status().Decoders {
		if decoder.Name == name {
			rig.Await(s.t, "an output of "+name, func() bool { return s.load.latestSource() == name+" "+decoder.Model })
			return
		}
	}
	s.t.Fatalf("no decoder %s is running", name)
}

// swap makes change number n. Of each ten, two are broken, and the others change
// the config, a model and a program, in place and by renaming in turn.
func (s *stage) swap(n int) {
	name, content, decoder := configFile, "", external
	switch n % 10 {
	case 4, 9:
		s.breakSomething(n)
		return
	case 0, 1, 2, 3:
		decoder = []string{"mst", "second-order", "third-order", external}[n%10]
		content = s.config(decoder)
	case 5, 7:
		name, content = modelFile, fmt.Sprintf("model%d\n", n)
	case 6, 8:
		name, content = programFile, program(n)
	}
	s.change(name, content, n/10%2 == 0, func(before, now status.Report) bool { return now.Reloads.Applied > before.Reloads.Applied })
	s.good[name] = content
	s.awaitOutputOf(decoder)
}

func (s *stage) breakSomething(n int) {
	faults := []struct{ name, content, reason string }{
		{configFile, "", "empty"},
		{configFile, "decoders: [", configFile},
		{modelFile, "mod", "cut short"},
		{programFile, "#!/bin/sh\nexit 1\n", "exit status 1"},
		{programFile, "#!/bin/sh\necho '1|2|unix|/none|grpc'\nsleep 600\n", "protocol version 2"},
		{configFile, s.preamble + "decoders: {hangs: {command: [sh, -c, sleep 600], start_timeout: 200ms}}", "hung"},
		{configFile, s.preamble + "decoders: {half: {plugin: mst, model: " + modelFile + "}}", modelFile},
		{configFile, s.good[configFile] + "input: {topics: [other]}", "needs a restart"},
	}
	fault := faults[n/5%len(faults)]
	pids := fmt.Sprint(s.processor.PluginPIDs(s.t))
	s.change(fault.name, fault.content, n/10%2 == 0, func(before, now status.Report) bool {
		return now.Reloads.Refused > before.Reloads.Refused && strings.Contains(now.LastReload.Error, fault.reason)
	})
	sent := s.load.sent.Load()
	rig.Await(s.t, "the stream to go on", func() bool { return s.load.received.Load() > sent })
	s.change(fault.name, s.good[fault.name], false, func(_, now status.Report) bool { return now.LastReload.Result == status.Unchanged })
	if after := fmt.Sprint(s.processor.PluginPIDs(s.t)); after != pids {
		s.t.Fatalf("a refused change (%s) turned the plugins %s into %s", fault.reason, pids, after)
	}
}
