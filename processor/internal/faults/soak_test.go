//go:build unix

package faults

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var (
	soakRecords = flag.Int("soak.records", 0, "records of the soak (default: 2,000 sentences or 200 articles a fault)")
	soakFaults  = flag.Int("soak.faults", 0, "faults of the soak (default: one of each kind)")
	soakSeed    = flag.Uint64("soak.seed", 1, "seed of the soak's order and moments")
)

// maxResident is the most memory that a processor may take under the default limits, without its plugin (promise 6).
const maxResident = 400e6

// soak keeps a group under load and does it one harm after another. The first
// processor is never stopped, so that a leak in it would add up.
type soak struct {
	*stream
	random   *rand.Rand
	survivor *rig.Process
	others   []*rig.Process
	// handful is a number of records that pass in a moment.
	handful int
	// peak is the most memory that any of the processors has had.
	peak int
}

type fault struct {
	name    string
	inflict func()
}

func newSoak(s *stream) *soak {
	k := &soak{stream: s, random: rand.New(rand.NewPCG(*soakSeed, 0)), survivor: s.start(), handful: 100}
	if s.Articles != nil {
		k.handful = 10
	}
	k.survivor.Admin(s.t).AwaitReady(s.t)
	k.join()
	return k
}

func (k *soak) join() {
	member := k.start()
	member.Log.Await(k.t, "joined the group")
	k.others = append(k.others, member)
}

// replaceOldest takes a processor out by some means, and starts another.
func (k *soak) replaceOldest(remove func(*rig.Process)) {
	k.notePeaks()
	remove(k.others[0])
	k.others = k.others[1:]
	k.join()
}

// notePeaks must be called before a processor ends, since its figures go with it. Only Linux has them.
func (k *soak) notePeaks() {
	if runtime.GOOS != "linux" {
		return
	}
	for _, process := range append([]*rig.Process{k.survivor}, k.others...) {
		k.peak = max(k.peak, process.PeakResident(k.t))
	}
}

// processFaults can be done on any cluster.
func (k *soak) processFaults() []fault {
	t := k.t
	return []fault{
		{"SIGKILL", func() { k.replaceOldest((*rig.Process).Kill) }},
		{"SIGTERM", func() { k.replaceOldest(k.stop) }},
		{"a third processor joins, and one leaves", func() {
			k.join()
			k.notePeaks()
			k.stop(k.others[0])
			k.others = k.others[1:]
		}},
		{"a processor freezes past its session", func() {
			k.others[0].Signal(t, syscall.SIGSTOP)
			k.awaitAlone(k.survivor)
			k.others[0].Signal(t, syscall.SIGCONT)
		}},
		{"a plugin is killed", func() {
			for _, pid := range k.others[0].PluginPIDs(t) {
				rig.Must(t, syscall.Kill(pid, syscall.SIGKILL))
			}
		}},
	}
}

func (k *soak) fakeBrokerFaults(fake *rig.Fake) []fault {
	// refuse makes requests fail, with records trickling in so that they are made.
	refuse := func(key kmsg.Key, topic string, code *kerr.Error) func() {
		return func() {
			const count = 6
			refusals := fake.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Topic: topic, Err: code, Count: count})
			rig.Await(k.t, "the refusals", func() bool {
				k.Send(1)
				return refusals.Hits() >= count
			})
		}
	}
	return []fault{
		{"the brokers restart", func() {
			fake.Stop()
			k.survivor.Admin(k.t).AwaitUnready(k.t, "refused")
			fake.Resume(k.t)
		}},
		{"the leaders move", func() { fake.ShufflePartitionLeaders() }},
		{"the coordinator moves", func() { fake.RehashCoordinators() }},
		{"connections drop", fake.DropConnections},
		{"writes are refused", refuse(kmsg.Produce, k.Output, kerr.NotEnoughReplicas)},
		{"writes succeed but time out", refuse(kmsg.Produce, k.Output, kerr.RequestTimedOut)},
		{"commits are refused", refuse(kmsg.OffsetCommit, k.Input, kerr.CoordinatorLoadInProgress)},
	}
}

// run does the faults in a seeded order, each at a seeded point of a backlog.
func (k *soak) run(kinds []fault) rig.Audit {
	t, began := k.t, time.Now()
	count, perFault := max(*soakFaults, len(kinds)), 20*k.handful
	if *soakRecords > 0 {
		perFault = (*soakRecords + count - 1) / count
	}
	var resident []int
	for i := range count {
		if i%len(kinds) == 0 {
			k.random.Shuffle(len(kinds), func(a, b int) { kinds[a], kinds[b] = kinds[b], kinds[a] })
		}
		k.underLoad(perFault, k.random.Float64()/2)
		host, plugin := k.survivor.Usage(t)
		resident = append(resident, host.Resident+plugin.Resident)
		next := kinds[i%len(kinds)]
		admin := k.survivor.Admin(t)
		t.Logf("%4.0f s, %8d sent; host %3d MB (heap %3.0f MB, %.0f goroutines), plugin %2d MB: %s",
			time.Since(began).Seconds(), k.Sent(), host.Resident/1e6,
			admin.Metric(t, "go_memstats_heap_alloc_bytes ")/1e6, admin.Metric(t, "go_goroutines"),
			plugin.Resident/1e6, next.name)
		next.inflict()
		rig.Await(t, "recovery from: "+next.name, func() bool { return k.Waiting() <= perFault/2 })
	}
	audit := k.audit()
	t.Logf("%d faults in %v; the surviving processor handled %.0f records",
		count, time.Since(began).Round(time.Second), k.survivor.Admin(t).Metric(t, "arcstream_records_total"))
	k.notePeaks()
	t.Logf("the highest peak of any processor, without its plugin, is %d MB", k.peak/1e6)
	switch {
	case k.Articles != nil: // Their sizes vary too much for samples to be flat.
		if k.peak > maxResident {
			t.Errorf("that is over %.0f MB", maxResident/1e6)
		}
	case *soakRecords > 0:
		checkFlat(t, resident)
	}
	return audit
}

// checkFlat compares the medians of the quarters (promise 6). Single samples
// swing with the buffer's fill and the collector's phase; a leak lifts them all.
func checkFlat(t *testing.T, resident []int) {
	var medians []int
	report := "resident MB of the survivor and its plugin, median (and peak) by quarter:"
	for quarter := range 4 {
		samples := slices.Sorted(slices.Values(resident[quarter*len(resident)/4 : (quarter+1)*len(resident)/4]))
		medians = append(medians, samples[len(samples)/2])
		report += fmt.Sprintf(" %d (%d)", medians[quarter]/1e6, slices.Max(samples)/1e6)
	}
	if t.Log(report); medians[3] > max(medians[0], medians[1])*115/100 {
		t.Error("memory grew by more than 15% in the second half")
	}
}

// Promises 1, 2, 4 and 5, and with -soak.records promise 6.
func TestSoak(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, shortSession, kfake.DataDir(t.TempDir()))
	k := newSoak(s)
	k.run(append(k.processFaults(), k.fakeBrokerFaults(fake)...))
}
