package client

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"slices"
	"unicode/utf16"
)

// Go's library does not read encrypted PKCS #8 keys. Two schemes are in use with Kafka: PBES2 (RFC 8018), which
// OpenSSL writes by default, and PBE-SHA1-3DES (RFC 7292), which is chosen for Java's client. The common package for
// this, youmark/pkcs8, lacks the second, and panics on a damaged key.

const (
	oidPBES2    = "1.2.840.113549.1.5.13"
	oidPBKDF2   = "1.2.840.113549.1.5.12"
	oidSHA13DES = "1.2.840.113549.1.12.1.3"
	// mostKeyIterations is some seconds' work, and several times what any tool recommends.
	mostKeyIterations = 10_000_000
	tripleDESKeyBytes = 24
)

// keyHashes are PBKDF2's, by the identifier of their HMAC.
var keyHashes = map[string]func() hash.Hash{
	"":                    sha1.New, // the default
	"1.2.840.113549.2.7":  sha1.New,
	"1.2.840.113549.2.9":  sha256.New,
	"1.2.840.113549.2.10": sha512.New384,
	"1.2.840.113549.2.11": sha512.New,
}

// keyCiphers are PBES2's, all in CBC mode.
var keyCiphers = map[string]struct {
	keyBytes int
	new      func(key []byte) (cipher.Block, error)
}{
	"2.16.840.1.101.3.4.1.2":  {16, aes.NewCipher},
	"2.16.840.1.101.3.4.1.22": {24, aes.NewCipher},
	"2.16.840.1.101.3.4.1.42": {32, aes.NewCipher},
	"1.2.840.113549.3.7":      {tripleDESKeyBytes, des.NewTripleDESCipher},
}

var errDamagedKey = errors.New("the encrypted key is damaged")

func unknownEncryption(part pkix.AlgorithmIdentifier) error {
	return fmt.Errorf(`the key is encrypted in a way that is not supported (%s): `+
		`convert it with "openssl pkcs8 -topk8 -v2 aes256"`, part.Algorithm)
}

type encryptedKeyInfo struct {
	Scheme     pkix.AlgorithmIdentifier
	Ciphertext []byte
}

type pbes2Parameters struct{ Derivation, Cipher pkix.AlgorithmIdentifier }

// derivation says how a password becomes a key. PBE-SHA1-3DES has only the first two fields.
type derivation struct {
	Salt       []byte
	Iterations int
	KeyBytes   int                      `asn1:"optional"`
	HMAC       pkix.AlgorithmIdentifier `asn1:"optional"`
}

func parseDerivation(of pkix.AlgorithmIdentifier) (d derivation, err error) {
	_, err = asn1.Unmarshal(of.Parameters.FullBytes, &d)
	if err != nil || d.Iterations < 1 || d.Iterations > mostKeyIterations {
		return d, errDamagedKey
	}
	return d, nil
}

// decryptPKCS8 returns garbage, and no error, for a wrong password.
func decryptPKCS8(der []byte, password string) ([]byte, error) {
	var info encryptedKeyInfo
	if _, err := asn1.Unmarshal(der, &info); err != nil {
		return nil, errDamagedKey
	}
	var block cipher.Block
	var iv []byte
	var err error
	switch info.Scheme.Algorithm.String() {
	case oidPBES2:
		block, iv, err = pbes2Cipher(info.Scheme, password)
	case oidSHA13DES:
		block, iv, err = pkcs12Cipher(info.Scheme, password)
	default:
		err = unknownEncryption(info.Scheme)
	}
	if err != nil {
		return nil, err
	}
	padded := make([]byte, len(info.Ciphertext))
	if len(iv) != block.BlockSize() || len(padded) == 0 || len(padded)%block.BlockSize() != 0 {
		return nil, errDamagedKey
	}
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(padded, info.Ciphertext)
	padding := int(padded[len(padded)-1]) // Each byte of the padding is its length.
	return padded[:max(len(padded)-padding, 0)], nil
}

func pbes2Cipher(scheme pkix.AlgorithmIdentifier, password string) (block cipher.Block, iv []byte, err error) {
	var parameters pbes2Parameters
	if _, err := asn1.Unmarshal(scheme.Parameters.FullBytes, &parameters); err != nil {
		return nil, nil, errDamagedKey
	}
	if parameters.Derivation.Algorithm.String() != oidPBKDF2 {
		return nil, nil, unknownEncryption(parameters.Derivation)
	}
	d, err := parseDerivation(parameters.Derivation)
	if err != nil {
		return nil, nil, err
	}
	newHash, known := keyHashes[d.HMAC.Algorithm.String()]
	if !known {
		return nil, nil, unknownEncryption(d.HMAC)
	}
	kind, known := keyCiphers[parameters.Cipher.Algorithm.String()]
	if !known {
		return nil, nil, unknownEncryption(parameters.Cipher)
	}
	if _, err := asn1.Unmarshal(parameters.Cipher.Parameters.FullBytes, &iv); err != nil {
		return nil, nil, errDamagedKey
	}
	key, err := pbkdf2.Key(newHash, password, d.Salt, d.Iterations, kind.keyBytes)
	if err != nil {
		return nil, nil, err
	}
	block, err = kind.new(key)
	return block, iv, err
}

func pkcs12Cipher(scheme pkix.AlgorithmIdentifier, password string) (block cipher.Block, iv []byte, err error) {
	const forKey, forIV = 1, 2 // RFC 7292, B.3
	d, err := parseDerivation(scheme)
	if err != nil {
		return nil, nil, err
	}
	block, err = des.NewTripleDESCipher(d.pkcs12Bytes(password, forKey, tripleDESKeyBytes))
	return block, d.pkcs12Bytes(password, forIV, des.BlockSize), err
}

// pkcs12Bytes derives bytes for a purpose, by RFC 7292, B.2.
func (d derivation) pkcs12Bytes(password string, purpose byte, size int) (derived []byte) {
	var wide []byte
	for _, unit := range utf16.Encode([]rune(password + "\x00")) {
		wide = binary.BigEndian.AppendUint16(wide, unit)
	}
	input := slices.Concat(repeatedToBlocks(d.Salt), repeatedToBlocks(wide))
	for len(derived) < size {
		digest := sha1.Sum(slices.Concat(repeatedToBlocks([]byte{purpose}), input))
		for range d.Iterations - 1 {
			digest = sha1.Sum(digest[:])
		}
		derived = append(derived, digest[:]...)
		// For the next round each block of the input, as a big-endian number, grows by the repeated digest and 1.
		addend := repeatedToBlocks(digest[:])
		for block := range slices.Chunk(input, sha1.BlockSize) {
			carry := 1
			for i := range slices.Backward(block) {
				carry += int(block[i]) + int(addend[i])
				block[i], carry = byte(carry), carry>>8
			}
		}
	}
	return derived[:size]
}

// repeatedToBlocks repeats data up to the end of its last block of SHA-1.
func repeatedToBlocks(data []byte) []byte {
	blocks := (len(data) + sha1.BlockSize - 1) / sha1.BlockSize
	return bytes.Repeat(data, sha1.BlockSize)[:blocks*sha1.BlockSize]
}
