// Package wire writes and reads the bytes of a phrase-structure model. Reading
// never panics and never allocates more than the bytes can fill: after the first
// fault every read gives zeros, and Err says what the fault was.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Writer appends values to Bytes.
type Writer struct{ Bytes []byte }

// Int writes a small number in few bytes.
func (w *Writer) Int(n int) { w.Bytes = binary.AppendVarint(w.Bytes, int64(n)) }

// Uint64 writes a hash.
func (w *Writer) Uint64(n uint64) { w.Bytes = binary.LittleEndian.AppendUint64(w.Bytes, n) }

// Float writes a finite number.
func (w *Writer) Float(f float32) {
	w.Bytes = binary.LittleEndian.AppendUint32(w.Bytes, math.Float32bits(f))
}

// Strings writes a list of names.
func (w *Writer) Strings(names []string) {
	w.Int(len(names))
	for _, name := range names {
		w.Int(len(name))
		w.Bytes = append(w.Bytes, name...)
	}
}

// Reader reads what a Writer wrote.
type Reader struct {
	rest []byte
	err  error
}

// NewReader returns a reader of data.
func NewReader(data []byte) *Reader { return &Reader{rest: data} }

// Err returns the first fault.
func (r *Reader) Err() error { return r.err }

// Left is the number of bytes that have not been read.
func (r *Reader) Left() int { return len(r.rest) }

// Fail records a fault, unless there is one already.
func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.err, r.rest = err, nil
	}
}

var errShort = errors.New("it ends too soon")

// Take returns the next n bytes, or nil if there are fewer.
func (r *Reader) Take(n int) []byte {
	if n > len(r.rest) {
		r.Fail(errShort)
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

// Int reads a number that must lie in [low, high]. After a fault it gives low.
func (r *Reader) Int(low, high int) int {
	n, size := binary.Varint(r.rest)
	if size <= 0 {
		r.Fail(errShort)
		return low
	}
	r.rest = r.rest[size:]
	if n < int64(low) || n > int64(high) {
		r.Fail(fmt.Errorf("it has %d where a number from %d to %d belongs", n, low, high))
		return low
	}
	return int(n)
}

// Count reads the length of a list, each element of which takes a byte or more.
func (r *Reader) Count() int { return r.Int(0, len(r.rest)) }

// Uint64 reads a hash.
func (r *Reader) Uint64() uint64 {
	if data := r.Take(8); data != nil {
		return binary.LittleEndian.Uint64(data)
	}
	return 0
}

// Float reads a finite number.
func (r *Reader) Float() float32 {
	data := r.Take(4)
	if data == nil {
		return 0
	}
	f := math.Float32frombits(binary.LittleEndian.Uint32(data))
	if !(math.Abs(float64(f)) < 1e12) {
		r.Fail(fmt.Errorf("it has the weight %v", f))
		return 0
	}
	return f
}

// Strings reads a list of names.
func (r *Reader) Strings() []string {
	names := make([]string, r.Count())
	for i := range names {
		names[i] = string(r.Take(r.Count()))
	}
	return names
}
