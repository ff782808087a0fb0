package client

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/protocol"
)

// Record batches are read here, and written in encode.go, in format 2 of
// https://kafka.apache.org/documentation/#recordbatch. kafka-go's own reader
// drops the last offset of a batch, without which a compacted one cannot be
// stepped over, and inflates a whole fetch at once, whatever its size.

// Header is one header of a record.
type Header = struct {
	Key   string
	Value []byte
}

// Record is a Kafka record. A nil key or value differs from an empty one.
type Record struct {
	Offset int64
	// LeaderEpoch is that of the leader who wrote a fetched record, or negative if the broker does not say.
	LeaderEpoch int32
	// Timestamp is in milliseconds since 1970, or negative if there is none.
	Timestamp  int64
	Key, Value []byte
	Headers    []Header
	// Skipped is the size of a fetched record too large to be held. Only the
	// offset and the timestamp of such a record are set.
	Skipped int
}

// Size is the number of bytes in the key, the value and the headers.
func (r *Record) Size() int {
	size := len(r.Key) + len(r.Value)
	for _, header := range r.Headers {
		size += len(header.Key) + len(header.Value) + 2
	}
	return size
}

// batchHeader is the fixed part of a batch, field for field.
type batchHeader struct {
	BaseOffset      int64
	Length          int32 // of what follows this field
	LeaderEpoch     int32
	Magic           int8
	CRC             uint32 // of what follows this field
	Attributes      int16
	LastOffsetDelta int32
	BaseTimestamp   int64
	MaxTimestamp    int64
	ProducerID      int64
	ProducerEpoch   int16
	BaseSequence    int32
	Records         int32
}

const (
	lengthEnd  = 12
	magicAt    = 16
	crcEnd     = 21
	headerSize = 61

	logAppendTime protocol.Attributes = 1 << 3
)

var (
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	errBadRecord = errors.New("a record's fields do not fit its length")
)

// recordBatch is a fetched batch, with its records as they came.
type recordBatch struct {
	batchHeader
	payload []byte
}

func (b *recordBatch) attributes() protocol.Attributes { return protocol.Attributes(b.Attributes) }

// end is the offset after the batch, even if compaction has taken its records.
func (b *recordBatch) end() int64 { return b.BaseOffset + int64(b.LastOffsetDelta) + 1 }

// cutBatch splits the first batch off data. It returns nil if no whole batch is
// left: a broker cuts its answer at a byte count.
func cutBatch(data []byte) (first *recordBatch, rest []byte, err error) {
	if len(data) <= magicAt {
		return nil, nil, nil
	}
	if data[magicAt] != 2 {
		return nil, nil, fmt.Errorf("the log has message format %d; only format 2 (Kafka 0.11 and later) is read",
			data[magicAt])
	}
	size := lengthEnd + int(binary.BigEndian.Uint32(data[lengthEnd-4:]))
	if size > len(data) {
		return nil, nil, nil
	}
	first = &recordBatch{}
	if _, err := binary.Decode(data[:size], binary.BigEndian, &first.batchHeader); err != nil {
		return nil, nil, fmt.Errorf("a batch is shorter than its header: %w", err)
	}
	if crc32.Checksum(data[crcEnd:size], castagnoli) != first.CRC {
		return nil, nil, fmt.Errorf("the batch at offset %d fails its checksum", first.BaseOffset)
	}
	first.payload = data[headerSize:size]
	return first, data[size:], nil
}

// each visits the records. Each has memory of its own, so that one which waits does not hold on to a whole answer.
func (b *recordBatch) each(maxBytes int, visit func(Record) error) error {
	plain := fields{data: b.payload}
	next := func() ([]byte, int64, error) {
		size := plain.varint()
		return bytes.Clone(plain.take(size)), size, plain.err
	}
	if compression := b.attributes().Compression(); compression != compress.None {
		codec := compression.Codec()
		if codec == nil {
			return fmt.Errorf("unknown compression %d", compression)
		}
		inflater := codec.NewReader(bytes.NewReader(b.payload))
		defer inflater.Close()
		source := bufio.NewReader(inflater)
		next = func() ([]byte, int64, error) { return inflateRecord(source, maxBytes) }
	}
	for range b.Records {
		data, size, err := next()
		if err != nil {
			return fmt.Errorf("reading the batch at offset %d: %w", b.BaseOffset, err)
		}
		record, err := b.decodeRecord(data, int(size))
		if err == nil {
			err = visit(record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// inflateRecord reads one record, so that a batch that inflates to gigabytes is
// never in memory whole. Of a record over maxBytes it keeps only the start.
func inflateRecord(source *bufio.Reader, maxBytes int) (data []byte, size int64, err error) {
	if size, err = binary.ReadVarint(source); err != nil || size < 0 {
		return nil, 0, cmp.Or(err, errBadRecord)
	}
	kept := size
	if size > int64(maxBytes) {
		kept = min(size, 1+2*binary.MaxVarintLen64) // up to the offset
	}
	data = make([]byte, kept)
	if _, err = io.ReadFull(source, data); err == nil && kept < size {
		_, err = io.CopyN(io.Discard, source, size-kept)
	}
	return data, size, err
}

func (b *recordBatch) decodeRecord(data []byte, size int) (Record, error) {
	f := fields{data: data}
	f.take(1) // attributes, unused
	record := Record{LeaderEpoch: b.LeaderEpoch, Timestamp: b.BaseTimestamp + f.varint()}
	record.Offset = b.BaseOffset + f.varint()
	if b.attributes()&logAppendTime != 0 {
		record.Timestamp = b.MaxTimestamp
	}
	if len(data) < size {
		record.Skipped = size
		return record, f.err
	}
	record.Key = f.take(f.varint())
	record.Value = f.take(f.varint())
	for count := f.varint(); count > 0 && f.err == nil; count-- {
		key := string(f.take(f.varint()))
		record.Headers = append(record.Headers, Header{Key: key, Value: f.take(f.varint())})
	}
	return record, f.err
}

// fields reads one record's fields, and remembers if they ran out.
type fields struct {
	data []byte
	err  error
}

func (f *fields) varint() int64 {
	value, size := binary.Varint(f.data)
	if size <= 0 {
		f.err = errBadRecord
		return 0
	}
	f.data = f.data[size:]
	return value
}

// take returns the next bytes, or nil for a negative count.
func (f *fields) take(count int64) []byte {
	if count > int64(len(f.data)) {
		f.err = errBadRecord
	}
	if count < 0 || f.err != nil {
		return nil
	}
	taken := f.data[:count:count]
	f.data = f.data[count:]
	return taken
}
