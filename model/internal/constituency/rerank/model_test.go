package rerank

import "testing"

func TestParseSets(t *testing.T) {
	if sets, err := ParseSets("gen, phrase+deps"); err != nil || sets != AllSets {
		t.Errorf("got %v and %v", sets, err)
	}
	if _, err := ParseSets("phrase,dep"); err == nil {
		t.Error("an unknown set is accepted")
	}
}
