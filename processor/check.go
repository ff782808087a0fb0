package processor

import (
	"context"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/config"
)

// Check tries what a configuration names, and consumes and changes nothing: the
// certificates, the plugins and their models and, if connect is set, the
// brokers, the credentials, the topics, the group, the schema registry and what the guarantee needs.
func Check(ctx context.Context, options Options, connect bool) error {
	_, err := Inspect(ctx, options, connect)
	return err
}

// Inspect is [Check], and also returns what it has learned of the cluster that an operator should know, a line each.
func Inspect(ctx context.Context, options Options, connect bool) (findings []string, err error) {
	p, err := newOffline(ctx, options)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	if !connect {
		return nil, nil
	}
	if p.schemas != nil {
		if err := p.schemas.registry.Check(ctx); err != nil {
			return nil, fmt.Errorf("input.registry: %w", err)
		}
	}
	inputs := p.config.Input.Topics
	written := slices.DeleteFunc(p.config.Topics(), func(topic string) bool { return slices.Contains(inputs, topic) })
	if err := p.cluster.CheckTopics(ctx, inputs, written); err != nil {
		return nil, err
	}
	if err := p.cluster.NewMember(inputs, 0).CheckAccess(ctx); err != nil {
		return nil, fmt.Errorf("group %q: %w", p.config.Kafka.Group, err)
	}
	findings = p.describeCapacities(ctx)
	if p.config.Input.Start == "latest" && p.cluster.CheckTopics(ctx, []string{p.config.DeadLetter.Topic}, nil) != nil {
		findings = append(findings, "warning: "+originsWarning)
	}
	if p.config.Delivery.Guarantee != config.ExactlyOnce {
		return findings, nil
	}
	found, err := p.cluster.CheckTransactions(ctx, p.transactionalID, p.config.Delivery.TransactionTimeout)
	for _, finding := range found {
		findings = append(findings, config.ExactlyOnce+": "+finding)
	}
	if err != nil {
		return findings, fmt.Errorf("%s: %w", config.ExactlyOnce, err)
	}
	return findings, nil
}
