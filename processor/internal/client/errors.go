package client

import (
	"errors"
	"fmt"
	"io"
	"net"
	"slices"

	"github.com/segmentio/kafka-go"
)

var errUnanswered = errors.New("the broker's answer left the partition out")

// codeError turns a protocol error code into an error, and 0 into nil.
func codeError(code int16) error {
	if code == 0 {
		return nil
	}
	return kafka.Error(code)
}

// explainedError is codeError with the broker's own words, if it gave any.
func explainedError(code int16, message string) error {
	if code == 0 || message == "" {
		return codeError(code)
	}
	return fmt.Errorf("%w (%s)", kafka.Error(code), message)
}

func isAny(err error, codes ...kafka.Error) bool {
	code, ok := errors.AsType[kafka.Error](err)
	return ok && slices.Contains(codes, code)
}

// isAnswer reports whether an error is a broker's own word. After any other, the
// request may or may not have taken effect.
func isAnswer(err error) bool {
	_, ok := errors.AsType[kafka.Error](err)
	return ok
}

// isHangUp reports whether a broker that had accepted the connection closed it
// in place of an answer.
func isHangUp(err error) bool {
	if _, dialling := errors.AsType[connectError](err); dialling {
		return false
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return !failure.Timeout()
	}
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// connectError is a failure before the request was sent.
type connectError struct{ error }

func (e connectError) Unwrap() error { return e.error }

// valueOf returns what a nullable field of kmsg holds.
func valueOf(text *string) string {
	if text == nil {
		return ""
	}
	return *text
}

// nullable makes such a field, which is null for "".
func nullable(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
