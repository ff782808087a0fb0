package processor

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/config"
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
		record := &client.Record{Value: test.value}
		if got := (scale{recordBytes: limit}).fetched(record) - recordOverhead - len(test.value); got != test.extra {
			t.Errorf("%d bytes weigh %d more, want %d", len(test.value), got, test.extra)
		}
		if got := (scale{recordBytes: limit}).work(record); got < test.extra*wordWork {
			t.Errorf("%d bytes that may hold %d words are expected to take %d", len(test.value), test.extra, got)
		}
	}
}

// Promise 6. An estimate that is too low breaks the budget, and one that is far too high makes jobs small and slow.
func TestWordsAreEstimatedInEveryFormat(t *testing.T) {
	for _, test := range []struct {
		value       string
		least, most int
	}{
		{"", 0, 0},
		{"The dogs bark, 24 hours a day.\n", 9, 9},
		{"a,a,a,a", 7, 7},
		{"Größere Hunde bellen…", 4, 4},
		{"狗在叫。", 4, 4},
		{"Dogs/NNS bark/VBP", 2, 6},
		{`{"body": "Dogs bark."}`, 3, 12},
		{"1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t2:nsubj\t_\n", 1, 1},
		{"1\tDogs bark at the moon\t\t\t\t\t\t\t\t\n", 5, 6},
		{"1\t" + strings.Repeat("a,", 500) + "\t\t\t\t\t\t\t\t\n", 1001, 1001},
	} {
		if got := estimateWords([]byte(test.value)); got < test.least || got > test.most {
			t.Errorf("%q is taken for %d words, want %d to %d", test.value, got, test.least, test.most)
		}
	}
}

// Promise 6.
func TestEachOutputOfARouteCountsInARecordsWork(t *testing.T) {
	const words = 1000
	article := &client.Record{Value: []byte(strings.Repeat("word ", words))}
	one := config.Config{Limits: config.Limits{RecordBytes: 1 << 20}, Outputs: make([]config.Output, 1)}
	five := one
	five.Routes = []config.Route{{}, {Outputs: make([]config.Output, 5)}}
	if more := newScale(&five).work(article) - newScale(&one).work(article); more < 4*words*wordOutput {
		t.Errorf("four more outputs are expected to take %d bytes", more)
	}
}
