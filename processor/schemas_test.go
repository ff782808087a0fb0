package processor

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// stubRegistry has the schema "string" under the ids below a number, for one login.
type stubRegistry struct {
	status, idsBelow atomic.Int32
	login            string
}

func (s *stubRegistry) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var id int32
	_, _ = fmt.Sscanf(r.URL.Path, "/schemas/ids/%d", &id) // Any other path is that of the id 0.
	switch {
	case s.status.Load() != 0:
		w.WriteHeader(int(s.status.Load()))
	case r.Header.Get("Authorization") != s.login:
		w.WriteHeader(http.StatusUnauthorized)
	case id >= s.idsBelow.Load():
		w.WriteHeader(http.StatusNotFound)
		fmt.Fprint(w, `{"error_code": 40403, "message": "Schema not found"}`)
	default:
		fmt.Fprint(w, `{"schema": "\"string\""}`)
	}
}

func startStubRegistry(t *testing.T, idsBelow int32) (*stubRegistry, string) {
	stub := &stubRegistry{}
	stub.idsBelow.Store(idsBelow)
	server := httptest.NewServer(stub)
	t.Cleanup(server.Close)
	return stub, server.URL
}

// avroString is a record of a short text under a schema's id.
func avroString(key string, id byte, text string) *kgo.Record {
	return record(key, string([]byte{0, 0, 0, 0, id, byte(2 * len(text))})+text)
}

func TestRecordsWaitWhileTheRegistryIsDownOrRefusesTheLogin(t *testing.T) {
	f := newFixture(t)
	stub, url := startStubRegistry(t, 2)
	stub.login = "Basic YWRhOnJpZ2h0" // ada:right
	stub.status.Store(http.StatusServiceUnavailable)
	password := rig.WriteFile(t, "password", []byte("wrong\n"))
	p := f.start(fmt.Sprintf(`
input: {registry: {url: %q, username: ada, password_file: %q, unknown_id_wait: 0s, unknown_ids: dead_letter}}
delivery: {stall_timeout: 100ms}`, url, password))
	f.Send(avroString("first", 1, dogsBark), record("bare", dogsBark))
	p.AwaitUnready(t, "waiting on the schema registry, for schema 1: "+url+": the registry answers 503")
	stub.status.Store(0)
	p.AwaitUnready(t, "refuses the login")
	rig.Must(t, os.WriteFile(password, []byte("right\n"), 0o600))
	f.AwaitCommitted(group, input)
	p.AwaitReady(t)

	t.Log("a cached schema needs no registry")
	stub.status.Store(http.StatusServiceUnavailable)
	f.process(avroString("cached", 1, "Hi"), record("short", "\x00\x00\x00\x00\x01\x7eHi"))
	f.expectKeys(output, "first", "bare", "cached")
	letter := f.expectKeys(deadLetters, "short")[0]
	expectIn(t, rig.Header(letter, headerError), "malformed: the value does not fit its schema 1")
	expectIn(t, string(letter.Value), "\x00\x00\x00\x00\x01\x7eHi")
}

func TestAnUnknownIDIsGivenUpOnlyAmongGoodRecords(t *testing.T) {
	f := newFixture(t)
	stub, url := startStubRegistry(t, 1)
	p := f.start(fmt.Sprintf("input: {registry: {url: %q, unknown_id_wait: 0s}}", url))

	t.Log("a registry that has shown nothing may be the wrong one, or lag")
	f.Send(avroString("lagging", 1, dogsBark))
	p.AwaitUnready(t, "the registry does not have it (see input.registry.unknown_ids)")
	stub.idsBelow.Store(2)
	f.process(avroString("stray", 9, dogsBark), avroString("good", 1, dogsBark))
	f.expectKeys(output, "lagging", "good")
	expectIn(t, rig.Header(f.expectKeys(deadLetters, "stray")[0], headerError), "unknown_schema: schema 9")

	t.Log("when the producers move to another registry, the stream stops after a few")
	f.process(avroString("good", 1, dogsBark))
	const moved = 3 * strayRecords
	for range moved {
		f.Send(avroString("moved", 5, dogsBark))
	}
	p.AwaitUnready(t, "schema 5")
	stub.idsBelow.Store(6)
	f.AwaitCommitted(group, input)
	if letters := f.Count(deadLetters) - 1; letters > strayRecords || letters+f.Count(output)-3 != moved {
		t.Errorf("of %d records, %d are dead letters and %d came out", moved, letters, f.Count(output)-3)
	}
}

func TestManyStraysAmongGoodRecordsHoldUpNothing(t *testing.T) {
	f := newFixture(t)
	_, url := startStubRegistry(t, 2)
	const strays = 3 * strayRecords
	var backlog []*kgo.Record
	for i := range byte(strays) {
		backlog = append(backlog, avroString("good", 1, dogsBark), avroString("stray", 2+i, dogsBark))
	}
	f.Send(backlog...)
	f.start(fmt.Sprintf("input: {registry: {url: %q, unknown_id_wait: 100ms}}", url))
	f.AwaitCommitted(group, input)
	if f.Count(output) != strays || f.Count(deadLetters) != strays {
		t.Errorf("%d came out, and %d are dead letters", f.Count(output), f.Count(deadLetters))
	}
}

func TestTheRegistryIsReachedWithAClientCertificateAndAToken(t *testing.T) {
	f := newFixture(t)
	files := rig.NewCertificate(t)
	identity, err := tls.LoadX509KeyPair(files.CertFile, files.KeyFile)
	rig.Must(t, err)
	trusted := x509.NewCertPool()
	trusted.AddCert(identity.Leaf)
	stub := &stubRegistry{login: "Bearer sesame"}
	stub.idsBelow.Store(2)
	server := httptest.NewUnstartedServer(stub)
	server.TLS = &tls.Config{
		Certificates: []tls.Certificate{identity}, ClientCAs: trusted, ClientAuth: tls.RequireAndVerifyClientCert,
	}
	server.StartTLS()
	t.Cleanup(server.Close)
	f.start(fmt.Sprintf(`
input:
  fields: [body]
  registry: {url: %q, token_file: %q, tls: {ca_file: %[3]q, cert_file: %[3]q, key_file: %q}}
outputs: [{topic: parses, into: syntax}]`, server.URL, rig.WriteFile(t, "token", []byte("sesame\n")), files.CertFile, files.KeyFile))
	f.process(avroString("text", 1, "Hi"), avroString("object", 1, `{"n": 1, "body": "Ho"}`))
	documents := f.expectKeys(output, "text", "object")
	expectIn(t, string(documents[0].Value), `{"body":"Hi","syntax":{"body":`)
	expectIn(t, string(documents[1].Value), `{"n": 1, "body": "Ho","syntax":{"body":`)
}

func TestAFieldThatNeverMatchesIsCountedAndWarnedOfOnce(t *testing.T) {
	f := newFixture(t)
	p := f.start("input: {fields: [title, bdoy]}\noutputs: [{topic: parses, into: syntax}]")
	const documents = patientDocuments + 10
	var records []*kgo.Record
	for range documents {
		records = append(records, record("", `{"title": null, "body": "Hi", "meta": {"note": "Ho"}}`))
	}
	f.process(records...)
	rig.Await(t, "the count", func() bool { return p.Metric(t, `arcstream_missing_fields_total{field="bdoy"}`) == documents })
	if count := strings.Count(f.log.String(), "has this field"); count != 1 || p.Metric(t, "arcstream_missing_fields_total") != documents {
		t.Errorf("%d warnings", count)
	}
	expectIn(t, f.log.String(), `"field":"bdoy"`, `"fields_with_text":["body","meta.note"]`)
}

func TestAReplayedDeadLetterSaysWhichRecordItFirstWas(t *testing.T) {
	f := newFixture(t)
	f.start("")
	letter := func(key, value string, more ...string) *kgo.Record {
		return record(key, value, append(more, headerSource, "first/2/41", headerLog, "abc/3", headerError, "no_route")...)
	}
	f.process(
		letter("once", dogsBark, headerOriginalTimestamp, "1000"),
		letter("twice", lostTag, headerOriginalSource, "oldest/0/7", headerOriginalLog, "xyz/0"),
		record("upstream", dogsBark, headerSource, "first/2/42", headerOriginalSource, "oldest/0/8"),
	)
	outputs := f.expectKeys(output, "once", "upstream")
	expectIn(t, headersOf(outputs[0]),
		"arcstream-original-source=first/2/41 | arcstream-original-log=abc/3 | arcstream-original-timestamp=1000",
		"arcstream-source=sentences/0/0")
	expectIn(t, headersOf(f.expectKeys(deadLetters, "twice")[0]), "original-source=oldest/0/7 | arcstream-original-log=xyz/0")
	if strings.Contains(headersOf(outputs[1]), "original") {
		t.Errorf("a record that is no dead letter has %s", headersOf(outputs[1]))
	}
}
