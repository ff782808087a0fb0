package pipeline

import (
	"errors"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/backlog"
)

// ErrTooLarge says that an output was given up, since it had passed its limit.
var ErrTooLarge = errors.New("the output is too large")

// Value is one output of a record, or the reason why there is none.
type Value struct {
	Bytes []byte
	// Err is [ErrTooLarge], or says why the output's format cannot hold the record.
	Err error
}

// spool gathers one output of a large record. That may yet be given up, so it is held
// compressed, and is unpacked into memory of the right size once it is complete.
type spool struct {
	encoder  *conll.Encoder
	maxBytes int

	written backlog.Buffer
	err     error
}

func (s spool) isOpen() bool { return s.err == nil }

func (s *spool) add(d *document.Document) {
	if !s.isOpen() {
		return
	}
	var err error
	s.written.Recent, err = s.encoder.AppendDocument(s.written.Recent, d)
	switch {
	case err != nil:
		*s = spool{err: err}
	case s.size() > s.maxBytes:
		*s = spool{err: ErrTooLarge}
	default:
		s.written.Pack()
	}
}

// size counts what the encoder holds back too.
func (s *spool) size() int { return s.written.Len() + s.encoder.Held() }

func (s *spool) finish() Value {
	if !s.isOpen() {
		return Value{Err: s.err}
	}
	s.written.Recent = s.encoder.AppendEnd(s.written.Recent)
	if s.size() > s.maxBytes {
		return Value{Err: ErrTooLarge}
	}
	return Value{Bytes: s.written.MoveTo(make([]byte, 0, s.size()))}
}
