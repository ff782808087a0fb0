package host

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/process"
)

// madeUpLetters gives 26^8 words, so that no plugin meets one twice.
const madeUpLetters = 8

// maxControlBytes keeps a passage that serves as a control quick to parse.
const maxControlBytes = 1024

// inputKind says how many of a plugin's stages an input goes through. Each goes
// through those of the kinds before it.
type inputKind int32

const (
	taggedInput inputKind = iota
	untaggedInput
	textInput
	inputKinds
)

func kindOf(sentence *conll.Sentence) inputKind {
	switch {
	case sentence.Passage != nil:
		return textInput
	case !sentence.Tagged():
		return untaggedInput
	}
	return taggedInput
}

// controls holds, for each kind of input, one that the plugin has parsed: of the
// stream, or until then a probe. A plugin whose tokenizer is broken would pass a
// tagged control, and have all text blamed. So the control is of the most
// demanding kind that the stream has brought.
type controls struct {
	parsed [inputKinds]atomic.Pointer[conll.Sentence]
	kind   atomic.Int32
	// most is the most demanding kind that the plugin has declared.
	most inputKind
}

func (c *controls) begin(can plugins.Capabilities, stage Stage) {
	if can.Tag {
		c.most = untaggedInput
	}
	if can.Segment {
		c.most = textInput
	}
	if stage != Parsing {
		c.kind.Store(int32(textInput))
	}
}

// expect takes note of what is about to be sent.
func (c *controls) expect(sentences []*conll.Sentence) {
	for _, sentence := range sentences {
		known := c.kind.Load()
		if inputKind(known) == c.most {
			return
		}
		kind := min(kindOf(sentence), c.most)
		for int32(kind) > known && !c.kind.CompareAndSwap(known, int32(kind)) {
			known = c.kind.Load()
		}
	}
}

// keep makes a copy of a sentence the control of its kind, if there is none or it is to replace that.
func (c *controls) keep(parsed *conll.Sentence, replace bool) {
	if parsed.Passage != nil {
		// One of white space alone would test nothing.
		text := parsed.Passage.Text
		if len(text) > maxControlBytes || strings.TrimFunc(text, conll.IsSpace) == "" {
			return
		}
	}
	slot := &c.parsed[min(kindOf(parsed), c.most)]
	if replace || slot.Load() == nil {
		slot.Store(clone(parsed))
	}
}

// control returns a sentence or a passage that the plugin has parsed before.
func (p *Plugin) control() *conll.Sentence {
	kind := inputKind(p.controls.kind.Load())
	parsed := p.controls.parsed[kind].Load()
	switch {
	case parsed != nil:
		return parsed
	case kind == textInput:
		return process.TextProbe()
	case kind == untaggedInput:
		return process.UntaggedProbe()
	}
	return process.Probe()
}

// madeUp returns the control with random letters for one of its words. A plugin
// that can answer only from a cache passes the control, and fails on this.
//
// So does a sound plugin that rejects unknown words. A failure on a made-up
// sentence therefore proves less than a success.
func (p *Plugin) madeUp() *conll.Sentence {
	letters := make([]byte, madeUpLetters)
	for i := range letters {
		letters[i] = 'a' + rand.N[byte](26)
	}
	control := p.control()
	if control.Passage != nil {
		passage := *control.Passage
		passage.Text = string(letters) + " " + passage.Text
		return &conll.Sentence{Passage: &passage}
	}
	words := slices.Clone(control.Words)
	if len(words) > 0 {
		words[len(words)/2].Form = string(letters)
	}
	return &conll.Sentence{Words: words}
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
func (p *Plugin) checkControl(ctx context.Context, b *batch) error {
	current, err := p.await(ctx)
	if err != nil {
		return err
	}
	parse := func(sentence *conll.Sentence) error { return p.parseOne(ctx, current, sentence) }
	if p.hasRecoveredFor(b) {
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
func (p *Plugin) passNewControl(parse func(*conll.Sentence) error) error {
	err := parse(p.madeUp())
	switch {
	case isFatal(err):
		return fmt.Errorf("it fails even on a sentence that the host made up: %w", err)
	case isFailure(err):
		return p.passControl(parse)
	}
	return err
}

func (p *Plugin) passControl(parse func(*conll.Sentence) error) error {
	err := parse(p.control())
	if isFailure(err) {
		return fmt.Errorf("it fails even on a sentence that it has parsed before: %w", err)
	}
	return err
}

// refusalAsFailure gives the outcome of a call of one sentence as one error.
func refusalAsFailure(answers []Answer, err error) error {
	if err == nil && answers[0].Err != nil {
		return &process.Failure{Err: fmt.Errorf("it refused: %w", answers[0].Err)}
	}
	return err
}

// clone copies what a plugin sees of a sentence, and shares no memory with it.
func clone(sentence *conll.Sentence) *conll.Sentence {
	if sentence.Passage != nil {
		passage := *sentence.Passage
		passage.Text = strings.Clone(passage.Text)
		return &conll.Sentence{Passage: &passage}
	}
	words := make([]conll.Word, len(sentence.Words))
	for i, word := range sentence.Words {
		words[i] = conll.Word{
			Form: strings.Clone(word.Form), Lemma: strings.Clone(word.Lemma), Feats: strings.Clone(word.Feats),
			UPOS: strings.Clone(word.UPOS), XPOS: strings.Clone(word.XPOS),
			Head: word.Head, Deprel: strings.Clone(word.Deprel),
		}
	}
	return &conll.Sentence{Words: words}
}
