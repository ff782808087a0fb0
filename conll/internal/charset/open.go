package charset

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

const (
	gzipMagic = "\x1f\x8b"
	// signatureSize is the number of bytes that show gzip, UTF-16 or UTF-32.
	signatureSize = 4
	// peekBuffer holds the first lines, so that they come out together if they came in so. Longer reads pass it by.
	peekBuffer = 4096
)

// ErrGzip marks the errors of unpacking, which are the input's fault.
var ErrGzip = errors.New("the gzip data is damaged or cut short")

// IsPlain reports whether bytes that start with head have no need of [Open].
func IsPlain(head []byte, named encoding.Encoding) bool {
	isUTF8 := named == nil || named == unicode.UTF8
	return isUTF8 && !bytes.HasPrefix(head, []byte(gzipMagic)) && wideEncoding(head) == nil
}

// Open undoes gzip, and any encoding that has a signature or else is named.
func Open(raw io.Reader, named encoding.Encoding) (io.Reader, error) {
	text := bufio.NewReaderSize(raw, peekBuffer)
	head, err := text.Peek(signatureSize)
	if bytes.HasPrefix(head, []byte(gzipMagic)) {
		var unpacked *gzip.Reader
		unpacked, err = gzip.NewReader(text)
		if err != nil {
			return nil, gzipError(err)
		}
		text = bufio.NewReaderSize(gzipReader{unpacked}, peekBuffer)
		head, err = text.Peek(signatureSize)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	wide := wideEncoding(head)
	switch {
	case bytes.HasPrefix(head, []byte(ByteOrderMark)):
		return text, nil
	case wide != nil:
		return wide.NewDecoder().Reader(text), nil
	case named != nil && named != unicode.UTF8:
		return named.NewDecoder().Reader(text), nil
	}
	return text, nil
}

// gzipReader says in its errors that they are gzip's.
type gzipReader struct{ io.Reader }

func (r gzipReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = gzipError(err)
	}
	return n, err
}

// gzipError does not wrap its cause, which is io.EOF where the header is cut short.
func gzipError(cause error) error { return fmt.Errorf("%w: %s", ErrGzip, cause.Error()) }
