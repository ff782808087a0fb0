package checked

import (
	"slices"
	"testing"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

func TestChunkSizeFollowsThePluginsSpeed(t *testing.T) {
	batch := slices.Repeat([]document.Unit{&conll.Sentence{Words: make([]conll.Word, 10)}}, 2000)
	for _, c := range []struct {
		name             string
		perCall, perWord time.Duration
		least, most      int
	}{
		{"fast", time.Millisecond, 10 * time.Microsecond, maxCallWords, maxCallWords},
		{"slow", time.Millisecond, 2 * time.Millisecond, 120, 250},
		{"with a fixed cost", time.Second, 10 * time.Microsecond, maxCallWords, maxCallWords},
	} {
		duration := func(words int) time.Duration { return c.perCall + time.Duration(words)*c.perWord }
		size := NewChunker(30*time.Second, duration(5))
		for range 20 {
			size.NoteAnswer(true, duration(countWords(size.Next(batch))))
		}
		if size.words < c.least || size.words > c.most {
			t.Errorf("%s: calls of %d words, want %d to %d", c.name, size.words, c.least, c.most)
		}
	}
}
