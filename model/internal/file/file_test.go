package file

import (
	"bytes"
	"crypto/sha256"
	"strings"
	"testing"
)

// Users see a joined hash in the header arcstream-model, and may compare it with an earlier one.
func TestAJoinedHashIsTheReleases(t *testing.T) {
	if got, want := JoinHashes("6c922d3ca82ea7eb", "b7eba2c5368f16c9"), "e3c46916333c3930"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Decode sees the checksum as right, so only its own checks keep it from reading past the end.
func TestAForgedContainerIsRefused(t *testing.T) {
	replace := func(old, forged string) func([]byte) {
		return func(data []byte) { copy(data[bytes.Index(data, []byte(old)):], forged) }
	}
	for _, c := range []struct {
		change func(data []byte)
		want   string
	}{
		{replace(`"size":10`, `"size":11`), `the section "a" runs past its end`},
		{replace(`"size":10`, `"size":-1`), `the section "a" runs past its end`},
		{replace(`{"key"`, `["key"`), "its header: "},
		{func(data []byte) { data[headerSizeAt+1] = 1 }, "its header runs past its end"},
		{func(data []byte) { data[versionAt] = 0 }, "damaged"},
		{func(data []byte) { data[fileSizeAt]-- }, "damaged"},
	} {
		data, err := Encode(Version2, map[string]int{"key": 1}, map[string][]byte{"a": make([]byte, 10)})
		if err != nil {
			t.Fatal(err)
		}
		c.change(data)
		end := len(data) - sha256.Size
		checksum := sha256.Sum256(data[:end])
		copy(data[end:], checksum[:])
		if _, err := Decode(data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
