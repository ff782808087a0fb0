package supervisor

import (
	"sync"
	"time"
)

// tally counts failed records, and those among them that killed or hung the plugin.
type tally struct{ records, crashes int }

var (
	// fullBudget is what a broken plugin can cost before it is found out. Crashes
	// have a limit of their own, since each holds the plugin up for two restarts.
	fullBudget = tally{records: 20, crashes: 3}
	// firstBudget is for a plugin that has parsed nothing but its probe.
	firstBudget = tally{records: 3, crashes: 3}
)

func tallyOf(suspects []suspect) tally {
	count := tally{records: len(suspects)}
	for _, s := range suspects {
		if s.crashed {
			count.crashes++
		}
	}
	return count
}

func (t tally) plus(other tally) tally {
	return tally{records: t.records + other.records, crashes: t.crashes + other.crashes}
}

// beyond returns by how much a tally passes a limit. It is zero if it does not.
func (t tally) beyond(limit tally) tally {
	return tally{records: max(t.records-limit.records, 0), crashes: max(t.crashes-limit.crashes, 0)}
}

// errorBudget is how many more records may be blamed on the plugin's word alone.
type errorBudget struct {
	mutex sync.Mutex
	left  tally
	// firstSpent is when it was first drawn on since it was last renewed.
	firstSpent time.Time
	// testDue says that it has been drawn on since takeTest last returned true.
	testDue bool
}

// shortfall returns what the error budget lacks to cover the suspects.
func (b *errorBudget) shortfall(suspects []suspect) tally {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return tallyOf(suspects).beyond(b.left)
}

func (b *errorBudget) covers(suspects []suspect) bool { return b.shortfall(suspects) == tally{} }

// spend draws on the error budget for all of the suspects, or else for none.
func (b *errorBudget) spend(suspects []suspect) bool {
	if len(suspects) == 0 {
		return true
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	cost := tallyOf(suspects)
	if cost.beyond(b.left) != (tally{}) {
		return false
	}
	b.left = b.left.beyond(cost)
	b.testDue = true
	if b.firstSpent.IsZero() {
		b.firstSpent = time.Now()
	}
	return true
}

// renew fills the error budget, for a new sentence that was sent at the given time
// and parsed. Calls overlap: one that was sent before the failures began may be
// answered after them, and says nothing of the plugin as it is now.
func (b *errorBudget) renew(sent time.Time) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if sent.Before(b.firstSpent) {
		return
	}
	b.left = fullBudget
	b.firstSpent = time.Time{}
	b.testDue = false
}

func (b *errorBudget) raise(by tally) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.left = b.left.plus(by)
}

// takeTest reports whether to test the plugin for a renewal. It is true once after
// each spending, so that a plugin that cannot pass is not tested at every batch.
func (b *errorBudget) takeTest() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	due := b.testDue
	b.testDue = false
	return due
}
