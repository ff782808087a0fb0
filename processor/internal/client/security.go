package client

import (
	"context"
	"crypto/tls"
	"fmt"
	"math"
	"net"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go/protocol/saslauthenticate"
	"github.com/segmentio/kafka-go/protocol/saslhandshake"
	"github.com/twmb/franz-go/pkg/sasl"
	"github.com/twmb/franz-go/pkg/sasl/plain"
	"github.com/twmb/franz-go/pkg/sasl/scram"

	"github.com/arcstream/arcstream/config"
)

// security encrypts and authenticates connections. Every file is read again for each one, so that rotating it needs
// no restart.
type security struct {
	// encryption is set for TLS.
	encryption *encryption
	sasl       config.SASL
	// tokens is set for OAUTHBEARER.
	tokens *tokenSource
}

func newSecurity(settings config.Kafka, log zerolog.Logger) (*security, error) {
	s := &security{sasl: settings.SASL}
	var err error
	if settings.TLS.Enabled {
		if s.encryption, err = newEncryption("kafka.tls", settings.TLS, log); err != nil {
			return nil, err
		}
	}
	switch s.sasl.Mechanism {
	case "":
	case config.OAuthBearer:
		s.tokens, err = newTokenSource("kafka.sasl", s.sasl, log)
	default:
		_, err = s.passwordMechanism()
	}
	return s, err
}

func (s *security) encrypt(socket net.Conn, address string) net.Conn {
	if s.encryption == nil {
		return socket
	}
	return tls.Client(socket, s.encryption.configFor(address))
}

// login authenticates one connection.
type login func(context.Context, *conn) error

// newLogin gets the credentials. It comes before the dial, since a token may take longer than a handshake is given.
func (s *security) newLogin(ctx context.Context) (login, error) {
	switch s.sasl.Mechanism {
	case "":
		return func(context.Context, *conn) error { return nil }, nil
	case config.OAuthBearer:
		return s.tokens.newLogin(ctx)
	}
	mechanism, err := s.passwordMechanism()
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, c *conn) error {
		if err := converse(ctx, c, mechanism); err != nil {
			return fmt.Errorf("SASL %s authentication of %q failed: %w", mechanism.Name(), s.sasl.Username, err)
		}
		return nil
	}, nil
}

// passwordMechanism uses the password's bytes as they are. RFC 5802 would have SCRAM normalise them with SASLprep, but
// Kafka does not, and a password with "²" in it would not match.
func (s *security) passwordMechanism() (sasl.Mechanism, error) {
	password, err := source{"kafka.sasl.password_file", s.sasl.PasswordFile, s.sasl.Password}.read()
	if err != nil {
		return nil, err
	}
	account := scram.Auth{User: s.sasl.Username, Pass: password, IsToken: s.sasl.TokenAuth}
	switch s.sasl.Mechanism {
	case "scram-sha-256":
		return account.AsSha256Mechanism(), nil
	case "scram-sha-512":
		return account.AsSha512Mechanism(), nil
	}
	return plain.Auth{User: s.sasl.Username, Pass: password}.AsMechanism(), nil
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
	session, message, err := mechanism.Authenticate(ctx, c.RemoteAddr().String())
	for done := false; err == nil && !done; {
		var challenge *saslauthenticate.Response
		challenge, err = call[*saslauthenticate.Response](c, &saslauthenticate.Request{AuthBytes: message})
		if err != nil {
			return err
		}
		if err := explainedError(challenge.ErrorCode, challenge.ErrorMessage); err != nil {
			return err
		}
		if challenge.SessionLifetimeMs > 0 {
			milliseconds := min(challenge.SessionLifetimeMs, math.MaxInt32) // 24 days; more could overflow a Duration
			c.renewAt = renewalTime(began, time.Duration(milliseconds)*time.Millisecond)
		}
		done, message, err = session.Challenge(challenge.AuthBytes)
	}
	return err
}
