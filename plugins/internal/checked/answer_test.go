package checked

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
)

func TestAnalysisIsHeldToTheRequestAndTheCapabilities(t *testing.T) {
	sentence := &conll.Sentence{Words: []conll.Word{{Head: 2}, {Head: conll.NoHead}}}
	labels := []string{"root", "dep"}
	other := []conll.ScoredTree{{Heads: []int{2, 0}, Labels: labels}}
	for want, c := range map[string]struct {
		extra   conll.Analysis
		request conll.Request
	}{
		"did not declare multi_parent": {extra: conll.Analysis{ExtraParents: make([][]conll.Parent, 2)}},
		"did not declare constituents": {extra: conll.Analysis{Constituents: &conll.Constituent{Label: "S", End: 2}}},
		"do not start with its best":   {conll.Analysis{KBest: other}, conll.Request{KBest: 2}},
		"2 trees, where 1":             {extra: conll.Analysis{KBest: append(other, other...)}},
		"was to keep the head 2":       {request: conll.Request{KeepHeads: true}},
		"warning code":                 {extra: conll.Analysis{Warnings: []conll.Warning{{Code: "Two words"}}}},
	} {
		c.extra.Heads, c.extra.Labels = []int{0, 1}, labels
		err := checkAnalysis(&c.extra, sentence, c.request, plugins.Capabilities{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPredictedTagsAreChecked(t *testing.T) {
	untagged := &conll.Sentence{Words: []conll.Word{{Form: "Go", Head: conll.NoHead}}}
	for want, c := range map[string]struct {
		tags   []conll.Tags
		canTag bool
	}{
		"which is not safe in a column": {[]conll.Tags{{UPOS: "VERB", Feats: "a\tb"}}, true},
		"2 sets of tags for 1 words":    {[]conll.Tags{{UPOS: "VERB"}, {UPOS: "VERB"}}, true},
		"it has no tags":                {nil, true},
		"did not declare tag":           {[]conll.Tags{{UPOS: "VERB"}}, false},
	} {
		analysis := &conll.Analysis{Heads: []int{0}, Labels: []string{"root"}, Tags: c.tags}
		err := checkAnalysis(analysis, untagged, conll.Request{}, plugins.Capabilities{Tag: c.canTag})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
