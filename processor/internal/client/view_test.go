package client

import (
	"slices"
	"strings"
	"testing"
)

// told is a view with one topic of one partition. Brokers are letters.
func told(live string, id byte, leader string, epoch int32) view {
	topic := topicState{id: TopicID{id}, partitions: []leadership{{leader, epoch}}}
	if leader == "" {
		topic = topicState{err: missingTopicError("t")}
	}
	return view{brokers: strings.Split(live, ""), topics: map[string]topicState{"t": topic}}
}

func TestOnlyAnAnswerThatFollowsIsAcceptedAlone(t *testing.T) {
	for name, test := range map[string]struct {
		answer   view
		accepted bool
	}{
		"the same":          {told("abc", 1, "a", 5), true},
		"a later leader":    {told("abc", 1, "b", 6), true},
		"an earlier one":    {told("abc", 1, "c", 4), false},
		"other brokers":     {told("bc", 1, "b", 6), false},
		"another topic":     {told("abc", 2, "b", 9), false},
		"no topic any more": {told("abc", 0, "", 0), false},
	} {
		known := told("abc", 1, "a", 5)
		want := known.topics["t"].partitions
		if test.accepted {
			want = test.answer.topics["t"].partitions
		}
		if accepted := known.accept(test.answer); accepted != test.accepted || !slices.Equal(known.topics["t"].partitions, want) {
			t.Errorf("%s: accepted is %v, and the view has %v", name, accepted, known.topics["t"].partitions)
		}
	}
}

func TestPolls(t *testing.T) {
	for name, test := range map[string]struct {
		known   view
		answers map[string]view
		want    view
	}{
		"a broker that the others have dropped is not believed": {
			known:   told("abc", 1, "a", 5),
			answers: map[string]view{"a": told("abc", 1, "a", 5), "b": told("bc", 2, "b", 0), "c": told("bc", 2, "b", 0)},
			want:    told("bc", 2, "b", 0),
		},
		"nor when only one other answers": {
			known:   view{topics: map[string]topicState{}},
			answers: map[string]view{"a": told("abc", 1, "a", 5), "b": told("bc", 1, "b", 6)},
			want:    told("bc", 1, "b", 6),
		},
		"a stale broker alone cannot bring an old leader back": {
			known:   told("abc", 1, "b", 6),
			answers: map[string]view{"a": told("abc", 1, "a", 5)},
			want:    told("abc", 1, "b", 6),
		},
		"nor an old topic": {
			known:   told("abc", 2, "b", 0),
			answers: map[string]view{"a": told("abc", 1, "a", 5)},
			want:    told("abc", 2, "b", 0),
		},
		"a topic stays while a live broker has it": {
			known:   told("abc", 2, "b", 0),
			answers: map[string]view{"a": told("abc", 1, "a", 5), "b": told("abc", 2, "b", 0), "c": told("abc", 0, "", 0)},
			want:    told("abc", 2, "b", 0),
		},
		"and goes when none has": {
			known:   told("abc", 2, "b", 0),
			answers: map[string]view{"a": told("abc", 0, "", 0), "b": told("abc", 0, "", 0)},
			want:    told("abc", 0, "", 0),
		},
		"the latest leader wins": {
			known:   told("abc", 1, "a", 5),
			answers: map[string]view{"a": told("abc", 1, "b", 4), "b": told("abc", 1, "c", 7), "c": told("abc", 1, "a", 5)},
			want:    told("abc", 1, "c", 7),
		},
		"without ids, epochs start over if every broker says so": {
			known:   told("abc", 0, "a", 5),
			answers: map[string]view{"a": told("abc", 0, "b", 0), "b": told("abc", 0, "b", 0), "c": told("abc", 0, "b", 0)},
			want:    told("abc", 0, "b", 0),
		},
	} {
		p := poll{asked: []string{"a", "b", "c"}}
		for _, address := range p.asked {
			if answer, answered := test.answers[address]; answered {
				p.answers = append(p.answers, reply[view]{address: address, response: answer})
			}
		}
		test.known.settle(p)
		got, want := test.known.topics["t"], test.want.topics["t"]
		if got.id != want.id || !slices.Equal(got.partitions, want.partitions) || !slices.Equal(test.known.brokers, test.want.brokers) {
			t.Errorf("%s: got %+v, want %+v", name, test.known, test.want)
		}
	}
}
