//go:build linux

package registry_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
	"github.com/arcstream/arcstream/processor/internal/registry"
)

var listening = regexp.MustCompile(`Listening on: (http://\S+)`)

// startApicurio runs a real registry, and returns the URL under which it speaks Confluent's protocol.
func startApicurio(t *testing.T) *url.URL {
	testenv.Variable(t, "ARCSTREAM_TEST_KAFKA", "a folder for the registry's jars")
	fetch := exec.Command(filepath.Join(rig.Root(), "scripts", "kafka", "fetch-registry.sh"))
	fetch.Stderr = t.Output()
	jar, err := fetch.Output()
	rig.Must(t, err)
	server := rig.Start(t, testenv.Program(t, "java"), "-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1",
		"-Dquarkus.http.host=127.0.0.1", "-Dquarkus.http.port=0", "-Dquarkus.log.console.stderr=true",
		"-jar", strings.TrimSpace(string(jar)))
	server.Log.Await(t, "Listening on: ")
	address, err := url.Parse(listening.FindStringSubmatch(server.Log.String())[1] + "/apis/ccompat/v6")
	rig.Must(t, err)
	return address
}

// serialised is a line of testdata/serialise.py.
type serialised struct {
	Key           string
	Value, Header []byte
	// Path and Schema are for a record that names its schema by a GUID.
	Path   string
	Schema json.RawMessage
}

func serialise(t *testing.T, python string, address *url.URL) (records []serialised) {
	script := exec.Command(python, filepath.Join("testdata", "serialise.py"), address.String())
	script.Stderr = t.Output()
	lines, err := script.Output()
	rig.Must(t, err)
	for line := range strings.Lines(string(lines)) {
		records = append(records, serialised{})
		rig.Must(t, json.Unmarshal([]byte(line), &records[len(records)-1]))
	}
	return records
}

const body = `"<h1>Café news</h1><p>Contoso said it didn&#39;t buy Bank of <b>Leeds</b>.</p>"`

var documents = map[string]string{
	"avro": `{"id":9223372036854775807,"body":` + body + `,"summary":null,"authors":["Bo",{"name":"Ada"}],"desk":"CITY",` +
		`"views":{"a":"NaN","b":1.5},"sent":"2021-03-05T09:30:00.25Z","day":"2021-03-05","hour":"09:30:00","fee":-12.50,` +
		`"ref":"00000000-0000-0000-0000-000000000007","mark":"AP8="`,
	"avro-string": `{"body":` + body,
	"avro-header": `{"body":` + body,
	"json":        `{"id":9223372036854775807,"body":` + body,
	"protobuf": `{"id":"9223372036854775807","body":` + body +
		`,"authors":[{"full_name":"Ada"}],"sent":"2021-03-05T09:30:00Z","paid":false`,
	"protobuf-header": `{"body":` + body,
}

func TestArticlesThatPythonWroteAreAnnotatedUnderARealRegistry(t *testing.T) {
	python := testenv.Python(t)
	apicurio := startApicurio(t)
	records := serialise(t, python, apicurio)
	routes := http.NewServeMux()
	routes.Handle("/", httputil.NewSingleHostReverseProxy(apicurio))
	for _, record := range records {
		if record.Path != "" {
			routes.HandleFunc(record.Path, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(record.Schema) })
		}
	}
	front := httptest.NewServer(routes)
	defer front.Close()

	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	config := rig.WriteConfig(t, "input: {fields: [body], registry: {url: '"+front.URL+"', unknown_id_wait: 0s}}\n"+
		"outputs: [{topic: parses, into: syntax, relations: true, omit: sentences}]")
	processor := rig.Start(t, binary, "run", "--embedded", "--config", config, "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	broker := processor.Address(t, "embedded broker")
	kafka := rig.Connect(t, []string{broker})
	processor.Admin(t).AwaitReady(t)
	if output, err := exec.Command(binary, "check", "--connect", "--config", config, "--brokers", broker).CombinedOutput(); err != nil {
		t.Errorf("check: %v: %s", err, output)
	}
	for _, record := range records {
		sent := &kgo.Record{Topic: "sentences", Key: []byte(record.Key), Value: record.Value}
		if record.Header != nil {
			sent.Headers = []kgo.RecordHeader{{Key: registry.Header, Value: record.Header}}
		}
		kafka.Send(sent)
	}
	kafka.AwaitCommitted("arcstream", "sentences")

	outputs := kafka.Read("parses")
	if len(outputs) != len(documents) {
		t.Errorf("%d of %d documents came out", len(outputs), len(documents))
	}
	for _, output := range outputs {
		if want := documents[string(output.Key)]; !strings.HasPrefix(string(output.Value), want+`,"syntax":`) {
			t.Errorf("%s is\n%s, want\n%s", output.Key, output.Value, want)
		}
		checkMarks(t, output.Value)
	}
}

// checkMarks holds the relation of buying to the words of the source that its offsets mark.
func checkMarks(t *testing.T, value []byte) {
	type part struct{ Start, End int }
	var article struct {
		Body   string
		Syntax map[string]struct {
			Relations []struct {
				Predicate, Object, Source part
				Factuality                string
			}
		}
	}
	rig.Must(t, json.Unmarshal(value, &article))
	var got []string
	for _, r := range article.Syntax["body"].Relations {
		for _, p := range []part{r.Predicate, r.Object, r.Source} {
			got = append(got, string([]rune(article.Body)[p.Start:p.End]))
		}
		got = append(got, r.Factuality)
	}
	if want := "buy|Bank of <b>Leeds|Contoso|denied"; !strings.HasSuffix(strings.Join(got, "|"), want) {
		t.Errorf("the offsets mark %q, want %q", got, want)
	}
}
