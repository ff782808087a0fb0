package client

import (
	"bytes"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

func TestKeysThatOpenSSLHasEncrypted(t *testing.T) {
	// In UTF-16 it is longer than a block of SHA-1, and has a surrogate pair.
	const password = "a long pass phrase for the key, with ² and 🔑"
	openssl := testenv.Program(t, "openssl")
	client := issue(t, named("client"), nil)
	certificate := string(certificatePEM(client))
	encrypt := func(arguments string) string {
		command := exec.Command(openssl, append(strings.Fields(arguments), "-passout", "pass:"+password)...)
		command.Stdin = bytes.NewReader(keyPEM(t, client))
		key, err := command.Output()
		rig.Must(t, err)
		return string(key)
	}
	for _, arguments := range []string{
		"pkcs8 -topk8",
		"pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA1",
		"pkcs8 -topk8 -v2 aes192 -v2prf hmacWithSHA384",
		"pkcs8 -topk8 -v2 des3 -v2prf hmacWithSHA512",
		"pkcs8 -topk8 -v1 PBE-SHA1-3DES",
		"ec -aes256",
		"ec -des3",
	} {
		key := encrypt(arguments)
		exported, fromWindows := "Bag Attributes\n"+certificate+key, strings.ReplaceAll(key, "\n", "\r\n")
		for _, file := range []string{key, exported, fromWindows} {
			if _, err := parseIdentity("kafka.tls", []string{certificate, file, password}); err != nil {
				t.Errorf("%s: %v", arguments, err)
			}
		}
		for given, want := range map[string]error{"": errNoKeyPassword, "wrong": errWrongKeyPassword} {
			if _, err := parseIdentity("kafka.tls", []string{certificate, key, given}); !errors.Is(err, want) {
				t.Errorf("%s, with the password %q: got %v", arguments, given, err)
			}
		}
	}
	for _, arguments := range []string{"pkcs8 -topk8 -scrypt", "pkcs8 -topk8 -v2 camellia128"} {
		_, err := parseIdentity("kafka.tls", []string{certificate, encrypt(arguments), password})
		if err == nil || !strings.Contains(err.Error(), "convert it") {
			t.Errorf("%s: got %v", arguments, err)
		}
	}
}

func TestAKeyInTheClearIgnoresItsPassword(t *testing.T) {
	client := issue(t, named("client"), nil)
	_, err := parseIdentity("kafka.tls", []string{string(certificatePEM(client)), string(keyPEM(t, client)), "unused"})
	rig.Must(t, err)
}

func FuzzEncryptedKey(f *testing.F) {
	encode := func(value any) []byte {
		der, err := asn1.Marshal(value)
		rig.Must(f, err)
		return der
	}
	algorithm := func(parameters any, id ...int) pkix.AlgorithmIdentifier {
		return pkix.AlgorithmIdentifier{Algorithm: id, Parameters: asn1.RawValue{FullBytes: encode(parameters)}}
	}
	once := derivation{Salt: []byte("salt"), Iterations: 1}
	for _, size := range []int{0, 15, 16} {
		data := make([]byte, size)
		pbes2 := pbes2Parameters{
			Derivation: algorithm(once, 1, 2, 840, 113549, 1, 5, 12),
			Cipher:     algorithm(data, 2, 16, 840, 1, 101, 3, 4, 1, 2),
		}
		f.Add(encode(encryptedKeyInfo{algorithm(pbes2, 1, 2, 840, 113549, 1, 5, 13), make([]byte, 16)}))
		f.Add(encode(encryptedKeyInfo{algorithm(once, 1, 2, 840, 113549, 1, 12, 1, 3), data}))
	}
	f.Fuzz(func(t *testing.T, der []byte) {
		if key, err := decryptKey(pem.EncodeToMemory(&pem.Block{Type: encryptedKeyType, Bytes: der}), "x"); err == nil {
			t.Errorf("noise was taken for the key %s", key)
		}
	})
}
