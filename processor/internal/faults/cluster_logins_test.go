//go:build unix && cluster

package faults

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func testLogins(t *testing.T, c cluster) {
	inParallel(t, map[string]func(*testing.T){
		"plain": func(t *testing.T) {
			s := c.stream(t, spread)
			s.configure(c.secure(s, rig.PlainUser), password("plain", rig.PlainUser))
			s.start()
			s.Send(200)
			s.auditOnce()
		},
		"expiring-sessions": func(t *testing.T) {
			s := c.stream(t, spread)
			s.configure(c.scram(s))
			s.expectSteady(s.startReady(), 4*rig.SessionLifetime)
		},
		"unprepared-password": func(t *testing.T) { testUnpreparedPassword(t, c) },
		"delegation-token":    func(t *testing.T) { testDelegationToken(t, c) },
		"token-file":          func(t *testing.T) { testTokenFile(t, c) },
		"client-credentials":  func(t *testing.T) { testClientCredentials(t, c) },
		"check-exactly-once":  func(t *testing.T) { testCheckOfTransactions(t, c) },
	})
}

// secure points a stream at the listeners that want TLS and SASL, and grants a
// user the permissions that docs/operations.md lists for at_least_once.
func (c cluster) secure(s *stream, user string) settings {
	s.brokers = c.SecureBrokers
	s.client.Allow(user,
		rig.Permission{Operation: kmsg.ACLOperationRead, Resource: kmsg.ACLResourceTypeTopic, Name: s.Input},
		rig.Permission{Operation: kmsg.ACLOperationWrite, Resource: kmsg.ACLResourceTypeTopic, Name: s.Output},
		rig.Permission{Operation: kmsg.ACLOperationWrite, Resource: kmsg.ACLResourceTypeTopic, Name: s.DeadLetter},
		rig.Permission{Operation: kmsg.ACLOperationRead, Resource: kmsg.ACLResourceTypeGroup, Name: s.Group},
	)
	return settings{"kafka.tls.ca_file": c.Certificate.CertFile}
}

// allowTransactions grants what exactly_once needs besides, to the user that is
// named after the group.
func (s *stream) allowTransactions() {
	s.client.Allow(s.Group, rig.Permission{
		Operation: kmsg.ACLOperationWrite,
		Resource:  kmsg.ACLResourceTypeTransactionalId,
		Name:      s.Group + "-",
		Prefix:    true,
	})
}

func password(mechanism, user string) settings {
	return settings{"kafka.sasl.mechanism": mechanism, "kafka.sasl.username": user, "kafka.sasl.password": rig.Password}
}

// scram is secure, for a new user that is named after the group.
func (c cluster) scram(s *stream) settings {
	s.client.AddUser(s.Group, rig.Password)
	return c.secure(s, s.Group).and(password("scram-sha-512", s.Group))
}

// SASLprep would change the first two of these signs, and forbids the third.
func testUnpreparedPassword(t *testing.T, c cluster) {
	const secret = "²µ🔑"
	s := c.stream(t, spread)
	s.client.AddUser(s.Group, secret)
	s.configure(c.secure(s, s.Group), password("scram-sha-512", s.Group), settings{"kafka.sasl.password": secret})
	s.start()
	s.Send(200)
	s.auditOnce()
}

// A token has its owner's permissions.
func testDelegationToken(t *testing.T, c cluster) {
	s := c.stream(t, spread)
	login := c.scram(s)
	id, hmac := s.client.Delegate(c.Certificate.ConnectAs(t, c.SecureBrokers, s.Group, rig.Password))
	s.configure(login, settings{"kafka.sasl.username": id, "kafka.sasl.password": hmac, "kafka.sasl.tokenauth": "true"})
	process := s.start()
	s.Send(200)
	s.auditOnce()
	expectHidden(t, exposure(t, process), hmac)
}

// expectSteady lets records trickle in for a while. The processor must stay ready, and no request of its may fail.
//
// With sessions so short, a machine that stalls for a second has a broker hang up. So there is a
// second chance, which does not help a processor that lets its sessions expire.
func (s *stream) expectSteady(process *rig.Process, span time.Duration) {
	s.t.Helper()
	const chances = 2
	for range chances {
		if s.isSteady(process, span) {
			return
		}
	}
	s.t.Error("the processor was not steady")
}

func (s *stream) isSteady(process *rig.Process, span time.Duration) bool {
	s.t.Helper()
	admin := process.Admin(s.t)
	s.process(100)
	admin.AwaitReady(s.t)
	const retries = "arcstream_retries_total"
	before := admin.Metric(s.t, retries)
	polls, refusals := 0, 0
	for end := time.Now().Add(span); time.Now().Before(end); time.Sleep(100 * time.Millisecond) {
		s.Send(3)
		polls++
		if status, _ := admin.Get(s.t, "/readyz"); status != http.StatusOK {
			refusals++
		}
	}
	s.auditOnce()
	failed := admin.Metric(s.t, retries) - before
	s.t.Logf("not ready at %d of %d polls; %v requests failed", refusals, polls, failed)
	return refusals == 0 && failed == 0
}

// tokenLifetime is short, so that several tokens expire within a test.
const tokenLifetime = 8 * time.Second

var byToken = settings{"kafka.sasl.mechanism": "oauthbearer"}

func testTokenFile(t *testing.T, c cluster) {
	s := c.stream(t, spread)
	user := s.Group
	file := rig.WriteFile(t, "token", []byte(c.Issuer.Token(user, -time.Minute)))
	s.configure(c.secure(s, user), byToken, settings{"kafka.sasl.token_file": file})
	process := s.start()
	admin := process.Admin(t)
	admin.AwaitUnready(t, "authentication")
	shown := exposure(t, process)

	rotateTokens(t, file, func() string { return c.Issuer.Token(user, tokenLifetime) })
	admin.AwaitReady(t)
	s.expectSteady(process, 3*tokenLifetime)
	expectHidden(t, shown+exposure(t, process), c.Issuer.Issued(user)...)
}

// rotateTokens replaces a file whole, as Kubernetes does, well before the token
// in it expires. It goes on until the test ends.
func rotateTokens(t *testing.T, file string, newToken func() string) {
	var rotating sync.WaitGroup
	t.Cleanup(rotating.Wait)
	rotating.Go(func() {
		for {
			err := os.WriteFile(file+".new", []byte(newToken()+"\n"), 0o600)
			if err := errors.Join(err, os.Rename(file+".new", file)); err != nil {
				t.Error(err)
			}
			select {
			case <-t.Context().Done():
				return
			case <-time.After(tokenLifetime / 4):
			}
		}
	})
}

func testClientCredentials(t *testing.T, c cluster) {
	s := c.stream(t, spread)
	grant := rig.Grant{ClientID: s.Group, Secret: "s3cret-of-the-client", Scope: "kafka", Lifetime: tokenLifetime}
	login := c.secure(s, grant.ClientID).and(byToken, settings{
		"kafka.sasl.oidc.token_url": c.Issuer.Serve(t, grant),
		"kafka.sasl.oidc.client_id": grant.ClientID,
		"kafka.sasl.oidc.scope":     grant.Scope,
	})

	wrong := rig.WriteFile(t, "secret", []byte(grant.Secret+"-wrong\n"))
	s.configure(login, settings{"kafka.sasl.oidc.client_secret_file": wrong})
	refused := s.start()
	refused.Admin(t).AwaitUnready(t, "invalid_client")
	shown := exposure(t, refused)
	s.stop(refused)

	// The secret is in the processor's environment, which a plugin might inherit.
	s.configure(login, settings{"kafka.sasl.oidc.client_secret": "${CLIENT_SECRET}"})
	process := rig.Start(t, "env", append([]string{"CLIENT_SECRET=" + grant.Secret, s.binary}, s.arguments()...)...)
	process.Admin(t).AwaitReady(t)
	s.expectSteady(process, 3*tokenLifetime)
	tokens := c.Issuer.Issued(grant.ClientID)
	t.Logf("%d tokens were fetched", len(tokens))
	if len(tokens) < 3 {
		t.Error("the tokens cannot have been renewed")
	}
	expectHidden(t, shown+exposure(t, process), append(tokens, grant.Secret)...)
}

// exposure returns all that a processor shows: its log, its routes, and the
// command lines and environments of its plugins.
func exposure(t *testing.T, process *rig.Process) string {
	shown := process.Log.String()
	for _, route := range []string{"/", "/healthz", "/readyz", "/status", "/metrics", "/v1/live"} {
		_, body := process.Admin(t).Get(t, route)
		shown += body
	}
	plugins := process.PluginPIDs(t)
	if len(plugins) == 0 {
		t.Fatal("no plugin runs")
	}
	for _, pid := range plugins {
		shown += string(run(t, nil, "ps", "eww", "-p", fmt.Sprint(pid)))
	}
	return shown
}

// expectHidden looks for each secret. Of a token it looks for the signature,
// which is the secret part.
func expectHidden(t *testing.T, shown string, secrets ...string) {
	t.Helper()
	for _, secret := range secrets {
		if strings.Contains(shown, secret[strings.LastIndex(secret, ".")+1:]) {
			t.Fatalf("the secret %s is in:\n%s", secret, shown)
		}
	}
}

// What "check --connect" accepts must be enough to run on.
func testCheckOfTransactions(t *testing.T, c cluster) {
	s := c.stream(t, spread)
	login := c.scram(s)
	check := func() []string {
		args := []string{"check", "--connect", "--config", s.config, "--brokers", s.brokers[0], "--decoder", "mst"}
		return append(args, s.Flags()...)
	}
	s.configure(login)
	expectIn(t, string(run(t, nil, s.binary, check()...)), "connected")

	s.configure(login, exactlyOnce)
	expectIn(t, strings.ToLower(runToFailure(t, check()...)), "transactional", strings.ToLower(s.Group)+"-")
	s.allowTransactions()
	report := string(run(t, nil, s.binary, check()...))
	t.Log(report)
	expectIn(t, report, "connected", "exactly_once")
	s.start()
	s.Send(200)
	s.auditOnce()
}
