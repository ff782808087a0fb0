package conll

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"
)

// The kinds of [SyntaxError] that a caller may want to tell apart, with [errors.Is].
var (
	// ErrLimit marks input that is over MaxWords or MaxBytes.
	ErrLimit = errors.New("over a limit")
	// ErrNoSentence marks a record that holds no sentence.
	ErrNoSentence = errors.New("no sentence")
)

// SyntaxError is a fault in the input. After one, a [Reader] goes on with the
// next sentence that it can find.
type SyntaxError struct {
	Line  int // from 1; 0 where the fault is the whole input's
	Cause string
	kind  error
}

func (e *SyntaxError) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

// Unwrap returns [ErrLimit], [ErrNoSentence] or nil.
func (e *SyntaxError) Unwrap() error { return e.kind }

func syntaxErrorf(line int, format string, args ...any) error {
	return &SyntaxError{Line: line, Cause: fmt.Sprintf(format, args...)}
}

func limitErrorf(line int, format string, args ...any) error {
	return &SyntaxError{Line: line, Cause: fmt.Sprintf(format, args...), kind: ErrLimit}
}

// asText ends the message about input that was not taken for prose.
const asText = "if this is plain text, say so with --from text"

// untaggedLineError is for a line with no tags in input that is otherwise tagged.
func (r *Reader) untaggedLineError(line int, text string) error {
	if !r.options.AllowText || isJoined(text) {
		return untaggedError(line, text)
	}
	return syntaxErrorf(line, "%s has no tags, and other lines have; a file or a record holds one format (%s)",
		quote(text), asText)
}

func untaggedError(line int, text string) error {
	if isJoined(text) {
		return syntaxErrorf(line, "%s is tagged, but not in the format that is being read; "+
			"a file or a record holds one format", quote(text))
	}
	return syntaxErrorf(line, "%s has no part-of-speech tags; run a tagger first, "+
		"and send CoNLL-U or text such as: Dogs/NNS bark/VBP ./.", quote(text))
}

// quote makes a piece of the input short and safe enough for a message.
func quote(text string) string {
	const limit = 60
	if len(text) <= limit {
		return strconv.Quote(text)
	}
	end := limit
	for end > limit-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(text[:end] + "…")
}
