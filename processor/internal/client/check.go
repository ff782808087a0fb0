package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	transactionLog = "__transaction_state"
	// coordinatorPatience is how long a new cluster gets to make its transaction log.
	coordinatorPatience = 15 * time.Second
	// safeReplicas is the number with which a log outlasts the loss of one broker, and can still be written.
	safeReplicas = 3
)

// CheckTransactions tries what transactions under an id need, without taking the id from a processor that is
// running. It returns a line for each thing that it has found to be in order, or worth knowing.
func (c *Cluster) CheckTransactions(
	ctx context.Context, id string, timeout time.Duration,
) (findings []string, err error) {
	if err := c.checkFencing(ctx); err != nil {
		return nil, err
	}
	findings = append(findings, "the brokers' versions can fence a member's transactions (Kafka 2.5 or later)")

	settings := c.brokerSettings(ctx)
	longest, known := settings["transaction.max.timeout.ms"]
	if known && timeout.Milliseconds() > int64(longest) {
		return findings, fmt.Errorf("delivery.transaction_timeout is over the brokers' transaction.max.timeout.ms, %d",
			longest)
	}
	err = c.checkTransactionalID(ctx, id)
	switch {
	case isAny(err, kafka.TransactionalIDAuthorizationFailed):
		return findings, fmt.Errorf("transactional id %q: this client needs Write on it, or on a prefix of it: %w",
			id, err)
	case isCoordinatorBusy(err):
		return findings, fmt.Errorf("no broker coordinates transactions. The transaction log cannot be made on fewer "+
			"brokers than transaction.state.log.replication.factor, which is 3 by default: %w", err)
	case err != nil:
		return findings, fmt.Errorf("transactional id %q: %w", id, err)
	}
	findings = append(findings, fmt.Sprintf("this client may use the transactional id %q", id))

	log, err := c.checkTransactionLog(ctx, cmp.Or(settings["transaction.state.log.min.isr"], 1))
	if err != nil {
		return findings, err
	}
	return append(findings, log), nil
}

// checkTransactionalID asks for an abort under an identity that nobody has. The
// coordinator refuses that in any case, and checks the permission first.
func (c *Cluster) checkTransactionalID(ctx context.Context, id string) error {
	ctx, cancel := context.WithTimeout(ctx, coordinatorPatience)
	defer cancel()
	probe := &Transactions{
		id:          id,
		identity:    anonymous,
		coordinator: &coordinator{cluster: c, kind: transactionCoordinator, key: id},
	}
	err := probe.end(ctx, false)
	switch {
	case isOutOfSequence(err) || isAny(err, kafka.InvalidTransactionState):
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		return kafka.GroupCoordinatorNotAvailable
	}
	return err
}

// brokerSettings returns one broker's numeric settings, or none if this client may not read them.
func (c *Cluster) brokerSettings(ctx context.Context) map[string]int {
	describe := request[*kmsg.DescribeConfigsResponse]{send: func(conn *conn) (*kmsg.DescribeConfigsResponse, error) {
		// A broker describes only itself, so it has to be asked for its number.
		cluster, err := callKmsg[*kmsg.MetadataResponse](conn, &kmsg.MetadataRequest{
			Version: metadataVersion,
			Topics:  []kmsg.MetadataRequestTopic{},
		})
		if err != nil {
			return nil, err
		}
		message := &kmsg.DescribeConfigsRequest{Version: describeConfigsVersion}
		for _, broker := range cluster.Brokers {
			message.Resources = append(message.Resources, kmsg.DescribeConfigsRequestResource{
				ResourceType: kmsg.ConfigResourceTypeBroker,
				ResourceName: strconv.Itoa(int(broker.NodeID)),
			})
		}
		return callKmsg[*kmsg.DescribeConfigsResponse](conn, message)
	}}
	settings := map[string]int{}
	described, err := describe.toAny(ctx, c)
	if err != nil {
		return settings
	}
	for _, resource := range described.response.Resources {
		for _, setting := range resource.Configs {
			if value, err := strconv.Atoi(valueOf(setting.Value)); err == nil {
				settings[setting.Name] = value
			}
		}
	}
	return settings
}

// checkTransactionLog describes the topic in which the coordinators keep their transactions.
func (c *Cluster) checkTransactionLog(ctx context.Context, minInSync int) (string, error) {
	lookup := request[*kmsg.MetadataResponse]{send: func(conn *conn) (*kmsg.MetadataResponse, error) {
		return callKmsg[*kmsg.MetadataResponse](conn, &kmsg.MetadataRequest{
			Version: metadataVersion,
			Topics:  []kmsg.MetadataRequestTopic{{Topic: nullable(transactionLog)}},
		})
	}}
	found, err := lookup.toAny(ctx, c)
	if err != nil {
		return "", err
	}
	topics := found.response.Topics
	if len(topics) == 0 || len(topics[0].Partitions) == 0 {
		const hidden = "the transaction log has a coordinator; to see its replicas, this client needs Describe on "
		return hidden + transactionLog, nil
	}
	replicas, inSync := len(topics[0].Partitions[0].Replicas), len(topics[0].Partitions[0].ISR)
	for _, partition := range topics[0].Partitions {
		replicas, inSync = min(replicas, len(partition.Replicas)), min(inSync, len(partition.ISR))
	}
	finding := fmt.Sprintf("the transaction log has %d replicas, of which %d are in sync", replicas, inSync)
	switch {
	case inSync < minInSync:
		return "", fmt.Errorf("%s, and transaction.state.log.min.isr is %d", finding, minInSync)
	case replicas < safeReplicas:
		finding += fmt.Sprintf("; with fewer than %d, the loss of one broker can stop all transactions", safeReplicas)
	}
	return finding, nil
}
