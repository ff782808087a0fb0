package client

import (
	"fmt"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
)

// A broker does not refuse a request that is over its limit: it hangs up. Requests
// keep within kafka.request_bytes for that reason. A single record that is larger
// still goes, alone, since most brokers take it. If the broker hangs up on it time
// after time, on connections that it has just accepted, the record is too large.
const (
	hangUpsOfRefusal = 5
	// oversizeMemory is how long such a limit is believed, since an operator may raise it.
	oversizeMemory = 10 * time.Minute
	// MaxRequestBytes is the size from which a message is refused without asking. Apache Kafka's default is 100 MiB.
	MaxRequestBytes = 90 << 20
)

// oversize remembers the smallest request on which each broker keeps hanging up.
type oversize struct {
	mu     sync.Mutex
	limits map[string]learnedLimit
}

type learnedLimit struct {
	bytes int
	until time.Time
}

func (o *oversize) learn(address string, bytes int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.limits == nil {
		o.limits = map[string]learnedLimit{}
	}
	o.limits[address] = learnedLimit{bytes, time.Now().Add(oversizeMemory)}
}

// refusal returns the error for a request that a broker is known not to take, or nil.
func (o *oversize) refusal(address string, bytes int) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	limit := o.limits[address]
	if bytes <= MaxRequestBytes && (bytes < limit.bytes || time.Now().After(limit.until)) {
		return nil
	}
	return fmt.Errorf("%w (broker %s takes no request of %d bytes)", kafka.MessageSizeTooLarge, address, bytes)
}

// explainHangUp turns repeated hang-ups into a refusal, or into a hint for the operator.
func (p *Producer) explainHangUp(s *shipment) {
	q := s.queue
	if !isHangUp(s.err) {
		q.hangUps = 0
		return
	}
	q.hangUps++
	switch {
	case q.hangUps < hangUpsOfRefusal:
	case len(s.messages) == 1 && s.bytes > int(p.cluster.settings.RequestBytes):
		q.hangUps = 0
		p.cluster.oversize.learn(s.address, s.bytes)
		s.err = p.cluster.oversize.refusal(s.address, s.bytes)
	default:
		s.err = fmt.Errorf("%w; it keeps hanging up: is its limit on a request below kafka.request_bytes?", s.err)
	}
}
