package processor

import (
	"bytes"
	"compress/gzip"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// Promise 6.
func TestAGzippedValueWeighsWhatItInflatesTo(t *testing.T) {
	gzipped := func(size int) []byte {
		var packed bytes.Buffer
		writer := gzip.NewWriter(&packed)
		_, err := writer.Write(make([]byte, size))
		rig.Must(t, err)
		rig.Must(t, writer.Close())
		return packed.Bytes()
	}
	const limit = 100_000
	for _, test := range []struct {
		value []byte
		extra int
	}{
		{nil, 0},
		{[]byte(dogsBark), 0},
		{gzipped(50_000), 50_000},
		{gzipped(2 * limit), limit},
		{slices.Concat(gzipped(50_000), gzipped(1)), limit},
	} {
		if got := weigh(&client.Record{Value: test.value}, limit) - recordOverhead - len(test.value); got != test.extra {
			t.Errorf("%d bytes weigh %d more, want %d", len(test.value), got, test.extra)
		}
	}
}
