//go:build unix

package faults

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

func expectIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// run returns what a command prints, and fails the test if the command does.
func run(t *testing.T, input []byte, program string, args ...string) []byte {
	t.Helper()
	var problems bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdin, command.Stderr = bytes.NewReader(input), &problems
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, &problems)
	}
	return output
}

// runToFailure returns all that a command prints on its way to exit status 1.
func runToFailure(t *testing.T, args ...string) string {
	t.Helper()
	command := exec.Command(binary, args...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != 1 {
		t.Errorf("%v: %v, want exit status 1:\n%s", args, err, output)
	}
	return string(output)
}

func TestDemo(t *testing.T) {
	t.Parallel()
	parses := string(run(t, nil, binary, "demo"))
	expectIn(t, parses, "\tNorthwind\tNorthwind\tPROPN\tNNP\tNumber=Sing\t2\tnsubj\t")
	if roots := strings.Count(parses, "\t0\troot\t"); roots != 3 {
		t.Errorf("%d trees, want 3:\n%s", roots, parses)
	}

	file := filepath.Join(t.TempDir(), "some.txt")
	rig.Must(t, os.WriteFile(file, []byte("Dogs/NNS bark/VBP\nno tags\nCats/NNS sleep/VBP\n"), 0o600))
	expectIn(t, runToFailure(t, "demo", file), "# text = Dogs bark", "line 2", "# text = Cats sleep", "1 of 3")
}

func TestDemoSendsMoreThanOneBatchHolds(t *testing.T) {
	t.Parallel()
	const sentences = 300
	long := strings.Repeat("o", 4000) + "/UH\n"
	file := rig.WriteFile(t, "long.txt", []byte(strings.Repeat(long, sentences)))
	if trees := bytes.Count(run(t, nil, binary, "demo", file), []byte("\t0\troot\t")); trees != sentences {
		t.Errorf("%d trees, want %d", trees, sentences)
	}
}

func TestDemoServes(t *testing.T) {
	t.Parallel()
	demo := rig.Start(t, binary, "demo", "--serve", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	demo.Log.Await(t, "Swap:")
	printed := regexp.MustCompile(`(?s)http://(\S+)/.*kcat -P -b (\S+)`).FindStringSubmatch(demo.Log.String())
	admin, client := rig.Admin(printed[1]), rig.Connect(t, []string{printed[2]})
	client.Send(&kgo.Record{Topic: "sentences", Value: []byte("Dogs/NNS bark/VBP")})
	rig.Await(t, "a fourth parse", func() bool { return client.Count("parses") == 4 })
	_, live := admin.Get(t, "/v1/live")
	expectIn(t, live, "third-order", "mst")
	demo.Signal(t, syscall.SIGINT)
	if status := demo.Wait(t); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

func TestEmbeddedBrokerServesKcatAndSIGHUPReloads(t *testing.T) {
	t.Parallel()
	kcat := testenv.Program(t, "kcat")
	process := rig.Start(t, binary, "run", "--config", rig.WriteConfig(t, "decoders: {only: {plugin: mst}}"),
		"--embedded", "--brokers", "localhost:0", "--admin", "127.0.0.1:0")
	broker, admin := process.Address(t, "embedded broker"), process.Admin(t)
	run(t, []byte("Dogs/NNS bark/VBP\n"), kcat, "-P", "-b", broker, "-t", "sentences")
	expectIn(t, string(run(t, nil, kcat, "-C", "-b", broker, "-t", "parses", "-c", "1", "-f", "%h %s")), "arcstream-decoder=only", "\tnsubj\t")

	process.Signal(t, syscall.SIGHUP)
	rig.Await(t, "the reload", func() bool { return admin.Metric(t, `arcstream_reloads_total{result="unchanged"}`) == 1 })
	process.Signal(t, syscall.SIGTERM)
	if status := process.Wait(t); status != 0 {
		t.Errorf("exit status %d", status)
	}
	for line := range strings.Lines(process.Log.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("a log line is not JSON: %s", line)
		}
	}
}

func TestCheck(t *testing.T) {
	t.Parallel()
	s, _ := newFakeStream(t, "{}")
	connect := []string{"check", "--config", s.config, "--connect", "--decoder", "mst", "--brokers", s.brokers[0]}
	expectIn(t, string(run(t, nil, binary, append(connect, s.Flags()...)...)), "valid", "connected")
	expectIn(t, runToFailure(t, connect...), `topic "parses" does not exist`)
	expectIn(t, runToFailure(t, "check", "--config", rig.WriteConfig(t, "\nkafka: {grup: a}")), `:2: unknown key "kafka.grup"`, `"kafka.group"`)

	noModel := rig.WriteConfig(t, "decoders: {a: {plugin: mst, model: absent.model}}")
	expectIn(t, runToFailure(t, "check", "--config", noModel), "absent.model")
	expectIn(t, string(run(t, nil, binary, "check", "--config", noModel, "--schema-only")), "valid")
}

// The procedure of docs/operations.md.
func TestDeadLettersCanBeReplayed(t *testing.T) {
	t.Parallel()
	s, _ := newFakeStream(t, longSession+"limits: {sentence_words: 1}")
	s.client.Send(&kgo.Record{Topic: s.Input, Key: []byte("long"), Value: []byte("Dogs/NNS bark/VBP")})
	s.start()
	s.client.AwaitCommitted(s.Group, s.Input)

	s.config = rig.WriteConfig(t, longSession)
	s.Group, s.Input, s.DeadLetter = "replay", s.DeadLetter, s.DeadLetter+".again"
	s.client.CreateTopic(s.DeadLetter, 1)
	s.start()
	s.client.AwaitCommitted(s.Group, s.Input)
	parses := s.client.Read(s.Output)
	if len(parses) != 1 || string(parses[0].Key) != "long" || rig.Header(parses[0], "arcstream-error") != "" || !strings.HasPrefix(rig.Header(parses[0], "arcstream-source"), s.Input) {
		t.Errorf("the replay gave %v", parses)
	}
}
