package client

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
)

// encryption makes the TLS settings for each new connection, from the files as they are then.
type encryption struct {
	settings    config.TLS
	authorities *rotating[*x509.CertPool]
	// identity is set for mutual TLS.
	identity *rotating[*tls.Certificate]
}

// newEncryption takes the settings with their place in the config, such as "kafka.tls", for errors.
func newEncryption(section string, settings config.TLS, log zerolog.Logger) (e *encryption, err error) {
	e = &encryption{settings: settings}
	e.authorities, err = authoritiesIn(section+".ca_file", settings.CAFile, log)
	if err != nil || settings.CertFile == "" {
		return e, err
	}
	parse := func(contents []string) (*tls.Certificate, error) { return parseIdentity(section, contents) }
	e.identity, err = newRotating(log, parse,
		source{key: section + ".cert_file", path: settings.CertFile},
		source{key: section + ".key_file", path: settings.KeyFile},
		source{key: section + ".key_password_file", path: settings.KeyPasswordFile, given: settings.KeyPassword},
	)
	return e, err
}

// authoritiesIn gives a nil pool, which stands for the system's own, if no file is named.
func authoritiesIn(key, path string, log zerolog.Logger) (*rotating[*x509.CertPool], error) {
	parse := func(contents []string) (*x509.CertPool, error) {
		if path == "" {
			return nil, nil
		}
		authorities := x509.NewCertPool()
		if !authorities.AppendCertsFromPEM([]byte(contents[0])) {
			return nil, fmt.Errorf("%s: %s holds no PEM certificate", key, path)
		}
		return authorities, nil
	}
	return newRotating(log, parse, source{key: key, path: path})
}

func parseIdentity(section string, contents []string) (*tls.Certificate, error) {
	certificatePEM, keyPEM, password := contents[0], contents[1], contents[2]
	key, err := decryptKey([]byte(keyPEM), password)
	if err != nil {
		return nil, fmt.Errorf("%s.key_file: %w", section, err)
	}
	certificate, err := tls.X509KeyPair([]byte(certificatePEM), key)
	if err != nil {
		return nil, fmt.Errorf("%s.cert_file and key_file: %w", section, err)
	}
	return &certificate, nil
}

// configFor returns the settings for a connection to a broker.
func (e *encryption) configFor(address string) *tls.Config {
	roots := e.authorities.current()
	host, _, _ := net.SplitHostPort(address)
	name := cmp.Or(e.settings.ServerName, host)
	settings := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: name, RootCAs: roots}
	if e.identity != nil {
		settings.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return e.identity.current(), nil
		}
	}
	if e.settings.AllowCommonName {
		// Go's check cannot be told to read the Common Name, so it is replaced as a whole.
		settings.InsecureSkipVerify = true
		settings.VerifyConnection = func(state tls.ConnectionState) error {
			if err := verifyWithCommonName(state.PeerCertificates, roots, name); err != nil {
				return &tls.CertificateVerificationError{UnverifiedCertificates: state.PeerCertificates, Err: err}
			}
			return nil
		}
	}
	return settings
}

// verifyWithCommonName checks a broker's chain and name as Go does, and also takes the name from the Common Name.
func verifyWithCommonName(presented []*x509.Certificate, roots *x509.CertPool, name string) error {
	leaf, intermediates := presented[0], x509.NewCertPool() // crypto/tls has refused an empty list.
	for _, certificate := range presented[1:] {
		intermediates.AddCert(certificate)
	}
	chains, err := leaf.Verify(x509.VerifyOptions{Roots: roots, Intermediates: intermediates})
	if err != nil {
		return err
	}
	if leaf.VerifyHostname(name) == nil {
		return nil
	}
	if err := namedByCommonName(leaf).VerifyHostname(name); err != nil {
		return err
	}
	// An authority may be limited to some names, and Verify holds only the alternative names to that limit.
	isUnlimited := func(chain []*x509.Certificate) bool { return !slices.ContainsFunc(chain, limitsNames) }
	if !slices.ContainsFunc(chains, isUnlimited) {
		return errors.New("its authority has name constraints, so it needs a subject alternative name")
	}
	return nil
}

func limitsNames(authority *x509.Certificate) bool {
	domains := len(authority.PermittedDNSDomains) + len(authority.ExcludedDNSDomains)
	addresses := len(authority.PermittedIPRanges) + len(authority.ExcludedIPRanges)
	return domains+addresses > 0
}

// namedByCommonName returns a copy with the Common Name among its alternative names. As RFC 6125 (6.4.4) demands, a
// certificate that lists names of that kind is taken at its word.
func namedByCommonName(leaf *x509.Certificate) *x509.Certificate {
	named, address := *leaf, net.ParseIP(leaf.Subject.CommonName)
	switch {
	case len(leaf.DNSNames) > 0:
	case address == nil:
		named.DNSNames = []string{leaf.Subject.CommonName}
	case len(leaf.IPAddresses) == 0:
		named.IPAddresses = []net.IP{address}
	}
	return &named
}

// withCommonNameHint names the remedy, if a certificate was refused that has the right name in its Common Name.
func withCommonNameHint(err error) error {
	refusal, ok := errors.AsType[x509.HostnameError](err)
	if !ok || namedByCommonName(refusal.Certificate).VerifyHostname(refusal.Host) != nil {
		return err
	}
	return fmt.Errorf("%w; to accept the Common Name, set kafka.tls.allow_common_name", err)
}
