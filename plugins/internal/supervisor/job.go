package supervisor

import (
	"slices"
	"time"

	"github.com/arcstream/arcstream/document"
)

// job is one call of [Plugin.ParseRecords], as far as it has got.
type job struct {
	began   time.Time
	records []*RecordInput
	// units are those of all the records, and ends says where each record's end.
	units []document.Unit
	ends  []int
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
	// spent is what the batch has drawn from the error budget.
	spent tally
	// lastFailed is the last record that has failed, or -1.
	lastFailed int
	// parsed is a sentence that the plugin has parsed, or nil.
	parsed document.Unit
}

// suspect is a failed record, under the index of its first failed sentence.
type suspect struct {
	sentence int
	crashed  bool
}

func newJob(records []*RecordInput) *job {
	j := &job{began: time.Now(), records: records, ends: make([]int, len(records)), lastFailed: -1}
	j.units = make([]document.Unit, 0, len(records))
	for i, record := range records {
		j.units = append(append(j.units, asUnits(record.Sentences)...), record.Units...)
		j.ends[i] = len(j.units)
	}
	return j
}

func (j *job) done() bool            { return len(j.answers) == len(j.units) }
func (j *job) rest() []document.Unit { return j.units[len(j.answers):] }
func (j *job) tracing() bool         { return len(j.answers) < j.traceEnd }

func (j *job) add(answers ...Answer) {
	if j.answers == nil {
		j.answers = answers // Most batches are one call, and need no copy.
		return
	}
	j.answers = append(j.answers, answers...)
}

// addCrash blames the next sentence for a crash. Its record is lost, so the rest
// of that is not worth more restarts.
func (j *job) addCrash(blamed Answer) {
	crasher := len(j.answers)
	j.crashes = append(j.crashes, crasher)
	left := j.ends[j.recordOf(crasher)] - crasher
	j.add(slices.Repeat([]Answer{blamed}, left)...)
}

// recordOf returns the index of a sentence's record.
func (j *job) recordOf(sentence int) int {
	record, _ := slices.BinarySearch(j.ends, sentence+1)
	return record
}

// suspect adds a failed sentence's record to the suspects, once.
func (j *job) suspect(sentence int) {
	record := j.recordOf(sentence)
	if record == j.lastFailed {
		return
	}
	j.lastFailed = record
	j.suspects = append(j.suspects, suspect{sentence, slices.Contains(j.crashes, sentence)})
}

// overtaken reports whether another call has parsed a record that follows the suspects.
func (j *job) overtaken() bool {
	last := j.records[j.recordOf(j.suspects[len(j.suspects)-1].sentence)]
	return last.Overtaken != nil && last.Overtaken()
}

func (j *job) fallbackOf(s suspect) *Plugin { return j.records[j.recordOf(s.sentence)].Fallback }

// answeredEnd returns the end of the answers that a suspect's record has so far.
func (j *job) answeredEnd(s suspect) int {
	return min(j.ends[j.recordOf(s.sentence)], len(j.answers))
}

func (j *job) firstError(s suspect) error {
	answers := j.answers[s.sentence:j.answeredEnd(s)]
	return answers[slices.IndexFunc(answers, isError)].Err
}

func (j *job) unitsOf(suspects []suspect) []document.Unit {
	units := make([]document.Unit, len(suspects))
	for i, s := range suspects {
		units[i] = j.units[s.sentence]
	}
	return units
}

// finished returns the answers of the leading records that are complete, and
// about which no doubt is left.
func (j *job) finished() []Answer {
	firstOpen := len(j.answers)
	if len(j.suspects) > 0 {
		firstOpen = j.suspects[0].sentence
	}
	records := j.recordOf(firstOpen)
	if records == 0 {
		return nil
	}
	return j.answers[:j.ends[records-1]]
}
