package client

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// issue signs a certificate, which is its own issuer if none is given. The result holds the whole chain.
func issue(t *testing.T, template x509.Certificate, issuer *tls.Certificate) *tls.Certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	rig.Must(t, err)
	if template.NotAfter.IsZero() {
		template.NotAfter = time.Now().Add(time.Hour)
	}
	template.BasicConstraintsValid = true
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: &template, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, &template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	rig.Must(t, err)
	leaf, err := x509.ParseCertificate(der)
	rig.Must(t, err)
	return &tls.Certificate{Certificate: slices.Concat([][]byte{der}, issuer.Certificate), Leaf: leaf, PrivateKey: key}
}

func named(commonName string) x509.Certificate {
	return x509.Certificate{Subject: pkix.Name{CommonName: commonName}}
}

func authority(name string) x509.Certificate {
	return x509.Certificate{Subject: pkix.Name{CommonName: name}, IsCA: true}
}

func onLoopback() x509.Certificate {
	return x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
}

func certificatePEM(of *tls.Certificate) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: of.Leaf.Raw})
}

func keyPEM(t *testing.T, of *tls.Certificate) []byte {
	der, err := x509.MarshalPKCS8PrivateKey(of.PrivateKey)
	rig.Must(t, err)
	return pem.EncodeToMemory(&pem.Block{Type: plainKeyType, Bytes: der})
}

// shakeHands connects to a broker on loopback, as if it had the address given. It returns the client's Common Name.
func shakeHands(t *testing.T, e *encryption, address string, broker *tls.Certificate) (string, error) {
	settings := &tls.Config{Certificates: []tls.Certificate{*broker}, ClientAuth: tls.RequestClientCert}
	listener, err := tls.Listen("tcp", "127.0.0.1:0", settings)
	rig.Must(t, err)
	defer listener.Close()
	client := make(chan string, 1)
	go func() {
		defer close(client)
		socket, err := listener.Accept()
		if err != nil {
			return
		}
		defer socket.Close()
		accepted := socket.(*tls.Conn)
		if accepted.Handshake() == nil && len(accepted.ConnectionState().PeerCertificates) > 0 {
			client <- accepted.ConnectionState().PeerCertificates[0].Subject.CommonName
		}
	}()
	socket, err := tls.Dial("tcp", listener.Addr().String(), e.configFor(address))
	if err != nil {
		return "", withCommonNameHint(err)
	}
	defer socket.Close()
	return <-client, nil
}

func TestTLSFilesAreRotatedWithoutARestart(t *testing.T) {
	oldBroker, newBroker := issue(t, onLoopback(), nil), issue(t, onLoopback(), nil)
	oldClient, newClient := issue(t, named("old"), nil), issue(t, named("new"), nil)
	files := config.TLS{
		CAFile:   rig.WriteFile(t, "ca.pem", certificatePEM(oldBroker)),
		CertFile: rig.WriteFile(t, "cert.pem", certificatePEM(oldClient)),
		KeyFile:  rig.WriteFile(t, "key.pem", keyPEM(t, oldClient)),
	}
	var log rig.Log
	e, err := newEncryption("kafka.tls", files, zerolog.New(&log))
	rig.Must(t, err)
	for _, step := range []struct {
		what, file string
		content    []byte
		broker     *tls.Certificate
		client     string // "" for a broker that is refused
		warnings   int
	}{
		{"an authority to come", files.CAFile, certificatePEM(oldBroker), newBroker, "", 0},
		{"a half-written file", files.CAFile, nil, oldBroker, "old", 1},
		{"the same, again", files.CAFile, nil, oldBroker, "old", 1},
		{"the new authority", files.CAFile, certificatePEM(newBroker), newBroker, "old", 1},
		{"an authority that has gone", files.CAFile, certificatePEM(newBroker), oldBroker, "", 1},
		{"a certificate ahead of its key", files.CertFile, certificatePEM(newClient), newBroker, "old", 2},
		{"its key", files.KeyFile, append([]byte(byteOrderMark), keyPEM(t, newClient)...), newBroker, "new", 2},
	} {
		rig.Must(t, os.WriteFile(step.file, step.content, 0o600))
		client, err := shakeHands(t, e, "127.0.0.1:9093", step.broker)
		if client != step.client || strings.Count(log.String(), "cannot be used") != step.warnings {
			t.Errorf("%s: got %q and %v, with the log:\n%s", step.what, client, err, log.String())
		}
	}
}

func TestACommonNameIsAcceptedOnlyOnRequestAndStillChecked(t *testing.T) {
	root := issue(t, authority("root"), nil)
	limits := authority("limited")
	limits.PermittedDNSDomains = []string{"other.test"}
	middle, limited := issue(t, authority("middle"), root), issue(t, limits, root)
	stranger := issue(t, authority("root"), nil)
	const host, byName, byAddress = "kafka.rig.test", "kafka.rig.test:9093", "127.0.0.1:9093"
	changed := func(change func(*x509.Certificate)) x509.Certificate {
		template := named(host)
		change(&template)
		return template
	}
	otherName := changed(func(c *x509.Certificate) { c.DNSNames = []string{"other.test"} })
	withAddress := changed(func(c *x509.Certificate) { c.IPAddresses = onLoopback().IPAddresses })
	expired := changed(func(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Hour) })
	forClients := changed(func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth} })
	otherAddress := named("127.0.0.1")
	otherAddress.IPAddresses = []net.IP{net.IPv4(127, 0, 0, 2)}

	const always, onRequest, never = "always", "on request", "never"
	for name, test := range map[string]struct {
		template x509.Certificate
		issuer   *tls.Certificate
		address  string
		accepted string
	}{
		"an alternative name":                {onLoopback(), middle, byAddress, always},
		"a host":                             {named(host), middle, byName, onRequest},
		"a wildcard":                         {named("*.RIG.test"), root, byName, onRequest},
		"an address":                         {named("127.0.0.1"), root, byAddress, onRequest},
		"a host, beside an address":          {withAddress, root, byName, onRequest},
		"another host":                       {named("other.test"), root, byName, never},
		"no name":                            {named(""), root, byAddress, never},
		"a host that the list leaves out":    {otherName, root, byName, never},
		"an address that it leaves out":      {otherAddress, root, byAddress, never},
		"an unknown authority":               {named(host), stranger, byName, never},
		"an authority that may not issue it": {named(host), limited, byName, never},
		"expired":                            {expired, root, byName, never},
		"a client's":                         {forClients, root, byName, never},
	} {
		broker := issue(t, test.template, test.issuer)
		for _, allowed := range []bool{false, true} {
			settings := config.TLS{CAFile: rig.WriteFile(t, "ca.pem", certificatePEM(root)), AllowCommonName: allowed}
			e, err := newEncryption("kafka.tls", settings, zerolog.Nop())
			rig.Must(t, err)
			_, err = shakeHands(t, e, test.address, broker)
			if want := test.accepted == always || test.accepted == onRequest && allowed; want != (err == nil) {
				t.Errorf("%s, with allow_common_name: %v: got %v", name, allowed, err)
			}
			if err != nil && test.accepted == onRequest && !strings.Contains(err.Error(), "allow_common_name") {
				t.Errorf("%s: %q does not name the remedy", name, err)
			}
		}
	}
}
