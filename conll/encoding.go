package conll

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	gzipMagic     = "\x1f\x8b"
	// signatureSize is the number of bytes that show gzip, UTF-16 or UTF-32.
	signatureSize = 4
)

// CheckEncoding reports whether name can be a [ReadOptions] Encoding.
func CheckEncoding(name string) error {
	_, err := findEncoding(name)
	return err
}

// findEncoding returns nil for an encoding that is to be recognised.
func findEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	switch key := encodingKey(name); key {
	case "auto":
		return nil, nil
	case "utf8", "ascii", "usascii":
		return unicode.UTF8, nil
	case "utf16", "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case "latin1", "iso88591": // as in browsers: files so labelled hold Windows' quotes
		return charmap.Windows1252, nil
	case "latin2":
		return charmap.ISO8859_2, nil
	default:
		key = strings.Replace(key, "cp125", "windows125", 1)
		for _, codePage := range charmap.All {
			if encodingKey(fmt.Sprint(codePage)) == key {
				return codePage, nil
			}
		}
	}
	return nil, fmt.Errorf("%s is not a known encoding; try utf-8, utf-16le, utf-16be, windows-1252 or iso-8859-2", quote(name))
}

var encodingPunctuation = strings.NewReplacer("-", "", "_", "", " ", "")

func encodingKey(name string) string { return encodingPunctuation.Replace(strings.ToLower(name)) }

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes that ASCII characters have in them.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case len(head) < 2:
		return nil
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case len(head) >= 4 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(head) >= 4 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isPlain says that bytes which start with head need no unpacking or recoding.
func isPlain(head []byte, named encoding.Encoding) bool {
	return (named == nil || named == unicode.UTF8) &&
		!bytes.HasPrefix(head, []byte(gzipMagic)) && wideEncoding(head) == nil
}

// openText undoes gzip and any encoding that is named or has a signature. What
// is left is UTF-8 or, if no encoding was named, perhaps Windows-1252.
func openText(raw io.Reader, named encoding.Encoding) (io.Reader, error) {
	text := bufio.NewReaderSize(raw, 16)
	head, err := text.Peek(signatureSize)
	if bytes.HasPrefix(head, []byte(gzipMagic)) {
		var unpacked *gzip.Reader
		if unpacked, err = gzip.NewReader(text); err != nil {
			return nil, gzipError(err)
		}
		text = bufio.NewReaderSize(gzipReader{unpacked}, 16)
		head, err = text.Peek(signatureSize)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	wide := wideEncoding(head)
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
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

func gzipError(err error) error {
	return syntaxErrorf(0, "the gzip data is damaged or cut short: %v", err)
}

// hasMultibyteRune is the evidence for UTF-8: in Windows-1252 text, a valid
// sequence of several bytes is a rare accident.
func hasMultibyteRune(text string) bool {
	for _, r := range text {
		if r >= utf8.RuneSelf && r != utf8.RuneError {
			return true
		}
	}
	return false
}

// decode returns a piece of the source, which starts on the given line, as
// UTF-8. One that is not UTF-8 is Windows-1252, unless the text around it is.
func (s *source) decode(text string, line int) (string, error) {
	if s.valid {
		return text, nil
	}
	if strings.IndexByte(text, 0) >= 0 {
		return "", syntaxErrorf(line, "%s holds a zero byte: this is binary data, not text", quote(text))
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	if s.encodingNamed {
		return "", syntaxErrorf(line, "%s is not valid UTF-8", quote(text))
	}
	if s.sawUTF8 {
		return "", syntaxErrorf(line, "%s is either damaged UTF-8, since other text here is UTF-8, or Windows-1252; "+
			"choose with --encoding utf-8 or --encoding windows-1252 (for a record, the charset of its content-type)", quote(text))
	}
	decoded, err := charmap.Windows1252.NewDecoder().String(text)
	if err != nil || strings.ContainsRune(decoded, utf8.RuneError) {
		return "", syntaxErrorf(line, "%s is neither UTF-8 nor Windows-1252; name its encoding with --encoding", quote(text))
	}
	s.guessedCodePage = true
	return decoded, nil
}
