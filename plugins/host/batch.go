package host

import (
	"slices"
	"time"

	"github.com/arcstream/arcstream/conll"
)

// batch is one call of [Plugin.ParseRecords], as far as it has got.
type batch struct {
	began   time.Time
	records []*Record
	// sentences are those of all the records, and ends says where each record's end.
	sentences []*conll.Sentence
	ends      []int
	// answers are for the leading sentences.
	answers []Answer
	// crashes lists the sentences that killed or hung the plugin.
	crashes []int
	// traceEnd is the end of the last call that failed. Up to there, sentences are
	// sent one at a time.
	traceEnd int

	// suspects are the failed records that are not yet known to be bad, in order.
	// Those from rowStart on have had no new sentence parsed after them.
	suspects []suspect
	rowStart int
	// spent is what the batch has drawn from the allowance.
	spent tally
	// lastFailed is the last record that has failed, or -1.
	lastFailed int
	// parsed is a sentence that the plugin has parsed, or nil.
	parsed *conll.Sentence
}

// suspect is a failed record, under the index of its first failed sentence.
type suspect struct {
	sentence int
	crashed  bool
}

func newBatch(records []*Record) *batch {
	b := &batch{began: time.Now(), records: records, ends: make([]int, len(records)), lastFailed: -1}
	b.sentences = make([]*conll.Sentence, 0, len(records))
	for i, record := range records {
		b.sentences = append(b.sentences, record.Sentences...)
		b.ends[i] = len(b.sentences)
	}
	return b
}

func (b *batch) done() bool              { return len(b.answers) == len(b.sentences) }
func (b *batch) rest() []*conll.Sentence { return b.sentences[len(b.answers):] }
func (b *batch) tracing() bool           { return len(b.answers) < b.traceEnd }

func (b *batch) add(answers ...Answer) {
	if b.answers == nil {
		b.answers = answers // Most batches are one call, and need no copy.
		return
	}
	b.answers = append(b.answers, answers...)
}

// addCrash blames the next sentence for a crash. Its record is lost, so the rest
// of that is not worth more restarts.
func (b *batch) addCrash(blamed Answer) {
	crasher := len(b.answers)
	b.crashes = append(b.crashes, crasher)
	left := b.ends[b.recordOf(crasher)] - crasher
	b.add(slices.Repeat([]Answer{blamed}, left)...)
}

// recordOf returns the index of a sentence's record.
func (b *batch) recordOf(sentence int) int {
	record, _ := slices.BinarySearch(b.ends, sentence+1)
	return record
}

// suspect adds a failed sentence's record to the suspects, once.
func (b *batch) suspect(sentence int) {
	record := b.recordOf(sentence)
	if record == b.lastFailed {
		return
	}
	b.lastFailed = record
	b.suspects = append(b.suspects, suspect{sentence, slices.Contains(b.crashes, sentence)})
}

// overtaken reports whether another call has parsed a record that follows the suspects.
func (b *batch) overtaken() bool {
	last := b.records[b.recordOf(b.suspects[len(b.suspects)-1].sentence)]
	return last.Overtaken != nil && last.Overtaken()
}

func (b *batch) fallbackOf(s suspect) *Plugin { return b.records[b.recordOf(s.sentence)].Fallback }

// answeredEnd returns the end of the answers that a suspect's record has so far.
func (b *batch) answeredEnd(s suspect) int {
	return min(b.ends[b.recordOf(s.sentence)], len(b.answers))
}

func (b *batch) firstError(s suspect) error {
	answers := b.answers[s.sentence:b.answeredEnd(s)]
	return answers[slices.IndexFunc(answers, isError)].Err
}

func (b *batch) sentencesOf(suspects []suspect) []*conll.Sentence {
	sentences := make([]*conll.Sentence, len(suspects))
	for i, s := range suspects {
		sentences[i] = b.sentences[s.sentence]
	}
	return sentences
}

// finished returns the answers of the leading records that are complete, and
// about which no doubt is left.
func (b *batch) finished() []Answer {
	firstOpen := len(b.answers)
	if len(b.suspects) > 0 {
		firstOpen = b.suspects[0].sentence
	}
	records := b.recordOf(firstOpen)
	if records == 0 {
		return nil
	}
	return b.answers[:b.ends[records-1]]
}
