package processor

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// The budget must know what a record will cost before it is read, so the estimates here go by its bytes alone.
const (
	// recordOverhead stands for the structs around a fetched record, so that empty records fill the budget too.
	recordOverhead = 256
	// recordWork stands for the structs with which a record is routed, parsed and published.
	recordWork = 1024
	// wordWork is what a word takes with its analysis. On English that is 280 to 370 bytes; short sentences take more.
	wordWork = 512
	// wordOutput is what a word takes in one output. The largest kind, JSON with relations, has 140 to 190 bytes.
	wordOutput = 256
)

var gzipMagic = []byte{0x1f, 0x8b, 8}

// scale weighs input records for the budget.
type scale struct {
	// recordBytes is the size above which a record is not read.
	recordBytes int
	// outputs is the most that one record has. One that a reload adds is charged only once it has been written.
	outputs int
}

func newScale(c *config.Config) scale {
	s := scale{recordBytes: int(c.Limits.RecordBytes), outputs: len(c.Outputs)}
	for _, route := range c.Routes {
		s.outputs = max(s.outputs, len(route.Outputs))
	}
	return s
}

// fetched returns what a record costs while it waits.
func (s scale) fetched(record *client.Record) int {
	return recordOverhead + record.Size() + s.inflated(record.Value)
}

// work returns what parsing a record and writing its outputs is expected to cost.
func (s scale) work(record *client.Record) int {
	if len(record.Value) > s.recordBytes {
		return recordWork
	}
	size := s.inflated(record.Value)
	words := size // Nothing is known of a gzipped value's words, so each byte may be one.
	if size == 0 {
		size, words = len(record.Value), estimateWords(record.Value)
	}
	parsing := size + wordWork*words
	output := size + wordOutput*words // An output may hold the whole input.
	return recordWork + parsing + s.outputs*output
}

// inflated returns what a gzipped value inflates to, which may be a thousand times its size. It is 0 for any other.
func (s scale) inflated(value []byte) int {
	const emptyMember = 18 // a header and a trailer, which ends with the size
	switch {
	case !bytes.HasPrefix(value, gzipMagic) || len(value) < emptyMember:
		return 0
	case bytes.Count(value, gzipMagic) > 1:
		return s.recordBytes // The trailer may tell of its last member only.
	}
	// A trailer that lies fails the reader's own check, and nothing is kept.
	return int(min(int64(binary.LittleEndian.Uint32(value[len(value)-4:])), int64(s.recordBytes)))
}

// estimateWords guesses at the words of a value in any format, and errs on the high side. Its length is no guide:
// a word takes 50 bytes in CoNLL-U, 5 in prose, and 1 in "a,a,a".
func estimateWords(value []byte) (words int) {
	const (
		conllTabs = 9
		// A line with as many tabs may also be a row of some other table, read as text. It is then longer.
		longestRow = 256
	)
	for line := range bytes.Lines(value) {
		if len(line) <= longestRow && bytes.Count(line, []byte{'\t'}) == conllTabs {
			words += 1 + bytes.Count(line, []byte{' '})
		} else {
			words += countTokens(line)
		}
	}
	return words
}

// countTokens counts the runs of letters and digits, and each other character that is not white space. Characters
// of two bytes are taken for letters. Longer ones are mostly punctuation, emoji, or scripts that have no spaces.
func countTokens(text []byte) (tokens int) {
	const firstOfThreeBytes = 0xe0
	inWord := false
	for _, b := range text {
		lower := b | ('a' - 'A')
		letter := 'a' <= lower && lower <= 'z' || '0' <= b && b <= '9' || utf8.RuneSelf <= b && b < firstOfThreeBytes
		if letter && !inWord || !letter && b > ' ' {
			tokens++
		}
		inWord = letter || b >= firstOfThreeBytes
	}
	return tokens
}
