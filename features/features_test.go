package features

import (
	"reflect"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/document"
)

func encode(words ...document.Word) []Word { return new(Encoder).Encode(nil, words) }

func TestSpellingsOfOneWordHashAlike(t *testing.T) {
	for _, pair := range [][2]string{
		{"café", "cafe\u0301"},
		{"1984", "2026"},
		{"-LRB-", "("},
		{"-lrb-", "("},
		{"-rrb-", ")"},
		{"-lsb-", "["},
		{"-rsb-", "]"},
		{"-lcb-", "{"},
		{"-rcb-", "}"},
		{"``", "“"},
		{"''", "”"},
		{"’s", "'s"},
		{"‘", "'"},
		{"’", "'"},
	} {
		if w := encode(document.Word{Form: pair[0]}, document.Word{Form: pair[1]}); !reflect.DeepEqual(w[0], w[1]) {
			t.Errorf("%q: %+v", pair, w)
		}
	}
	w := encode(document.Word{Form: "Žena", Feats: "A=1|B=2"}, document.Word{Form: "žena", Feats: "B=2|A=1"}, document.Word{Form: "pěna"})
	if w[0].Form != w[1].Form || w[0].Shape == w[1].Shape || w[0].Morph != w[1].Morph || w[1].Suffix == w[2].Suffix {
		t.Errorf("%+v", w)
	}
}

func TestAShapeIsTheSameWithAccentsAsWithout(t *testing.T) {
	for _, pair := range [][2]string{{"Žena", "Zena"}, {"žEna", "zEna"}, {"Ž", "Z"}} {
		if w := encode(document.Word{Form: pair[0]}, document.Word{Form: pair[1]}); w[0].Shape != w[1].Shape {
			t.Errorf("%q have different shapes", pair)
		}
	}
}

// The network adds up a vector for each, so a stored one expects just those that it was trained with.
func TestTheFirstTenFeaturesOfAWordAreItsAttributes(t *testing.T) {
	w := encode(document.Word{Form: "x", Feats: "A=1|B=1|C=1|D=1|E=1|F=1|G=1|H=1|I=1|J=1|K=1"})[0]
	if len(w.Attributes) != 10 || w.Attributes[9].Name != Hash("J") {
		t.Errorf("the attributes are %v", w.Attributes)
	}
}

func sample() []document.Word {
	return []document.Word{
		{Form: "cats", Lemma: "cat", UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur"},
		{Form: "and", Lemma: "and", UPOS: "CCONJ", XPOS: "CC"},
		{Form: "dogs", Lemma: "dog", UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur"},
		{Form: "sleep", Lemma: "sleep", UPOS: "VERB", XPOS: "VBP", Feats: "Number=Plur|Tense=Pres"},
		{Form: "here", Lemma: "here", UPOS: "ADV", XPOS: "RB"},
	}
}

func allKeys(words []document.Word, groups Groups) (keys []uint32) {
	var s Sentence
	s.Reset(encode(words...), groups)
	keys, _ = s.Dependency(keys, 4, 1)
	keys, _ = s.Sibling(keys, 1, 2, 3)
	keys, _ = s.Outermost(keys, 1, 3, true)
	keys, _ = s.Grandchild(keys, 1, 3, 2)
	keys, _ = s.GrandSibling(keys, 4, 1, 2, 3)
	keys, _ = s.TriSibling(keys, 4, 3, 2, 1)
	keys, _ = s.ExtraParent(keys, 4, 3, 1)
	return keys
}

func TestNoTwoTemplatesShareAKey(t *testing.T) {
	keys := allKeys(sample(), All)
	if distinct := len(slices.Compact(slices.Sorted(slices.Values(keys)))); distinct != len(keys) || distinct < 150 {
		t.Errorf("%d keys, %d distinct", len(keys), distinct)
	}
}

func TestEachGroupSeesOnlyWhatItShould(t *testing.T) {
	for _, c := range []struct {
		group  Groups
		change func([]document.Word)
	}{
		{Lexical, func(w []document.Word) { w[0].Form, w[0].Lemma = "mice", "mouse" }},
		{Context, func(w []document.Word) { w[4].UPOS, w[4].XPOS = "ADJ", "JJ" }},
	} {
		changed := sample()
		c.change(changed)
		if slices.Equal(allKeys(sample(), All), allKeys(changed, All)) || !slices.Equal(allKeys(sample(), All&^c.group), allKeys(changed, All&^c.group)) {
			t.Errorf("group %04b", c.group)
		}
	}
	for groups, differ := range map[Groups]bool{Basic: false, Basic | Distance: true} {
		var s Sentence
		s.Reset(encode(sample()...), groups)
		_, long := s.Dependency(nil, 4, 1)
		if _, short := s.Dependency(nil, 4, 3); (long != short) != differ {
			t.Errorf("groups %04b: variants %d and %d", groups, long, short)
		}
	}
}
