package processor

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// One certificate serves both sides. It is made as Kafka's tutorials make theirs: with a password, and no name but its
// Common Name.
func TestAnEncryptedKeyAndACommonName(t *testing.T) {
	const password = "s3cret-of-the-key"
	openssl := testenv.Program(t, "openssl")
	keyFile := rig.WriteFile(t, "key.pem", nil)
	certPEM, err := exec.Command(openssl, "req", "-x509", "-newkey", "rsa:2048", "-subj", "/CN=kafka.test",
		"-keyout", keyFile, "-passout", "pass:"+password).Output()
	rig.Must(t, err)
	keyPEM, err := exec.Command(openssl, "pkey", "-in", keyFile, "-passin", "pass:"+password).Output()
	rig.Must(t, err)
	certificate, err := tls.X509KeyPair(certPEM, keyPEM)
	rig.Must(t, err)
	certFile := rig.WriteFile(t, "cert.pem", certPEM)
	broker := &tls.Config{Certificates: []tls.Certificate{certificate}, ClientAuth: tls.RequireAnyClientCert}
	f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters), kfake.TLS(broker))
	with := func(more string) string {
		files := fmt.Sprintf("ca_file: %s, cert_file: %s, key_file: %s", certFile, certFile, keyFile)
		return "kafka: {tls: {" + files + ", " + more + "}}"
	}
	unlocked := "key_password_file: " + rig.WriteFile(t, "password", []byte(password+"\n"))

	f.expectCheckError(with("server_name: kafka.test"), "the key is encrypted", "key_password")
	f.expectCheckError(with("key_password: wrong"), "password is wrong")
	f.expectCheckError(with(unlocked+", server_name: kafka.test"), "set kafka.tls.allow_common_name")
	f.expectCheckError(with(unlocked+", allow_common_name: true"), "127.0.0.1")
	complete := with(unlocked + ", server_name: kafka.test, allow_common_name: true")
	rig.Must(t, Check(f.Context(), f.options(complete), true))
}

// A handshake with a broker has kafka.request_timeout at most, which must not cut the wait for a token short.
func TestTheWaitForATokenHasATimeoutOfItsOwn(t *testing.T) {
	silent := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm() // A server notices that its client has gone only once it has read the request.
		<-r.Context().Done()
	}))
	defer silent.Close()
	f := newFixture(t)
	f.variables["ARCSTREAM_KAFKA_REQUEST_TIMEOUT"] = "100ms"
	oidc := fmt.Sprintf("{token_url: %q, client_id: parser, client_secret: s3cret, timeout: 300ms}", silent.URL)
	f.expectCheckError("kafka: {sasl: {mechanism: oauthbearer, oidc: "+oidc+"}}", "no answer within 300ms")
}
