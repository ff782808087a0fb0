package dispatch

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const breakableDecoders = `
decoders:
  a: {plugin: x, options: {faults: $DIR/a, cache: $DIR/cache}}
  b: {plugin: y}
`

// numbered makes so many records with different texts that begin with the given words.
func numbered(words string, count int) (records []Input) {
	for i := range count {
		records = append(records, record(fmt.Sprint(words, " number ", i)))
	}
	return records
}

// outcomes dispatches in batches, and counts the results by decoder, or as "dead".
func (r *rig) outcomes(records []Input, batchSize int) map[string]int {
	counts := map[string]int{}
	for batch := range slices.Chunk(records, batchSize) {
		for _, result := range r.dispatch(batch...) {
			if result.Err != nil {
				counts["dead"]++
			} else {
				counts[result.Decoder]++
			}
		}
	}
	return counts
}

func TestFallbackTakesOverFromADecoderThatGoesBad(t *testing.T) {
	const count = 40
	faults := []string{"REFUSE if new", "REFUSE with good", "TAB with good", "CRASH if new", "CRASH with good"}
	for _, fault := range faults {
		for _, batchSize := range []int{1, count} {
			t.Run(fmt.Sprint(fault, " in batches of ", batchSize), func(t *testing.T) {
				r := newRig(t).start(breakableDecoders + "routes: [{decoder: a, fallback: b}]")
				r.expect("a", "x")
				r.write("a", fault)
				got := r.outcomes(numbered("a good one", count), batchSize)
				if got["dead"] > 20 || got["dead"]+got["b"] != count {
					t.Errorf("got %v; want 20 dead at most, and the rest from b", got)
				}
				r.must(r.Ready())
				r.write("a", "")
				r.eventually("it is back", func() bool { return r.decoder("a").State == "ready" })
				r.expect("a", "x")
			})
		}
	}
}

func TestFallbackOutweighsAGoodRecordInTheBatch(t *testing.T) {
	r := newRig(t).start(breakableDecoders + "routes: [{decoder: a, fallback: b}]")
	r.write("a", "REFUSE with good")
	got := r.outcomes(append(numbered("a good one", 100), record("another one")), 101)
	if got["b"] != 101 {
		t.Errorf("got %v; want all from b", got)
	}
}

func TestFallbackThatFailsTooShowsTheRecordsToBeBad(t *testing.T) {
	for word, count := range map[string]int{"REFUSE": 50, "CYCLE": 25, "CRASH": 5} {
		for _, batchSize := range []int{1, count} {
			t.Run(fmt.Sprint(word, " in batches of ", batchSize), func(t *testing.T) {
				r := newRig(t).start(breakableDecoders + "routes: [{decoder: a, fallback: b}]")
				got := r.outcomes(numbered(word, count), batchSize)
				if got["dead"] != count || r.Status().Routes[0].Fallback > 0 {
					t.Errorf("got %v and %+v; want all dead, with no outage", got, r.Status().Routes[0])
				}
				r.expect("a", "x")
			})
		}
	}
}

func TestFallbackTakesOverFromAHungDecoder(t *testing.T) {
	decoders := strings.Replace(breakableDecoders, "plugin: x", "plugin: x, timeout: 1s", 1)
	r := newRig(t).start(decoders + "routes: [{decoder: a, fallback: b}]")
	r.expect("a", "x")
	r.write("a", "HANG if new")
	got := r.outcomes(numbered("a good one", 10), 10)
	if got["b"] != 10 || r.decoder("a").Restarts > 2 {
		t.Errorf("got %v after %d restarts; want all from b at once", got, r.decoder("a").Restarts)
	}
}

func TestLagTakesTheRestOfABatchFromASlowDecoder(t *testing.T) {
	r := newRig(t).start(`
decoders: {slow: {plugin: x, timeout: 1h, options: {faults: $DIR/faults}}, fast: {plugin: y}}
routes: [{decoder: slow, on_lag: {decoder: fast, above: 100}}]`)
	// The slow decoder gets through several calls, and never past the marked record.
	r.write("faults", "HANG with marked")
	const marked = 300
	var records []Input
	for range 2 * marked {
		records = append(records, record("a b", "c d", "e f"))
	}
	records[marked] = record("a b", "marked d", "e f")
	call := r.dispatchInBackground(records...)
	r.awaitReason(call, "decoder slow has not answered")
	r.SetLag(101)
	r.eventually("the batch is done", func() bool { return call.reason() == "" })
	<-call.done

	firstFast := slices.IndexFunc(call.results, func(result Result) bool { return result.Decoder == "fast" })
	if firstFast <= 0 || firstFast > marked {
		t.Fatalf("the fast decoder began at record %d; want the slow one's finished records kept", firstFast)
	}
	for i, result := range call.results {
		want := "x"
		if i >= firstFast {
			want = "y"
		}
		for _, analysis := range result.Analyses {
			if result.Model != want || analysis.Labels[0] != want {
				t.Fatalf("record %d: model %s, label %s; want %s", i, result.Model, analysis.Labels[0], want)
			}
		}
	}
	route := r.Status().Routes[0]
	if route.Records != 2*marked || route.OnLag != int64(2*marked-firstFast) || r.decoder("slow").Failures > 0 {
		t.Errorf("route %+v, slow decoder %+v", route, r.decoder("slow"))
	}
}

func TestGoodRecordThatOvertakesARowOfBadOnesClearsIt(t *testing.T) {
	r := newRig(t).start(breakableDecoders + "routes: [{decoder: a}]")
	good := record("a good one")
	good.Offset = 100
	r.dispatch(good)
	got := r.outcomes(numbered("REFUSE", 100), 100)
	if got["dead"] != 100 || r.decoder("a").Restarts > 0 {
		t.Errorf("got %v after %d restarts; want all dead, with no outage", got, r.decoder("a").Restarts)
	}
}
