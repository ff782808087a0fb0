//go:build unix

package server

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// served is the real program under "serve". Each answer that a test gets is held to /openapi.json.
type served struct {
	*testing.T
	*rig.Process
	folder, address string
	client          *http.Client
	scheme          string
	description     object
}

// startService writes "$DIR" in a config as the test's folder, and "plugin(x)" as a test plugin with the label x.
func startService(t *testing.T, yaml string, flags ...string) *served {
	s := &served{T: t, folder: t.TempDir(), client: &http.Client{Transport: &http.Transport{}}, scheme: "http"}
	t.Cleanup(s.client.CloseIdleConnections)
	args := append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)
	if yaml != "" {
		s.configure(yaml)
		args = append(args, "--config", s.path("arcstream.yaml"))
	}
	s.Process = rig.Start(t, binary, args...)
	s.address = s.Address(t, "service listening")
	return s
}

func (s *served) path(name string) string { return filepath.Join(s.folder, name) }

func (s *served) write(name, content string) {
	rig.Must(s, os.WriteFile(s.path("next"), []byte(content), 0o600))
	rig.Must(s, os.Rename(s.path("next"), s.path(name)))
}

func (s *served) configure(yaml string) {
	for _, label := range []string{"x", "y", "z"} {
		yaml = strings.ReplaceAll(yaml, "plugin("+label+")", fmt.Sprintf("command: [%s, %s], in_place: true",
			strings.Join(testplugin.Command(), ", "), label))
	}
	s.write("arcstream.yaml", strings.ReplaceAll(yaml, "$DIR", s.folder))
}

type reply struct {
	status int
	header http.Header
	body   string
}

// call takes the headers as names and values in turn.
func (s *served) call(method, path, body string, headers ...string) reply {
	s.Helper()
	got := s.callUnchecked(method, path, body, headers...)
	s.checkDescribed(method, path, got)
	return got
}

func (s *served) callUnchecked(method, path, body string, headers ...string) reply {
	s.Helper()
	request, err := http.NewRequestWithContext(s.Context(), method, s.scheme+"://"+s.address+path, strings.NewReader(body))
	rig.Must(s, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host") // The request goes to the same address, whatever this says.
	response, err := s.client.Do(request)     //nolint:bodyclose // replyOf does.
	rig.Must(s, err)
	return s.replyOf(response)
}

func (s *served) replyOf(response *http.Response) reply {
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	rig.Must(s, err)
	return reply{response.StatusCode, response.Header, string(body)}
}

// expect posts a body, and wants a status and a part of the answer.
func (s *served) expect(query, body string, status int, part string, headers ...string) reply {
	s.Helper()
	got := s.call(http.MethodPost, "/v1/parse?"+query, body, headers...)
	if got.status != status || !strings.Contains(got.body, part) {
		s.Errorf("%s of %.60q: got %d %.300s, want %d with %q", query, body, got.status, got.body, status, part)
	}
	return got
}

func (s *served) metric(name string) float64 { return rig.Admin(s.address).Metric(s, name) }

// halfRequest is one whose client is in the test's hands.
type halfRequest struct {
	net.Conn
	*served
}

// begin sends a request's headers, which promise so many bytes, and a start of its body.
func (s *served) begin(length int, start string) halfRequest {
	connection, err := (&net.Dialer{}).DialContext(s.Context(), "tcp", s.address)
	rig.Must(s, err)
	s.Cleanup(func() { connection.Close() })
	_, err = fmt.Fprintf(connection, "POST /v1/parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s",
		length, start)
	rig.Must(s, err)
	return halfRequest{connection, s}
}

func (h halfRequest) reply() reply {
	response, err := http.ReadResponse(bufio.NewReader(h.Conn), nil) //nolint:bodyclose // replyOf does.
	rig.Must(h.served, err)
	got := h.replyOf(response)
	h.checkDescribed(http.MethodPost, "/v1/parse", got)
	return got
}

// described follows keys into the description, and returns nil where there is none.
func (s *served) described(keys ...string) object {
	if s.description == nil {
		rig.Must(s, json.Unmarshal([]byte(s.callUnchecked(http.MethodGet, "/openapi.json", "").body), &s.description))
	}
	at := s.description
	for _, key := range keys {
		at, _ = at[key].(object)
	}
	return at
}

// checkDescribed holds an answer to its description: the status, the headers, the media type and the schema.
func (s *served) checkDescribed(method, path string, got reply) {
	s.Helper()
	path, _, _ = strings.Cut(path, "?")
	keys := []string{"paths", path, strings.ToLower(method), "responses", strconv.Itoa(got.status)}
	mediaType, _, _ := mime.ParseMediaType(got.header.Get("Content-Type"))
	schema := s.described(append(keys, "content", mediaType, "schema")...)
	if schema == nil {
		s.Errorf("%s %s gave %d as %s, which is not described: %.200s", method, path, got.status, mediaType, got.body)
		return
	}
	headers := s.described(append(keys, "headers")...)
	for name, header := range headers {
		if header.(object)["required"] == true && got.header.Get(name) == "" {
			s.Errorf("%d lacks the header %s", got.status, name)
		}
	}
	for name := range got.header {
		if strings.HasPrefix(name, "Arcstream-") && headers[name] == nil {
			s.Errorf("the header %s is not described", name)
		}
	}
	if mediaType == "application/json" {
		s.validate(got.body, schema)
	}
}

func (s *served) validate(body string, schema object) {
	s.Helper()
	whole, err := json.Marshal(object{"allOf": []object{schema}, "$defs": s.described("components", "schemas")})
	rig.Must(s, err)
	var parsed jsonschema.Schema
	rig.Must(s, json.Unmarshal([]byte(strings.ReplaceAll(string(whole), "#/components/schemas/", "#/$defs/")), &parsed))
	resolved, err := parsed.Resolve(nil)
	rig.Must(s, err)
	var value any
	rig.Must(s, json.Unmarshal([]byte(body), &value))
	if err := resolved.Validate(value); err != nil {
		s.Errorf("%.200s is not as described: %v", body, err)
	}
}
