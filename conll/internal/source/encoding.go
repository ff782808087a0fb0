package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"

	"github.com/arcstream/arcstream/conll/internal/charset"
	"github.com/arcstream/arcstream/internal/notation"
)

// FindEncoding returns nil for an encoding that is to be recognised.
func FindEncoding(name string) (encoding.Encoding, error) {
	named, known := charset.Find(name)
	if !known {
		const examples = "utf-8, utf-16le, utf-16be, windows-1252 or iso-8859-2"
		return nil, fmt.Errorf("%s is not a known encoding; try %s", notation.Quote(name), examples)
	}
	return named, nil
}

// Open makes a stream the source's input. It may be gzipped, and in the encoding of that name.
func (s *Source) Open(raw io.Reader, encodingName string) {
	named, err := FindEncoding(encodingName)
	if err == nil {
		s.Encoding.Named = named != nil
		s.Input, err = charset.Open(raw, named)
	}
	s.Err = inputError(err)
}

// Load makes a record the source's whole input, and keeps no reference to it.
func (s *Source) Load(data []byte, encodingName string) error {
	limit := s.MaxBytes
	if len(data) > limit {
		return LimitErrorf(0, "the record has %d bytes, over the limit of %d", len(data), limit)
	}
	named, err := FindEncoding(encodingName)
	if err != nil {
		return SyntaxErrorf(0, "%v", err)
	}
	if !charset.IsPlain(data, named) {
		text, err := charset.Open(bytes.NewReader(data), named)
		if err != nil {
			return inputError(err)
		}
		data, err = io.ReadAll(io.LimitReader(text, int64(limit)+1))
		if err != nil {
			return inputError(err)
		}
		if len(data) > limit {
			return LimitErrorf(0, "the record unpacks to more than the limit of %d bytes", limit)
		}
	}
	s.Encoding.Named = named != nil
	s.add(data)
	return nil
}

// inputError makes a [SyntaxError] of an error of unpacking. Any other is the
// underlying reader's, and stays as it is.
func inputError(err error) error {
	if errors.Is(err, charset.ErrGzip) {
		return SyntaxErrorf(0, "%v", err)
	}
	return err
}

// Decode returns a piece of the source, which starts on the given line, as UTF-8.
func (s *Source) Decode(text string, line int) (string, error) {
	return s.decodeWith((*charset.Guesser).Decode, text, line)
}

// DecodeProse is Decode for running text, which may have a stray zero byte.
func (s *Source) DecodeProse(text string, line int) (string, error) {
	return s.decodeWith((*charset.Guesser).DecodeProse, text, line)
}

func (s *Source) decodeWith(
	decode func(*charset.Guesser, string) (string, error), text string, line int,
) (string, error) {
	if s.valid {
		return text, nil
	}
	decoded, err := decode(&s.Encoding, text)
	if err != nil {
		return "", SyntaxErrorf(line, "%s %v", notation.Quote(text), err)
	}
	return decoded, nil
}
