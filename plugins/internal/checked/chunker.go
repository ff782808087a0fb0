package checked

import (
	"sync"
	"time"

	"github.com/arcstream/arcstream/document"
)

const (
	minCallWords   = 32
	firstCallWords = 1024
	maxCallWords   = 16384

	// usualCallTime is short enough that a slow plugin is seen to be answering, and
	// that little work is lost when a batch is taken away from it.
	usualCallTime = 500 * time.Millisecond
	// Some plugins take long over any call, however small. A call may last
	// overheadFactor times as long as the quickest, so that this cost stays a small share.
	overheadFactor = 16
	// timeoutMargin is how many of the longest calls fit into the plugin's timeout.
	timeoutMargin = 4
)

// Chunker splits batches into chunks, one for each call, whose size follows the plugin's speed.
type Chunker struct {
	timeout time.Duration

	mutex sync.Mutex
	// words is the most that one call may carry, unless it is a single sentence.
	words    int
	quickest time.Duration
}

// NewChunker takes its first guess from the time that the probe took.
func NewChunker(timeout, probeTime time.Duration) *Chunker {
	c := &Chunker{timeout: timeout, quickest: probeTime}
	c.words = min(c.wordsInTime(len(Probe().Words), probeTime), firstCallWords)
	return c
}

// Next returns the leading units that make the next call.
func (c *Chunker) Next(units []document.Unit) []document.Unit {
	c.mutex.Lock()
	room := c.words
	c.mutex.Unlock()
	for i, unit := range units {
		room -= unit.EstimateWords()
		if room < 0 {
			return units[:max(i, 1)]
		}
	}
	return units
}

// TakesSeveralCalls reports whether the unit is raw text that is too long for one.
func (c *Chunker) TakesSeveralCalls(unit document.Unit) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return KindOf(unit) == Text && unit.EstimateWords() > c.words
}

// NoteAnswer adjusts the size to a call that worked. Only a full chunk, which left
// some of its batch behind, shows that the plugin could take more.
func (c *Chunker) NoteAnswer(wasFull bool, elapsed time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.quickest = min(c.quickest, elapsed)
	switch {
	case elapsed > c.callTime():
		c.words = c.wordsInTime(c.words, elapsed)
	case wasFull && 2*elapsed < c.callTime():
		c.words = min(2*c.words, maxCallWords)
	}
}

// NoteFailure adjusts the size to a call that may have been too long for the timeout.
func (c *Chunker) NoteFailure(units []document.Unit, failure *Failure) {
	if !failure.Timeout() {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.words = max(min(countWords(units), c.words)/timeoutMargin, minCallWords)
}

// callTime is the longest that a call should last.
func (c *Chunker) callTime() time.Duration {
	return min(max(usualCallTime, overheadFactor*c.quickest), c.timeout/timeoutMargin)
}

// wordsInTime scales a call of so many words, which took so long, to callTime.
func (c *Chunker) wordsInTime(words int, elapsed time.Duration) int {
	scaled := time.Duration(words) * c.callTime() / max(elapsed, time.Microsecond)
	return int(min(max(scaled, minCallWords), maxCallWords))
}

func countWords(units []document.Unit) (words int) {
	for _, unit := range units {
		words += unit.EstimateWords()
	}
	return words
}
