package client

import (
	"encoding/base64"
	"errors"
	"slices"
	"time"
)

// Each broker answers from its own copy of the cluster's metadata. One that has
// lost the controller goes on answering, with no sign that its copy is stale. So
// a single answer is believed only if it plainly follows from what is known: the
// same brokers, the same topics, and no leader epoch going back. Any other answer
// is put to a poll of several brokers.

// TopicID tells a topic from an earlier one of the same name. It is zero on brokers before Kafka 2.8.
type TopicID [16]byte

// String is as Kafka's tools print it.
func (id TopicID) String() string { return base64.RawURLEncoding.EncodeToString(id[:]) }

func (id TopicID) known() bool { return id != TopicID{} }

// noEpoch is the protocol's value for a leader epoch that is not known.
const noEpoch = -1

// leadership is one broker's time as a partition's leader.
type leadership struct {
	address string // "" while the partition has no leader
	// epoch rises with each change of leader.
	epoch int32
}

// topicState is what is known of a topic. It has partitions or an error, and is never changed in place.
type topicState struct {
	id         TopicID
	partitions []leadership
	// operations is the bit set of what the broker says this client may do.
	operations int32
	err        error
	// askedAt is when the lookup that confirmed this began.
	askedAt time.Time
}

var errNotLookedUp = errors.New("the topic has not been looked up yet")

// view is the cluster as one broker tells it, or as the client has come to believe.
type view struct {
	clusterID  string
	brokers    []string // the live ones' addresses, sorted
	controller string
	topics     map[string]topicState
}

// follows reports whether t is a later state of the same topic, or the same state.
func (t topicState) follows(known topicState) bool {
	if len(known.partitions) == 0 {
		return true
	}
	if t.id != known.id || len(t.partitions) < len(known.partitions) {
		return false
	}
	for i, partition := range known.partitions {
		if t.partitions[i].epoch < partition.epoch {
			return false
		}
	}
	return true
}

// accept takes up an answer that follows from the view, and reports whether it did.
func (v *view) accept(answer view) bool {
	if !slices.Equal(answer.brokers, v.brokers) {
		return false
	}
	for name, topic := range answer.topics {
		if !topic.follows(v.topics[name]) {
			return false
		}
	}
	v.clusterID, v.controller = answer.clusterID, answer.controller
	for name, topic := range answer.topics {
		v.topics[name] = topic
	}
	return true
}

// turnout says how many of the live brokers took part in a poll.
type turnout int

const (
	minority turnout = iota
	majority
	everyone
)

// poll is several brokers' answers to the same lookup.
type poll struct {
	asked   []string
	answers []reply[view]
}

// trusted returns the answers of the brokers that are most often listed as live.
// The controller fences a broker that it has lost, and then only that broker lists itself.
func (p poll) trusted() (views []view) {
	most := -1
	for _, answer := range p.answers {
		listings := 0
		for _, other := range p.answers {
			if slices.Contains(other.response.brokers, answer.address) {
				listings++
			}
		}
		if listings > most {
			most, views = listings, nil
		}
		if listings == most {
			views = append(views, answer.response)
		}
	}
	return views
}

func (p poll) turnout() turnout {
	live := p.trusted()[0].brokers
	asked, answered := 0, 0
	for _, address := range p.asked {
		if !slices.Contains(live, address) {
			continue
		}
		asked++
		if slices.ContainsFunc(p.answers, func(answer reply[view]) bool { return answer.address == address }) {
			answered++
		}
	}
	switch {
	case 2*answered <= asked:
		return minority
	case answered < asked:
		return majority
	}
	return everyone
}

// rulesOut reports whether the poll shows that a topic no longer has an id.
func (p poll) rulesOut(topic string, id TopicID) bool {
	hasID := func(answer view) bool { return answer.topics[topic].id == id }
	return p.turnout() >= majority && !slices.ContainsFunc(p.trusted(), hasID)
}

// settle takes up the outcome of a poll.
func (v *view) settle(p poll) {
	trusted, turnout := p.trusted(), p.turnout()
	v.clusterID, v.brokers, v.controller = trusted[0].clusterID, trusted[0].brokers, trusted[0].controller
	for name := range trusted[0].topics {
		states := make([]topicState, len(trusted))
		for i, answer := range trusted {
			states[i] = answer.topics[name]
		}
		v.topics[name] = settleTopic(v.topics[name], states, turnout)
	}
}

func settleTopic(known topicState, answers []topicState, turnout turnout) topicState {
	if len(known.partitions) > 0 {
		same := newest(known.id, answers)
		switch {
		case len(same.partitions) > 0 && turnout == everyone:
			// What no broker knows any more is dropped. Where topics have no
			// ids, that is how the epochs of one that was recreated start over.
			return same
		case len(same.partitions) > 0:
			return newest(known.id, []topicState{known, same})
		case turnout == minority:
			return known // A topic is given up for gone only on the word of most brokers.
		}
	}
	for _, answer := range answers {
		if answer.err == nil {
			return newest(answer.id, answers)
		}
	}
	return answers[0]
}

// newest merges the states of the topic with an id. Each partition gets its latest leadership.
func newest(id TopicID, states []topicState) (merged topicState) {
	for _, state := range states {
		if state.err != nil || state.id != id {
			continue
		}
		earlier := merged.partitions
		merged = state
		merged.partitions = slices.Clone(state.partitions)
		for i, partition := range earlier {
			if i == len(merged.partitions) {
				merged.partitions = append(merged.partitions, partition)
			}
			if partition.epoch > merged.partitions[i].epoch {
				merged.partitions[i] = partition
			}
		}
	}
	return merged
}
