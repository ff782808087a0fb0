package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/sasl"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/arcstream/arcstream/config"
)

const (
	// tokenTimeout is short enough for a connection that waits for its first token to say why it got none.
	tokenTimeout = dialTimeout / 2
	// tokenRetry is how soon to ask the token server again, after it or the broker has said no.
	tokenRetry = time.Second
	// tokenMargin is the least life that a token must have left to be worth a login while a new one is on its way.
	tokenMargin = 2 * time.Second
	// assumedTokenLife is for a server that does not say when its tokens expire.
	assumedTokenLife = 5 * time.Minute
)

// bearerToken is the syntax of RFC 6750. Anything else could break out of its field in the SASL message.
var bearerToken = regexp.MustCompile(`^[A-Za-z0-9._~+/-]+=*$`)

// tokenSource gives the token for each new connection: from a file, or from an
// OIDC server by client credentials. No error of its holds a token or a secret.
type tokenSource struct {
	settings config.SASL
	client   *http.Client

	// life ends the request that is under way, at close.
	life     context.Context
	end      context.CancelFunc
	renewing sync.WaitGroup

	mu sync.Mutex
	// renewed, while a request is under way, is closed at its end.
	renewed            chan struct{}
	token              string
	renewAt, expiresAt time.Time
	failure            error // of the last request for a token
}

// newTokenSource checks the files, and asks no server: one that is down is an outage, not a mistake.
func newTokenSource(settings config.SASL) (*tokenSource, error) {
	t := &tokenSource{settings: settings}
	t.life, t.end = context.WithCancel(context.Background())
	if settings.TokenFile != "" {
		_, err := t.fromFile()
		return t, err
	}
	authorities, err := readAuthorities("kafka.sasl.oidc.ca_file", settings.OIDC.CAFile)
	if err != nil {
		return nil, err
	}
	t.client = &http.Client{
		Transport: &http.Transport{
			Proxy:             http.ProxyFromEnvironment,
			TLSClientConfig:   &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: authorities},
			DisableKeepAlives: true,
		},
		// A redirect would carry the secret to a server that the config does not name.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	_, err = t.clientSecret()
	return t, err
}

func (t *tokenSource) clientSecret() (string, error) {
	oidc := t.settings.OIDC
	return readSecret("kafka.sasl.oidc.client_secret_file", oidc.ClientSecretFile, oidc.ClientSecret)
}

func (t *tokenSource) fromFile() (string, error) {
	content, err := readSecret("kafka.sasl.token_file", t.settings.TokenFile, "")
	if err != nil {
		return "", err
	}
	token := strings.TrimSpace(strings.TrimPrefix(content, "\uFEFF"))
	if !bearerToken.MatchString(token) {
		return "", fmt.Errorf("kafka.sasl.token_file: %s must hold one bearer token and nothing else", t.settings.TokenFile)
	}
	return token, nil
}

// fromServer waits for the server only if there is no token that is still good. A token is renewed
// in the background, well before it expires, so that a server that hangs delays no heartbeat.
func (t *tokenSource) fromServer(ctx context.Context) (string, error) {
	t.mu.Lock()
	if t.renewed == nil && time.Now().After(t.renewAt) {
		t.renewed = make(chan struct{})
		t.renewing.Go(t.renew)
	}
	token, renewed, spent := t.token, t.renewed, time.Until(t.expiresAt) < tokenMargin
	t.mu.Unlock()
	if !spent {
		return token, nil
	}
	if renewed != nil {
		select {
		case <-renewed:
		case <-ctx.Done():
			return "", fmt.Errorf("kafka.sasl.oidc: waiting for a token: %w", ctx.Err())
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure != nil && time.Now().After(t.expiresAt) {
		return "", fmt.Errorf("kafka.sasl.oidc: no token: %w", t.failure)
	}
	return t.token, nil
}

func (t *tokenSource) renew() {
	ctx, cancel := context.WithTimeout(t.life, tokenTimeout)
	defer cancel()
	asked := time.Now()
	token, err := t.request(ctx)

	t.mu.Lock()
	defer t.mu.Unlock()
	t.failure, t.renewAt = err, time.Now().Add(tokenRetry)
	if err == nil {
		t.token = token.AccessToken
		t.expiresAt = cmp.Or(token.Expiry, asked.Add(assumedTokenLife))
		t.renewAt = renewalTime(asked, t.expiresAt.Sub(asked))
	}
	close(t.renewed)
	t.renewed = nil
}

func (t *tokenSource) close() {
	t.end()
	t.renewing.Wait()
}

func (t *tokenSource) request(ctx context.Context) (*oauth2.Token, error) {
	secret, err := t.clientSecret()
	if err != nil {
		return nil, err
	}
	oidc := t.settings.OIDC
	credentials := clientcredentials.Config{
		ClientID:     oidc.ClientID,
		ClientSecret: secret,
		TokenURL:     oidc.TokenURL,
		Scopes:       strings.Fields(oidc.Scope),
	}
	if oidc.Audience != "" {
		credentials.EndpointParams = url.Values{"audience": {oidc.Audience}}
	}
	token, err := credentials.Token(context.WithValue(ctx, oauth2.HTTPClient, t.client))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The library's error quotes the whole answer, in which a server may echo the request.
		summary := strings.TrimSpace(refusal.Response.Status + " " + refusal.ErrorCode)
		return nil, withoutSecret(fmt.Errorf("the token server answered %s", summary), secret)
	}
	if err != nil {
		return nil, withoutSecret(err, secret)
	}
	if !bearerToken.MatchString(token.AccessToken) {
		return nil, errors.New("the token server's access_token is not a bearer token")
	}
	return token, nil
}

func withoutSecret(err error, secret string) error {
	if secret == "" || !strings.Contains(err.Error(), secret) {
		return err
	}
	return errors.New(strings.ReplaceAll(err.Error(), secret, fmt.Sprint(config.Secret(secret))))
}

// doubt has the token replaced soon. The broker may have refused it because it was revoked.
func (t *tokenSource) doubt() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if soon := time.Now().Add(tokenRetry); t.renewAt.After(soon) {
		t.renewAt = soon
	}
}

func (t *tokenSource) authenticate(ctx context.Context, c *conn) error {
	var token string
	var err error
	if t.settings.TokenFile != "" {
		token, err = t.fromFile()
	} else {
		token, err = t.fromServer(ctx)
	}
	if err != nil {
		return err
	}
	err = converse(ctx, c, oauthBearer{token, t.settings.Extensions})
	if isAnswer(err) {
		t.doubt()
	}
	if err != nil {
		return withoutSecret(fmt.Errorf("SASL OAUTHBEARER authentication failed: %w", err), token)
	}
	return nil
}

// oauthBearer is the SASL mechanism of RFC 7628.
type oauthBearer struct {
	token string
	// extensions is as in the config: "key=value,key=value".
	extensions string
}

const fieldEnd = "\x01"

func (oauthBearer) Name() string { return "OAUTHBEARER" }

func (o oauthBearer) Start(context.Context) (sasl.StateMachine, []byte, error) {
	message := "n,," + fieldEnd + "auth=Bearer " + o.token + fieldEnd
	for extension := range strings.SplitSeq(o.extensions, ",") {
		if extension != "" {
			message += strings.TrimSpace(extension) + fieldEnd
		}
	}
	return o, []byte(message + fieldEnd), nil
}

// Next takes an empty challenge as success. Any other is a refusal, which the
// client acknowledges; the broker then fails the login, with its reason.
func (oauthBearer) Next(_ context.Context, challenge []byte) (done bool, response []byte, err error) {
	return len(challenge) == 0, []byte(fieldEnd), nil
}
