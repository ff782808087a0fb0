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

// refuses reports whether a broker is known to take no request with a batch of this size.
func (o *oversize) refuses(address string, bytes int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	limit := o.limits[address]
	return bytes > MaxRequestBytes || bytes >= limit.bytes && time.Now().Before(limit.until)
}

func oversizedRefusal(s *shipment) error {
	refusal := fmt.Errorf("%w (broker %s takes no request of %d bytes)",
		kafka.MessageSizeTooLarge, s.address, s.batchBytes)
	return &TooLargeError{error: refusal, SentBytes: s.batchBytes, OverRequestLimit: true}
}

// isOversized reports whether a shipment is one record that is over kafka.request_bytes. That goes by its size after
// compression: a broker that hangs up on a smaller request has a fault of its own, which must not cost a record.
func (p *Producer) isOversized(s *shipment) bool {
	return len(s.messages) == 1 && p.emptyRequestBytes()+s.framing()+s.batchBytes > int(p.cluster.settings.RequestBytes)
}

// refuseOversized spares the hang-ups for a load that is encoded, unless an earlier try of it may have been written.
func (p *Producer) refuseOversized(l *load) error {
	s := l.shipments[0]
	if len(l.shipments) > 1 || s.queue.doubtful > 0 || !p.isOversized(s) {
		return nil
	}
	if p.cluster.oversize.refuses(s.address, s.batchBytes) {
		return oversizedRefusal(s)
	}
	return nil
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
	case p.isOversized(s):
		q.hangUps = 0
		p.cluster.oversize.learn(s.address, s.batchBytes)
		s.err = oversizedRefusal(s)
	default:
		s.err = fmt.Errorf("%w; it keeps hanging up: is its limit on a request below kafka.request_bytes?", s.err)
	}
}
