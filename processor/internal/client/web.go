package client

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"strings"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
)

const registrySection = "input.registry"

// Web sends requests to a schema registry, with the same kinds of certificate and login as the brokers get.
type Web struct {
	settings  config.Registry
	password  source
	transport *http.Transport
	// tokens is set for a bearer token.
	tokens *tokenSource
}

// NewWeb checks the files that the settings name, and asks no server. It must be closed.
func NewWeb(settings config.Registry, log zerolog.Logger) (*Web, error) {
	encryption, err := newEncryption(registrySection+".tls", settings.TLS, log)
	if err != nil {
		return nil, err
	}
	w := &Web{
		settings: settings,
		password: source{registrySection + ".password_file", settings.PasswordFile, settings.Password},
		transport: &http.Transport{
			DialTLSContext: func(ctx context.Context, network, address string) (net.Conn, error) {
				return (&tls.Dialer{Config: encryption.configFor(address)}).DialContext(ctx, network, address)
			},
			DisableKeepAlives: true, // A schema is fetched seldom, and a new connection has the newest certificates.
		},
	}
	if _, err := w.password.read(); err != nil {
		return nil, err
	}
	if settings.TokenFile != "" || settings.OIDC != (config.OIDC{}) {
		w.tokens, err = newTokenSource(registrySection,
			config.SASL{TokenFile: settings.TokenFile, OIDC: settings.OIDC}, log)
	}
	return w, err
}

// Do adds the login to a request, and sends it. It follows no redirect, which would take the login elsewhere.
func (w *Web) Do(request *http.Request) (*http.Response, error) {
	if err := w.logIn(request); err != nil {
		return nil, err
	}
	response, err := w.transport.RoundTrip(request)
	if err == nil && response.StatusCode == http.StatusUnauthorized && w.tokens != nil {
		w.tokens.doubt()
	}
	return response, err
}

func (w *Web) logIn(request *http.Request) error {
	for name, value := range map[string]string{
		"Target-Sr-Cluster":          w.settings.LogicalCluster,
		"Confluent-Identity-Pool-Id": w.settings.IdentityPool,
	} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	switch {
	case w.tokens != nil:
		token, err := w.tokens.current(request.Context())
		request.Header.Set("Authorization", "Bearer "+token)
		return err
	case w.settings.Username != "":
		password, err := w.password.read()
		request.SetBasicAuth(w.settings.Username, strings.TrimSpace(password))
		return err
	}
	return nil
}

// Close ends a request for a token that is under way.
func (w *Web) Close() {
	if w.tokens != nil {
		w.tokens.close()
	}
}
