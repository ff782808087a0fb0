package processor

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/plain"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// newCertificate writes a self-signed certificate for loopback, good for either
// side, and returns it with its files.
func newCertificate(t *testing.T) (certificate tls.Certificate, certFile, keyFile string) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	rig.Must(t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	rig.Must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	rig.Must(t, err)
	certFile, keyFile = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	rig.Must(t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600))
	rig.Must(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}), 0o600))
	certificate, err = tls.LoadX509KeyPair(certFile, keyFile)
	rig.Must(t, err)
	return certificate, certFile, keyFile
}

func (f *fixture) expectCheckError(yaml string, parts ...string) string {
	f.t.Helper()
	err := Check(f.Context(), f.options(yaml), true)
	if err == nil {
		f.t.Fatalf("check passed on %s", yaml)
	}
	expectIn(f.t, err.Error(), parts...)
	return err.Error()
}

func TestMutualTLS(t *testing.T) {
	certificate, certFile, keyFile := newCertificate(t)
	trusted := x509.NewCertPool()
	trusted.AddCert(certificate.Leaf)
	both := &tls.Config{Certificates: []tls.Certificate{certificate}, RootCAs: trusted, ClientCAs: trusted, ClientAuth: tls.RequireAndVerifyClientCert}
	f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters), kfake.TLS(both))
	f.Client = rig.Connect(t, f.fake.Brokers, kgo.DialTLSConfig(both))
	identity := fmt.Sprintf("cert_file: %s, key_file: %s", certFile, keyFile)

	f.expectCheckError("", "kafka.tls")
	f.expectCheckError("kafka: {tls: {"+identity+"}}", "failed to verify certificate")
	f.expectCheckError("kafka: {tls: {ca_file: "+certFile+"}}", "no Kafka handshake")
	f.expectCheckError("kafka: {tls: {server_name: other.invalid, ca_file: "+certFile+", "+identity+"}}", "other.invalid")
	f.expectCheckError("kafka: {tls: {ca_file: "+keyFile+"}}", "holds no PEM certificate")

	f.start("kafka: {tls: {ca_file: " + certFile + ", " + identity + "}}")
	f.process(record("a", dogsBark))
	f.expectKeys(output, "a")
}

func (f *fixture) connectAsAdmin() {
	f.Client = rig.Connect(f.t, f.fake.Brokers, kgo.SASL(plain.Auth{User: "admin", Pass: "admin"}.AsMechanism()))
}

func TestSASLWorksAndKeepsItsSecret(t *testing.T) {
	const secret = "s3cret-of-the-test"
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		t.Run(mechanism, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters), kfake.EnableSASL(),
				kfake.Superuser("PLAIN", "admin", "admin"), kfake.Superuser(mechanism, "parser", secret))
			f.connectAsAdmin()
			yaml := func(password string) string {
				return fmt.Sprintf("kafka: {sasl: {mechanism: %s, username: parser, %s}}\n", mechanism, password)
			}
			f.variables["RIGHT"], f.variables["FORBIDDEN"] = secret, secret+"\a"
			rig.Must(t, Check(f.Context(), f.options(yaml("password: ${RIGHT}")), true))
			shown := f.expectCheckError(yaml("password: ${FORBIDDEN}"))

			// A password file is read again, so mending it needs no restart.
			file := filepath.Join(t.TempDir(), "password")
			rig.Must(t, os.WriteFile(file, []byte(secret+"-wrong\n"), 0o600))
			p := f.start(yaml("password_file: " + file))
			p.AwaitUnready(t, `authentication of "parser" failed`)
			for _, route := range []string{"/readyz", "/status", "/metrics"} {
				_, body := p.Get(t, route)
				shown += body
			}
			rig.Must(t, os.WriteFile(file, []byte(secret+"\n"), 0o600))
			f.process(record("a", dogsBark))
			f.expectKeys(output, "a")
			if shown += f.log.String(); strings.Contains(shown, secret) {
				t.Errorf("the secret is in:\n%s", shown)
			}
		})
	}
}

func TestAPluginDoesNotInheritSecrets(t *testing.T) {
	t.Setenv("KAFKA_PASSWORD", "s3cret-of-the-test")
	f := &fixture{t: t, log: &rig.Log{}}
	rig.Must(t, Check(t.Context(), f.options("decoders: {chain: {plugin: dep, options: {print_env: yes}, env: {GRANTED: yes}}}"), false))
	f.log.Await(t, "GRANTED=yes")
	if strings.Contains(f.log.String(), "s3cret") {
		t.Errorf("the plugin saw:\n%s", f.log)
	}
}

func TestCheckNamesWhatIsMissingOrDeniedAndChangesNothing(t *testing.T) {
	allow := func(resource kmsg.ACLResourceType, name string, operation kmsg.ACLOperation) kfake.ACL {
		return kfake.ACL{Resource: resource, Name: name, Pattern: kmsg.ACLResourcePatternTypeLiteral, Operation: operation, Allow: true}
	}
	f := newCluster(t, kfake.SeedTopics(1, input, output, deadLetters, "read-only"), kfake.EnableSASL(), kfake.EnableACLs(),
		kfake.Superuser("PLAIN", "admin", "admin"), kfake.User("PLAIN", "parser", "secret",
			allow(kmsg.ACLResourceTypeTopic, "*", kmsg.ACLOperationRead),
			allow(kmsg.ACLResourceTypeTopic, output, kmsg.ACLOperationWrite),
			allow(kmsg.ACLResourceTypeTopic, deadLetters, kmsg.ACLOperationWrite),
			allow(kmsg.ACLResourceTypeGroup, group, kmsg.ACLOperationRead)))
	const login = "kafka: {sasl: {mechanism: plain, username: parser, password: secret}"
	rig.Must(t, Check(f.Context(), f.options(login+"}"), true))
	f.expectCheckError(login+"}\noutputs: [{topic: absent}, {topic: read-only}]", `topic "absent" does not exist`, `topic "read-only": this client may not write it`)
	f.expectCheckError(login+", group: foreign}", `group "foreign"`, "Authorization")

	rig.Must(t, Check(f.Context(), f.options(login+", create_topics: true}\noutputs: [{topic: absent}]"), true))
	if f.fake.TopicInfo("absent") != nil || f.fake.GroupInfo(group) != nil {
		t.Error("check made a topic or a group")
	}
}
