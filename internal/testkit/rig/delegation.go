package rig

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"os"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

// ConnectAs returns a client that logs in by SCRAM-SHA-512, over TLS, to brokers that show this certificate.
func (c Certificate) ConnectAs(t T, brokers []string, user, password string) *Client {
	t.Helper()
	trusted, err := os.ReadFile(c.CertFile)
	Must(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(trusted)
	login := scram.Auth{User: user, Pass: password}.AsSha512Mechanism()
	return Connect(t, brokers, kgo.DialTLSConfig(&tls.Config{RootCAs: roots}), kgo.SASL(login))
}

// Delegate has another client, which has logged in, make a delegation token. It returns the token's id and HMAC as
// Kafka's tools print them, once every broker knows it.
func (c *Client) Delegate(owner *Client) (id, hmac string) {
	c.t.Helper()
	request := kmsg.NewPtrCreateDelegationTokenRequest()
	request.MaxLifetimeMillis = -1 // the broker's own limit
	response, err := request.RequestWith(c.Context(), owner)
	Must(c.t, err)
	Must(c.t, kerr.ErrorForCode(response.ErrorCode))
	c.awaitNews()
	return response.TokenID, base64.StdEncoding.EncodeToString(response.HMAC)
}
