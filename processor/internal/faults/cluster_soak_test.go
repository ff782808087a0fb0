//go:build unix && cluster

package faults

import (
	"flag"
	"testing"
	"time"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var (
	soakGuarantee = flag.String("soak.guarantee", "", "delivery.guarantee of the soak on the cluster (default: each)")
	soakArticles  = flag.Bool("soak.articles", false, "soak the cluster with articles, in place of sentences")
)

// Promises 1, 2, 4 and 5, and with -soak.records or -soak.articles promise 6. The processors use
// TLS and SASL, so their sessions expire all the while.
func TestClusterSoak(t *testing.T) {
	c := startCluster(t)
	guarantees := []string{"at_least_once", "exactly_once"}
	if *soakGuarantee != "" {
		guarantees = []string{*soakGuarantee}
	}
	for _, guarantee := range guarantees {
		t.Run(guarantee, func(t *testing.T) {
			c.Heal(t)
			// Each partition of the input has two replicas, so that its log can be cut
			// while the third broker stays up.
			layout := spread
			layout.Input = rig.On([][]int32{{1, 2}, {2, 3}, {3, 1}, {2, 1}, {3, 2}, {1, 3}}...)
			s := c.stream(t, layout)
			own := settings{"delivery.guarantee": guarantee, "kafka.client_id": s.Group}
			if *soakArticles {
				s.Articles, own = newArticles(t), own.and(annotatingArticles)
			}
			s.configure(c.scram(s), watchful, own)
			s.allowTransactions()

			k := newSoak(s)
			audit := k.run(append(k.processFaults(), k.clusterFaults(c)...))
			if guarantee == "exactly_once" && audit.Duplicates > 0 {
				t.Errorf("%d duplicates, want none", audit.Duplicates)
			}
		})
	}
}

func (k *soak) clusterFaults(c cluster) []fault {
	t := k.t
	// without harms a seeded broker, and heals it once records flow without it.
	without := func(harm func(broker int32)) func() {
		return func() {
			broker := 1 + k.random.Int32N(int32(len(c.Brokers)))
			harm(broker)
			k.client.AwaitGivenUp(broker)
			k.process(k.handful)
			c.Heal(t)
		}
	}
	return []fault{
		{"a broker is stopped and restarted", without(func(broker int32) { c.Stop(t, broker) })},
		{"a broker is killed and restarted", without(c.Kill)},
		{"a broker freezes", without(func(broker int32) { c.Freeze(t, broker) })},
		{"a broker loses the controller", without(c.CutOff)},
		{"a quota throttles the writes", k.throttle},
		{"the input is recreated", func() {
			k.client.AwaitCommitted(k.Group, k.Input)
			k.RecreateInput()
		}},
		{"an unclean election cuts the input", func() { k.cutInput(c) }},
	}
}

// throttle sets a quota, and lifts it when it has held the survivor back.
//
// A broker's delay is the excess over the quota, divided by the quota. After a
// backlog at full speed, a low quota would cost minutes, so it comes down by
// halves, and stays at the first step that bites.
func (k *soak) throttle() {
	const throttled = `arcstream_throttled_seconds_total{request="produce"}`
	admin := k.survivor.Admin(k.t)
	before := admin.Metric(k.t, throttled)
	bytesPerSecond := 4 << 20
	rig.Await(k.t, "the quota to bite", func() bool {
		bytesPerSecond = max(bytesPerSecond/2, 1<<10)
		k.client.SetQuota(k.Group, rig.ProduceQuota, bytesPerSecond)
		k.underLoad(2*k.handful, 0.5)
		time.Sleep(200 * time.Millisecond) // The answers are on their way.
		return admin.Metric(k.t, throttled) > before
	})
	k.process(2 * k.handful)
	k.client.SetQuota(k.Group, rig.ProduceQuota, 0)
}

// cutInput cuts the partitions on brokers 2 and 3 back to what 3 had when it
// stopped. It waits until all is processed: otherwise the election itself would
// lose records, and no processor could help it.
func (k *soak) cutInput(c cluster) {
	c.Stop(k.t, 3)
	k.process(k.handful * inputPartitions)
	before := k.client.Count(k.Input)
	c.Stop(k.t, 2)
	c.Start(k.t, 3)
	k.CutInput()
	if k.client.Count(k.Input) >= before {
		k.t.Fatal("the election cut nothing")
	}
	k.Send(2 * k.handful * inputPartitions)
	c.Heal(k.t)
}
