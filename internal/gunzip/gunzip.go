// Package gunzip reads a stream that may be gzipped.
package gunzip

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
)

// Magic is how a gzipped stream starts.
const Magic = "\x1f\x8b"

// IfPacked returns a reader of the stream's content, which it unpacks if the stream starts with [Magic].
func IfPacked(stream io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(stream)
	start, err := buffered.Peek(len(Magic))
	switch {
	case string(start) == Magic:
		return gzip.NewReader(buffered)
	case errors.Is(err, io.EOF):
		return bytes.NewReader(start), nil
	}
	return buffered, err
}
