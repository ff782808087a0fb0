package rig

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"math/big"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"time"
)

// What every token says, and every broker expects.
const (
	tokenIssuer   = "rig"
	tokenAudience = "kafka"
	tokenKeyID    = "only"
)

// Issuer is an identity provider: it signs JSON Web Tokens (RFC 7519).
type Issuer struct {
	key *rsa.PrivateKey
	// keysURL names a file with the public key, as a key set (RFC 7517).
	keysURL string

	mu     sync.Mutex
	issued map[string][]string
}

var base64URL = base64.RawURLEncoding.EncodeToString

// object is a JSON object of strings, numbers and other objects.
type object map[string]any

func (o object) encode() []byte {
	encoded, _ := json.Marshal(o) // Such values always encode.
	return encoded
}

func newIssuer(t T) *Issuer {
	const keyBits = 2048
	key, err := rsa.GenerateKey(rand.Reader, keyBits)
	Must(t, err)
	keys := object{"keys": []object{{
		"kty": "RSA",
		"alg": "RS256",
		"use": "sig",
		"kid": tokenKeyID,
		"n":   base64URL(key.N.Bytes()),
		"e":   base64URL(big.NewInt(int64(key.E)).Bytes()),
	}}}
	return &Issuer{
		key:     key,
		keysURL: "file:" + WriteFile(t, "keys.json", keys.encode()),
		issued:  map[string][]string{},
	}
}

// Token returns a new token for a user. A negative lifetime gives an expired one.
func (i *Issuer) Token(user string, lifetime time.Duration) string {
	expiry := time.Now().Add(lifetime)
	header := object{"alg": "RS256", "typ": "JWT", "kid": tokenKeyID}
	claims := object{
		"iss": tokenIssuer,
		"aud": tokenAudience,
		"sub": user,
		"jti": rand.Text(),
		"iat": expiry.Add(-lifetime.Abs()).Unix(),
		"exp": expiry.Unix() + 1, // Rounded up, so that it lasts as long as is promised.
	}
	signed := base64URL(header.encode()) + "." + base64URL(claims.encode())
	digest := sha256.Sum256([]byte(signed))
	signature, err := rsa.SignPKCS1v15(nil, i.key, crypto.SHA256, digest[:])
	if err != nil {
		panic(err) // Only a key too short for the digest fails.
	}
	token := signed + "." + base64URL(signature)

	i.mu.Lock()
	defer i.mu.Unlock()
	i.issued[user] = append(i.issued[user], token)
	return token
}

// Issued returns every token that was made for a user.
func (i *Issuer) Issued(user string) []string {
	i.mu.Lock()
	defer i.mu.Unlock()
	return slices.Clone(i.issued[user])
}

// Grant is what a client must present to a token endpoint, and for how long its
// tokens last. The client's id is also the user.
type Grant struct {
	ClientID, Secret, Scope string
	Lifetime                time.Duration
}

// Serve runs a token endpoint for client credentials (RFC 6749, section 4.4) on
// loopback until the test ends, and returns its URL.
func (i *Issuer) Serve(t T, grant Grant) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, answer := i.answer(r, grant)
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_, _ = w.Write(answer.encode()) // It fails only if the client has gone.
	}))
	t.Cleanup(server.Close)
	return server.URL + "/token"
}

func (i *Issuer) answer(r *http.Request, grant Grant) (status int, body object) {
	id, secret, inHeader := r.BasicAuth()
	if !inHeader {
		id, secret = r.PostFormValue("client_id"), r.PostFormValue("client_secret")
	}
	switch {
	case id != grant.ClientID || secret != grant.Secret:
		return http.StatusUnauthorized, object{"error": "invalid_client"}
	case r.PostFormValue("grant_type") != "client_credentials":
		return http.StatusBadRequest, object{"error": "unsupported_grant_type"}
	case r.PostFormValue("scope") != grant.Scope:
		return http.StatusBadRequest, object{"error": "invalid_scope"}
	}
	return http.StatusOK, object{
		"access_token": i.Token(id, grant.Lifetime),
		"token_type":   "Bearer",
		"expires_in":   int(grant.Lifetime.Seconds()),
	}
}
