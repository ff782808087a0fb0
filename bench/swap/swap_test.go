//go:build unix

package swap

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	os.Exit(m.Run())
}

func TestHundredSwapsUnderLoad(t *testing.T) {
	ps := testenv.Program(t, "ps")
	s := newStage(t, 4*time.Millisecond)
	bystander := s.status().Decoders[0]
	generations := s.admin.Metric(t, "arcstream_rebalances_total")
	var goroutines, files float64
	for n := range 100 {
		s.hangUp = n >= 20
		s.swap(n)
		if n == 9 {
			goroutines, files = s.admin.Metric(t, "go_goroutines"), s.admin.Metric(t, "process_open_fds")
		}
	}
	s.load.finish(t, s.client)

	report := s.status()
	t.Logf("%d records; reloads: %+v", s.load.sent.Load(), report.Reloads)
	if report.Reloads.Applied != 80 || report.Reloads.Refused < 20 {
		t.Errorf("reloads: %+v", report.Reloads)
	}
	if now := report.Decoders[0]; now.Name != "bystander" || now.PID != bystander.PID {
		t.Errorf("the unchanged decoder was %+v, and is %+v", bystander, now)
	}
	if now := s.admin.Metric(t, "arcstream_rebalances_total"); now != generations {
		t.Errorf("the group went from generation %v to %v", generations, now)
	}
	// A swap that leaked even one of either would have leaked 90.
	rig.Await(t, "goroutines and files to be given back", func() bool {
		return s.admin.Metric(t, "go_goroutines") < goroutines+20 && s.admin.Metric(t, "process_open_fds") < files+20
	})
	host := column(t, ps, "ppid", "pid", strconv.Itoa(bystander.PID))[0]
	rig.Await(t, "two plugins to be left", func() bool { return len(column(t, ps, "pid", "ppid", host)) == 2 })

	s.processor.Signal(t, syscall.SIGTERM)
	if code := s.processor.Wait(t); code != 0 {
		t.Errorf("it exited with %d", code)
	}
	started := regexp.MustCompile(`"pid":(\d+)`).FindAllStringSubmatch(s.processor.Log.String(), -1)
	groups := column(t, ps, "pgid", "pgid", "")
	if len(started) < 80 || slices.ContainsFunc(started, func(match []string) bool { return slices.Contains(groups, match[1]) }) {
		t.Errorf("of %d plugins, one is left", len(started))
	}
}

// column lists a field of the processes whose key has a value, or of all.
func column(t *testing.T, ps, field, key, value string) (values []string) {
	table, err := exec.Command(ps, "-A", "-o", field+"=", "-o", key+"=").Output()
	rig.Must(t, err)
	for line := range strings.Lines(string(table)) {
		if fields := strings.Fields(line); value == "" || fields[1] == value {
			values = append(values, fields[0])
		}
	}
	return values
}

// BenchmarkSwap sends a record every millisecond. The pause is the longest wait
// between two outputs. Each figure stands beside that of the same stream with no
// swap, which is the machine's own noise.
func BenchmarkSwap(b *testing.B) {
	s := newStage(b, time.Millisecond)
	time.Sleep(time.Second)
	s.load.takeWindow()
	time.Sleep(10 * time.Second)
	calm := s.load.takeWindow()
	before, _ := s.processor.Usage(b)

	var slowest time.Duration
	for n := 0; b.Loop(); n++ {
		start := time.Now()
		if s.swap(n); n%5 != 4 {
			slowest = max(slowest, time.Since(start))
		}
	}
	swapping := s.load.takeWindow()
	after, _ := s.processor.Usage(b)
	s.load.finish(b, s.client)

	for name, window := range map[string]window{"calm": calm, "swap": swapping} {
		slices.Sort(window.latencies)
		count := len(window.latencies)
		b.ReportMetric(milliseconds(window.longestGap), name+"-pause-ms")
		b.ReportMetric(milliseconds(window.latencies[count*99/100]), name+"-p99-ms")
		b.ReportMetric(milliseconds(window.latencies[count-1]), name+"-max-latency-ms")
	}
	b.ReportMetric(milliseconds(slowest), "slowest-edit-to-output-ms")
	b.ReportMetric(float64(before.Resident)/1e6, "host-MB-before")
	b.ReportMetric(float64(after.Resident)/1e6, "host-MB-after")
	b.ReportMetric(0, "ns/op")
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
