package dispatch

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/status"
)

const twoDecoders = "decoders: {a: {plugin: x, options: {faults: $DIR/a}}, b: {plugin: y, options: {faults: $DIR/b}}}\n"

func TestFirstMatchingRouteWins(t *testing.T) {
	r := newRig(t).start(twoDecoders + `
input: {topics: [sentences, news, other]}
routes:
  - {header: {tier: fast, lang: en}, decoder: a}
  - {topic: news, min_words: 3, decoder: b, outputs: [{topic: long}]}
  - {topic: news, decoder: a}
  - {topic: sentences, max_words: 2, decoder: b}
`)
	with := func(topic, headers string, texts ...string) Input {
		record := record(texts...)
		record.Topic = topic
		for header := range strings.FieldsSeq(headers) {
			key, value, _ := strings.Cut(header, "=")
			record.Headers = append(record.Headers, Header{Key: key, Value: []byte(value)})
		}
		return record
	}
	cases := []struct {
		record Input
		want   string
	}{
		{with("news", "lang=en tier=fast", "a b c"), "a parses"},
		{with("news", "tier=fast", "a", "a b c"), "b long"},
		{with("news", "lang=en tier=fast tier=slow", "a b c"), "b long"},
		{with("news", "", "a b", "a b", "a b"), "a parses"},
		{with("sentences", "", "a b"), "b parses"},
		{with("sentences", "", "a b c"), CauseNoRoute},
		{with("other", "", "a"), CauseNoRoute},
		{with("news", "", "a", "REFUSE"), CauseRefused},
		{with("news", "", "CRASH"), CauseCrash},
		{with("news", "", "CYCLE b"), CauseBadAnswer},
		{with("news", "", "WARN b"), "a parses"},
	}
	var records []Input
	for _, c := range cases {
		records = append(records, c.record)
	}
	for i, result := range r.dispatch(records...) {
		if result.Err != nil {
			if result.Err.Cause != cases[i].want {
				t.Errorf("record %d: %s: %v; want %s", i, result.Err.Cause, result.Err, cases[i].want)
			}
			continue
		}
		if got := result.Decoder + " " + result.Outputs[0].Topic; got != cases[i].want {
			t.Errorf("record %d: %s, want %s", i, got, cases[i].want)
		}
		for j, sentence := range records[i].Units {
			r.must(result.Analyses[j].Check(sentence.EstimateWords()))
		}
	}
	if news, other := r.Reachable("news"), r.Reachable("other"); len(news) != 2 || len(other) != 1 || other[0].Topic != "parses" {
		t.Errorf("news reaches %v, and other %v", news, other)
	}
	r.expectMetrics(
		`route_records_total{route="2",via="decoder"} 2`,
		`decoder_sentence_errors_total{decoder="a",role="live"} 3`,
		`decoder_words_total{decoder="b",role="live"} 9`,
		`decoder_warnings_total{code="unknown_tags",decoder="a",role="live"} 1`,
	)
}

func TestCanaryTakesAStableShareOfKeys(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a, canary: {decoder: b, percent: 10}}]")
	canaries := func(records []Input) map[int]bool {
		chosen := map[int]bool{}
		for i, result := range r.dispatch(records...) {
			if result.Decoder == "b" && result.Analyses[0].Labels[0] == "y" {
				chosen[i] = true
			}
		}
		return chosen
	}
	records := keyed(3000)
	before := canaries(records)
	r.change(status.Applied, func() { r.write(configName, twoDecoders+"routes: [{decoder: a, canary: {decoder: b, percent: 30}}]") })
	for i := range records {
		records[i].Offset += 5000
	}
	after := canaries(records)
	for i := range before {
		if !after[i] {
			t.Fatalf("key %d left the canary when its share grew", i)
		}
	}
	for i := range records {
		records[i].Key = nil
	}
	keyless := canaries(records)
	if len(before) < 240 || len(before) > 360 || len(after) < 810 || len(after) > 990 || len(keyless) < 810 || len(keyless) > 990 {
		t.Errorf("of 3000: %d at 10%%, %d at 30%%, and %d without keys", len(before), len(after), len(keyless))
	}

	r.write("b", "CRASH")
	if down := canaries(records[:100]); len(down) > 0 || r.Ready() != nil {
		t.Errorf("a canary that is down took %d records; readiness: %v", len(down), r.Ready())
	}
}

func TestFallbackServesDuringAnOutage(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a, fallback: b}]")
	r.expect("a", "x")
	r.write("a", "CRASH")
	r.expect("b", "y")
	r.must(r.Ready())
	r.expectMetrics(`decoder_up{decoder="a",role="live"} 0`, `route_records_total{route="1",via="fallback"} 1`)
	r.write("a", "")
	r.eventually("it is back", func() bool { return r.decoder("a").State == "ready" })
	r.expect("a", "x")
}

func TestOutageWaitsUntilTheConfigIsFixed(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a}]")
	r.write("a", "CRASH")
	done := make(chan []Result)
	go func() {
		results, _ := r.Dispatch(t.Context(), keyed(50))
		done <- results
	}()
	r.eventually("it is not ready", func() bool { return r.Ready() != nil })
	if reason := r.Status().Reason; !strings.Contains(reason, "decoder a is down") || !strings.Contains(reason, "asked to crash") {
		t.Error(reason)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := r.Dispatch(ctx, keyed(1)); !errors.Is(err, context.DeadlineExceeded) {
		t.Error("a batch whose context ended gave", err)
	}
	r.write(configName, twoDecoders+"routes: [{decoder: b}]")
	results := <-done
	for i := range 50 {
		if results[i].Err != nil || results[i].Decoder != "b" {
			t.Fatalf("%+v", results[i])
		}
	}
}

func TestShadowIsComparedAndNeverWaitedFor(t *testing.T) {
	r := newRig(t).start(twoDecoders + `
routes:
  - {header: {k: v}, decoder: b}
  - {decoder: a, shadow: {decoder: b, percent: 100}}
`)
	shadow := func() status.Shadow { return *r.Status().Routes[1].Shadow }
	r.dispatch(keyed(10)...)
	r.eventually("it is compared", func() bool { return shadow().Sentences == 10 && !r.table.Load().routes[1].shadow.busy.Load() })
	if got := shadow(); got.Words != 30 || got.HeadAgreement != 1 || got.LabelAgreement != 0 || got.WordsPerSecond <= 0 || got.LiveWordsPerSecond <= 0 {
		t.Errorf("%+v", got)
	}

	r.write("b", "HANG")
	for range 20 {
		r.expect("a", "x")
	}
	r.expectMetrics(
		`shadow_sentences_total{decoder="b",result="skipped",route="2"} 19`,
		`shadow_same_heads_total{decoder="b",route="2"} 30`,
		`decoder_words_total{decoder="b",role="live"} 0`,
	)
}

func TestLagDropsToTheFasterDecoder(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a, on_lag: {decoder: b, above: 100, hold: 10ms}}]")
	r.SetLag(100)
	r.expect("a", "x")
	r.SetLag(101)
	r.expect("b", "y")
	r.change(status.Unchanged, r.Reload)
	r.expectMetrics(`route_degraded{route="1"} 1`)
	r.eventually("it returns", func() bool { r.SetLag(10); return !r.Status().Routes[0].Degraded })
	r.expect("a", "x")
}

func TestLagSwitchDoesNotFlap(t *testing.T) {
	rule := config.OnLag{Above: 1000, Below: 100, Hold: 30 * time.Second}
	// For an hour, 200 records a second more come than the slow decoder can take.
	var lagSwitch lagSwitch
	var lag, drops int64
	now := time.Unix(0, 0)
	for range 3600 {
		if lag += 200; lagSwitch.degraded.Load() {
			lag = max(lag-1000, 0)
		}
		now = now.Add(time.Second)
		if lagSwitch.observe(rule, lag, now) && lagSwitch.degraded.Load() {
			drops++
		}
	}
	if drops < 2 || drops > 8 {
		t.Errorf("it dropped %d times; with a fixed hold it would be about 100", drops)
	}
	for range 3600 {
		now = now.Add(time.Second)
		lagSwitch.observe(rule, rule.Below+1, now)
	}
	if !lagSwitch.degraded.Load() {
		t.Error("it returned while the lag was above the lower threshold")
	}
}

func TestParseByName(t *testing.T) {
	r := newRig(t).start(twoDecoders + "routes: [{decoder: a}]")
	analyses, model, err := r.Parse(t.Context(), "b", record("a b").Units, conll.Request{Confidence: true, KBest: 5})
	if err != nil || model != "y" || len(analyses[0].Confidence) != 2 || r.decoder("b").Words != 0 {
		t.Errorf("%+v, %s, %v", analyses, model, err)
	}
	if _, _, err := r.Parse(t.Context(), "c", nil, conll.Request{}); !errors.Is(err, ErrUnknownDecoder) {
		t.Error(err)
	}
	_, _, err = r.Parse(t.Context(), "a", record("a", "REFUSE").Units, conll.Request{})
	if refusal, _ := errors.AsType[*RecordError](err); refusal == nil || refusal.Message != "sentence 2: decoder a: asked to refuse" {
		t.Error(err)
	}
}
