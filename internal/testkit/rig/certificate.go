package rig

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"slices"
	"time"
)

// Certificate is the PEM files of a self-signed certificate for 127.0.0.1. It
// is good for either side of a connection, and is its own authority.
type Certificate struct {
	CertFile, KeyFile string
	// bothFile holds the key and then the certificate, as Java reads them.
	bothFile string
}

// NewCertificate makes one that lasts a day.
func NewCertificate(t T) Certificate {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Must(t, err)
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "rig"},
		NotBefore:   time.Now().Add(-time.Minute),
		NotAfter:    time.Now().Add(24 * time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	certDER, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	Must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	Must(t, err)
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})
	return Certificate{
		CertFile: WriteFile(t, "cert.pem", certPEM),
		KeyFile:  WriteFile(t, "key.pem", keyPEM),
		bothFile: WriteFile(t, "both.pem", slices.Concat(keyPEM, certPEM)),
	}
}
