package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// headsRight counts the words of unseen toy sentences that get their gold head from the network alone.
func headsRight(t *testing.T, m *Model) (right, all int) {
	t.Helper()
	p, err := m.NewParser("mst", Options{NetworkAlone: true})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range treebankOf(t, toyTreebank(60, 9)).Sentences {
		for i, head := range mustParse(t, p, s, conll.Request{}).Heads {
			if all++; head == s.Words[i].Head {
				right++
			}
		}
	}
	return right, all
}

func TestFineTuningKeepsWhatTheNetworkKnew(t *testing.T) {
	few := treebankOf(t, toyTreebank(10, 2))
	options := toyOptions("mst")
	options.PrunerEpochs = 1
	fresh, err := Train(t.Context(), few, nil, options)
	if err != nil {
		t.Fatal(err)
	}
	options.FineTune = toyModel(t)
	tuned, err := Train(t.Context(), few, nil, options)
	if err != nil {
		t.Fatal(err)
	}

	before, all := headsRight(t, options.FineTune)
	after, _ := headsRight(t, tuned)
	unaided, _ := headsRight(t, fresh)
	if after < before-all/20 || after <= unaided {
		t.Errorf("of %d heads, %d were right, and now %d are; a new network has %d", all, before, after, unaided)
	}
	if source := options.FineTune.Data[0]; !slices.Contains(tuned.Data, source) {
		t.Errorf("the sources %v lack the first network's %v", tuned.Data, source)
	}
}

func TestFineTuningIsRefusedBesideABase(t *testing.T) {
	options := toyOptions("mst")
	options.Base, options.FineTune = toyModel(t), toyModel(t)
	_, err := Train(t.Context(), treebankOf(t, toyTreebank(10, 2)), nil, options)
	if err == nil || !strings.Contains(err.Error(), "a base keeps its network") {
		t.Errorf("got %v", err)
	}
}
