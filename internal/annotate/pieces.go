package annotate

import (
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/arcstream/arcstream/conll"
)

// ErrTooLarge says that an output was given up, since it had passed its limit.
var ErrTooLarge = errors.New("the output is too large")

// ParseFunc returns an analysis for each sentence. It does not change them.
type ParseFunc func([]*conll.Sentence) ([]*conll.Analysis, error)

// Value is one output of a record, or the reason why there is none.
type Value struct {
	Bytes []byte
	// Err is [ErrTooLarge], or says why the output's format cannot hold the record.
	Err error
}

// AnnotateInPieces reads, parses, writes and drops one piece after another, and
// returns a value for each output: the one that [Record.Append] would give.
//
// An output is given up when it passes maxBytes, and the work stops when all are.
// An error of parse stops it too, and is returned. The record can then be
// annotated again, and parse is first given the very same sentences.
func (r *Record) AnnotateInPieces(parse ParseFunc, outputs []Output, maxBytes int) ([]Value, error) {
	spools := make([]spool, len(outputs))
	for i, output := range outputs {
		w := writer{output: output, encoder: conll.NewRecordEncoder(output.WriteOptions)}
		spools[i] = spool{writer: w, maxBytes: maxBytes}
	}
	var numbers numbering
	var size Size
	err := r.parsePieces(parse, func(p *piece, analyses []*conll.Analysis) bool {
		p.apply(analyses, &numbers)
		for _, sentence := range p.sentences {
			size.add(sentence)
		}
		for i := range spools {
			spools[i].add(p)
		}
		return slices.ContainsFunc(spools, spool.isOpen)
	})
	if err != nil {
		return nil, err
	}
	if r.Size.Passages > 0 {
		r.Size = size // in place of the estimate
	}
	values := make([]Value, len(spools))
	for i := range spools {
		values[i] = spools[i].finish()
	}
	return values, nil
}

// Survey gives each piece to parse, as AnnotateInPieces does, and changes nothing.
// Of the answers only a passage's Segmentation is needed.
func (r *Record) Survey(parse ParseFunc) error {
	return r.parsePieces(parse, func(*piece, []*conll.Analysis) bool { return true })
}

// parsePieces passes each piece and its analyses to use, for as long as that returns true.
func (r *Record) parsePieces(parse ParseFunc, use func(*piece, []*conll.Analysis) bool) error {
	// A parser that is down fails here, before the cost of reading again.
	analyses, err := parse(r.first.sentences)
	if err != nil {
		return err
	}
	reader, err := r.input.openRecord(r.data)
	if err != nil {
		return err
	}
	defer reader.Close()

	for done := 0; done < r.entries; {
		// The first piece is read again too: a JSON document's sentences belong
		// together only if they come from one reader.
		var p piece
		if err := p.fill(reader); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if done > 0 {
			p.sentences[0] = analyses[len(analyses)-1].Segmentation.Resume(p.sentences[0])
			analyses, err = parse(p.sentences)
			if err != nil {
				return err
			}
		}
		done += len(p.sentences)
		if !use(&p, analyses) {
			break
		}
	}
	return nil
}

// spool gathers one output of a large record. An output is many times the size
// of its input, and may yet be given up. So it is held compressed, a block for
// each piece, and is unpacked into memory of the right size once it is complete.
type spool struct {
	writer
	maxBytes int

	blocks  [][]byte
	size    int // of the blocks when they are unpacked
	scratch []byte
	err     error
}

func (s spool) isOpen() bool { return s.err == nil }

func (s *spool) add(p *piece) {
	if !s.isOpen() {
		return
	}
	if err := s.append(p.sentences...); err != nil {
		*s = spool{err: err}
		return
	}
	s.pack()
}

// pack moves the writer's buffer into a block.
func (s *spool) pack() {
	s.size += len(s.buffer)
	if s.size+s.encoder.Held() > s.maxBytes {
		*s = spool{err: ErrTooLarge}
		return
	}
	s.scratch = s2.Encode(s.scratch, s.buffer)
	s.blocks = append(s.blocks, slices.Clone(s.scratch))
	s.buffer = s.buffer[:0]
}

func (s *spool) finish() Value {
	if s.isOpen() {
		s.end()
		s.pack()
	}
	if !s.isOpen() {
		return Value{Err: s.err}
	}
	value := make([]byte, 0, s.size)
	for _, block := range s.blocks {
		unpacked, err := s2.Decode(s.buffer, block)
		if err != nil {
			return Value{Err: err}
		}
		value = append(value, unpacked...)
	}
	return Value{Bytes: value}
}
