// Package releasetest gives tests the files of model/testdata/release, whose README says how they were made.
package releasetest

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// File returns the contents of one, unpacked if it is stored with gzip.
func File(t *testing.T, name string) []byte {
	t.Helper()
	_, source, _, _ := runtime.Caller(0)
	data, err := os.ReadFile(filepath.Join(filepath.Dir(source), "..", "..", "testdata", "release", name))
	if err == nil && filepath.Ext(name) == ".gz" {
		data, err = gunzip(data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func gunzip(packed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
