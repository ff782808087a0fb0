package client

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// A member cannot take its share on trust. Topics grow, a static member comes back to other topics, and the leader may
// be another program, which watches only its own topics or leaves a member out. Nobody would read the partitions
// concerned, and no request would fail.

const (
	describeGroupsVersion = 4 // Kafka 2.4
	stableGroup           = "Stable"
)

var errNoAssignment = errors.New("the group's leader sent this member an assignment of zero bytes; rejoining")

// takeShare reads this member's assignment into the generation.
func (g *Generation) takeShare(ctx context.Context, assignment []byte) (err error) {
	m := g.member
	wasLeftOut, isFirst := m.leftOut, !m.hasSynced
	m.leftOut, m.hasSynced = len(assignment) == 0, true
	// Kafka gives zero bytes to a member that the leader has left out. Some leaders do so with any member for which
	// they have no partition. If a second try shows that to be the case, more would only disturb the others.
	if m.leftOut && (!wasLeftOut || g.coverage(ctx) != allOwned) {
		m.outdated = g.ID
		return errNoAssignment
	}
	if g.Partitions, g.shared, err = decodeAssignment(assignment); err != nil {
		m.outdated = g.ID
		return err
	}
	// A static member that restarts with other topics is given its old share, until it is found outdated.
	g.Partitions = slices.DeleteFunc(g.Partitions, func(partition Partition) bool {
		return !slices.Contains(m.topics, partition.Topic)
	})
	// At any later time, counts of other topics are another leader's user data, which only looks like ours.
	if !isFirst && !slices.Equal(slices.Sorted(maps.Keys(g.shared)), slices.Sorted(slices.Values(union(m.topics)))) {
		g.shared = nil
	}
	return nil
}

// Outdated reports whether the partitions must be shared out again, because this member's topics or their sizes are
// no longer those that were shared. Its next Join then starts a rebalance. Every member checks, since a static one
// that restarts, with other topics perhaps, is given its old share, and is not told whether it leads.
func (g *Generation) Outdated(ctx context.Context) bool {
	m := g.member
	others := slices.Collect(maps.Keys(g.dealt))
	// The lookup of topics reports a fault of the cluster's.
	if m.cluster.refresh(ctx, union(m.topics, others)...) != nil {
		return false
	}
	counts := m.cluster.partitionCounts(m.topics)
	if g.shared == nil {
		// The leader gave no counts. Today's serve, unless the group shows that it dealt from others.
		switch g.coverage(ctx) {
		case inconclusive:
			return false
		case allOwned, untold:
			g.shared = counts
		case someUnowned:
			m.cluster.monitor.Log.Warn().Msg("the group's leader has given some input partitions to nobody; rejoining")
		}
	}
	if maps.Equal(counts, g.shared) && maps.Equal(m.cluster.partitionCounts(others), g.dealt) {
		return false
	}
	m.outdated = g.ID
	return true
}

// coverage says whether each partition of a member's topics is in someone's share.
type coverage int

const (
	inconclusive coverage = iota // The question failed, or the group is rebalancing.
	untold                       // The coordinator does not describe this group to this client.
	someUnowned
	allOwned
)

func (g *Generation) coverage(ctx context.Context) coverage {
	m := g.member
	message := &kmsg.DescribeGroupsRequest{Groups: []string{m.cluster.settings.Group}}
	describe := viaKmsg[*kmsg.DescribeGroupsResponse](message, describeGroupsVersion)
	response, err := describe.toCoordinator(ctx, m.coordinator, func(r *kmsg.DescribeGroupsResponse) (code int16) {
		for _, group := range r.Groups {
			code = group.ErrorCode
		}
		return code
	})
	switch {
	case err != nil && (!isAnswer(err) || isCoordinatorBusy(err)):
		return inconclusive
	case err != nil || len(response.Groups) == 0 || len(response.Groups[0].Members) == 0:
		return untold
	case response.Groups[0].State != stableGroup:
		return inconclusive
	}
	owned := map[Partition]bool{}
	for _, member := range response.Groups[0].Members {
		share, _, _ := decodeAssignment(member.MemberAssignment) // Nobody reads a share that cannot be decoded.
		for _, partition := range share {
			owned[partition] = true
		}
	}
	for topic, count := range m.cluster.partitionCounts(m.topics) {
		if slices.ContainsFunc(firstPartitions(topic, count), func(p Partition) bool { return !owned[p] }) {
			return someUnowned
		}
	}
	return allOwned
}
