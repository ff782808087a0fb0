package client

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/twmb/franz-go/pkg/sasl"

	"github.com/arcstream/arcstream/config"
)

const (
	// tokenRetry is how soon to ask the token server again, after it or the broker has said no.
	tokenRetry = time.Second
	// tokenMargin is the least life that a token must have left to be worth a login while a new one is on its way.
	tokenMargin = 2 * time.Second
)

// bearerToken is the syntax of RFC 6750. Anything else could break out of its field in the SASL message.
var bearerToken = regexp.MustCompile(`^[A-Za-z0-9._~+/-]+=*$`)

// tokenSource gives the token for each new connection: from a file, or from an
// OIDC server by client credentials. No error of its holds a token or a secret.
type tokenSource struct {
	// section is the place of the settings in the config.
	section  string
	settings config.SASL
	// endpoint is nil if the tokens come from a file.
	endpoint *tokenEndpoint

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
func newTokenSource(section string, settings config.SASL, log zerolog.Logger) (t *tokenSource, err error) {
	t = &tokenSource{section: section, settings: settings}
	t.life, t.end = context.WithCancel(context.Background())
	if settings.TokenFile != "" {
		_, err = t.fromFile()
	} else {
		t.endpoint, err = newTokenEndpoint(section+".oidc", settings.OIDC, log)
	}
	return t, err
}

func (t *tokenSource) fromFile() (string, error) {
	file := source{key: t.section + ".token_file", path: t.settings.TokenFile}
	content, err := file.read()
	if err != nil {
		return "", err
	}
	token := strings.TrimSpace(content)
	if !bearerToken.MatchString(token) {
		return "", fmt.Errorf("%s: %s must hold one bearer token and nothing else", file.key, file.path)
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
			return "", fmt.Errorf("%s.oidc: waiting for a token: %w", t.section, ctx.Err())
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure != nil && time.Now().After(t.expiresAt) {
		return "", fmt.Errorf("%s.oidc: no token: %w", t.section, t.failure)
	}
	return t.token, nil
}

func (t *tokenSource) renew() {
	fetched, err := t.endpoint.fetch(t.life)
	now := time.Now()

	t.mu.Lock()
	defer t.mu.Unlock()
	t.failure, t.renewAt = err, now.Add(tokenRetry)
	if err == nil {
		t.token, t.expiresAt = fetched.token, now.Add(fetched.life)
		// By a clock that is ahead, every token has expired. The broker may take it, and the server is spared.
		t.renewAt = renewalTime(now, max(fetched.life, tokenRetry))
	}
	close(t.renewed)
	t.renewed = nil
}

func (t *tokenSource) close() {
	t.end()
	t.renewing.Wait()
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

func (t *tokenSource) current(ctx context.Context) (string, error) {
	if t.endpoint == nil {
		return t.fromFile()
	}
	return t.fromServer(ctx)
}

func (t *tokenSource) newLogin(ctx context.Context) (login, error) {
	token, err := t.current(ctx)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, c *conn) error {
		err := converse(ctx, c, oauthBearer{token, t.settings.Extensions})
		if isAnswer(err) {
			t.doubt()
		}
		if err != nil {
			return withoutSecret(fmt.Errorf("SASL OAUTHBEARER authentication failed: %w", err), token)
		}
		return nil
	}, nil
}

// oauthBearer is the SASL mechanism of RFC 7628.
type oauthBearer struct {
	token string
	// extensions is as in the config: "key=value,key=value".
	extensions string
}

const fieldEnd = "\x01"

func (oauthBearer) Name() string { return "OAUTHBEARER" }

func (o oauthBearer) Authenticate(context.Context, string) (sasl.Session, []byte, error) {
	message := "n,," + fieldEnd + "auth=Bearer " + o.token + fieldEnd
	for extension := range strings.SplitSeq(o.extensions, ",") {
		if extension != "" {
			message += strings.TrimSpace(extension) + fieldEnd
		}
	}
	return o, []byte(message + fieldEnd), nil
}

// Challenge takes an empty challenge as success. Any other is a refusal, which the
// client acknowledges; the broker then fails the login, with its reason.
func (oauthBearer) Challenge(challenge []byte) (done bool, response []byte, err error) {
	return len(challenge) == 0, []byte(fieldEnd), nil
}
