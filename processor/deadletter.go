package processor

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// Why a record is a dead letter. The dispatcher has causes of its own.
const (
	causeMalformed  = "malformed"
	causeEmpty      = "empty"
	causeTooLarge   = "too_large"
	causeUnwritable = "unwritable"
	causeRefused    = "broker_refused"
	causeInternal   = "internal"

	causeUnknownSchema = "unknown_schema"
)

var deadLetterCauses = []string{
	causeMalformed, causeEmpty, causeTooLarge, causeUnwritable, causeRefused, causeInternal, causeUnknownSchema,
	dispatch.CauseNoRoute, dispatch.CauseRefused, dispatch.CauseCrash, dispatch.CauseBadAnswer,
}

const (
	maxErrorBytes = 1000
	// maxPointerField keeps a pointer small enough for any topic.
	maxPointerField = 200
)

// deadLetter is a record on its way to the dead-letter topic (promise 4).
type deadLetter struct {
	*item
	cause, reason string
}

// newDeadLetter returns the item as it came, with the fault in a header.
func (t *translator) newDeadLetter(it *item, fault *dispatch.RecordError) *client.Message {
	t.deadLetterLog.Warn().Bytes("source", it.source).Str("cause", fault.Cause).
		Str("error", shorten(fault.Message, maxErrorBytes)).Msg("dead letter")
	letter := &deadLetter{item: it, cause: fault.Cause, reason: fault.Cause + ": " + fault.Message}
	message := &client.Message{
		Record:      client.Record{Key: it.Key, Value: it.Value},
		StampNow:    true, // Under the record's own timestamp, retention could take it at once.
		Topic:       t.config.DeadLetter.Topic,
		Compression: compressions[t.config.DeadLetter.Compression],
		Spread:      it.partition.Index,
		Owner:       letter,
	}
	message.Headers = letter.sign(it.headersWithout(droppedFromDeadLetters), maxErrorBytes)
	if !it.isReplayed() && it.Timestamp >= 0 {
		timestamp := strconv.AppendInt(nil, it.Timestamp, 10)
		message.Headers = append(message.Headers, client.Header{Key: headerOriginalTimestamp, Value: timestamp})
	}
	if it.Skipped > 0 {
		letter.reduceToPointer(message, "too large")
	}
	return message
}

func (d *deadLetter) sign(headers []client.Header, errorBytes int) []client.Header {
	reason := client.Header{Key: headerError, Value: []byte(shorten(d.reason, errorBytes))}
	return append(d.appendSource(headers), reason)
}

// Settle takes the broker's verdict on the dead letter. One that is refused is
// sent again in a form that the topic can take.
func (d *deadLetter) Settle(message *client.Message, refusal error) *client.Message {
	if refusal == nil {
		d.job.tally.addDeadLetter(d.cause)
		return nil
	}
	next := *message
	switch {
	case client.IsTooLarge(refusal):
		d.reduceToPointer(&next, "too large")
	case message.Key == nil:
		next.Key = d.source // A compacted topic takes nothing without a key.
	default:
		d.reduceToPointer(&next, "refused")
	}
	return &next
}

// reduceToPointer leaves only where the record is and what was wrong with it.
// Nothing of the record is left to refuse, so a refusal is retried (promise 5).
func (d *deadLetter) reduceToPointer(message *client.Message, why string) {
	if message.Key == nil || len(message.Key) > maxPointerField {
		message.Key = d.source
	}
	message.Value = fmt.Appendf(nil, "omitted (%s): the record is at %s\n", why, d.source)
	message.Headers = d.sign([]client.Header{{Key: headerOmitted, Value: []byte(why)}}, maxPointerField)
	message.Insist = true
}

func shorten(text string, limit int) string {
	if len(text) > limit {
		text = text[:limit] + "..."
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
