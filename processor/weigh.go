package processor

import (
	"bytes"
	"encoding/binary"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// recordOverhead stands for the structs around a record, so that empty records
// fill a budget too.
const recordOverhead = 256

var gzipMagic = []byte{0x1f, 0x8b, 8}

// weigh returns what an input record costs. A gzipped value counts as what it
// inflates to, which may be a thousand times its size, up to maxInflated.
func weigh(record *client.Record, maxInflated int) int {
	weight, value := recordOverhead+record.Size(), record.Value
	switch {
	case !bytes.HasPrefix(value, gzipMagic) || len(value) < 8:
		return weight
	case bytes.Count(value, gzipMagic) > 1:
		return weight + maxInflated // The trailer may tell of its last member only.
	}
	// A trailer that lies fails the reader's own check, and nothing is kept.
	return weight + int(min(int64(binary.LittleEndian.Uint32(value[len(value)-4:])), int64(maxInflated)))
}
