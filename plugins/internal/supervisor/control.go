package supervisor

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/checked"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// madeUpLetters gives 26^8 words, so that no plugin meets one twice.
const madeUpLetters = 8

// controls holds, for each kind of input, one that the plugin has parsed: of the
// stream, or until then a probe. A plugin whose tokenizer is broken would pass a
// tagged control, and have all text blamed. So the control is of the most
// demanding kind that the stream has brought.
type controls struct {
	parsed [checked.Kinds]atomic.Pointer[document.Unit]
	kind   atomic.Int32
	// most is the most demanding kind that the plugin has declared.
	most checked.Kind
}

func (c *controls) begin(can plugins.Capabilities, stage process.Stage) {
	if can.Tag {
		c.most = checked.Untagged
	}
	if can.Segment {
		c.most = checked.Text
	}
	if stage != process.Parsing {
		c.kind.Store(int32(checked.Text))
	}
}

// expect takes note of what is about to be sent.
func (c *controls) expect(units []document.Unit) {
	for _, unit := range units {
		known := c.kind.Load()
		if checked.Kind(known) == c.most {
			return
		}
		kind := min(checked.KindOf(unit), c.most)
		for int32(kind) > known && !c.kind.CompareAndSwap(known, int32(kind)) {
			known = c.kind.Load()
		}
	}
}

// keep makes a copy of a sentence the control of its kind, if there is none or it is to replace that.
func (c *controls) keep(parsed document.Unit, replace bool) {
	if !checked.SuitsAsControl(parsed) {
		return
	}
	slot := &c.parsed[min(checked.KindOf(parsed), c.most)]
	if replace || slot.Load() == nil {
		slot.Store(new(checked.Clone(parsed)))
	}
}

// control returns a sentence or a passage that the plugin has parsed before.
func (p *Plugin) control() document.Unit {
	kind := checked.Kind(p.controls.kind.Load())
	if parsed := p.controls.parsed[kind].Load(); parsed != nil {
		return *parsed
	}
	return kind.Probe()
}

// madeUp returns the control with random letters for one of its words. A plugin
// that can answer only from a cache passes the control, and fails on this.
//
// So does a sound plugin that rejects unknown words. A failure on a made-up
// sentence therefore shows less than a success.
func (p *Plugin) madeUp() document.Unit {
	letters := make([]byte, madeUpLetters)
	for i := range letters {
		letters[i] = 'a' + rand.N[byte](26)
	}
	return checked.WithWord(p.control(), string(letters))
}

// parsesMadeUp tests the plugin beside other callers. Its error is [ErrDown] or
// that of ctx.
func (p *Plugin) parsesMadeUp(ctx context.Context) (bool, error) {
	err := p.turn.Acquire(ctx, sharedTurn)
	if err != nil {
		return false, err
	}
	defer p.turn.Release(sharedTurn)
	current, err := p.await(ctx)
	if err != nil {
		return false, err
	}
	err = p.parseOne(ctx, current, p.madeUp())
	if isFailure(err) {
		return false, nil
	}
	return err == nil, err
}

// checkControl declares an outage unless the plugin passes its control. The
// caller holds the whole turn.
func (p *Plugin) checkControl(ctx context.Context, j *job) error {
	current, err := p.await(ctx)
	if err != nil {
		return err
	}
	parse := func(unit document.Unit) error { return p.parseOne(ctx, current, unit) }
	if p.hasRecoveredFor(j) {
		// It has just parsed new sentences. If it is one that dies of unknown words,
		// a made-up sentence would put this batch through the same outage for ever.
		err = p.passControl(parse)
	} else {
		err = p.passNewControl(parse)
	}
	if !isFailure(err) {
		return err
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.declareOutage(err, outage{kind: failedControl})
}

// passNewControl begins with a made-up sentence, so that a plugin that dies of
// all new input is found out in one restart, and not by one record after another.
func (p *Plugin) passNewControl(parse func(document.Unit) error) error {
	err := parse(p.madeUp())
	switch {
	case isFatal(err):
		return fmt.Errorf("it fails even on a sentence that the host made up: %w", err)
	case isFailure(err):
		return p.passControl(parse)
	}
	return err
}

func (p *Plugin) passControl(parse func(document.Unit) error) error {
	err := parse(p.control())
	if isFailure(err) {
		return fmt.Errorf("it fails even on a sentence that it has parsed before: %w", err)
	}
	return err
}

// refusalAsFailure gives the outcome of a call of one sentence as one error.
func refusalAsFailure(answers []Answer, err error) error {
	if err == nil && answers[0].Err != nil {
		return &checked.Failure{Err: fmt.Errorf("it refused: %w", answers[0].Err)}
	}
	return err
}
