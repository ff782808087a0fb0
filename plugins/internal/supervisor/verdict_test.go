package supervisor

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// breakable is a plugin that has parsed a sentence of the stream, and can be given a fault.
type breakable struct {
	*running
	t      *testing.T
	faults string
}

func startBreakable(t *testing.T) *breakable {
	t.Helper()
	folder := t.TempDir()
	faults := filepath.Join(folder, "faults")
	plugin := start(t, testSpec(map[string]string{"faults": faults, "cache": filepath.Join(folder, "cache")}))
	plugin.mustParse(t, "dep", "it works")
	return &breakable{plugin, t, faults}
}

func (b *breakable) setFault(fault string) { write(b.t, b.faults, fault) }

// numbered makes so many different texts that begin with the given words.
func numbered(words string, count int) (texts []string) {
	for i := range count {
		texts = append(texts, fmt.Sprint(words, " number ", i))
	}
	return texts
}

func countErrors(answers []Answer) (count int) {
	for _, answer := range answers {
		if answer.Err != nil {
			count++
		}
	}
	return count
}

// feed sends the texts in batches from several callers, and counts the sentences
// that are blamed and the batches that are turned away.
func (b *breakable) feed(texts []string, batchSize, callers int) (blamed, turnedAway int64) {
	batches := make(chan []string, len(texts))
	for batch := range slices.Chunk(texts, batchSize) {
		batches <- batch
	}
	close(batches)
	var errs, downs atomic.Int64
	var calls sync.WaitGroup
	for range callers {
		calls.Go(func() {
			for batch := range batches {
				answers, _, err := b.Parse(b.t.Context(), sentences(batch...))
				errs.Add(int64(countErrors(answers)))
				if errors.Is(err, ErrDown) {
					downs.Add(1)
				}
			}
		})
	}
	calls.Wait()
	return errs.Load(), downs.Load()
}

func (b *breakable) expectDown(reason string) {
	b.t.Helper()
	status := b.Status()
	if status.State != Down || !strings.Contains(status.Err.Error(), reason) {
		b.t.Fatalf("it is %s with the error %v; want it down with %q", status.State, status.Err, reason)
	}
}

func TestPluginThatGoesBadIsFoundOutAndComesBack(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fault              string
		batchSize, callers int
	}{
		{"REFUSE if new", 1, 1},
		{"REFUSE if new", 2000, 1},
		{"REFUSE if new", 3, 8},
		{"REFUSE after 1", 1, 1},
		{"REFUSE with good", 7, 4},
		{"CYCLE if new", 1, 8},
		{"CYCLE with good", 30, 1},
		{"CRASH if new", 1, 1},
		{"CRASH with good", 50, 4},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			plugin := startBreakable(t)
			plugin.setFault(c.fault)
			blamed, _ := plugin.feed(numbered("a good one", 2000), c.batchSize, c.callers)
			if blamed > 20 {
				t.Errorf("%d good sentences were blamed", blamed)
			}
			plugin.expectDown("")
			plugin.setFault("")
			plugin.mustParse(t, "dep", "a good one again")
		})
	}
}

func TestCachedSentencesDoNotHideABrokenPlugin(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	plugin.setFault("REFUSE if new")
	var texts []string
	for _, text := range numbered("a good one", 100) {
		texts = append(texts, text, "it works")
	}
	blamed, _ := plugin.feed(texts, 1, 1)
	if blamed > 20 {
		t.Errorf("%d good sentences were blamed", blamed)
	}
	plugin.expectDown("nothing shows that they are bad")
}

func TestPluginThatBreaksWithinABatchBlamesNobody(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	plugin.setFault("REFUSE after 100")
	answers, _, err := plugin.Parse(t.Context(), sentences(numbered("a good one", 500)...))
	if !errors.Is(err, ErrDown) {
		t.Errorf("got %d errors and %v; want an outage", countErrors(answers), err)
	}
}

func TestPluginThatDiesAfterEachSentenceIsDown(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	plugin.setFault("CRASH after 1")
	blamed, _ := plugin.feed(numbered("a good one", 100), 100, 1)
	if blamed > 0 {
		t.Errorf("%d good sentences were blamed", blamed)
	}
	plugin.expectDown("it dies soon after each start")
	plugin.setFault("")
	plugin.mustParse(t, "dep", "a good one again")
}

func TestRowOfBadRecordsClearsBesideAGoodOne(t *testing.T) {
	t.Parallel()
	for name, texts := range map[string][]string{
		"refused, then a good one":  append(numbered("REFUSE", 1000), "a good one"),
		"a good one, then refused":  append([]string{"a good one"}, numbered("REFUSE", 1000)...),
		"refused, then an old one":  append(numbered("REFUSE", 100), "it works"),
		"wrong, then a good one":    append(numbered("CYCLE", 50), "a good one"),
		"crashing, then a good one": append(numbered("CRASH", 5), "a good one"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			blamed, turnedAway := startBreakable(t).feed(texts, len(texts), 1)
			if turnedAway > 0 || int(blamed) != len(texts)-1 {
				t.Errorf("%d of %d were blamed, with %d outages", blamed, len(texts), turnedAway)
			}
		})
	}
}

func TestScatteredBadRecordsAreNoOutage(t *testing.T) {
	t.Parallel()
	for name, good := range map[string][]string{
		"among new sentences":      numbered("a good one", 100),
		"among repeated sentences": slices.Repeat([]string{"it works"}, 100),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var texts []string
			for _, text := range good {
				texts = append(texts, "REFUSE this", text)
			}
			blamed, turnedAway := startBreakable(t).feed(texts, 1, 1)
			if blamed != 100 || turnedAway > 0 {
				t.Errorf("%d of 100 were blamed, with %d outages", blamed, turnedAway)
			}
		})
	}
}

func TestRowOfBadRecordsClearsWhenAnotherCallerBringsAGoodOne(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	bad := recordsOf(asUnits(sentences(numbered("REFUSE", 100)...)))
	_, _, err := plugin.ParseRecords(t.Context(), bad)
	if !errors.Is(err, ErrDown) {
		t.Fatalf("got %v; want an outage", err)
	}
	plugin.mustParse(t, "dep", "a good one")
	answers, _, err := plugin.ParseRecords(t.Context(), bad)
	if err != nil || countErrors(answers) != len(bad) {
		t.Errorf("got %d errors and %v; want all of them blamed", countErrors(answers), err)
	}
}

func TestRowOfCrashesWithNothingInSightClearsByPatience(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	plugin.setPatience(100 * time.Millisecond)
	answers := plugin.parse(t, numbered("CRASH", fullBudget.crashes+1)...)
	if countErrors(answers) != len(answers) {
		t.Errorf("got %+v; want all of them blamed", answers)
	}
}

func TestPatienceBlamesNothingForABrokenPluginOrBesideAFallback(t *testing.T) {
	t.Parallel()
	for fault, hasFallback := range map[string]bool{"REFUSE if new": false, "REFUSE with good": true} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			plugin := startBreakable(t)
			plugin.setPatience(100 * time.Millisecond)
			records := recordsOf(asUnits(sentences(numbered("a good one", fullBudget.records+1)...)))
			if hasFallback {
				setFallback(records, startBreakable(t))
			}
			plugin.setFault(fault)
			// The back-off alone spreads so many restarts over several times the patience.
			const restarts = 5
			eventually(t, "it has been tested again and again", func() bool {
				answers, _, err := plugin.ParseRecords(t.Context(), records)
				if err == nil {
					t.Fatalf("%d good sentences were blamed", countErrors(answers))
				}
				return strings.Count(plugin.log.String(), "its restart failed") >= restarts
			})
		})
	}
}

func setFallback(records []*RecordInput, fallback *breakable) {
	for _, record := range records {
		record.Fallback = fallback.Plugin
	}
}

func TestFallbackThatIsBrokenTooConfirmsNothing(t *testing.T) {
	t.Parallel()
	plugin, fallback := startBreakable(t), startBreakable(t)
	plugin.setFault("REFUSE if new")
	fallback.setFault("REFUSE if new")
	records := recordsOf(asUnits(sentences(numbered("a good one", 100)...)))
	setFallback(records, fallback)
	answers, _, err := plugin.ParseRecords(t.Context(), records)
	if !errors.Is(err, ErrDown) {
		t.Errorf("got %d errors and %v; want an outage", countErrors(answers), err)
	}
}

func TestDocumentCountsAsOneRecord(t *testing.T) {
	t.Parallel()
	plugin := startBreakable(t)
	for _, word := range []string{"REFUSE", "CRASH"} {
		document := &RecordInput{Sentences: sentences(numbered(word, 100)...)}
		answers, _, err := plugin.ParseRecords(t.Context(), []*RecordInput{document})
		if err != nil || countErrors(answers) != 100 {
			t.Errorf("%s: got %d errors and %v; want the record blamed", word, countErrors(answers), err)
		}
	}
}

func TestHeadsThatNoTreeHoldsAreNotHeldAgainstThePlugin(t *testing.T) {
	const none = conll.NoHead
	for _, c := range []struct {
		heads []int
		fit   bool
	}{
		{[]int{2, 0, 2}, true},
		{[]int{none, 1, none}, true},
		{[]int{0, 0, 1}, false},
		{[]int{0, 3, 2}, false},
		{[]int{1, none, 0}, false},
		{[]int{0, 4, 1}, false},
	} {
		b := newJob(recordsOf(asUnits(sentences("a b c"))))
		for i, head := range c.heads {
			b.units[0].(*conll.Sentence).Words[i].Head = head
		}
		b.add(Answer{Err: &SentenceError{Refused, "no tree holds them"}})
		plugin := &Plugin{spec: process.Spec{Request: conll.Request{KeepHeads: true}}}
		plugin.review(t.Context(), b, 0, time.Now())
		counted := len(b.suspects) == 1
		if counted != c.fit {
			t.Errorf("the refusal of the heads %v counts: %v, want %v", c.heads, counted, c.fit)
		}
	}
}
