package host

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/arcstream/arcstream/conll"
)

// A plugin that has yet to parse any sentence of the stream has only the probe
// for a control, which proves little. It may refuse or blame maxUnproven
// different sentences, so that a bad first record cannot stop the stream. One
// more, and it is down until it parses something that is waiting.
//
// All that is waiting may be truly bad, with the good records out of sight
// behind it, and nothing tells that from a broken plugin. So each time a caller
// has waited for unprovenPatience, the plugin may blame one more. A caller who
// turns to another decoder does not wait, and loses nothing.
const (
	maxUnproven      = 3
	unprovenPatience = 30 * time.Second
)

// sentenceSet holds hashes of sentences' words.
type sentenceSet map[[sha256.Size]byte]bool

// suspect adds a failed sentence to the suspects of one batch, and declares an
// outage if they are too many. The caller holds turn alone.
func (p *Plugin) suspect(suspects sentenceSet, sentence *conll.Sentence, failure error) error {
	var text []byte
	for _, word := range sentence.Words {
		text = append(append(text, word.Form...), ' ')
	}
	hash := sha256.Sum256(text)
	if p.blamedUnproven[hash] {
		return nil
	}
	suspects[hash] = true
	if len(suspects)+len(p.blamedUnproven) <= maxUnproven+int(p.extraBlames.Load()) {
		return nil
	}
	cause := fmt.Errorf("it has failed on every sentence but its probe: %w", failure)
	return p.declareOutage(cause, outage{challenge: clone(sentence)})
}

// checkUnproven holds the refusals of a whole batch to the rule. With no
// witness, every answer is an error.
func (p *Plugin) checkUnproven(sentences []*conll.Sentence, answers []Answer) error {
	if p.witness.Load() != nil {
		return nil
	}
	p.turn.Lock()
	defer p.turn.Unlock()
	if p.witness.Load() != nil {
		return nil // A call that was under way has brought one.
	}
	suspects := sentenceSet{}
	for i, answer := range answers {
		if err := p.suspect(suspects, sentences[i], answer.Err); err != nil {
			return err
		}
	}
	maps.Copy(p.blamedUnproven, suspects)
	return nil
}

// waiter follows one sentence that is offered again and again in an outage. It
// is known by its address, since the same words may come in other records.
type waiter struct {
	sentence    *conll.Sentence
	first, last time.Time
}

// offerChallenge lets any waiting sentence be the one that ends an outage.
func (p *Plugin) offerChallenge(sentences []*conll.Sentence, now time.Time) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.outage.challenge == nil {
		return
	}
	p.outage.challenge = clone(sentences[rand.IntN(len(sentences))])
	switch waiting := &p.outage.waiter; {
	case p.outage.controlFailed:
	case slices.Contains(sentences, waiting.sentence):
		if waiting.last = now; now.Sub(waiting.first) >= unprovenPatience {
			p.extraBlames.Add(1)
			p.outage = outage{}
			p.options.Log.Warn().Msg("the plugin has parsed nothing that is waiting; it may blame one more sentence")
		}
	case now.Sub(waiting.last) >= unprovenPatience:
		*waiting = waiter{sentences[0], now, now}
	}
}
