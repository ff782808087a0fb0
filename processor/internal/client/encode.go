package client

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/compress/gzip"
	"github.com/segmentio/kafka-go/compress/zstd"
	"github.com/segmentio/kafka-go/protocol"
)

// appendBatch encodes messages as one batch, in the compression of the first.
func appendBatch(out []byte, messages []*Message, by sequencer) ([]byte, error) {
	start, header := len(out), newBatchHeader(messages, by)
	buffer := bytes.NewBuffer(append(out, make([]byte, headerSize)...))
	var err error
	if messages[0].Compression == compress.None {
		err = writeRecords(buffer, messages, header.BaseTimestamp)
	} else {
		deflater := codecFor(messages).NewWriter(buffer)
		err = errors.Join(writeRecords(deflater, messages, header.BaseTimestamp), deflater.Close())
	}
	if err != nil {
		return nil, err
	}
	out = buffer.Bytes()
	return out, header.seal(out[start:])
}

// quickCodecs are the fastest levels of the codecs that have several. That of gzip takes about half
// the time of the default level, and writes a quarter more.
var quickCodecs = map[compress.Compression]compress.Codec{
	compress.Gzip: &gzip.Codec{Level: 1},
	compress.Zstd: &zstd.Codec{Level: 1},
}

func codecFor(messages []*Message) compress.Codec {
	if isQuicklyCompressed(messages) {
		return quickCodecs[messages[0].Compression]
	}
	return messages[0].Compression.Codec()
}

// isQuicklyCompressed spends time on compression only where that may decide whether the broker takes a record: one that
// is large, or has been refused for its size. A batch of several that is too large is split, and so comes here again.
func isQuicklyCompressed(messages []*Message) bool {
	first := messages[0]
	mayDecide := len(messages) == 1 && (first.wasTooLarge || first.Size() > maxBatchBytes)
	return quickCodecs[first.Compression] != nil && !mayDecide
}

// writeRecords writes each value from where it lies, so that a large one is never copied before it is compressed.
func writeRecords(to io.Writer, messages []*Message, baseTimestamp int64) error {
	var framing []byte // what lies between two values
	for i, message := range messages {
		framing = appendBeforeValue(framing, &message.Record, message.Timestamp-baseTimestamp, int64(i))
		for _, part := range [][]byte{framing, message.Value} {
			if _, err := to.Write(part); err != nil {
				return err
			}
		}
		framing = appendAfterValue(framing[:0], &message.Record)
	}
	_, err := to.Write(framing)
	return err
}

// batchAround encodes one uncompressed message as a batch in three parts, of which the second is its value, not a copy.
func batchAround(message *Message, by sequencer) ([][]byte, error) {
	header := newBatchHeader([]*Message{message}, by)
	before := appendBeforeValue(make([]byte, headerSize), &message.Record, 0, 0)
	after := appendAfterValue(nil, &message.Record)
	return [][]byte{before, message.Value, after}, header.seal(before, message.Value, after)
}

func newBatchHeader(messages []*Message, by sequencer) batchHeader {
	header := batchHeader{
		LeaderEpoch:     noEpoch,
		Magic:           2,
		Attributes:      int16(messages[0].Compression),
		LastOffsetDelta: int32(len(messages) - 1),
		BaseTimestamp:   messages[0].Timestamp,
		ProducerID:      by.id,
		ProducerEpoch:   by.epoch,
		BaseSequence:    by.next,
		Records:         int32(len(messages)),
	}
	if by.transactional {
		header.Attributes |= int16(protocol.Transactional)
	}
	for _, message := range messages {
		header.MaxTimestamp = max(header.MaxTimestamp, message.Timestamp)
	}
	return header
}

// seal writes the header, with the batch's length and checksum, over the start of the batch's first part.
func (h batchHeader) seal(first []byte, rest ...[]byte) error {
	h.Length = int32(len(first) + totalSize(rest) - lengthEnd)
	if _, err := binary.Encode(first, binary.BigEndian, &h); err != nil {
		return err
	}
	checksum := crc32.Checksum(first[crcEnd:], castagnoli)
	for _, part := range rest {
		checksum = crc32.Update(checksum, castagnoli, part)
	}
	binary.BigEndian.PutUint32(first[crcEnd-crc32.Size:], checksum)
	return nil
}

func totalSize(parts [][]byte) (size int) {
	for _, part := range parts {
		size += len(part)
	}
	return size
}

// appendBeforeValue encodes a record up to the bytes of its value.
func appendBeforeValue(out []byte, record *Record, timestampDelta, offsetDelta int64) []byte {
	size := 1 + varintSize(timestampDelta) + varintSize(offsetDelta) +
		fieldSize(len(record.Key)) + fieldSize(len(record.Value)) + varintSize(int64(len(record.Headers)))
	for _, header := range record.Headers {
		size += fieldSize(len(header.Key)) + fieldSize(len(header.Value))
	}
	out = append(binary.AppendVarint(out, int64(size)), 0)
	out = binary.AppendVarint(binary.AppendVarint(out, timestampDelta), offsetDelta)
	return appendLength(appendField(out, record.Key), record.Value)
}

func appendAfterValue(out []byte, record *Record) []byte {
	out = binary.AppendVarint(out, int64(len(record.Headers)))
	for _, header := range record.Headers {
		out = append(binary.AppendVarint(out, int64(len(header.Key))), header.Key...)
		out = appendField(out, header.Value)
	}
	return out
}

func appendField(out, field []byte) []byte { return append(appendLength(out, field), field...) }

func appendLength(out, field []byte) []byte {
	if field == nil {
		return binary.AppendVarint(out, -1)
	}
	return binary.AppendVarint(out, int64(len(field)))
}

// fieldSize holds for a nil field too: -1 and 0 both take one byte.
func fieldSize(length int) int { return varintSize(int64(length)) + length }

func varintSize(value int64) int {
	var scratch [binary.MaxVarintLen64]byte
	return binary.PutVarint(scratch[:], value)
}
