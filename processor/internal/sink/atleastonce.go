package sink

import (
	"context"
	"maps"
	"sync"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/processor/internal/client"
	"github.com/arcstream/arcstream/processor/internal/health"
)

// Producer writes messages, as [client.Producer] does.
type Producer interface {
	Send([]*client.Message) <-chan struct{}
	Close()
}

// Group stores positions, as [client.Generation] does.
type Group interface {
	Commit(context.Context, client.Positions) error
}

// atLeastOnce commits a position some time after its outputs were acknowledged (promise 1).
// A crash in between repeats them.
type atLeastOnce struct {
	*config.Config
	group    Group
	producer Producer
	monitor  *health.Monitor
	// firstPosition asks for a commit at once. Under "start: latest", a crash before it would skip more.
	firstPosition chan struct{}

	// committed is what the broker is known to hold. It belongs to Run.
	committed client.Positions

	mu        sync.Mutex
	published client.Positions
}

// AtLeastOnce returns the sink for [config.AtLeastOnce].
func AtLeastOnce(c *config.Config, group Group, producer Producer, monitor *health.Monitor) Sink {
	return &atLeastOnce{
		Config:        c,
		group:         group,
		producer:      producer,
		monitor:       monitor,
		firstPosition: make(chan struct{}, 1),
		published:     client.Positions{},
		committed:     client.Positions{},
	}
}

func (s *atLeastOnce) Publish(ctx context.Context, b *OutputBatch) (<-chan struct{}, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return s.producer.Send(b.Messages), nil
}

func (s *atLeastOnce) Advance(b *OutputBatch) {
	s.mu.Lock()
	if _, seen := s.published[b.Partition]; !seen {
		signal(s.firstPosition)
	}
	s.published[b.Partition] = b.Next
	s.mu.Unlock()
	b.Delivered()
}

func (s *atLeastOnce) Run(ctx context.Context, finish <-chan struct{}, source Source) error {
	for last := false; !last; {
		select {
		case <-time.After(s.Delivery.CommitInterval):
		case <-s.firstPosition:
		case <-finish:
			last = true
		case <-ctx.Done():
		}
		// While commits fail, fetching pauses, so that the window that a crash would repeat stays bounded (promise 3).
		err := s.monitor.Retry(ctx, health.Commit, s.Kafka.Group, func() error {
			err := s.commit(ctx)
			source.Hold(err != nil)
			return err
		})
		if err != nil || ctx.Err() != nil && !last {
			return ctx.Err()
		}
	}
	return nil
}

func (s *atLeastOnce) commit(ctx context.Context) error {
	s.mu.Lock()
	positions := maps.Clone(s.published)
	s.mu.Unlock()
	maps.DeleteFunc(positions, func(partition client.Partition, position client.Position) bool {
		committed, known := s.committed[partition]
		return known && committed.Equal(position)
	})
	if len(positions) == 0 {
		return nil
	}
	if err := s.group.Commit(ctx, positions); err != nil {
		return err
	}
	maps.Copy(s.committed, positions)
	return nil
}

func (s *atLeastOnce) Close(context.Context) { s.producer.Close() }
