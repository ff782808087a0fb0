package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"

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
}

func newSecurity(settings config.Kafka) (*security, error) {
	s := &security{sasl: settings.SASL}
	var err error
	if settings.TLS.Enabled {
		if s.tls, err = newTLSConfig(settings.TLS); err != nil {
			return nil, err
		}
	}
	if s.sasl.Mechanism != "" {
		_, err = s.mechanism()
	}
	return s, err
}

func newTLSConfig(settings config.TLS) (*tls.Config, error) {
	result := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: settings.ServerName}
	if settings.CAFile != "" {
		pem, err := os.ReadFile(settings.CAFile)
		if err != nil {
			return nil, fmt.Errorf("kafka.tls.ca_file: %w", err)
		}
		result.RootCAs = x509.NewCertPool()
		if !result.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("kafka.tls.ca_file: %s holds no PEM certificate", settings.CAFile)
		}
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
	_, err := result.GetClientCertificate(nil)
	return result, err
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

func (s *security) mechanism() (sasl.Mechanism, error) {
	password := string(s.sasl.Password)
	if s.sasl.PasswordFile != "" {
		content, err := os.ReadFile(s.sasl.PasswordFile)
		if err != nil {
			return nil, fmt.Errorf("kafka.sasl.password_file: %w", err)
		}
		password = strings.TrimRight(string(content), "\r\n")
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
	if s.sasl.Mechanism == "" {
		return nil
	}
	mechanism, err := s.mechanism()
	if err != nil {
		return err
	}
	if err := converse(ctx, c, mechanism); err != nil {
		return fmt.Errorf("SASL %s authentication of %q failed: %w", mechanism.Name(), s.sasl.Username, err)
	}
	return nil
}

func converse(ctx context.Context, c *conn, mechanism sasl.Mechanism) error {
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
		done, message, err = session.Next(ctx, challenge.AuthBytes)
	}
	return err
}
