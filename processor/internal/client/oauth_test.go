package client

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
)

const clientSecret = "s3cret/+value"

func oidcSource(t *testing.T, serve http.HandlerFunc) *tokenSource {
	server := httptest.NewServer(serve)
	t.Cleanup(server.Close)
	source, err := newTokenSource("kafka.sasl", config.SASL{OIDC: config.OIDC{
		TokenURL: server.URL, ClientID: "parser", ClientSecret: clientSecret, Scope: "read write", Audience: "kafka",
	}}, zerolog.Nop())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(source.close)
	return source
}

func TestATokenIsKeptRenewedEarlyAndOutlastsItsServer(t *testing.T) {
	var issued atomic.Int32
	var down atomic.Bool
	source := oidcSource(t, func(w http.ResponseWriter, r *http.Request) {
		if down.Load() || r.FormValue("scope") != "read write" || r.FormValue("audience") != "kafka" {
			http.Error(w, "no", http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"access_token": "token-%d", "expires_in": 3600}`, issued.Add(1))
	})
	expectAfter := func(passed time.Duration, want string) {
		t.Helper()
		source.renewAt, source.expiresAt = source.renewAt.Add(-passed), source.expiresAt.Add(-passed)
		if token, err := source.fromServer(t.Context()); token != want || (err != nil) != (want == "") {
			t.Errorf("got %q and %v, want %q", token, err, want)
		}
		source.renewing.Wait()
	}
	expectAfter(0, "token-1")
	expectAfter(30*time.Minute, "token-1")
	expectAfter(15*time.Minute, "token-1") // It does not wait for the renewal that it starts.
	expectAfter(0, "token-2")
	down.Store(true)
	expectAfter(45*time.Minute, "token-2")
	expectAfter(20*time.Minute, "")
	down.Store(false)
	expectAfter(time.Minute, "token-3")
}

func TestATokenServersAnswerNeverBringsTheSecretIntoAnError(t *testing.T) {
	for want, serve := range map[string]http.HandlerFunc{
		"401 Unauthorized invalid_client": func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, `{"error": "invalid_client", "error_description": "%s is wrong"}`, clientSecret)
		},
		"400": func(w http.ResponseWriter, r *http.Request) {
			http.Error(w, `{"error": "`+url.QueryEscape(clientSecret)+`"}`, http.StatusBadRequest)
		},
		"307": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		},
		"not a bearer token": func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			fmt.Fprintf(w, `{"access_token": "%s\u0001admin=true"}`, clientSecret)
		},
	} {
		_, err := oidcSource(t, serve).fromServer(t.Context())
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("got %v, want %q in it, and no secret", err, want)
		}
	}
}

func TestTokenFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "token")
	source := &tokenSource{settings: config.SASL{TokenFile: path}}
	for content, want := range map[string]string{
		"abc.def.ghi":           "abc.def.ghi",
		"\uFEFF abc.def. \r\n":  "abc.def.",
		"":                      "",
		"abc.def\nabc.def":      "",
		`{"token": "abc.def."}`: "",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		token, err := source.fromFile()
		if token != want || (err != nil) != (want == "") || err != nil && strings.Contains(err.Error(), "abc") {
			t.Errorf("%q gave %q and %v", content, token, err)
		}
	}
}

func TestTheOAuthBearerMessageIsThatOfRFC7628(t *testing.T) {
	_, message, _ := oauthBearer{"abc", "cluster=one, pool=two"}.Authenticate(t.Context(), "")
	if want := "n,,\x01auth=Bearer abc\x01cluster=one\x01pool=two\x01\x01"; string(message) != want {
		t.Errorf("got %q, want %q", message, want)
	}
}
