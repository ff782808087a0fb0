// Package filetype names the kinds of file that hold no text that can be read,
// from their first bytes.
package filetype

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// headSize is the number of bytes that are judged.
const headSize = 512

const (
	unpack = "; unpack it first (only gzip is read as it is)"
	toText = "; extract its text first"
	toJSON = "; export it as JSON Lines or CSV"
)

// signatures are tried in order. Each is long or odd enough that no text starts with it.
var signatures = []struct {
	offset      int
	bytes, kind string
}{
	{0, "PK\x03\x04", "a zip archive, such as an Excel workbook or a Word document; " +
		"unpack it, or save it as CSV or as text"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook or a Word document in the old format; save it as CSV or as text"},
	{0, "%PDF-", "a PDF; extract its text first, as with \"pdftotext FILE.pdf - | arcstream parse --markup pdf\""},
	{0, "%!PS", "PostScript" + toText},
	{0, `{\rtf`, "an RTF document" + toText},
	{0, "Obj\x01", "an Avro file" + toJSON},
	{0, "PAR1\x15", "a Parquet file" + toJSON},
	{0, "ARROW1\x00", "an Arrow file" + toJSON},
	{0, "\xff\xff\xff\xff", "an Arrow stream" + toJSON},
	{0, "SQLite format 3\x00", "an SQLite database" + toJSON},
	{0, "\x80\x04\x95", "a Python pickle" + toJSON},
	{0, "\x80\x05\x95", "a Python pickle" + toJSON},
	{0, "\x93NUMPY", "a NumPy array" + toJSON},
	{0, "\x89HDF", "an HDF5 file" + toJSON},
	{4, "1AY&SY", "bzip2 data" + unpack},
	{0, "\xfd7zXZ", "xz data" + unpack},
	{0, "\x28\xb5\x2f\xfd", "Zstandard data" + unpack},
	{0, "\x04\x22\x4d\x18", "LZ4 data" + unpack},
	{0, "7z\xbc\xaf", "a 7-Zip archive" + unpack},
	{0, "Rar!\x1a", "a RAR archive" + unpack},
	{0, "\x1f\x8b\x08", "gzip data inside gzip data; unpack it once"},
	{257, "ustar\x00", "a tar archive" + unpack},
	{257, "ustar  \x00", "a tar archive" + unpack},
	{0, "\x89PNG", "a PNG image"},
	{0, "\xff\xd8\xff", "a JPEG image"},
	{0, "GIF89a", "a GIF image"},
	{0, "\x7fELF", "a program"},
}

// Name completes the sentence "this is …" for a file that starts with a known
// signature, and returns "" for any other.
func Name(head string) string {
	for _, signature := range signatures {
		if len(head) > signature.offset && strings.HasPrefix(head[signature.offset:], signature.bytes) {
			return signature.kind
		}
	}
	return ""
}

// Describe is like [Name], and also describes binary data of no known kind.
func Describe(head string) string {
	head = head[:min(len(head), headSize)]
	name := Name(head)
	if name != "" || !isBinary(head) && !isMisreadAsWide(head) {
		return name
	}
	const shown = 8
	description := fmt.Sprintf("binary data, not text: it starts with %q", head[:min(len(head), shown)])
	if strings.HasPrefix(head, "\x00\x00") {
		description += ", as Schema Registry's Avro and Protobuf records do; " +
			"the stream reads those with input.registry.url"
	}
	return description
}

// isBinary looks for control characters. Text may have a stray one, and a
// terminal's log has escapes; in compressed or random data a tenth are such.
func isBinary(head string) bool {
	const (
		strayControls   = 2
		bytesPerControl = 25
	)
	controls := 0
	head = withoutPadding(head)
	for i := range len(head) {
		switch c := head[i]; {
		case c >= ' ', '\t' <= c && c <= '\r', c == '\x1a', c == '\x1b':
		default:
			controls++
		}
	}
	// Protocol Buffers and their kin start with a field's number and a length. A
	// newswire's story starts with one control character, and then with a word.
	startsAsRecord := head != "" && head[0] < '\t' && !capitalisedWord.MatchString(head[1:])
	return startsAsRecord || controls > strayControls && controls*bytesPerControl > len(head)
}

var capitalisedWord = regexp.MustCompile(`^\p{Lu}\p{Ll}* `)

// withoutPadding cuts the zeros that fill a field of fixed size after a sentence.
func withoutPadding(head string) string {
	if text := strings.TrimRight(head, "\x00"); strings.Contains(text, " ") {
		return text
	}
	return head
}

// isMisreadAsWide recognises binary data that was decoded as UTF-16 for a zero
// among its first bytes. A tenth of its characters are then of private use, and
// all different, where text has the same bullet or icon again and again.
func isMisreadAsWide(head string) bool {
	const mostIcons = 4
	var icons []rune
	for _, r := range head {
		if r > unicode.MaxLatin1 && unicode.Is(unicode.Co, r) && !slices.Contains(icons, r) {
			icons = append(icons, r)
		}
	}
	return len(icons) > mostIcons
}
