package client

import (
	"context"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	// describeConfigsVersion is one that every broker from Kafka 2.0 on takes.
	describeConfigsVersion = 2
	// explainTimeout is how long a refused record waits to learn its topic's limit, which only its dead letter needs.
	explainTimeout = time.Second
)

// SizeLimit is how large a record batch a topic takes.
type SizeLimit struct {
	// Bytes is its max.message.bytes, which counts a batch after compression. It is 0 if that is not known.
	Bytes int
	// Recompression is its compression.type, or "" if it keeps the producer's. Otherwise the broker compresses each
	// batch again, or inflates it for "uncompressed", and it must fit both as it came and as it is stored.
	Recompression string
}

// SizeLimit reads a topic's settings, for which this client needs DescribeConfigs on it.
func (c *Cluster) SizeLimit(ctx context.Context, topic string) (limit SizeLimit, err error) {
	const maxBytes, compression = "max.message.bytes", "compression.type"
	describe := request[*kmsg.DescribeConfigsResponse]{send: func(conn *conn) (*kmsg.DescribeConfigsResponse, error) {
		return callKmsg[*kmsg.DescribeConfigsResponse](conn, &kmsg.DescribeConfigsRequest{
			Version: describeConfigsVersion,
			Resources: []kmsg.DescribeConfigsRequestResource{{
				ResourceType: kmsg.ConfigResourceTypeTopic,
				ResourceName: topic,
				ConfigNames:  []string{maxBytes, compression},
			}},
		})
	}}
	described, err := describe.toAny(ctx, c)
	if err != nil {
		return limit, err
	}
	settings := map[string]string{}
	for _, resource := range described.response.Resources {
		if err := codeError(resource.ErrorCode); err != nil {
			return limit, err
		}
		for _, setting := range resource.Configs {
			settings[setting.Name] = valueOf(setting.Value)
		}
	}
	if settings[compression] != "producer" {
		limit.Recompression = settings[compression]
	}
	limit.Bytes, err = strconv.Atoi(settings[maxBytes])
	return limit, err
}

// TooLargeError is a refusal of one message for its size, with the figures that a broker's own answer lacks.
type TooLargeError struct {
	error
	// SentBytes is the size of the message's batch, after compression.
	SentBytes int
	// Limit is the topic's. It is not looked up if OverRequestLimit says that the broker takes no such request at all.
	Limit            SizeLimit
	OverRequestLimit bool
}

func (e *TooLargeError) Unwrap() error { return e.error }

// explainTooLarge adds the figures to a broker's last refusal of a single message.
func (p *Producer) explainTooLarge(s *shipment, refusal error) error {
	if len(s.messages) > 1 || !IsTooLarge(refusal) || isQuicklyCompressed(s.messages) {
		return refusal
	}
	ctx, cancel := context.WithTimeout(p.ctx, explainTimeout)
	defer cancel()
	limit, _ := p.cluster.SizeLimit(ctx, s.Topic) // The dead letter can do without.
	return &TooLargeError{error: refusal, SentBytes: s.batchBytes, Limit: limit}
}
