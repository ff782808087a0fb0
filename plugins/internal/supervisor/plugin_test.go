package supervisor

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"go.uber.org/goleak"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	playHostIfAsked()
	_ = flag.Set("test.parallel", "8") // these tests mostly wait
	goleak.VerifyTestMain(m)
}

func testSpec(options map[string]string) process.Spec {
	return process.Spec{
		Command: append(testplugin.Command(), "dep"), Builtin: true, Options: options,
		Timeout: time.Minute, StartTimeout: time.Minute,
	}
}

type running struct {
	*Plugin
	restarts atomic.Int64
	log      lockedBuffer
}

type lockedBuffer struct {
	sync.Mutex
	bytes.Buffer
}

func (b *lockedBuffer) Write(data []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.Buffer.Write(data)
}

func (b *lockedBuffer) String() string {
	b.Lock()
	defer b.Unlock()
	return b.Buffer.String()
}

func start(t *testing.T, spec process.Spec) *running {
	t.Helper()
	r := &running{}
	var err error
	r.Plugin, err = Start(t.Context(), spec, Options{Log: zerolog.New(&r.log), OnRestart: func() { r.restarts.Add(1) }})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(t.Context()) })
	return r
}

func (r *running) setPatience(patience time.Duration) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.patience = patience
}

func sentences(texts ...string) (all []*conll.Sentence) {
	for _, text := range texts {
		all = append(all, testplugin.Sentence(text))
	}
	return all
}

func eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

// parse waits through outages, as the processor does.
func (r *running) parse(t *testing.T, texts ...string) (answers []Answer) {
	t.Helper()
	eventually(t, "the plugin parses", func() bool {
		var err error
		answers, _, err = r.Parse(t.Context(), sentences(texts...))
		return err == nil
	})
	return answers
}

func (r *running) mustParse(t *testing.T, label string, texts ...string) {
	t.Helper()
	for i, answer := range r.parse(t, texts...) {
		if answer.Err != nil || len(answer.Analysis.Heads) != len(strings.Fields(texts[i])) || answer.Analysis.Labels[0] != label {
			t.Fatalf("%q: got %+v, %v; want the label %s", texts[i], answer.Analysis, answer.Err, label)
		}
	}
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOnlyTheBadSentenceIsBlamed(t *testing.T) {
	t.Parallel()
	for word, want := range map[string]SentenceError{
		"CRASH":  {Crashed, "panic: asked to crash"},
		"HANG":   {Crashed, "did not answer in time"},
		"REFUSE": {Refused, "asked to refuse"},
		"CYCLE":  {BadAnswer, "word 2 is on a cycle"},
		"TAB":    {BadAnswer, "not safe in a column"},
		"SHORT":  {BadAnswer, "1 heads for 3 words"},
	} {
		t.Run(word, func(t *testing.T) {
			t.Parallel()
			spec := testSpec(nil)
			if word == "HANG" {
				spec.Timeout = time.Second
			}
			plugin := start(t, spec)
			// Other batches are under way, and die with the process.
			var others sync.WaitGroup
			defer others.Wait()
			for range 3 {
				others.Go(func() {
					for range 50 {
						plugin.mustParse(t, "dep", "an innocent sentence")
					}
				})
			}
			answers := plugin.parse(t, "before it", word+" is bad", "after it")
			got, _ := errors.AsType[*SentenceError](answers[1].Err)
			if got == nil || got.Cause != want.Cause || !strings.Contains(got.Reason, want.Reason) {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if answers[0].Err != nil || answers[2].Err != nil {
				t.Errorf("its neighbours were blamed: %+v", answers)
			}
		})
	}
}

func TestBadFirstSentenceDoesNotStopTheStream(t *testing.T) {
	t.Parallel()
	plugin := start(t, testSpec(nil))
	if answers := plugin.parse(t, "CRASH first"); answers[0].Err == nil {
		t.Fatal("it was not blamed")
	}
	// More bad sentences than a new plugin may blame come before a good one.
	answers := plugin.parse(t, "TAB a", "TAB b", "TAB c", "TAB d", "TAB e", "good", "good too", "fine", "well", "sound")
	for i, answer := range answers {
		if (answer.Err != nil) != (i < 5) {
			t.Errorf("sentence %d: %v", i, answer.Err)
		}
	}
}

func TestFailingOnEverythingIsAnOutage(t *testing.T) {
	t.Parallel()
	// With "+" the plugin still passes its probe.
	for _, fault := range []string{"CRASH", "+CRASH", "REFUSE", "+REFUSE", "+CYCLE"} {
		for _, hasParsed := range []bool{true, false} {
			t.Run(fmt.Sprint(fault, " hasParsed=", hasParsed), func(t *testing.T) {
				t.Parallel()
				faults := filepath.Join(t.TempDir(), "faults")
				plugin := start(t, testSpec(map[string]string{"faults": faults}))
				if hasParsed {
					plugin.mustParse(t, "dep", "it works")
				}
				write(t, faults, fault)
				batch := []string{"one a", "two b", "three c", "four d", "five e"}
				for range 3 {
					if answers, _, err := plugin.Parse(t.Context(), sentences(batch...)); !errors.Is(err, ErrDown) {
						t.Fatalf("got %+v, %v; want an outage", answers, err)
					}
					if status := plugin.Status(); status.State != Down || status.Err == nil {
						t.Fatalf("status is %+v", status)
					}
				}
				write(t, faults, "")
				plugin.mustParse(t, "dep", batch...)
			})
		}
	}
}

func TestRunOfBadFirstSentencesDoesNotStopTheStreamForGood(t *testing.T) {
	t.Parallel()
	for _, word := range []string{"REFUSE", "TAB"} {
		t.Run(word, func(t *testing.T) {
			t.Parallel()
			plugin := start(t, testSpec(nil))
			plugin.setPatience(200 * time.Millisecond)
			batch := sentences(word+" a", word+" b", word+" c", word+" d", word+" e")
			_, _, err := plugin.Parse(t.Context(), batch)
			if !errors.Is(err, ErrDown) {
				t.Fatalf("got %v; want an outage", err)
			}
			var answers []Answer
			eventually(t, "the run is blamed", func() bool {
				answers, _, err = plugin.Parse(t.Context(), batch)
				return err == nil
			})
			if answers[4].Err == nil || !strings.Contains(plugin.log.String(), `"records":2`) {
				t.Errorf("got %+v; want errors, after a wait for 2 records:\n%s", answers, &plugin.log)
			}
			plugin.mustParse(t, "dep", "a good one")
		})
	}
}

func TestRefusalsBesideAParseAreTheSentencesOwn(t *testing.T) {
	t.Parallel()
	batch := sentences("REFUSE a", "REFUSE b", "REFUSE c", "REFUSE d", "good")
	answers, _, err := start(t, testSpec(nil)).Parse(t.Context(), batch)
	if err != nil || answers[3].Err == nil || answers[4].Err != nil {
		t.Errorf("got %+v, %v", answers, err)
	}
}

func TestPluginThatWearsOutBlamesNobody(t *testing.T) {
	t.Parallel()
	plugin := start(t, testSpec(map[string]string{"wear_out": "4"}))
	plugin.mustParse(t, "dep", "a", "b", "c", "d", "e", "f", "g", "h")
	if plugin.restarts.Load() == 0 {
		t.Error("it never wore out")
	}
}

func TestRestartUsesTheModelThatWorked(t *testing.T) {
	t.Parallel()
	spec := testSpec(nil)
	spec.Model = write(t, filepath.Join(t.TempDir(), "m"), "first\n")
	plugin := start(t, spec)
	write(t, spec.Model, "half")
	child, _ := os.FindProcess(plugin.Status().PID)
	if err := child.Kill(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "it is restarted with no call to show its death", func() bool { return plugin.restarts.Load() == 1 })
	plugin.mustParse(t, "first", "still here")

	if _, err := Start(t.Context(), spec, Options{}); err == nil || err.Error() != spec.Model+" is cut short" {
		t.Errorf("a new start gave %v; want an error that names the operator's file", err)
	}
}

func TestLongDocumentFitsASlowDecodersDeadline(t *testing.T) {
	t.Parallel()
	spec := testSpec(map[string]string{"delay": "2ms"})
	spec.Timeout, spec.Env = 1500*time.Millisecond, map[string]string{"GOMAXPROCS": "1"}
	var document []string
	for range 80 {
		document = append(document, "a b c d e f g h i j")
	}
	start(t, spec).mustParse(t, "dep", document...)
}

func TestCloseDrains(t *testing.T) {
	t.Parallel()
	plugin := start(t, testSpec(nil))
	if _, err := plugin.enter(); err != nil {
		t.Fatal(err)
	}
	closed := make(chan struct{})
	go func() { plugin.Close(context.Background()); close(closed) }()
	eventually(t, "new calls are turned away", func() bool {
		_, _, err := plugin.Parse(t.Context(), sentences("late"))
		return errors.Is(err, ErrDown)
	})
	if _, err := plugin.parseInChunks(t.Context(), asUnits(sentences("admitted before"))); err != nil {
		t.Error("a call under way was cut off:", err)
	}
	plugin.parses.Done()
	<-closed
}

func TestEnvironmentIsOnlyWhatIsGranted(t *testing.T) {
	t.Setenv("KAFKA_PASSWORD", "hunter2")
	spec := testSpec(map[string]string{"print_env": "yes"})
	spec.Env = map[string]string{"GRANTED": "this"}
	plugin := start(t, spec)
	eventually(t, "its line is logged", func() bool { return strings.Contains(plugin.log.String(), "GRANTED=this") })
	if log := plugin.log.String(); strings.Contains(log, "hunter2") || strings.Contains(log, "PATH=") || !strings.Contains(log, `"level":"warn"`) {
		t.Error(log)
	}
}

func TestBackOffGrowsToItsLimit(t *testing.T) {
	for failures, want := range map[int]time.Duration{1: 0, 2: firstBackOff, 4: 4 * firstBackOff, 1000: longBackOff} {
		if got := backOff(failures, Down); got != want {
			t.Errorf("after %d failures: %v, want %v", failures, got, want)
		}
	}
}
