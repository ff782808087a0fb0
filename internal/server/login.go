package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync/atomic"

	"github.com/rs/zerolog"
)

// ReadTokens returns those of a file. It may have several, so that a new one can be rolled out before the old one goes.
func ReadTokens(file string) ([]string, error) {
	content, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	tokens := strings.Fields(strings.TrimPrefix(string(content), "\ufeff"))
	if len(tokens) == 0 {
		return nil, errors.New(file + " holds no token")
	}
	return tokens, nil
}

// guarded keeps a service's route from those who may not call it.
func (o Options) guarded(next http.Handler) http.Handler {
	if o.Service == nil {
		return next
	}
	if o.Service.TokenFile != "" {
		next = o.withToken(next)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := o.checkCaller(r); err != nil {
			writeError(w, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// withToken reads the file for each request, so that a token is revoked at once. Without the file nobody gets in.
func (o Options) withToken(next http.Handler) http.Handler {
	log := o.Log.Sample(rarely())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tokens, err := ReadTokens(o.Service.TokenFile)
		switch {
		case err != nil:
			log.Error().Err(err).Msg("every request is refused")
			writeError(w, refuse(http.StatusServiceUnavailable, "the server cannot read its tokens"))
		case isAmong(tokenOf(r), tokens):
			next.ServeHTTP(w, r)
		default:
			w.Header().Add("WWW-Authenticate", `Bearer realm="arcstream"`)
			w.Header().Add("WWW-Authenticate", `Basic realm="arcstream"`) // A browser then asks for it.
			writeError(w, refuse(http.StatusUnauthorized, "send a valid token, as Authorization: Bearer TOKEN"))
		}
	})
}

// tokenOf also takes the password of a basic login, which is all that a browser can send by itself.
func tokenOf(r *http.Request) string {
	if _, password, isBasic := r.BasicAuth(); isBasic {
		return password
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// isAmong compares hashes in constant time, so that neither a token's letters nor its length can be timed.
func isAmong(given string, tokens []string) bool {
	own, matches := sha256.Sum256([]byte(given)), 0
	for _, token := range tokens {
		other := sha256.Sum256([]byte(token))
		matches += subtle.ConstantTimeCompare(own[:], other[:])
	}
	return matches > 0
}

// newTLSConfig reads the certificate for each connection, so that it can be renewed. While the files
// cannot be used, as when a new certificate stands beside the old key, the last good pair serves.
func newTLSConfig(certFile, keyFile string, log zerolog.Logger) (*tls.Config, error) {
	var last atomic.Pointer[tls.Certificate]
	load := func() error {
		pair, err := tls.LoadX509KeyPair(certFile, keyFile)
		if err != nil {
			return fmt.Errorf("serve.tls: %w", err)
		}
		last.Store(&pair)
		return nil
	}
	log = log.Sample(rarely())
	current := func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		if err := load(); err != nil {
			log.Warn().Err(err).Msg("going on with the certificate that was read before")
		}
		return last.Load(), nil
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: current}, load()
}
