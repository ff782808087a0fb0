package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"strings"
	"time"

	"github.com/segmentio/kafka-go/protocol/saslauthenticate"
	"github.com/segmentio/kafka-go/protocol/saslhandshake"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/arcstream/arcstream/config"
)

// security encrypts and authenticates connections. The client's certificate and
// password are read for each one, so that rotating them needs no restart.
type security struct {
	tls  *tls.Config
	sasl config.SASL
	// tokens is set for OAUTHBEARER.
	tokens *tokenSource
}

func newSecurity(settings config.Kafka) (*security, error) {
	s := &security{sasl: settings.SASL}
	var err error
	if settings.TLS.Enabled {
		if s.tls, err = newTLSConfig(settings.TLS); err != nil {
			return nil, err
		}
	}
	switch s.sasl.Mechanism {
	case "":
	case config.OAuthBearer:
		s.tokens, err = newTokenSource(s.sasl)
	default:
		_, err = s.passwordMechanism()
	}
	return s, err
}

func newTLSConfig(settings config.TLS) (*tls.Config, error) {
	result := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: settings.ServerName}
	var err error
	if result.RootCAs, err = readAuthorities("kafka.tls.ca_file", settings.CAFile); err != nil {
		return nil, err
	}
	if settings.CertFile == "" {
		return result, nil
	}
	result.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		certificate, err := tls.LoadX509KeyPair(settings.CertFile, settings.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("kafka.tls.cert_file and key_file: %w", err)
		}
		return &certificate, nil
	}
	_, err = result.GetClientCertificate(nil)
	return result, err
}

// readAuthorities returns nil, which stands for the system's own, if no file is named.
func readAuthorities(key, path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	pem, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	authorities := x509.NewCertPool()
	if !authorities.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s: %s holds no PEM certificate", key, path)
	}
	return authorities, nil
}

// readSecret returns what a file holds, or the secret from the config if no file is named.
func readSecret(key, path string, given config.Secret) (string, error) {
	if path == "" {
		return string(given), nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("%s: %w", key, err)
	}
	return strings.TrimRight(string(content), "\r\n"), nil
}

func (s *security) encrypt(socket net.Conn, address string) net.Conn {
	if s.tls == nil {
		return socket
	}
	settings := s.tls.Clone()
	if settings.ServerName == "" {
		settings.ServerName, _, _ = net.SplitHostPort(address)
	}
	return tls.Client(socket, settings)
}

func (s *security) passwordMechanism() (sasl.Mechanism, error) {
	password, err := readSecret("kafka.sasl.password_file", s.sasl.PasswordFile, s.sasl.Password)
	if err != nil {
		return nil, err
	}
	if s.sasl.Mechanism == "plain" {
		return plain.Mechanism{Username: s.sasl.Username, Password: password}, nil
	}
	algorithm := scram.SHA512
	if s.sasl.Mechanism == "scram-sha-256" {
		algorithm = scram.SHA256
	}
	mechanism, err := scram.Mechanism(algorithm, s.sasl.Username, password)
	if err != nil {
		// The library's error quotes the password.
		return nil, errors.New("kafka.sasl: the username or the password has a character that SCRAM forbids")
	}
	return mechanism, nil
}

func (s *security) authenticate(ctx context.Context, c *conn) error {
	switch s.sasl.Mechanism {
	case "":
		return nil
	case config.OAuthBearer:
		return s.tokens.authenticate(ctx, c)
	}
	mechanism, err := s.passwordMechanism()
	if err != nil {
		return err
	}
	if err := converse(ctx, c, mechanism); err != nil {
		return fmt.Errorf("SASL %s authentication of %q failed: %w", mechanism.Name(), s.sasl.Username, err)
	}
	return nil
}

// renewalShare is the part of its life after which a SASL session or a token is replaced.
const renewalShare = 2.0 / 3

func renewalTime(from time.Time, life time.Duration) time.Time {
	return from.Add(time.Duration(renewalShare * float64(life)))
}

// converse logs a connection in. The broker may give the session an end, after
// which it hangs up at the next request; the pool retires the connection before that.
func converse(ctx context.Context, c *conn, mechanism sasl.Mechanism) error {
	began := time.Now()
	handshake, err := call[*saslhandshake.Response](c, &saslhandshake.Request{Mechanism: mechanism.Name()})
	if err != nil {
		return err
	}
	if err := explainedError(handshake.ErrorCode, "it offers "+strings.Join(handshake.Mechanisms, ", ")); err != nil {
		return err
	}
	session, message, err := mechanism.Start(ctx)
	for done := false; err == nil && !done; {
		var challenge *saslauthenticate.Response
		if challenge, err = call[*saslauthenticate.Response](c, &saslauthenticate.Request{AuthBytes: message}); err != nil {
			return err
		}
		if err := explainedError(challenge.ErrorCode, challenge.ErrorMessage); err != nil {
			return err
		}
		if challenge.SessionLifetimeMs > 0 {
			milliseconds := min(challenge.SessionLifetimeMs, math.MaxInt32) // 24 days; more could overflow a Duration
			c.renewAt = renewalTime(began, time.Duration(milliseconds)*time.Millisecond)
		}
		done, message, err = session.Next(ctx, challenge.AuthBytes)
	}
	return err
}
