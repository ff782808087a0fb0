package config

import (
	"net/url"
	"strings"
	"time"
)

// Registry says how to reach a schema registry that speaks Confluent's protocol.
type Registry struct {
	// URL is its address, or several with commas between them, which are tried in turn.
	URL string `yaml:"url"`
	// Username goes with a password, in HTTP's basic login.
	Username string `yaml:"username"`
	// Password is meant to be written as ${VARIABLE}.
	Password Secret `yaml:"password"`
	// PasswordFile holds the password. It is read for each request.
	PasswordFile string `yaml:"password_file" path:"true"`
	// TokenFile holds a bearer token. It is read for each request.
	TokenFile string `yaml:"token_file" path:"true"`
	// OIDC fetches bearer tokens, in place of a TokenFile.
	OIDC OIDC `yaml:"oidc"`
	// LogicalCluster and IdentityPool go to Confluent Cloud beside a token.
	LogicalCluster string `yaml:"logical_cluster"`
	IdentityPool   string `yaml:"identity_pool"`
	// TLS is for an https URL, which turns it on.
	TLS TLS `yaml:"tls"`
	// Timeout is how long the registry may take to answer.
	Timeout time.Duration `yaml:"timeout"`
	// UnknownIDs says what becomes of a record whose schema the registry still
	// lacks after UnknownIDWait: [UnknownIDsAuto], [UnknownIDsWait] or [UnknownIDsDeadLetter].
	UnknownIDs    string        `yaml:"unknown_ids"`
	UnknownIDWait time.Duration `yaml:"unknown_id_wait"`
}

// The values of [Registry.UnknownIDs].
const (
	// UnknownIDsAuto makes dead letters of a few such records among good ones, and otherwise waits.
	UnknownIDsAuto       = "auto"
	UnknownIDsWait       = "wait"
	UnknownIDsDeadLetter = "dead_letter"
)

func defaultRegistry() Registry {
	return Registry{Timeout: 10 * time.Second, UnknownIDs: UnknownIDsAuto, UnknownIDWait: 30 * time.Second}
}

// URLs returns the addresses, without a slash at their ends.
func (r *Registry) URLs() (addresses []string) {
	for address := range strings.SplitSeq(r.URL, ",") {
		addresses = append(addresses, strings.TrimRight(strings.TrimSpace(address), "/"))
	}
	return addresses
}

const registryKey = "input.registry"

func (r *Registry) validate(p *problems) {
	if r.URL == "" {
		if *r != defaultRegistry() && *r != (Registry{}) {
			p.add(registryKey+".url", "must be set, since other keys of %s are", registryKey)
		}
		return
	}
	for _, written := range r.URLs() {
		// The address is not quoted, since a mistaken one may hold a secret.
		switch address, err := url.Parse(written); {
		case err != nil, address.Scheme != "https" && address.Scheme != "http",
			address.Host == "", address.RawQuery != "":
			p.add(registryKey+".url", "want an address such as https://registry.example.com:8081")
		case address.User != nil:
			p.add(registryKey+".url", "give the login as username and password, so that no log shows it")
		case address.Scheme == "http" && r.TLS != TLS{}:
			p.add(registryKey+".tls", "is for an https url")
		}
	}
	r.validateLogin(p)
	r.TLS.validateFiles(p, registryKey+".tls")
	p.oneOf(registryKey+".unknown_ids", r.UnknownIDs, UnknownIDsAuto, UnknownIDsWait, UnknownIDsDeadLetter)
	within(p, registryKey+".timeout", r.Timeout, 100*time.Millisecond, time.Hour)
	within(p, registryKey+".unknown_id_wait", r.UnknownIDWait, 0, 24*time.Hour)
}

func (r *Registry) validateLogin(p *problems) {
	hasPassword, hasOIDC := r.Password != "" || r.PasswordFile != "", r.OIDC != OIDC{}
	switch {
	case r.Username != "" && (r.Password == "") == (r.PasswordFile == ""):
		p.add(registryKey, "give either password or password_file")
	case r.Username == "" && hasPassword:
		p.add(registryKey+".username", "must not be empty")
	case hasPassword && (hasOIDC || r.TokenFile != ""), hasOIDC && r.TokenFile != "":
		p.add(registryKey, "give one of a password, token_file and oidc")
	case hasOIDC:
		r.OIDC.validate(p, registryKey+".oidc")
	}
}
