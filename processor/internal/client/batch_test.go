package client

import (
	"encoding/binary"
	"hash/crc32"
	"reflect"
	"slices"
	"testing"

	"github.com/segmentio/kafka-go/compress"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
	"pgregory.net/rapid"
)

func encode(t rapid.TB, baseOffset int64, compression compress.Compression, records ...Record) []byte {
	var messages []*Message
	for _, record := range records {
		messages = append(messages, &Message{Record: record, Compression: compression})
	}
	data, err := appendBatch(nil, messages, anonymous.newSequencer())
	if err != nil {
		t.Fatal(err)
	}
	binary.BigEndian.PutUint64(data, uint64(baseOffset))
	return data
}

// readAll reads batches as one answer to a fetch.
func readAll(data []byte) (records []Record, next int64, err error) {
	consumer := &Consumer{RecordBytes: 1 << 20, Weigh: (*Record).Size, ChunkBytes: func() int { return 8 << 10 }}
	err = consumer.unpack(&fetchedPartition{RecordBatches: data}, Position{}, func(chunk Chunk) error {
		records, next = append(records, chunk.Records...), chunk.Next.Offset
		return nil
	})
	return records, next, err
}

func TestBatchesReadBackAndAnotherClientReadsThem(t *testing.T) {
	field := rapid.OneOf(rapid.Just([]byte(nil)), rapid.Just([]byte{}), rapid.SliceOfN(rapid.Byte(), 1, 300))
	rapid.Check(t, func(t *rapid.T) {
		want := make([]Record, rapid.IntRange(1, 80).Draw(t, "records"))
		for i := range want {
			want[i] = Record{Offset: int64(i), LeaderEpoch: noEpoch, Timestamp: rapid.Int64Range(-1, 1<<42).Draw(t, "time"), Key: field.Draw(t, "key"), Value: field.Draw(t, "value")}
			for range rapid.IntRange(0, 2).Draw(t, "headers") {
				want[i].Headers = append(want[i].Headers, Header{Key: string(field.Draw(t, "name")), Value: field.Draw(t, "header")})
			}
		}
		data := encode(t, 0, compress.Compression(rapid.IntRange(0, 4).Draw(t, "codec")), want...)
		if got, next, err := readAll(data); err != nil || next != int64(len(want)) || !reflect.DeepEqual(got, want) {
			t.Fatalf("read %v to %d (%v), want %v", got, next, err, want)
		}
		var theirs kmsg.RecordBatch
		if err := theirs.ReadFrom(data); err != nil {
			t.Fatal(err)
		}
		records, err := kfake.BatchRecords(theirs)
		if err != nil || len(records) != len(want) {
			t.Fatalf("franz-go read %d records: %v", len(records), err)
		}
		for i, record := range records {
			if !reflect.DeepEqual(record.Value, want[i].Value) || theirs.FirstTimestamp+record.TimestampDelta64 != want[i].Timestamp {
				t.Fatalf("franz-go read %v, want %v", record, want[i])
			}
		}
	})
}

// rewrite changes a batch's header, keeps so many bytes of it, and signs it again.
func rewrite(data []byte, size int, change func(*batchHeader)) []byte {
	data = slices.Clone(data[:size])
	var header batchHeader
	_, _ = binary.Decode(data, binary.BigEndian, &header)
	header.Length = int32(size - lengthEnd)
	change(&header)
	_, _ = binary.Encode(data, binary.BigEndian, &header)
	binary.BigEndian.PutUint32(data[crcEnd-4:], crc32.Checksum(data[crcEnd:], castagnoli))
	return data
}

func TestOddAnswers(t *testing.T) {
	one := func(offset int64) []byte {
		return encode(t, offset, compress.None, Record{Value: []byte("v"), Timestamp: 5})
	}
	emptied := func(offset int64) []byte {
		return rewrite(one(offset), headerSize, func(h *batchHeader) { h.Records, h.LastOffsetDelta = 0, 9 })
	}
	flipped := one(1)
	flipped[len(flipped)-2] ^= 1
	legacy := one(1)
	legacy[magicAt] = 1
	for name, test := range map[string]struct {
		data          []byte
		records, next int
		fails         bool
	}{
		"two batches emptied by compaction": {slices.Concat(emptied(0), emptied(10)), 0, 20, false},
		"a batch that lost its last record": {rewrite(one(0), len(one(0)), func(h *batchHeader) { h.LastOffsetDelta = 4 }), 1, 5, false},
		"a batch cut by the size limit":     {slices.Concat(one(0), one(1)[:headerSize]), 1, 1, false},
		"a flipped bit":                     {slices.Concat(one(0), flipped, one(2)), 1, 1, true},
		"an old format":                     {slices.Concat(one(0), legacy), 1, 1, true},
		"fewer records than announced":      {rewrite(one(0), len(one(0)), func(h *batchHeader) { h.Records, h.LastOffsetDelta = 2, 1 }), 1, 1, true},
	} {
		records, next, err := readAll(test.data)
		if len(records) != test.records || next != int64(test.next) || (err != nil) != test.fails {
			t.Errorf("%s: %d records, next offset %d, error %v", name, len(records), next, err)
		}
	}

	stamped := rewrite(one(0), len(one(0)), func(h *batchHeader) { h.Attributes, h.MaxTimestamp = int16(logAppendTime), 77 })
	if records, _, _ := readAll(stamped); records[0].Timestamp != 77 {
		t.Errorf("timestamp %d, want the broker's", records[0].Timestamp)
	}
}

func FuzzBatchPayload(f *testing.F) {
	valid := encode(f, 0, compress.None, Record{Key: []byte("k"), Value: []byte("v"), Headers: []Header{{Key: "h"}}})
	f.Add(valid[headerSize:], int32(1))
	f.Add([]byte{0xfe, 0xff, 0xff, 0xff, 0x0f}, int32(3))
	f.Fuzz(func(t *testing.T, payload []byte, count int32) {
		data := slices.Concat(valid[:headerSize], payload)
		records, _, err := readAll(rewrite(data, len(data), func(h *batchHeader) { h.Records = count }))
		if len(records) > max(0, int(count)) {
			t.Errorf("%d records from a batch of %d (%v)", len(records), count, err)
		}
	})
}
