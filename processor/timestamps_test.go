package processor

import (
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// Promises 4 and 5. A broker refuses the processor's own timestamps if their
// clocks differ, or if a record stamped before an outage is sent after it.
func TestARefusalOfTheProcessorsOwnTimestampIsRetriedWithANewOne(t *testing.T) {
	for topic, value := range map[string]string{output: dogsBark, deadLetters: lostTag} {
		t.Run(topic, func(t *testing.T) {
			f := newFixture(t)
			refusals := f.refuseWrites(topic, kerr.InvalidTimestamp)
			f.start("outputs: [{topic: parses, timestamp: now}]")
			f.Send(record("a", value))
			rig.Await(t, "retries", func() bool { return refusals.Hits() >= 3 || f.Count(deadLetters) > 0 })
			stale := time.Now().Truncate(time.Millisecond)
			if f.Count(deadLetters) > 0 {
				t.Fatal("the record was blamed")
			}
			rig.Must(t, refusals.Wait(f.Context(), refusals.Hits()+1))
			refusals.Remove()
			f.process()
			if got := f.expectKeys(topic, "a")[0]; got.Timestamp.Before(stale) || rig.Header(got, headerOmitted) != "" {
				t.Errorf("got %q, stamped %v, with %s", got.Value, got.Timestamp, headersOf(got))
			}
		})
	}
}

// Promise 4.
func TestARefusalOfTheInputsTimestampIsADeadLetter(t *testing.T) {
	f := newFixture(t)
	f.refuseWrites(output, kerr.InvalidTimestamp)
	f.start("")
	f.process(record("a", dogsBark))
	expectIn(t, headersOf(f.expectKeys(deadLetters, "a")[0]), "broker_refused", "Invalid Timestamp")
}
