package conll

import (
	"errors"
	"fmt"

	"golang.org/x/text/encoding"

	"github.com/arcstream/arcstream/conll/internal/charset"
)

// CheckEncoding reports whether name can be a [ReadOptions] Encoding.
func CheckEncoding(name string) error {
	_, err := findEncoding(name)
	return err
}

// findEncoding returns nil for an encoding that is to be recognised.
func findEncoding(name string) (encoding.Encoding, error) {
	named, known := charset.Find(name)
	if !known {
		const examples = "utf-8, utf-16le, utf-16be, windows-1252 or iso-8859-2"
		return nil, fmt.Errorf("%s is not a known encoding; try %s", quote(name), examples)
	}
	return named, nil
}

// inputError makes a [SyntaxError] of an error of unpacking. Any other is the
// underlying reader's, and stays as it is.
func inputError(err error) error {
	if errors.Is(err, charset.ErrGzip) {
		return syntaxErrorf(0, "%v", err)
	}
	return err
}

// decode returns a piece of the source, which starts on the given line, as UTF-8.
func (s *source) decode(text string, line int) (string, error) {
	if s.valid {
		return text, nil
	}
	decoded, err := s.encoding.Decode(text)
	if err != nil {
		return "", syntaxErrorf(line, "%s %v", quote(text), err)
	}
	return decoded, nil
}
