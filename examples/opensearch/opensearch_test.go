//go:build linux

package opensearch_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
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
	binary, python, index, broker, admin string
	client                               *rig.Client
}

func startExample(t *testing.T) *example {
	e := &example{T: t, python: testenv.Python(t)}
	awaitOpenSearch := startOpenSearch(t)
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	e.binary = binary
	processor := rig.Start(t, binary,
		"run", "--embedded", "--config", "arcstream.yaml", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	e.broker = processor.Address(t, "embedded broker")
	e.admin = "http://" + string(processor.Admin(t))
	e.client = rig.Connect(t, []string{e.broker})
	processor.Admin(t).AwaitReady(t)
	e.index = awaitOpenSearch() + "/articles"
	return e
}

// send takes lines of the form "key|article", and waits for arcstream. No article makes a tombstone,
// and no key makes a keyless record.
func (e *example) send(lines string) {
	want := e.client.Count("annotated")
	for line := range strings.Lines(lines) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "|")
		record := &kgo.Record{Topic: "articles"}
		if key != "" {
			record.Key = []byte(key)
		}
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

func (e *example) fill() { e.search("fill", "--brokers", e.broker) }

func (e *example) ask(question string, flags ...string) string {
	e.Helper()
	return e.search(append([]string{"ask", "--arcstream", e.admin, question}, flags...)...)
}

// expect compares the answers, each as "key=answer", in any order.
func (e *example) expect(question, want string, flags ...string) {
	e.Helper()
	var got []string
	for line := range strings.Lines(e.ask(question, flags...)) {
		columns := strings.Split(line, "\t")
		got = append(got, columns[0]+"="+columns[1])
	}
	if slices.Sort(got); strings.Join(got, "; ") != want {
		e.Errorf("%s %s\ngot:  %s\nwant: %s", question, flags, strings.Join(got, "; "), want)
	}
}

// The steps share their servers, which take long to start.
func TestArticlesAreSearchedByWhoDidWhat(t *testing.T) {
	e := startExample(t)
	e.checkTutorial()
	e.checkQuestions()
	e.checkUpdates()
	e.checkReplay()
	e.checkBulk()
}

func (e *example) checkTutorial() {
	articles, err := os.ReadFile("articles.txt")
	rig.Must(e, err)
	e.send(string(articles))
	e.fill()
	const reportedLast = "bank\tBank of Leeds\tContoso Ltd said [it] has [bought] [Bank of Leeds].\treported, by Contoso Ltd\n"
	got := e.ask("Whom did Contoso buy?")
	if !strings.HasSuffix(got, reportedLast) || !strings.Contains(got, "\t[The mill] was [bought] by [Contoso].\tfact\n") {
		e.Errorf("got:\n%s", got)
	}
}

func (e *example) checkQuestions() {
	const bought = "bakery=a bakery; bank=Bank of Leeds; mill=The mill"
	e.send(`race|{"body": "Ada Okafor won the race. Bo Reyes did not win. Okafor took over the club from Northwind."}
crime|{"body": "Police said that the van was stolen. The driver fled, police said."}
`)
	e.fill()
	for question, want := range map[string]string{
		"Whom did Contoso buy?":                     bought,
		"whom did contoso buy?":                     bought,
		"What was bought by Contoso Ltd?":           bought,
		"Who bought Contoso?":                       "takeover=Fabrikam",
		"Who was the mill bought by?":               "mill=Contoso",
		"Who bought Bank of Leeds?":                 "bank=Contoso Ltd",
		"Who bought Leeds?":                         "",
		"What didn't Contoso buy?":                  "denial=the farm",
		"What may Contoso buy?":                     "rumour=a shipyard",
		"Who won?":                                  "race=Ada Okafor",
		"Who did not win?":                          "race=Bo Reyes",
		"What did Okafor take over from Northwind?": "race=the club",
		"What did Okafor take over from Fabrikam?":  "",
		"What did the police say?":                  "crime=The driver fled; crime=the van was stolen",
	} {
		e.expect(question, want)
	}
	e.expect("What did Contoso buy?", "bank=Bank of Leeds", "--type", "ORG")
	e.expect("What did Contoso buy?", "bank=Bank of Leeds", "--source", "contoso")
	e.expect("What did Contoso buy?", "denial=the farm; rumour=a shipyard", "--factuality=denied", "--factuality=possible")
	e.expect("What did Contoso buy?", "bank=Bank of Leeds", "--size", "2", "--page", "2")
}

func (e *example) checkUpdates() {
	e.Log("a record replaces its article, and a tombstone deletes it")
	first := e.client.Read("annotated")
	e.send(`mill|{"body": "We like 🍞.\n\nContoso bought\na kiln."}` + "\nbakery|\nbank|\n")
	e.fill()
	const corrected = "mill\ta kiln\t[Contoso] [bought] [a kiln].\tfact\n"
	if got := e.ask("What did Contoso buy?"); got != corrected {
		e.Errorf("got:\n%s", got)
	}

	e.Log("a redelivery brings back neither")
	for _, record := range first {
		e.client.Send(&kgo.Record{Topic: "annotated", Key: record.Key, Value: record.Value, Headers: record.Headers})
	}
	e.fill()
	e.expect("What did Contoso buy?", "mill=a kiln")

	e.Log("the newest record, annotated again, replaces its article")
	newest := e.client.Read("annotated")[len(first)]
	again := bytes.ReplaceAll(newest.Value, []byte("kiln"), []byte("oven"))
	e.client.Send(&kgo.Record{Topic: "annotated", Key: newest.Key, Value: again, Headers: newest.Headers})
	e.fill()
	e.expect("What did Contoso buy?", "mill=a oven")

	e.Log("a keyless record replaces the article with its id, and a long key holds up nothing")
	e.send(`|{"id": 9, "body": "Woodgrove sold a farm."}`)
	e.send(`|{"id": 9, "body": "Woodgrove sold a barn."}`)
	e.send(strings.Repeat("k", 600) + `|{"body": "Tailspin sold a field."}` + "\n" + `after|{"body": "Tailspin sold a cow."}`)
	e.fill()
	e.expect("What did Woodgrove sell?", "id:9=a barn")
	e.expect("What did Tailspin sell?", fmt.Sprintf("after=a cow; sha256:%x=a field", sha256.Sum256(bytes.Repeat([]byte("k"), 600))))
}

// checkReplay sends two corrections that the example's config refuses for their titles, and one article after them.
func (e *example) checkReplay() {
	e.send(`fixed|{"body": "Proseware sold a ship."}` + "\n" + `moved|{"body": "Proseware sold a boat."}`)
	for _, key := range []string{"fixed", "moved"} {
		e.client.Send(&kgo.Record{Topic: "articles", Key: []byte(key), Value: []byte(`{"title": 1, "body": "Proseware sold a crane."}`)})
	}
	e.send(`moved|{"body": "Proseware sold a dock."}`)
	rig.Await(e, "the dead letters", func() bool { return e.client.Count("articles.dead") == 2 })

	config, err := os.ReadFile("arcstream.yaml")
	rig.Must(e, err)
	e.client.CreateTopic("again", 1)
	want := e.client.Count("annotated") + 2
	rig.Start(e, e.binary, "run", "--config", rig.WriteConfig(e, strings.Replace(string(config), "title, ", "", 1)),
		"--brokers", e.broker, "--admin", "127.0.0.1:0", "--group", "replay", "--input", "articles.dead", "--dead-letter", "again")
	rig.Await(e, "the replay", func() bool { return e.client.Count("annotated") >= want })
	e.fill()
	e.expect("What did Proseware sell?", "fixed=a crane; moved=a dock")
}

// checkBulk sends more in one batch than the example's node can take in one request.
func (e *example) checkBulk() {
	const articles = 60
	var lines strings.Builder
	for i := range articles {
		fmt.Fprintf(&lines, `%d|{"image": %q, "body": "Fabrikam built a kiln."}`+"\n", i, strings.Repeat("x", 800_000))
	}
	e.send(lines.String())
	e.fill()
	if got := strings.Count(e.ask("Who built a kiln?", "--size", "100"), "\n"); got != articles {
		e.Errorf("%d of %d articles answer", got, articles)
	}
}
