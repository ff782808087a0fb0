package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
)

// Token servers stray from RFC 6749, and Kafka's own clients put up with it: they read JSON whatever its content type,
// and do not escape the secret. golang.org/x/oauth2 does neither, so the one request is made here.

const (
	defaultTokenTimeout = 5 * time.Second
	// assumedTokenLife is for a token of which neither its server nor the token itself says when it expires.
	assumedTokenLife = 5 * time.Minute
	// longestTokenLife, in seconds, keeps a life within what a Duration holds.
	longestTokenLife = math.MaxInt32
	tokenAnswerBytes = 1 << 20
)

// errorCode is what may be shown of a refusal. In the rest of it, a server may echo the request and so the secret.
var errorCode = regexp.MustCompile(`^[\w .-]{1,64}$`)

// secretStyle is a way to present the client's id and secret. Servers differ in which they take.
type secretStyle string

const (
	escapedHeader secretStyle = "in the header" // RFC 6749, 2.3.1
	inForm        secretStyle = "in the form"
	rawHeader     secretStyle = "unescaped in the header" // as Java's client has it by default
)

// tokenEndpoint fetches tokens by client credentials (RFC 6749, 4.4). It is for one goroutine at a time.
type tokenEndpoint struct {
	// section is the place of the settings in the config.
	section     string
	settings    config.OIDC
	secret      source
	authorities *rotating[*x509.CertPool]
	// styles has the one that last worked first, since a server may count the others as failed logins.
	styles []secretStyle
}

// issued is a token as its server gave it.
type issued struct {
	token string
	life  time.Duration
}

func newTokenEndpoint(section string, settings config.OIDC, log zerolog.Logger) (*tokenEndpoint, error) {
	authorities, err := authoritiesIn(section+".ca_file", settings.CAFile, log)
	if err != nil {
		return nil, err
	}
	e := &tokenEndpoint{
		section:     section,
		settings:    settings,
		secret:      source{section + ".client_secret_file", settings.ClientSecretFile, settings.ClientSecret},
		authorities: authorities,
		styles:      []secretStyle{escapedHeader, inForm, rawHeader},
	}
	_, err = e.secret.read()
	return e, err
}

// refusal is an answer that gives no token.
type refusal struct {
	status int
	code   string
}

func (r refusal) Error() string {
	answer := fmt.Sprintf("%d %s %s", r.status, http.StatusText(r.status), r.code)
	return "the token server answered " + strings.TrimSpace(answer)
}

// fetch tries each style until one is not refused. Its error has the cause of every try, since any may be the true one.
func (e *tokenEndpoint) fetch(ctx context.Context) (issued, error) {
	timeout := cmp.Or(e.settings.Timeout, defaultTokenTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, timeout,
		fmt.Errorf("no answer within %v (%s.timeout)", timeout, e.section))
	defer cancel()
	secret, err := e.secret.read()
	if err != nil {
		return issued{}, err
	}
	var report string
	for i, style := range e.styles {
		if e.repeatsEarlierStyle(i, secret) {
			continue
		}
		token, err := e.ask(ctx, style, secret)
		switch {
		case err == nil:
			e.styles[0], e.styles[i] = e.styles[i], e.styles[0]
			return token, nil
		case report == "":
			report = err.Error()
		case !strings.Contains(report, err.Error()):
			report += fmt.Sprintf("; with the secret %s, %v", style, err)
		}
		if _, refused := errors.AsType[refusal](err); !refused {
			break
		}
	}
	return issued{}, withoutSecret(errors.New(report), secret)
}

// repeatsEarlierStyle is true of the later of the two headers, if there is nothing to escape.
func (e *tokenEndpoint) repeatsEarlierStyle(index int, secret string) bool {
	both := e.settings.ClientID + secret
	laterHeader := max(slices.Index(e.styles, escapedHeader), slices.Index(e.styles, rawHeader))
	return index == laterHeader && url.QueryEscape(both) == both
}

func (e *tokenEndpoint) ask(ctx context.Context, style secretStyle, secret string) (issued, error) {
	request, err := e.newRequest(ctx, style, secret)
	if err != nil {
		return issued{}, err
	}
	client := http.Client{
		Transport: &http.Transport{
			Proxy:             http.ProxyFromEnvironment,
			TLSClientConfig:   &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: e.authorities.current()},
			DisableKeepAlives: true,
		},
		// A redirect would carry the secret to a server that the config does not name.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return issued{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, tokenAnswerBytes))
	if err != nil {
		return issued{}, fmt.Errorf("reading the token server's answer: %w", err)
	}
	return parseTokenAnswer(response.StatusCode, body, time.Now())
}

func (e *tokenEndpoint) newRequest(ctx context.Context, style secretStyle, secret string) (*http.Request, error) {
	id, form := e.settings.ClientID, url.Values{"grant_type": {"client_credentials"}}
	if scopes := strings.Fields(e.settings.Scope); len(scopes) > 0 {
		form.Set("scope", strings.Join(scopes, " "))
	}
	if e.settings.Audience != "" {
		form.Set("audience", e.settings.Audience)
	}
	if style == inForm {
		form.Set("client_id", id)
		form.Set("client_secret", secret)
	}
	body := strings.NewReader(form.Encode())
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.settings.TokenURL, body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "application/json")
	switch style {
	case escapedHeader:
		request.SetBasicAuth(url.QueryEscape(id), url.QueryEscape(secret))
	case rawHeader:
		request.SetBasicAuth(id, secret)
	}
	return request, nil
}

func parseTokenAnswer(status int, body []byte, now time.Time) (issued, error) {
	fields := fieldsOf(body)
	if code := fields.Get("error"); code != "" || status < http.StatusOK || status >= http.StatusMultipleChoices {
		return issued{}, refusal{status, errorCode.FindString(code)}
	}
	token := strings.TrimSpace(fields.Get("access_token"))
	if token == "" {
		return issued{}, refusal{status, "with no access_token"}
	}
	if !bearerToken.MatchString(token) {
		return issued{}, errors.New("the token server's access_token is not a bearer token")
	}
	// expires_in goes first, since it does not depend on the two clocks' agreeing.
	seconds := positiveNumber(fields.Get("expires_in"))
	if seconds == 0 {
		seconds = assumedTokenLife.Seconds()
		if expiry := positiveNumber(claimsOf(token).Get("exp")); expiry > 0 {
			seconds = max(expiry-float64(now.Unix()), 0)
		}
	}
	return issued{token, time.Duration(min(seconds, longestTokenLife) * float64(time.Second))}, nil
}

// fieldsOf returns the strings and numbers of a JSON object. Anything else is read as a form, which old servers send.
func fieldsOf(body []byte) url.Values {
	var object map[string]any
	if json.Unmarshal(bytes.TrimPrefix(body, []byte(byteOrderMark)), &object) != nil {
		form, _ := url.ParseQuery(string(body)) // It returns the fields that it could read.
		return form
	}
	fields := url.Values{}
	for name, value := range object {
		switch value.(type) {
		case string, float64:
			fields.Set(name, fmt.Sprint(value))
		}
	}
	return fields
}

// claimsOf returns what a JSON Web Token says of itself, and nothing for another kind. The broker checks the signature.
func claimsOf(token string) url.Values {
	_, rest, _ := strings.Cut(token, ".")
	payload, _, _ := strings.Cut(rest, ".")
	claims, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(payload, "="))
	if err != nil {
		return nil
	}
	return fieldsOf(claims)
}

// positiveNumber returns 0 for any other text.
func positiveNumber(text string) float64 {
	if number, err := strconv.ParseFloat(text, 64); err == nil && number > 0 {
		return number
	}
	return 0
}
