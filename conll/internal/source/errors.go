package source

import (
	"fmt"

	"github.com/arcstream/arcstream/document"
)

// SyntaxErrorf returns a [*document.SyntaxError].
func SyntaxErrorf(line int, format string, args ...any) error {
	return &document.SyntaxError{Line: line, Cause: fmt.Sprintf(format, args...)}
}

// LimitErrorf returns one of the kind [document.ErrLimit].
func LimitErrorf(line int, format string, args ...any) error {
	return &document.SyntaxError{Line: line, Cause: fmt.Sprintf(format, args...), Kind: document.ErrLimit}
}

// AsText ends the message about input that was not taken for prose.
const AsText = "if this is plain text, say so with --from text"

// TooManyWords is the error of a sentence over the limit of words.
func TooManyWords(line, limit int) error {
	return LimitErrorf(line, "the sentence is longer than the limit of %d words", limit)
}

// TooManyBytes is the error of a sentence over the limit of bytes.
func (s *Source) TooManyBytes(line int) error {
	return LimitErrorf(line, "the sentence is longer than the limit of %d bytes", s.MaxBytes)
}

// GiveUp returns an error about the whole input, of which nothing more is read.
func (s *Source) GiveUp(line int, format string, args ...any) error {
	s.Abandon()
	return SyntaxErrorf(line, format, args...)
}
