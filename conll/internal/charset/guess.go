package charset

import (
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The errors of [Guesser.Decode]. Each completes a sentence that starts with the text.
var (
	errBinary    = errors.New("holds a zero byte: this is binary data, not text")
	errNotUTF8   = errors.New("is not valid UTF-8")
	errUnknown   = errors.New("is neither UTF-8 nor Windows-1252; name its encoding with --encoding")
	errAmbiguous = errors.New("is either damaged UTF-8, since other text here is UTF-8, or Windows-1252; " +
		"choose with --encoding utf-8 or --encoding windows-1252 (for a record, the charset of its content-type)")
)

// Guesser decodes the pieces of one text. A piece that is not UTF-8 is taken for
// Windows-1252, unless there is a reason to think that it is damaged.
type Guesser struct {
	// Named is set by the caller if the user named the encoding: nothing is guessed then.
	Named bool
	// SawUTF8 is set by the caller once some of the text has passed [HasMultibyteRune].
	SawUTF8 bool
	// Guessed reports whether a piece has been taken for Windows-1252.
	Guessed bool
}

// IsText reports whether [Guesser.Decode] would return every part of text as it is.
func IsText(text string) bool { return utf8.ValidString(text) && strings.IndexByte(text, 0) < 0 }

// HasMultibyteRune is the evidence for UTF-8: in Windows-1252 text, a valid
// sequence of several bytes is a rare accident.
func HasMultibyteRune(text string) bool {
	for _, r := range text {
		if r >= utf8.RuneSelf && r != utf8.RuneError {
			return true
		}
	}
	return false
}

// Decode returns a piece of the text as UTF-8. Its error reads well after a
// quotation of the piece.
func (g *Guesser) Decode(piece string) (string, error) {
	if strings.IndexByte(piece, 0) >= 0 {
		return "", errBinary
	}
	return g.decode(piece)
}

// DecodeProse is Decode for running text, in which a stray zero byte is only white space.
func (g *Guesser) DecodeProse(piece string) (string, error) {
	if strings.IndexByte(piece, 0) >= 0 && !hasStrayZeros(piece) {
		return "", errBinary
	}
	return g.decode(piece)
}

// hasStrayZeros reports whether a text's zero bytes are few enough to be an accident, such as the
// padding of a C string or a glyph that an extractor lacked. Binary data and UTF-16 are full of them.
func hasStrayZeros(text string) bool {
	const bytesPerRun = 12
	runs := 0
	for i := range len(text) {
		if text[i] == 0 && (i == 0 || text[i-1] != 0) {
			runs++
		}
	}
	others := len(text) - strings.Count(text, "\x00")
	return others > 0 && (runs-1)*bytesPerRun <= others && utf8.ValidString(text)
}

func (g *Guesser) decode(piece string) (string, error) {
	switch {
	case utf8.ValidString(piece):
		return piece, nil
	case g.Named:
		return "", errNotUTF8
	case g.SawUTF8:
		return "", errAmbiguous
	}
	decoded, err := charmap.Windows1252.NewDecoder().String(piece)
	if err != nil || strings.ContainsRune(decoded, utf8.RuneError) {
		return "", errUnknown
	}
	g.Guessed = true
	return decoded, nil
}
