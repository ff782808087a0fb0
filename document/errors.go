package document

import (
	"errors"
	"fmt"
)

// The kinds of [SyntaxError] that a caller may want to tell apart, with [errors.Is].
var (
	// ErrLimit marks input that is over MaxWords or MaxBytes.
	ErrLimit = errors.New("over a limit")
	// ErrNoSentence marks a record that holds no sentence.
	ErrNoSentence = errors.New("no sentence")
)

// SyntaxError is a fault in the input. After one, a reader goes on with the
// next sentence that it can find.
type SyntaxError struct {
	Line  int // from 1; 0 where the fault is the whole input's
	Cause string
	// Kind is [ErrLimit], [ErrNoSentence] or nil.
	Kind error
}

func (e *SyntaxError) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

// Unwrap returns the Kind.
func (e *SyntaxError) Unwrap() error { return e.Kind }
