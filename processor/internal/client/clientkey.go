package client

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"strings"
)

const (
	plainKeyType     = "PRIVATE KEY"
	encryptedKeyType = "ENCRYPTED PRIVATE KEY"
	// cipherHeader marks a key in OpenSSL's traditional encryption, as "openssl rsa -traditional -aes256" writes it.
	cipherHeader = "DEK-Info"
)

var (
	errNoKeyPassword    = errors.New("the key is encrypted: give kafka.tls.key_password or key_password_file")
	errWrongKeyPassword = errors.New("the key's password is wrong, or the key is damaged")
)

// decryptKey returns a PEM file's first private key in the clear. A file that needs no password is returned as it is.
func decryptKey(file []byte, password string) ([]byte, error) {
	block, rest := pem.Decode(file)
	for block != nil && !strings.HasSuffix(block.Type, plainKeyType) {
		block, rest = pem.Decode(rest)
	}
	if block == nil || block.Type != encryptedKeyType && block.Headers[cipherHeader] == "" {
		return file, nil
	}
	if password == "" {
		return nil, errNoKeyPassword
	}
	var key []byte
	var err error
	if block.Type == encryptedKeyType {
		key, err = decryptPKCS8(block.Bytes, password)
	} else {
		//nolint:staticcheck // It is deprecated for ciphertext that an attacker can submit, which a key file is not.
		key, err = x509.DecryptPEMBlock(block, []byte(password))
	}
	// Neither format has a checksum, so a wrong password may show only in that the result is no key.
	if errors.Is(err, x509.IncorrectPasswordError) || err == nil && !isPrivateKey(key) {
		return nil, errWrongKeyPassword
	}
	if err != nil {
		return nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: plainKeyType, Bytes: key}), nil
}

// isPrivateKey tries the encodings that crypto/tls does.
func isPrivateKey(der []byte) bool {
	_, asPKCS8 := x509.ParsePKCS8PrivateKey(der)
	_, asPKCS1 := x509.ParsePKCS1PrivateKey(der)
	_, asSEC1 := x509.ParseECPrivateKey(der)
	return asPKCS8 == nil || asPKCS1 == nil || asSEC1 == nil
}
