package processor

import (
	"errors"
	"fmt"
	"strings"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"

	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/processor/internal/client"
)

// smallerOutputs are the remedies that help against any limit.
const smallerOutputs = "write less (outputs[].omit, or the format conllu), or send shorter documents"

// Settle takes the broker's verdict on one of the item's outputs.
func (it *item) Settle(message *client.Message, refusal error) *client.Message {
	if refusal == nil || it.refused.Swap(true) {
		return nil
	}
	reason := refusal.Error()
	if tooLarge, ok := errors.AsType[*client.TooLargeError](refusal); ok {
		reason = tooLargeReason(it, describeOutput(message, tooLarge), remedies(message, tooLarge))
	}
	return it.job.translator.newDeadLetter(it, refusedFault(message.Topic, reason))
}

// outgrownFault is for an output that was given up when it had passed limit.
func outgrownFault(it *item, topic string, limit int) *dispatch.RecordError {
	output := fmt.Sprintf("over %d, at which an output is given up", limit)
	return refusedFault(topic, tooLargeReason(it, output, smallerOutputs))
}

func refusedFault(topic, reason string) *dispatch.RecordError {
	return newFault(causeRefused, "topic %q refused the output: %s", topic, reason)
}

// tooLargeReason begins with Kafka's name for the error, which is what people search for.
func tooLargeReason(it *item, output, remedies string) string {
	const code = kafka.MessageSizeTooLarge
	return fmt.Sprintf("[%d] %s: the input has %d bytes, and its output %s. To mend it, %s",
		int(code), code.Title(), len(it.Value), output, remedies)
}

// describeOutput gives the size of a refused output, and the limit that it is over.
func describeOutput(message *client.Message, refusal *client.TooLargeError) string {
	text := fmt.Sprint(len(message.Value))
	if message.Compression != compress.None {
		text += fmt.Sprintf(" (%d with %s)", refusal.SentBytes, message.Compression)
	}
	switch limit := refusal.Limit; {
	case refusal.OverRequestLimit:
		text += "; the broker takes no request of that size"
	case limit.Recompression != "":
		text += fmt.Sprintf("; the topic takes %d, and has compression.type=%s", limit.Bytes, limit.Recompression)
	case limit.Bytes > 0:
		text += fmt.Sprintf("; the topic takes %d", limit.Bytes)
	}
	return text
}

func remedies(message *client.Message, refusal *client.TooLargeError) string {
	list := []string{"raise the topic's max.message.bytes"}
	if refusal.OverRequestLimit {
		list = []string{"raise the brokers' socket.request.max.bytes"}
	}
	if refusal.Limit.Recompression != "" {
		list = append(list, "set its compression.type to producer")
	}
	if message.Compression != compress.Gzip && message.Compression != compress.Zstd {
		list = append(list, "set outputs[].compression to gzip or zstd")
	}
	return strings.Join(append(list, smallerOutputs), ", ")
}
