package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/createtopics"

	"github.com/arcstream/arcstream/processor/internal/health"
)

type missingTopicError string

func (e missingTopicError) Error() string {
	return fmt.Sprintf("topic %q does not exist: create it, or set kafka.create_topics", string(e))
}

func isMissing(err error) bool {
	_, missing := errors.AsType[missingTopicError](err)
	return missing
}

// EnsureTopics looks the topics up, and creates the missing ones if the config
// allows. Its error names each one that cannot be used.
func (c *Cluster) EnsureTopics(ctx context.Context, topics ...string) error {
	if err := c.refresh(ctx, topics...); err != nil {
		return err
	}
	var errs []error
	for _, name := range topics {
		missing := isMissing(c.topic(name).err)
		if missing {
			c.onceMissing.Store(name, true)
		}
		if missing && c.settings.CreateTopics {
			if err := c.createTopic(ctx, name); err != nil {
				errs = append(errs, fmt.Errorf("creating topic %q: %w", name, err))
				continue
			}
		}
		errs = append(errs, c.topic(name).err)
	}
	return errors.Join(errs...)
}

func (c *Cluster) createTopic(ctx context.Context, name string) error {
	const brokerDefault = -1
	c.mu.Lock()
	controller := cmp.Or(c.view.controller, c.settings.Brokers[0])
	c.mu.Unlock()
	response, err := viaKafkaGo[*createtopics.Response](&createtopics.Request{
		TimeoutMs: int32(c.settings.RequestTimeout.Milliseconds()),
		Topics: []createtopics.RequestTopic{{
			Name:              name,
			NumPartitions:     int32(cmp.Or(c.settings.Partitions, brokerDefault)),
			ReplicationFactor: int16(cmp.Or(c.settings.ReplicationFactor, brokerDefault)),
		}},
	}).to(ctx, c, controller)
	if err != nil {
		return err
	}
	for _, topic := range response.Topics {
		err := explainedError(topic.ErrorCode, topic.ErrorMessage)
		if err != nil && !isAny(err, kafka.TopicAlreadyExists) {
			return err
		}
	}
	// The brokers hear of a new topic a moment after the controller.
	const looks, pause = 20, 100 * time.Millisecond
	for range looks {
		err = c.refresh(ctx, name)
		if err != nil || c.topic(name).err == nil || !health.Sleep(ctx, pause) {
			break
		}
	}
	return err
}

// CheckTopics changes nothing, and reports each topic that is missing and may
// not be created, or that the broker says this client may not read or write.
func (c *Cluster) CheckTopics(ctx context.Context, read, written []string) error {
	var errs []error
	check := func(topics []string, operation kafka.ACLOperationType, verb string) error {
		if err := c.refresh(ctx, topics...); err != nil {
			return err
		}
		for _, name := range topics {
			state := c.topic(name)
			switch {
			case isMissing(state.err) && c.settings.CreateTopics:
			case state.err != nil:
				errs = append(errs, state.err)
			case state.operations > 0 && state.operations&(1<<operation) == 0:
				errs = append(errs, fmt.Errorf("topic %q: this client may not %s it", name, verb))
			}
		}
		return nil
	}
	if err := check(read, kafka.ACLOperationTypeRead, "read"); err != nil {
		return err
	}
	if err := check(written, kafka.ACLOperationTypeWrite, "write"); err != nil {
		return err
	}
	return errors.Join(errs...)
}
