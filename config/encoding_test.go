package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnUnknownEncodingIsRefusedWithItsLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arcstream.yaml")
	if err := os.WriteFile(path, []byte("\ninput: {encoding: klingon}"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := (Source{Path: path}).Load(); err == nil || !strings.Contains(err.Error(), ":2: input.encoding") {
		t.Errorf("got %v", err)
	}
}
