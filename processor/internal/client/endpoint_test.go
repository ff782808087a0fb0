package client

import (
	"cmp"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const aToken = `{"access_token": "abc"}`

func jwt(claims string) string {
	return "e30." + base64.RawURLEncoding.EncodeToString([]byte(claims)) + ".c2ln"
}

var answeredAt = time.Unix(1_800_000_000, 0)

var tokenAnswers = map[string]time.Duration{
	`{"access_token": "abc", "expires_in": 3599}`:                                3599 * time.Second,
	`{"access_token": "abc", "expires_in": 3599.0}`:                              3599 * time.Second,
	`{"access_token": "abc", "expires_in": "3599"}`:                              3599 * time.Second,
	`{"access_token": "abc", "expires_in": 1e300}`:                               longestTokenLife * time.Second,
	`{"access_token": "abc", "expires_in": "NaN"}`:                               assumedTokenLife,
	`{"access_token": "abc", "expires_in": null, "scope": ["a"], "error": null}`: assumedTokenLife,
	byteOrderMark + aToken + "\r\n":                                              assumedTokenLife,
	"access_token=abc&expires_in=60":                                             time.Minute,
	`{"access_token": "` + jwt(`{"exp": 1800000060}`) + `"}`:                     time.Minute,
	`{"access_token": "` + jwt(`{"exp": 1800000060.0}`) + `", "expires_in": 0}`:  time.Minute,
	`{"access_token": "` + jwt(`{"exp": 1}`) + `", "expires_in": 60}`:            time.Minute,
	`{"access_token": "` + jwt(`{"exp": 1}`) + `"}`:                              0,
	`{"access_token": "` + jwt(`{"sub": "parser"}`) + `"}`:                       assumedTokenLife,
}

func TestATokensLifeIsReadHoweverItIsGiven(t *testing.T) {
	for answer, want := range tokenAnswers {
		if got, err := parseTokenAnswer(http.StatusOK, []byte(answer), answeredAt); err != nil || got.life != want {
			t.Errorf("%s gave %v and %v, want %v", answer, got.life, err, want)
		}
	}
}

func FuzzTokenAnswer(f *testing.F) {
	for answer := range tokenAnswers {
		f.Add([]byte(answer))
	}
	f.Fuzz(func(t *testing.T, answer []byte) {
		got, err := parseTokenAnswer(http.StatusOK, answer, answeredAt)
		if err == nil && (got.life < 0 || got.token == "" || strings.ContainsAny(got.token, fieldEnd+" ")) {
			t.Errorf("got %+v", got)
		}
	})
}

// endpointFor fills in the settings that a test leaves out.
func endpointFor(t *testing.T, settings config.OIDC, serve http.HandlerFunc) *tokenEndpoint {
	if serve != nil {
		server := httptest.NewServer(serve)
		t.Cleanup(server.Close)
		settings.TokenURL = server.URL
	}
	settings.ClientID, settings.ClientSecret = "parser", cmp.Or(settings.ClientSecret, clientSecret)
	endpoint, err := newTokenEndpoint("kafka.sasl.oidc", settings, zerolog.Nop())
	rig.Must(t, err)
	return endpoint
}

// styleOf says how a request presents [clientSecret].
func styleOf(r *http.Request) secretStyle {
	switch id, secret, _ := r.BasicAuth(); {
	case id == "parser" && secret == clientSecret:
		return rawHeader
	case id == "parser" && secret == url.QueryEscape(clientSecret):
		return escapedHeader
	case id == "" && r.PostFormValue("client_id") == "parser" && r.PostFormValue("client_secret") == clientSecret:
		return inForm
	}
	return ""
}

func TestTheStyleThatAServerTakesIsFoundAndKept(t *testing.T) {
	for _, taken := range []secretStyle{escapedHeader, inForm, rawHeader} {
		var refusals atomic.Int32
		endpoint := endpointFor(t, config.OIDC{}, func(w http.ResponseWriter, r *http.Request) {
			if styleOf(r) != taken || r.PostFormValue("grant_type") != "client_credentials" {
				refusals.Add(1)
				w.WriteHeader(http.StatusUnauthorized)
				return
			}
			w.Header().Set("Content-Type", "text/plain")
			fmt.Fprint(w, aToken)
		})
		for range 2 {
			refusals.Store(0)
			if got, err := endpoint.fetch(t.Context()); got.token != "abc" {
				t.Errorf("%s: %v", taken, err)
			}
		}
		if refusals.Load() > 0 {
			t.Errorf("%s: the second token took %d refusals", taken, refusals.Load())
		}
	}
}

func TestAWrongSecretIsNotSentTwiceInOneWay(t *testing.T) {
	var requests atomic.Int32
	endpoint := endpointFor(t, config.OIDC{ClientSecret: "letters"}, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		w.WriteHeader(http.StatusUnauthorized)
	})
	_, err := endpoint.fetch(t.Context())
	if want := "the token server answered 401 Unauthorized"; fmt.Sprint(err) != want || requests.Load() != 2 {
		t.Errorf("got %q after %d requests", err, requests.Load())
	}
}

func TestNoRefusalHidesAnother(t *testing.T) {
	const scope, client = "the token server answered 400 Bad Request invalid_scope",
		"the token server answered 401 Unauthorized invalid_client"
	for taken, want := range map[secretStyle]string{
		escapedHeader: scope + "; with the secret in the form, " + client,
		inForm:        client + "; with the secret in the form, " + scope,
	} {
		_, err := endpointFor(t, config.OIDC{}, func(w http.ResponseWriter, r *http.Request) {
			if styleOf(r) == taken {
				http.Error(w, `{"error": "invalid_scope"}`, http.StatusBadRequest)
				return
			}
			http.Error(w, `{"error": "invalid_client"}`, http.StatusUnauthorized)
		}).fetch(t.Context())
		if fmt.Sprint(err) != want {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}

func TestASilentTokenServerIsGivenTheTimeoutOfTheConfig(t *testing.T) {
	_, err := endpointFor(t, config.OIDC{Timeout: 20 * time.Millisecond}, func(_ http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm() // A server notices that its client has gone only once it has read the request.
		<-r.Context().Done()
	}).fetch(t.Context())
	if want := "no answer within 20ms (kafka.sasl.oidc.timeout)"; !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %q, want %q in it", err, want)
	}
}

func TestTheTokenServersAuthorityIsRotatedWithoutARestart(t *testing.T) {
	certificate := issue(t, onLoopback(), nil)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, aToken)
	}))
	server.TLS = &tls.Config{Certificates: []tls.Certificate{*certificate}}
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	file := rig.WriteFile(t, "ca.pem", certificatePEM(issue(t, onLoopback(), nil)))
	endpoint := endpointFor(t, config.OIDC{TokenURL: server.URL, CAFile: file}, nil)
	if _, err := endpoint.fetch(t.Context()); !strings.Contains(fmt.Sprint(err), "unknown authority") {
		t.Errorf("got %v before the rotation", err)
	}
	rig.Must(t, os.WriteFile(file, certificatePEM(certificate), 0o600))
	_, err := endpoint.fetch(t.Context())
	rig.Must(t, err)
}
