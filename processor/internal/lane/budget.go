package lane

import (
	"cmp"
	"context"
	"sync"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// The parts of the budget, each as the number that divides it.
const (
	// commonPart is open to the jobs of any lane, so that one busy partition can use every core. A lane that is stuck
	// keeps what it has, and so the rest is kept for lanes that have little.
	commonPart = 2
	// sharedPart is divided equally among the lanes, for when the common part is taken.
	sharedPart = 4
	// largestPart is the most that one job is charged. A job that needs more is oversized.
	largestPart = 4
	// inputPart is the most that fetched records take, so that there is always room to parse them.
	inputPart = 2
	// answersPart is for the brokers' answers whose records wait for room.
	answersPart = 8
)

// answerBytes is what a reader holds while it waits in the middle of an answer: the answer, and a decompressor with
// the window of 2 MiB that zstd has at its default level.
const answerBytes = FetchBytes + 3<<20

// budget bounds the bytes that all the lanes have in flight (promise 6): records that are fetched, the work of
// parsing them, and outputs that are not yet acknowledged. Room is taken before the memory is used.
//
// Within it, the buffer keeps the queues short: fetching pauses when so much input waits, and parsing when so much
// output does. A lane that is slow could fill the buffer and starve the others (promise 7), so while records are
// overdue, each lane may also have its equal share of the buffer, however full that is.
type budget struct {
	limit, buffer, lanes int

	mu   sync.Mutex
	used holding
	// oversized is set while a job holds more than it is charged. There is one such at a time.
	oversized bool
	// overdue is set while some lane has held a record for long, and stuck while some lane does not advance at all.
	overdue, stuck bool
	// held stops all fetching.
	held bool
	// changed, if anyone waits, is closed when there may be room.
	changed chan struct{}
}

// holding is what one lane has in flight, or all of them.
type holding struct {
	// answers is for readers that have fetched more than there was room for.
	answers int
	input   int
	// work is what the jobs that are being parsed are expected to need, their outputs included.
	work   int
	output int
	// excess is what an oversized job holds beside the budget.
	excess int
	jobs   int
}

func (h holding) charged() int { return h.answers + h.input + h.work + h.output }

func (h *holding) add(other holding, times int) {
	h.answers += times * other.answers
	h.input += times * other.input
	h.work += times * other.work
	h.output += times * other.output
	h.excess += times * other.excess
	h.jobs += times * other.jobs
}

func newBudget(limit, buffer, lanes int) *budget {
	return &budget{limit: limit, buffer: buffer, lanes: max(lanes, 1)}
}

func (b *budget) free() int        { return b.limit - b.used.charged() }
func (b *budget) largestJob() int  { return b.limit / largestPart }
func (b *budget) bufferShare() int { return max(b.buffer/b.lanes, 1) }

// update changes the budget, and wakes those who wait.
func (b *budget) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// await waits until ready, which is called under the lock, reports true.
func (b *budget) await(ctx context.Context, ready func() bool) error {
	for ctx.Err() == nil {
		b.mu.Lock()
		if ready() {
			b.mu.Unlock()
			return nil
		}
		if b.changed == nil {
			b.changed = make(chan struct{})
		}
		changed := b.changed
		b.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

func (b *budget) snapshot() holding {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used
}

// account is one lane's part of the budget. The budget's lock guards it.
type account struct {
	budget *budget
	used   holding
	// refused is the size of the records that were last dropped for lack of room. They are the next to be fetched.
	refused int
}

// take and give are called with the lock held.
func (a *account) take(h holding) {
	a.used.add(h, 1)
	a.budget.used.add(h, 1)
}

func (a *account) give(h holding) {
	a.used.add(h, -1)
	a.budget.used.add(h, -1)
}

// mayHaveInput reports whether so many more bytes of input fit. A record may be larger than the whole budget, so it is
// enough that there is room for the largest job.
func (a *account) mayHaveInput(bytes int) bool {
	b := a.budget
	return !b.held && min(bytes, b.largestJob()) <= min(b.free(), b.limit/inputPart-b.used.input)
}

// awaitRoomToFetch returns how many bytes the lane may ask for. Lanes that are still in the middle of an answer go
// first, or each lane would come to hold one of its own.
func (a *account) awaitRoomToFetch(ctx context.Context) (bytes int, err error) {
	b := a.budget
	err = b.await(ctx, func() bool {
		switch {
		case !a.mayHaveInput(max(a.refused, 1)):
		case b.used.input < b.buffer && b.used.answers == 0:
			bytes = b.buffer
		case b.overdue && a.used.input < b.bufferShare():
			bytes = b.bufferShare()
		}
		return bytes > 0
	})
	return bytes, err
}

// takeInput takes room for records that have been fetched. It waits for that if there is room to keep the rest of
// their answer meanwhile, and otherwise returns [client.ErrNoRoom].
func (a *account) takeInput(ctx context.Context, bytes int) error {
	b := a.budget
	var kept holding
	var refusal error
	err := b.await(ctx, func() bool {
		if a.mayHaveInput(bytes) && (b.used.input < b.buffer || a.used.input < b.bufferShare()) {
			a.refused = 0
			a.take(holding{input: bytes})
			return true
		}
		if kept.answers > 0 {
			return false
		}
		if answerBytes+bytes > min(b.free(), b.limit/answersPart-b.used.answers) {
			a.refused, refusal = bytes, client.ErrNoRoom
			return true
		}
		kept.answers = answerBytes + bytes
		a.take(kept)
		return false
	})
	if kept.answers > 0 {
		b.update(func() { a.give(kept) })
	}
	return cmp.Or(err, refusal)
}

// takePosition takes room for a chunk with no records. It is small, and may not be dropped, so it never waits.
func (a *account) takePosition(bytes int) {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.take(holding{input: bytes})
}

// roomForJob returns how much work the lane's next job may have, given that of its first chunk.
// It is less than that if the lane must wait. The lock is held.
func (a *account) roomForJob(first int) (room int) {
	b := a.budget
	if first > b.largestJob() && b.oversized {
		return 0
	}
	charge := min(first, b.largestJob())
	outputFlows := b.used.output < b.buffer
	if outputFlows {
		room = b.limit/commonPart - b.used.charged()
	}
	if (outputFlows || b.overdue) && a.used.output < b.bufferShare() {
		room = max(room, b.limit/sharedPart/b.lanes-a.used.work-a.used.output)
		if a.used.jobs == 0 {
			room = max(room, charge)
		}
	}
	room = min(room, b.free())
	// If there is no job at all, none will end and make room.
	if room >= charge || b.used.jobs == 0 {
		return max(room, first)
	}
	return 0
}

func (a *account) awaitRoomForJob(ctx context.Context, first int) error {
	return a.budget.await(ctx, func() bool { return a.roomForJob(first) >= first })
}

// charge is what one job holds of the budget.
type charge struct {
	holding
	oversized bool
}

// startJob takes room for a job of the leading chunks, which it counts: one at least, or none if the lane must wait.
func (a *account) startJob(chunks []fetchedChunk, most holding) (c charge, count int) {
	b := a.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	room := a.roomForJob(chunks[0].work)
	if room < chunks[0].work {
		return charge{}, 0
	}
	input, work := 0, 0
	for _, chunk := range chunks {
		if count > 0 && (input >= most.input || work+chunk.work > min(room, most.work, b.largestJob())) {
			break
		}
		input, work, count = input+chunk.Bytes, work+chunk.work, count+1
	}
	c = charge{holding: holding{work: min(work, b.largestJob()), jobs: 1}, oversized: work > b.largestJob()}
	b.oversized = b.oversized || c.oversized
	a.take(c.holding)
	c.input = input // It was taken with the chunks, and is given back with the job.
	return c, count
}

// settleJob charges a job that has been parsed for the output that it has made, in place of the estimate.
func (a *account) settleJob(c *charge, output int) {
	b := a.budget
	b.update(func() {
		a.give(c.holding)
		c.work, c.output = 0, output
		if c.oversized {
			c.output = min(output, b.largestJob())
			c.excess = output - c.output
			c.oversized = c.excess > 0
			b.oversized = c.oversized
		}
		a.take(c.holding)
	})
}

// endJob gives back all that an acknowledged job held.
func (a *account) endJob(c *charge) {
	a.budget.update(func() {
		a.give(c.holding)
		if c.oversized {
			a.budget.oversized = false
		}
	})
}
