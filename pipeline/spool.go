package pipeline

import (
	"errors"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// spoolBlockBytes is the size from which a spool's bytes are compressed as a block.
const spoolBlockBytes = 256 << 10

// ErrTooLarge says that an output was given up, since it had passed its limit.
var ErrTooLarge = errors.New("the output is too large")

// Value is one output of a record, or the reason why there is none.
type Value struct {
	Bytes []byte
	// Err is [ErrTooLarge], or says why the output's format cannot hold the record.
	Err error
}

// spool gathers one output of a large record. An output is many times the size
// of its input, and may yet be given up. So it is held compressed, and is
// unpacked into memory of the right size once it is complete.
type spool struct {
	encoder  *conll.Encoder
	maxBytes int

	blocks  [][]byte
	packed  int    // the size of the blocks when they are unpacked
	recent  []byte // what follows the blocks
	scratch []byte
	err     error
}

func (s spool) isOpen() bool { return s.err == nil }

func (s *spool) add(d *document.Document) {
	if !s.isOpen() {
		return
	}
	var err error
	s.recent, err = s.encoder.AppendDocument(s.recent, d)
	switch {
	case err != nil:
		*s = spool{err: err}
	case s.size() > s.maxBytes:
		*s = spool{err: ErrTooLarge}
	case len(s.recent) >= spoolBlockBytes:
		s.scratch = s2.Encode(s.scratch, s.recent)
		s.blocks = append(s.blocks, slices.Clone(s.scratch))
		s.packed += len(s.recent)
		s.recent = s.recent[:0]
	}
}

// size counts what the encoder holds back too.
func (s *spool) size() int { return s.packed + len(s.recent) + s.encoder.Held() }

func (s *spool) finish() Value {
	if !s.isOpen() {
		return Value{Err: s.err}
	}
	s.recent = s.encoder.AppendEnd(s.recent)
	if s.size() > s.maxBytes {
		return Value{Err: ErrTooLarge}
	}
	value := make([]byte, 0, s.size())
	for _, block := range s.blocks {
		unpacked, err := s2.Decode(value[len(value):cap(value)], block) // in place
		if err != nil {
			return Value{Err: err}
		}
		value = value[:len(value)+len(unpacked)]
	}
	return Value{Bytes: append(value, s.recent...)}
}
