// Package charset turns the bytes of a file or a record into UTF-8 text.
//
// It works in two steps. [Open] undoes what shows in the first bytes or was named
// by the user: gzip, UTF-16, UTF-32 or a code page. What is left is UTF-8 or, if
// no encoding was named, perhaps Windows-1252. A [Guesser] tells those two apart
// a line at a time, since a file may be ASCII for a long way.
package charset

import (
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ByteOrderMark is the character with which some programs start a text.
const ByteOrderMark = "\uFEFF"

// Find returns the encoding of that name. For "" and "auto", which leave it to be
// recognised, that is nil.
func Find(name string) (named encoding.Encoding, known bool) {
	if name == "" {
		return nil, true
	}
	key := nameKey(name)
	switch key {
	case "auto":
		return nil, true
	case "utf8", "ascii", "usascii":
		return unicode.UTF8, true
	case "utf16", "utf16le":
		return utf16(unicode.LittleEndian), true
	case "utf16be":
		return utf16(unicode.BigEndian), true
	case "latin1", "iso88591": // as in browsers: files so labelled hold Windows' quotes
		return charmap.Windows1252, true
	case "latin2":
		return charmap.ISO8859_2, true
	}
	key = strings.Replace(key, "cp125", "windows125", 1)
	for _, codePage := range charmap.All {
		if nameKey(fmt.Sprint(codePage)) == key {
			return codePage, true
		}
	}
	return nil, false
}

var namePunctuation = strings.NewReplacer("-", "", "_", "", " ", "")

// nameKey makes the spellings of a name equal, such as "UTF-8" and "utf8".
func nameKey(name string) string { return namePunctuation.Replace(strings.ToLower(name)) }

func utf16(order unicode.Endianness) encoding.Encoding { return unicode.UTF16(order, unicode.UseBOM) }

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the zero
// bytes that ASCII characters have in them. It returns nil for any other text.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case len(head) < 2:
		return nil
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case head[0] == 0 && head[1] == 0: // no text, but perhaps Schema Registry's prefix
		return nil
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return utf16(unicode.LittleEndian)
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return utf16(unicode.BigEndian)
	case len(head) >= 4 && head[3] == 0: // the first character is not ASCII, and the second is
		return utf16(unicode.LittleEndian)
	case len(head) >= 4 && head[2] == 0:
		return utf16(unicode.BigEndian)
	}
	return nil
}
