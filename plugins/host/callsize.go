package host

import (
	"sync"
	"time"

	"github.com/arcstream/arcstream/conll"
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

// callSize cuts batches into calls whose size follows the plugin's speed.
type callSize struct {
	timeout time.Duration

	mutex sync.Mutex
	// words is the most that one call may carry, unless it is a single sentence.
	words    int
	quickest time.Duration
}

// newCallSize takes its first guess from the time that the probe took.
func newCallSize(timeout, probeTime time.Duration, probeWords int) *callSize {
	s := &callSize{timeout: timeout, quickest: probeTime}
	s.words = min(s.wordsInTime(probeWords, probeTime), firstCallWords)
	return s
}

// cut returns the leading sentences that make the next call.
func (s *callSize) cut(sentences []*conll.Sentence) []*conll.Sentence {
	s.mutex.Lock()
	room := s.words
	s.mutex.Unlock()
	for i, sentence := range sentences {
		room -= wordsOf(sentence)
		if room < 0 {
			return sentences[:max(i, 1)]
		}
	}
	return sentences
}

// takesSeveralCalls reports whether the sentence is a passage that is too long for one.
func (s *callSize) takesSeveralCalls(sentence *conll.Sentence) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return sentence.Passage != nil && wordsOf(sentence) > s.words
}

// noteAnswer adjusts the size to a call that worked. Only one that was cut from a
// longer batch shows that the plugin could take more.
func (s *callSize) noteAnswer(wasCut bool, elapsed time.Duration) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.quickest = min(s.quickest, elapsed)
	switch {
	case elapsed > s.callTime():
		s.words = s.wordsInTime(s.words, elapsed)
	case wasCut && 2*elapsed < s.callTime():
		s.words = min(2*s.words, maxCallWords)
	}
}

// noteFailure adjusts the size to a call that may have been too long for the timeout.
func (s *callSize) noteFailure(sentences []*conll.Sentence, err error) {
	if !failureOf(err).Timeout() {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.words = max(min(countWords(sentences), s.words)/timeoutMargin, minCallWords)
}

// callTime is the longest that a call should last.
func (s *callSize) callTime() time.Duration {
	return min(max(usualCallTime, overheadFactor*s.quickest), s.timeout/timeoutMargin)
}

// wordsInTime scales a call of so many words, which took so long, to callTime.
func (s *callSize) wordsInTime(words int, elapsed time.Duration) int {
	scaled := time.Duration(words) * s.callTime() / max(elapsed, time.Microsecond)
	return int(min(max(scaled, minCallWords), maxCallWords))
}

func countWords(sentences []*conll.Sentence) (words int) {
	for _, sentence := range sentences {
		words += wordsOf(sentence)
	}
	return words
}

func wordsOf(sentence *conll.Sentence) int {
	if sentence.Passage != nil {
		return sentence.Passage.EstimateWords()
	}
	return len(sentence.Words)
}
