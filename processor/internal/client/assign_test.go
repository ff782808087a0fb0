package client

import (
	"fmt"
	"slices"
	"testing"
)

func TestPartitionsAreDealtAsTheStrategySays(t *testing.T) {
	subscriptions := [][]string{{"a", "b"}, {"a", "b"}, nil, {"a", "b", "c"}}
	counts := map[string]int{"a": 5, "b": 2, "c": 1}
	for strategy, want := range map[string]string{
		roundRobin: "[[a/0 a/3 b/1] [a/1 a/4] [] [a/2 b/0 c/0]]",
		byRange:    "[[a/0 a/1 b/0] [a/2 a/3 b/1] [] [a/4 c/0]]",
	} {
		if got := fmt.Sprint(deal(strategy, subscriptions, counts)); got != want {
			t.Errorf("%s gave %s, want %s", strategy, got, want)
		}
	}
}

func FuzzAnotherMembersBytes(f *testing.F) {
	offered, _ := offers([]string{"a", "b"}, []byte("0"))
	assignment, _ := encodeAssignment([]Partition{{"a", 1}}, map[string]int{"a": 2})
	f.Add(offered[0].Metadata)
	f.Add(assignment)
	f.Add([]byte("\x00\x00\x7f\xff\xff\xff")) // a list of two thousand million topics
	f.Fuzz(func(t *testing.T, data []byte) {
		partitions, _, err := decodeAssignment(data)
		if len(partitions) > len(data) || err != nil && partitions != nil {
			t.Errorf("the assignment gave %v and %v", partitions, err)
		}
		topics, _ := decodeSubscription(data)
		offered, err := offers(topics, nil)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := decodeSubscription(offered[0].Metadata); err != nil || !slices.Equal(again, topics) {
			t.Errorf("%q were read back as %q and %v", topics, again, err)
		}
	})
}
