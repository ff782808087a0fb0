//go:build unix

package server

import (
	"bytes"
	"compress/gzip"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

const (
	article = "Contoso said it has bought the old mill. Ada Okafor didn't object.\n\nShe runs Fabrikam, a maker of kilns."
	tagged  = "Dogs/NNS chase/VBP cats/NNS\nCats/NNS run/VBP\n"
)

func documents(count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, `{"id":%d,"title":"Mill %d sold","body":%q}`+"\n", i, i, article)
	}
	return lines.String()
}

func gzipped(text string) string {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = io.WriteString(packer, text)
	_ = packer.Close()
	return packed.String()
}

func TestTheServiceAnswersAsParseDoesToTheByte(t *testing.T) {
	s := startService(t, "")
	for _, c := range []struct{ query, body string }{
		{"to=json", article},
		{"to=json", "One sentence is one object."},
		{"to=conllu&entities&enhanced&confidence", article},
		{"to=json&relations&references&entities&terms", "<p>Contoso <b>bought</b> it &amp; left.</p>"},
		{"to=spacy&entities", article},
		{"to=tree&k_best=20", tagged},
		{"to=svg", tagged},
		{"to=conllx&retag", tagged},
		{"to=conllu&keep_heads", "1 Dogs _ NOUN _ _ 3\n2 chase _ VERB\n3 cats _ NOUN"},
		{"to=conllu&from=lines", "Rain delays match\nMill sold\n"},
		{"to=conllu", ""},
		{"field=title&field=body&into=syntax&relations&omit=words", documents(600)}, // in bulk, on all workers
		{"field=body&into=syntax", "id,body\n1,Dogs bark.\n2,\n"},
		{"to=conllu", gzipped(article)},
		{"to=json&relations", strings.Repeat("Ada sold her mill to the firm, and it shut it. ", 3000)}, // one paragraph
	} {
		var flags []string
		for parameter := range strings.SplitSeq(c.query, "&") {
			flags = append(flags, "--"+strings.ReplaceAll(parameter, "_", "-"))
		}
		parse := exec.Command(binary, append([]string{"parse"}, flags...)...)
		parse.Stdin = strings.NewReader(c.body)
		want, err := parse.Output()
		rig.Must(t, err)
		if got := s.expect(c.query, c.body, http.StatusOK, ""); got.body != string(want) {
			t.Errorf("%s: got\n%.500s\nwant\n%.500s", c.query, got.body, want)
		}
	}
}

func TestSixteenClientsAreAllAnswered(t *testing.T) {
	s := startService(t, "")
	body := strings.Repeat(article+"\n\n", 120) // 12 KB
	want := s.expect("relations", body, http.StatusOK, "Fabrikam").body
	var clients sync.WaitGroup
	for range 16 {
		clients.Go(func() {
			for range 3 {
				if got := s.callUnchecked(http.MethodPost, "/v1/parse?relations", body); got.body != want {
					t.Errorf("got %d %.200s", got.status, got.body)
				}
			}
		})
	}
	clients.Wait()
	rig.Await(t, "all are counted, and the queue is empty", func() bool {
		return s.metric(`arcstream_http_requests_total{code="200"}`) == 49 && s.metric("arcstream_http_queue_bytes") == 0
	})
}

func TestABadRequestIsToldWhy(t *testing.T) {
	s := startService(t, `
decoders: {a: {plugin(x), options: {text: all}}}
limits: {record_bytes: 2KiB}
serve: {request_bytes: 64KiB, client_timeout: 300ms}`)
	s.expect("to=yaml", article, http.StatusBadRequest, "yaml")
	s.expect("relations;entities", article, http.StatusBadRequest, "semicolon")
	s.expect("k_best=21", article, http.StatusBadRequest, "from 1 to 20")
	if got := s.call(http.MethodGet, "/status", "", "Host", "rebound.example"); got.status != http.StatusForbidden {
		t.Errorf("the status went to a strange name: %+v", got)
	}
	s.expect("to=ptb", article, http.StatusBadRequest, "not offered by the decoder a")
	s.expect("decoder=b", article, http.StatusNotFound, "these are running: a")
	s.expect("output=none", article, http.StatusNotFound, "none")
	s.expect("", article, http.StatusForbidden, "other origins", "Sec-Fetch-Site", "cross-site")
	s.expect("", article, http.StatusForbidden, "serve.hosts", "Host", "rebound.example")
	s.expect("", article, http.StatusUnsupportedMediaType, "gzip", "Content-Encoding", "br")
	s.expect("", gzipped(gzipped(article)), http.StatusUnsupportedMediaType, "twice")
	s.expect("", gzipped(article)[:20], http.StatusBadRequest, "reading the request")
	s.expect("", strings.Repeat("a ", 40_000), http.StatusRequestEntityTooLarge, "serve.request_bytes")
	s.expect("", gzipped(strings.Repeat(" ", 10<<20)), http.StatusRequestEntityTooLarge, "serve.request_bytes")
	s.expect("field=body", documents(100), http.StatusOK, `"id":99`) // Each is within limits.record_bytes.
	s.expect("field=t", `{"t":"`+strings.Repeat("a ", 2000)+`"}`, http.StatusRequestEntityTooLarge, "line 1")
	s.expect("field=body", documents(2)+`{"body":7}`, http.StatusUnprocessableEntity, "line 3")
	s.expect("", "Go/VB\nREFUSE/NN this/DT", http.StatusUnprocessableEntity, "line 2")
	s.expect("", "Go/VB\nCRASH/NN now/RB", http.StatusUnprocessableEntity, "line 2")
	if got := s.begin(100, "Dogs").reply(); got.status != http.StatusRequestTimeout {
		t.Errorf("a request that was never finished got %+v", got)
	}
	warned := s.expect("field=boddy&k_best=2", documents(1), http.StatusOK, "").header.Values("Arcstream-Warning")
	if len(warned) != 2 || !strings.Contains(warned[1], `"boddy"; those with text are ["title" "body"]`) {
		t.Errorf("the warnings are %q", warned)
	}
}

func TestRequestsFollowTheRoutesAndTheirSwaps(t *testing.T) {
	const routes = `
input: {topics: [news, posts], fields: [body]}
outputs: [{topic: index, into: syntax, omit: words}]
routes:
  - {header: {tier: fast}, decoder: b}
  - {topic: posts, decoder: b}
  - {min_words: 30, decoder: b}
  - {decoder: a, fallback: b, shadow: {decoder: b, percent: 100}}`
	s := startService(t, "decoders: {a: {plugin(x), options: {faults: $DIR/faults}}, b: {plugin(y)}}"+routes)
	by := func(want, query, body string, headers ...string) http.Header {
		t.Helper()
		got := s.expect(query, body, http.StatusOK, "", headers...).header
		if got.Get("Arcstream-Decoder") != want {
			t.Errorf("%s %v went to %s, want %s", query, headers, got.Get("Arcstream-Decoder"), want)
		}
		return got
	}
	by("a", "", tagged)
	rig.Await(t, "the shadow is compared", func() bool { return s.metric("arcstream_shadow_words_total") == 5 })
	by("b", "", tagged, "Tier", "fast")
	by("b", "topic=posts", tagged)
	by("b", "decoder=b", tagged)
	by("b", "", "Dogs bark"+strings.Repeat(" and bark", 20)+".")
	by("b", "", strings.Repeat("bark/VB ", 30))

	s.expect("output=index", documents(1), http.StatusOK, `"syntax":{"body":{"sentences"`)
	before := by("a", "output=index", documents(1)).Get("Arcstream-Fingerprint")
	if status := s.call(http.MethodGet, "/status", "").body; !strings.Contains(status, `"index": "`+before) {
		t.Errorf("the fingerprint %s is not the stream's: %s", before, status)
	}
	s.configure("decoders: {a: {plugin(z), options: {faults: $DIR/faults}}, b: {plugin(y)}}" + routes)
	rig.Await(t, "the swap", func() bool { return strings.Contains(s.expect("", tagged, http.StatusOK, "").body, `"z"`) })
	if by("a", "output=index", documents(1)).Get("Arcstream-Fingerprint") == before {
		t.Error("the fingerprint has outlived the swap")
	}

	s.write("faults", "CRASH")
	by("b", "", tagged)
	s.expect("decoder=a", tagged, http.StatusServiceUnavailable, "decoder a")
}

func TestAFullQueueRefusesAndASlowClientHoldsNoWorker(t *testing.T) {
	s := startService(t, "decoders: {a: {plugin(x)}}\nlimits: {workers: 1}\nserve: {queue_bytes: 1MiB}")
	long := strings.Repeat(tagged, 20_000)
	slow := s.begin(len(long), long[:len(long)-1])
	rig.Await(t, "it is read", func() bool { return s.metric("arcstream_http_queue_bytes") > float64(len(long)) })
	for range 2 * turnsPerWorker {
		s.begin(100, "Dogs")
	}
	s.expect("", tagged, http.StatusOK, "cats")
	s.expect("", long[:200_000], http.StatusTooManyRequests, "serve.queue_bytes")

	// Now it takes its answer no further than the socket's buffers, and the one turn for bulk work is free again.
	_, err := io.WriteString(slow, "\n")
	rig.Must(t, err)
	rig.Await(t, "it is parsed", func() bool { return s.metric("arcstream_http_answer_bytes_count") == 2 })
	if got := slow.reply(); strings.Count(got.body, "\n") != 40_000 {
		t.Errorf("the slow client got %d with %d bytes", got.status, len(got.body))
	}
	s.expect("", long[:len(tagged)*4000], http.StatusOK, "cats")
}

func TestAClientThatLeavesCancelsItsWork(t *testing.T) {
	s := startService(t, "decoders: {a: {plugin(x), options: {delay: 10ms}}}")
	hours := strings.Repeat(tagged, 100_000)
	leaving := s.begin(len(hours), hours)
	rig.Await(t, "it is read", func() bool { return s.metric("arcstream_http_queue_bytes") > float64(len(hours)) })
	rig.Must(t, leaving.Close())
	rig.Await(t, "the work ends", func() bool {
		return s.metric(`arcstream_http_requests_total{code="499"}`) == 1 && s.metric("arcstream_http_queue_bytes") == 0
	})
	s.expect("", tagged, http.StatusOK, "cats")
}

func TestAStopAnswersWhatIsUnderWay(t *testing.T) {
	s := startService(t, "decoders: {a: {plugin(x)}}")
	s.described()
	last := s.begin(len(tagged), tagged[:5])
	rig.Await(t, "it has begun", func() bool { return s.metric("arcstream_http_queue_bytes") > 0 })
	s.Signal(t, syscall.SIGTERM)
	s.Log.Await(t, "stopping")
	_, err := io.WriteString(last, tagged[5:])
	rig.Must(t, err)
	if got := last.reply(); got.status != http.StatusOK || s.Wait(t) != 0 {
		t.Errorf("got %+v, and the status %d", got, s.Wait(t))
	}
}

func TestATokenGuardsAllButHealthAndMetricsOverTLS(t *testing.T) {
	certificate, tokens := rig.NewCertificate(t), rig.WriteFile(t, "tokens", []byte("first-token\r\nsecond-token\n"))
	s := startService(t, "decoders: {a: {plugin(x)}}",
		"--tls-cert", certificate.CertFile, "--tls-key", certificate.KeyFile, "--token-file", tokens)
	trust := func(file string) {
		pem, err := os.ReadFile(file)
		rig.Must(t, err)
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM(pem)
		s.client.CloseIdleConnections()
		s.scheme = "https"
		s.client.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true}
	}
	trust(certificate.CertFile)
	for path, want := range map[string]int{
		"/healthz": 200, "/readyz": 200, "/metrics": 200, "/openapi.json": 200, "/status": 401, "/": 401, "/v1/live": 401,
	} {
		if got := s.callUnchecked(http.MethodGet, path, ""); got.status != want {
			t.Errorf("%s gave %d without a token", path, got.status)
		}
	}
	for _, wrong := range []string{"", "Bearer ", "Bearer first", "first-token", "Basic Og=="} {
		s.expect("", tagged, http.StatusUnauthorized, "Bearer TOKEN", "Authorization", wrong)
	}
	s.expect("", tagged, http.StatusOK, "cats", "Authorization", "Bearer first-token", "Host", "parser.search.svc")
	s.expect("", tagged, http.StatusOK, "cats", "Authorization", "Basic OnNlY29uZC10b2tlbg==") // ":second-token"

	renewed := rig.NewCertificate(t)
	rig.Must(t, os.Rename(renewed.CertFile, certificate.CertFile))
	rig.Must(t, os.Rename(renewed.KeyFile, certificate.KeyFile))
	rig.Must(t, os.WriteFile(tokens, []byte("second-token"), 0o600))
	trust(certificate.CertFile)
	s.expect("", tagged, http.StatusUnauthorized, "", "Authorization", "Bearer first-token")
	rig.Must(t, os.WriteFile(tokens, nil, 0o600))
	s.expect("", tagged, http.StatusServiceUnavailable, "tokens", "Authorization", "Bearer ")
	if strings.Contains(s.Log.String(), "-token") {
		t.Error("a token is in the log")
	}
}

func TestStatusLogsInWithTheToken(t *testing.T) {
	tokens := rig.WriteFile(t, "tokens", []byte("a/b+c=\n"))
	s := startService(t, "decoders: {a: {plugin(x)}}", "--token-file", tokens)
	output, err := exec.Command(binary, "status", "--admin", s.address, "--token-file", tokens).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "fingerprint") {
		t.Errorf("%v: %s", err, output)
	}
}

func TestAServiceOnTheNetworkTakesAnyName(t *testing.T) {
	options := testOptions()
	options.Service, options.takesAnyHost = &Service{}, true
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://parser.search.svc/v1/parse", nil)
	rig.Must(t, err)
	rig.Must(t, options.checkCaller(request))
}

func TestTheDescriptionIsOpenAPIAndAllOfItIsServed(t *testing.T) {
	s := startService(t, "decoders: {a: {plugin(x)}}")
	for path, methods := range s.described("paths") {
		for method := range methods.(object) {
			if got := s.call(strings.ToUpper(method), path, tagged); got.status != http.StatusOK {
				t.Errorf("%s %s gave %d", method, path, got.status)
			}
		}
	}
	// An unknown parameter's error lists the known ones.
	_, known, _ := strings.Cut(s.expect("unknown", tagged, http.StatusBadRequest, "").body, "none of ")
	var names []string
	for _, parameter := range s.described("paths", "/v1/parse", "post")["parameters"].([]any) {
		names = append(names, parameter.(object)["name"].(string))
	}
	if want := strings.Join(names, ", "); !strings.HasPrefix(known, want+`"`) {
		t.Errorf("the parameters are %s, and described are %s", known, want)
	}
	s.validate(s.expect("entities&relations&references&confidence", "Go/VB", http.StatusOK, "").body,
		object{"$ref": "#/components/schemas/document"})

	s.write("openapi.json", s.call(http.MethodGet, "/openapi.json", "").body)
	validator := exec.Command(testenv.Python(t), "-m", "openapi_spec_validator", s.path("openapi.json"))
	if output, err := validator.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, output)
	}
}

func TestTheServiceHasThePage(t *testing.T) {
	b, s := startBrowser(t), startService(t, "")
	b.do(chromedp.Navigate("http://" + s.address))
	b.expect(`$("#state").textContent + ", hides the stream: " + $("#stream").hidden`, "Ready, hides the stream: true")
	b.parse(article)
	b.expect(`$$("#trees svg").map((tree) => tree.textContent).join()`, "kilns")

	t.Log("each text is parsed in its language, and one with no model is shown with its warning")
	b.parse("Die Stadt hat im Mai eine neue Brücke gebaut.\n\nFirma kupiła wczoraj stary młyn nad rzeką.")
	b.expect(`$$("#trees article").map((a) => a.querySelectorAll("svg").length > 0)`, "«true,false»")
	b.expect(`$$("#trees article")[0].textContent`, "bauen")
	b.expect(`$$("#trees article")[1].textContent`, `nad rzeką.there is no model for the language "pl"`)
}
