package host

import (
	"sync"
	"time"
)

// tally counts failed records, and those among them that killed or hung the plugin.
type tally struct{ records, crashes int }

var (
	// fullAllowance is what a broken plugin can cost before it is found out. Crashes
	// have a limit of their own, since each holds the decoder up for two restarts.
	fullAllowance = tally{records: 20, crashes: 3}
	// firstAllowance is for a plugin that has parsed nothing but its probe.
	firstAllowance = tally{records: 3, crashes: 3}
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

// allowance is how many more records may be blamed on the plugin's word alone.
type allowance struct {
	mutex sync.Mutex
	left  tally
	// firstSpent is when it was first drawn on since it was last renewed.
	firstSpent time.Time
	// testDue says that it has been drawn on since takeTest last returned true.
	testDue bool
}

// shortfall returns what the allowance lacks to cover the suspects.
func (a *allowance) shortfall(suspects []suspect) tally {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return tallyOf(suspects).beyond(a.left)
}

func (a *allowance) covers(suspects []suspect) bool { return a.shortfall(suspects) == tally{} }

// spend draws on the allowance for all of the suspects, or else for none.
func (a *allowance) spend(suspects []suspect) bool {
	if len(suspects) == 0 {
		return true
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	cost := tallyOf(suspects)
	if cost.beyond(a.left) != (tally{}) {
		return false
	}
	a.left = a.left.beyond(cost)
	a.testDue = true
	if a.firstSpent.IsZero() {
		a.firstSpent = time.Now()
	}
	return true
}

// renew fills the allowance, for a new sentence that was sent at the given time
// and parsed. Calls overlap: one that was sent before the failures began may be
// answered after them, and says nothing of the plugin as it is now.
func (a *allowance) renew(sent time.Time) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if sent.Before(a.firstSpent) {
		return
	}
	a.left = fullAllowance
	a.firstSpent = time.Time{}
	a.testDue = false
}

func (a *allowance) raise(by tally) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.left = a.left.plus(by)
}

// takeTest reports whether to test the plugin for a renewal. It is true once after
// each spending, so that a plugin that cannot pass is not tested at every batch.
func (a *allowance) takeTest() bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	due := a.testDue
	a.testDue = false
	return due
}
