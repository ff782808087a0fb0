package config

import (
	"net/url"
	"regexp"
	"strings"
	"time"
)

// saslExtension is the syntax of RFC 7628, less the white space that it allows in a value.
var saslExtension = regexp.MustCompile(`^[A-Za-z]+=[!-~]+$`)

func (s *SASL) validate(p *problems) {
	p.oneOf("kafka.sasl.mechanism", s.Mechanism, "plain", "scram-sha-256", "scram-sha-512", OAuthBearer)
	if s.TokenAuth && !strings.HasPrefix(s.Mechanism, "scram-") {
		p.add("kafka.sasl.tokenauth", "a delegation token needs mechanism: scram-sha-256 or scram-sha-512")
	}
	if s.Mechanism == OAuthBearer {
		s.validateToken(p)
		return
	}
	if s.Username == "" {
		p.add("kafka.sasl.username", "must not be empty")
	}
	if (s.Password == "") == (s.PasswordFile == "") {
		p.add("kafka.sasl", "give either password or password_file")
	}
	switch {
	case strings.Contains(s.Extensions, "tokenauth"): // It is an extension on the wire, so some will look for it there.
		p.add("kafka.sasl.extensions", "for a delegation token, set kafka.sasl.tokenauth: true")
	case s.TokenFile != "" || s.OIDC != (OIDC{}) || s.Extensions != "":
		p.add("kafka.sasl", "token_file, oidc and extensions are for mechanism: %s", OAuthBearer)
	}
}

func (s *SASL) validateToken(p *problems) {
	if s.Username != "" || s.Password != "" || s.PasswordFile != "" {
		p.add("kafka.sasl", "%s logs in with a token, and takes no username or password", OAuthBearer)
	}
	for extension := range strings.SplitSeq(s.Extensions, ",") {
		extension = strings.TrimSpace(extension)
		if s.Extensions != "" && (!saslExtension.MatchString(extension) || strings.HasPrefix(extension, "auth=")) {
			p.add("kafka.sasl.extensions", "want pairs such as logicalCluster=lkc-1, with commas between them")
			break
		}
	}
	switch {
	case (s.TokenFile == "") == (s.OIDC == OIDC{}):
		p.add("kafka.sasl", "give either token_file or oidc")
	case s.TokenFile == "":
		s.OIDC.validate(p, "kafka.sasl.oidc")
	}
}

func (o *OIDC) validate(p *problems, section string) {
	// The address is not quoted, since a mistaken one may hold a secret.
	address, err := url.Parse(o.TokenURL)
	isHTTP := err == nil && (address.Scheme == "https" || address.Scheme == "http")
	if !isHTTP || address.Host == "" || address.User != nil {
		p.add(section+".token_url", "want an address such as https://login.example.com/token")
	}
	if o.ClientID == "" {
		p.add(section+".client_id", "must not be empty")
	}
	if (o.ClientSecret == "") == (o.ClientSecretFile == "") {
		p.add(section, "give either client_secret or client_secret_file")
	}
	if o.Timeout != 0 {
		within(p, section+".timeout", o.Timeout, 100*time.Millisecond, time.Hour)
	}
}
