//go:build linux

package opensearch_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// nobody is the user and the group that OpenSearch gets when the test runs as root, which it refuses.
const nobody = 65534

var httpAddress = regexp.MustCompile(`AbstractHttpServerTransport.*publish_address \{([^}]+)\}`)

// startOpenSearch runs the example's script, and returns a function that waits for the node's URL.
func startOpenSearch(t *testing.T) func() string {
	prefix := testenv.Variable(t, "ARCSTREAM_TEST_OPENSEARCH", "a conda environment that has OpenSearch")
	folder, err := os.MkdirTemp("", "opensearch") // another user cannot enter t.TempDir
	rig.Must(t, err)
	t.Cleanup(func() { os.RemoveAll(folder) })
	script, err := os.ReadFile("start-opensearch.sh")
	rig.Must(t, err)
	copied := filepath.Join(folder, "start.sh")
	rig.Must(t, os.WriteFile(copied, script, 0o644))

	log := &rig.Log{}
	command := exec.Command("bash", copied, prefix, folder, "0")
	command.Dir, command.Stdout, command.Stderr = folder, log, log
	// The kernel kills the node if the test is killed. It does so when the thread that started it ends.
	runtime.LockOSThread()
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if os.Geteuid() == 0 {
		command.SysProcAttr.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		rig.Must(t, os.Chown(folder, nobody, nobody))
	}
	rig.Must(t, command.Start())
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		_ = command.Wait() // it reports our SIGKILL
	}()
	t.Cleanup(func() {
		_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) // it may have exited
		<-exited
	})
	return func() string {
		rig.Await(t, "OpenSearch to start", func() bool {
			select {
			case <-exited:
				t.Fatalf("OpenSearch has exited:\n%s", log)
			default:
			}
			return strings.Contains(log.String(), "] started")
		})
		return "http://" + httpAddress.FindStringSubmatch(log.String())[1]
	}
}

// example is the example's three servers, running.
type example struct {
	*testing.T
	python, index, broker, admin string
	client                       *rig.Client
}

func startExample(t *testing.T) *example {
	e := &example{T: t, python: testenv.Python(t)}
	awaitOpenSearch := startOpenSearch(t)
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	processor := rig.Start(t, binary,
		"run", "--embedded", "--config", "arcstream.yaml", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	e.broker = processor.Address(t, "embedded broker")
	e.admin = "http://" + string(processor.Admin(t))
	e.client = rig.Connect(t, []string{e.broker})
	processor.Admin(t).AwaitReady(t)
	e.index = awaitOpenSearch() + "/articles"
	return e
}

// send takes lines of the form "key|article", and waits for arcstream. No article makes a tombstone.
func (e *example) send(lines string) {
	want := e.client.Count("annotated")
	for line := range strings.Lines(lines) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "|")
		record := &kgo.Record{Topic: "articles", Key: []byte(key)}
		if value != "" {
			record.Value = []byte(value)
		}
		e.client.Send(record)
		want++
	}
	rig.Await(e, "the annotated articles", func() bool { return e.client.Count("annotated") >= want })
}

func (e *example) search(arguments ...string) string {
	e.Helper()
	script := exec.Command(e.python, append([]string{"search.py", "--index", e.index}, arguments...)...)
	script.Stderr = e.Output()
	output, err := script.Output()
	rig.Must(e, err)
	return string(output)
}

func (e *example) expect(question, want string) {
	e.Helper()
	if got := e.search("ask", "--arcstream", e.admin, question); got != want {
		e.Fatalf("%s\ngot:\n%swant:\n%s", question, got, want)
	}
}

func TestArticlesAreSearchedByWhoDidWhat(t *testing.T) {
	const question = "Whom did Contoso buy?"
	e := startExample(t)
	articles, err := os.ReadFile("articles.txt")
	rig.Must(t, err)
	e.send(string(articles))
	e.search("fill", "--brokers", e.broker)
	e.expect(question, "bakery\ta bakery\t[Contoso] [buys] [a bakery]\n"+
		"mill\tThe mill\t[The mill] was [bought] by [Contoso].\n")
	e.expect("Who bought Contoso?", "takeover\tFabrikam\t[Contoso] was [bought] by [Fabrikam].\n")

	t.Log("a record replaces its article, and a tombstone deletes it")
	first := e.client.Read("annotated")
	e.send(`mill|{"body": "We like 🍞.\n\nContoso bought\na kiln."}` + "\nbakery|\n")
	e.search("fill", "--brokers", e.broker)
	const corrected = "mill\ta kiln\t[Contoso] [bought] [a kiln].\n"
	e.expect(question, corrected)

	t.Log("a redelivery brings back neither")
	for _, record := range first {
		e.client.Send(&kgo.Record{Topic: "annotated", Key: record.Key, Value: record.Value, Headers: record.Headers})
	}
	e.search("fill", "--brokers", e.broker)
	e.expect(question, corrected)
}
