package sink

import (
	"sync/atomic"
	"time"
)

// Pace sizes the work that is under way by what the brokers can write within a transaction's timeout.
//
// Under a quota, on a slow link, or when record after record is refused, a full buffer may take longer than that. The
// transaction is aborted, and one of the same size would be aborted again for ever. So slow writes shrink the batches
// and the bytes that may be unacknowledged, and quick ones let them grow back. The zero value is the full size.
type Pace struct{ halvings atomic.Int32 }

// maxHalvings brings a job of 512 KiB down to a single record.
const maxHalvings = 12

// Scale returns what a size comes to at this pace.
func (p *Pace) Scale(bytes int) int { return max(bytes>>p.halvings.Load(), 1) }

// observe takes the time for which a commit has waited for its transaction's last writes.
func (p *Pace) observe(waited, timeout time.Duration) {
	halvings := p.halvings.Load()
	switch {
	case waited > timeout/2: // It has timed out, or nearly. By how much it was too large is not known.
		halvings += 3
	case waited > timeout/4:
		halvings++
	case waited < timeout/16:
		halvings--
	}
	p.halvings.Store(min(max(halvings, 0), maxHalvings))
}
