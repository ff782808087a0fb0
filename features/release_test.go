package features_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/features/phrase"
)

// A stored weight is found by its key, so a template whose key changes spoils
// every model that users have trained, and nothing else would tell. These tests
// hold each template to the keys of the format version that brought it. A file's
// head says how to read it.
var keysFiles = []string{"testdata/version1.keys", "testdata/version2.keys", "testdata/entities.keys"}

func storedKeys(t *testing.T) (all string) {
	for _, path := range keysFiles {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, samples, _ := strings.Cut(string(text), "\n== ")
		all += "\n== " + samples
	}
	return all
}

// sample is the keys that one call gave.
type sample struct {
	name string
	keys []uint32
}

type samples []sample

func (s *samples) add(keys []uint32, format string, args ...any) {
	*s = append(*s, sample{fmt.Sprintf(format, args...), keys})
}

func allSamples(t *testing.T) (all samples) {
	all.addWords()
	all.addParts()
	all.addClassifiers()
	all.addPhrases(t)
	all.addSpelling()
	return all
}

// words reads lines of form, lemma, UPOS, XPOS and FEATS, with _ for a missing one.
func words(table string) (list []conll.Word) {
	for line := range strings.Lines(strings.TrimSpace(table)) {
		columns := strings.Fields(line)
		for i := range columns {
			columns[i] = strings.TrimPrefix(columns[i], "_")
		}
		list = append(list, conll.Word{
			Form: columns[0], Lemma: columns[1], UPOS: columns[2], XPOS: columns[3], Feats: columns[4],
		})
	}
	return list
}

// The sentence has conjuncts that are alike and unlike, words that agree and
// disagree, punctuation, and words that lack a lemma or one of the tags.
var (
	sentence = new(features.Encoder).Encode(nil, words(`
		The    the    DET    DT   Definite=Def
		geese  goose  NOUN   NNS  Number=Plur
		,      ,      PUNCT  ,    _
		the    the    DET    DT   Definite=Def
		geese  goose  NOUN   NNS  Number=Plur
		and    and    CCONJ  CC   _
		Ravi   _      PROPN  _    Number=Sing
		(      (      PUNCT  _    _
		42     42     _      CD   _
		)      )      PUNCT  _    _
		waded  wade   VERB   VBD  Number=Plur|Tense=Past
		ashore ashore ADV    RB   _
		.      .      PUNCT  .    _`))
	heads = []int{2, 11, 5, 5, 2, 7, 2, 9, 7, 9, 0, 11, 11}
)

func (s *samples) addWords() {
	forms := []string{
		"a", "Owls", "NATO", "x-ray", "3.14", "1990s", "Z\u030cena", "’s", "„", "-LRB-", "-RRB-", "-LSB-", "-RSB-",
		"-LCB-", "-RCB-", "``", "猫",
	}
	for _, form := range forms {
		w := new(features.Encoder).Encode(nil, []conll.Word{{Form: form}})[0]
		s.add([]uint32{w.Form, w.Prefix, w.Suffix, w.Shape}, "Encode %+q: form, prefix, suffix, shape", form)

		spelling := phrase.Spell(form)
		var keys []uint32
		for _, hash := range []uint64{spelling.Exact, spelling.Folded, spelling.Suffix, spelling.Ending, spelling.Shape} {
			keys = append(keys, uint32(hash>>32^hash))
		}
		s.add(keys, "Spell %+q: exact, folded, suffix, ending, shape", form)
	}
}

func (s *samples) addParts() {
	var x features.Sentence
	part := func(name string) func([]uint32, uint32) {
		return func(keys []uint32, variant uint32) { s.add(append(keys, variant), "%s, and its variant", name) }
	}
	x.Reset(sentence, features.All)
	part("Dependency 2 5")(x.Dependency(nil, 2, 5))
	part("Dependency 11 7")(x.Dependency(nil, 11, 7))
	part("Dependency 0 13")(x.Dependency(nil, 0, 13))
	part("ExtraParent 11 7 2")(x.ExtraParent(nil, 11, 7, 2))
	part("Sibling 2 5 7")(x.Sibling(nil, 2, 5, 7))
	part("Sibling 11 11 2")(x.Sibling(nil, 11, 11, 2))
	part("Outermost 2 7 right")(x.Outermost(nil, 2, 7, true))
	part("Outermost 1 1 left")(x.Outermost(nil, 1, 1, false))
	part("Grandchild 0 11 2")(x.Grandchild(nil, 0, 11, 2))
	part("Grandchild 2 7 6, unlike conjuncts")(x.Grandchild(nil, 2, 7, 6))
	part("Grandchild 2 5 6, like conjuncts")(x.Grandchild(nil, 2, 5, 6))
	part("Grandchild 5 6 7, under the conjunction")(x.Grandchild(nil, 5, 6, 7))
	part("GrandSibling 11 2 6 7")(x.GrandSibling(nil, 11, 2, 6, 7))
	part("GrandSibling 11 2 2 1")(x.GrandSibling(nil, 11, 2, 2, 1))
	part("TriSibling 2 5 6 7")(x.TriSibling(nil, 2, 5, 6, 7))
	part("TriSibling 11 11 12 13")(x.TriSibling(nil, 11, 11, 12, 13))

	var variants []uint32
	for mod := 1; mod <= len(sentence); mod++ {
		_, variant := x.Dependency(nil, 0, mod)
		variants = append(variants, variant)
	}
	s.add(variants, "the variants of the lengths from 1")

	// Each group's templates must stay in that group, since a model may have been trained on a few.
	for _, groups := range []features.Groups{features.Basic, features.Lexical, features.Context} {
		x.Reset(sentence, groups)
		keys, _ := x.ExtraParent(nil, 7, 5, 2)
		keys, _ = x.Sibling(keys, 2, 5, 7)
		keys, _ = x.Outermost(keys, 2, 7, true)
		keys, _ = x.Grandchild(keys, 2, 7, 6)
		part(fmt.Sprintf("every kind of part under the groups %04b", groups))(x.GrandSibling(keys, 11, 2, 5, 7))
	}

	for _, tag := range []string{"CCONJ", "CONJ", "CC", "KON", "conj-c"} {
		x.Reset(new(features.Encoder).Encode(nil, words("a _ N _ _\nb _ N _ _\n& _ _ "+tag+" _")), features.Basic)
		part("Grandchild with the conjunction " + tag)(x.Grandchild(nil, 1, 2, 3))
	}
}

func (s *samples) addClassifiers() {
	var x features.Sentence
	x.Reset(sentence, features.All)
	s.add(x.Label(nil, heads, 11, 2, []int{1, 5, 7}), "Label 11 2")
	s.add(x.Label(nil, heads, 0, 11, []int{1, 2, 3, 4, 5, 6, 7, 12, 13}), "Label 0 11")
	s.add(x.LabelRival(nil, 11, 7, 2), "LabelRival 11 7 2")
	s.add(x.LabelRival(nil, 2, 5, 7), "LabelRival 2 5 7")
	s.add(x.CoarseTag(nil, 9, 3), "CoarseTag 9 3")
	s.add(features.Tagging(nil, sentence, 0, -1, -1), "Tagging 0")
	s.add(features.Tagging(nil, sentence, 6, 2, 5), "Tagging 6")
	s.add(features.AppendInputs(nil, &sentence[10]), "AppendInputs 11")
	s.add(features.AppendInputs(nil, &features.Word{}), "AppendInputs of an empty word")
}

func (s *samples) addSpelling() {
	w := new(features.Encoder).Encode(nil, []conll.Word{{Form: "Überquerte"}})[0]
	s.add(features.AppendUntaggedInputs(nil, &w), "AppendUntaggedInputs")
	s.add(features.AppendBreakInputs(nil, &w, true), "AppendBreakInputs")
	s.add(features.AppendEntityInputs(nil, &w, []byte{7, 7}), "AppendEntityInputs")
	s.add([]uint32{features.Hash("Über"), features.Key(7, 1, 2)}, "Hash and Key")
}

const phraseTree = `( (S (NP (NP (DT The) (NNS geese)) (CC and) (NP (NNP Ravi)))
	(VP (VBD waded) (PP (IN at) (NP (-LRB- -LRB-) (NN dusk)))) (, ,)) )`

// phraseWalk takes an Extractor up a tree, as the cube decoder does.
type phraseWalk struct {
	*samples
	extractor phrase.Extractor
}

func (s *samples) addPhrases(t *testing.T) {
	trees, err := conll.ReadBrackets(strings.NewReader(phraseTree))
	if err != nil {
		t.Fatal(err)
	}
	walk := phraseWalk{samples: s}
	walk.extractor.Load(trees[0].Words)
	root := trees[0].Root
	walk.build(&conll.Constituent{Label: "TOP", End: root.End, Children: []*conll.Constituent{root}})

	const longest = 27 // just inside the last bucket
	walk.extractor.Load(words(strings.Repeat("a _ _ DT _\n", longest)))
	label := phrase.NewCategory("NP")
	var keys []uint32
	for end := range int32(longest) {
		keys = append(keys, walk.extractor.AppendSpan(nil, &label, 0, end+1)[0])
	}
	s.add(keys, "the first key of AppendSpan for the lengths from 1")
}

// build samples a phrase after those under it, and returns the number of its subtree.
func (w *phraseWalk) build(c *conll.Constituent) int32 {
	x, label := &w.extractor, phrase.NewCategory(c.Label)
	production := &phrase.Production{Parent: &label, Root: c.Label == "TOP"}
	var children []int32
	for at, rest := int32(c.Start), c.Children; int(at) < c.End; {
		child, subtree := phrase.Child{Category: x.Tag(at), Start: at, End: at + 1}, at
		if len(rest) > 0 && rest[0].Start == int(at) {
			category := phrase.NewCategory(rest[0].Label)
			child.Category, child.End = &category, int32(rest[0].End)
			subtree, rest = w.build(rest[0]), rest[1:]
		}
		production.Children = append(production.Children, child)
		children, at = append(children, subtree), child.End
	}
	production.Prepare()
	subtree, arcs := x.Build(production, children)

	name := fmt.Sprintf("%s %d-%d", c.Label, c.Start, c.End)
	w.add(x.AppendSpan(nil, &label, int32(c.Start), int32(c.End)), "AppendSpan %s", name)
	w.add(x.AppendLocal(nil, production), "AppendLocal %s", name)
	w.add(x.AppendNonLocal(nil, production, children), "AppendNonLocal %s", name)
	if c.Label == "S" { // Its arcs have siblings and grandchildren. More arcs would add only length.
		w.add(x.AppendModifier(nil, arcs[0]), "AppendModifier %d %d", arcs[0].Head, arcs[0].Mod)
		for _, arc := range arcs {
			w.add(x.AppendHigherOrder(nil, arc), "AppendHigherOrder %d %d", arc.Head, arc.Mod)
		}
	}
	return subtree
}

// releasedKeys returns the lines of each sample: a key, and then the templates that made it.
func releasedKeys(t *testing.T) map[string][]string {
	released := map[string][]string{}
	for _, block := range strings.Split(storedKeys(t), "\n== ")[1:] {
		lines := strings.Split(strings.TrimSpace(block), "\n")
		released[lines[0]] = lines[1:]
	}
	return released
}

func TestKeysAreThoseOfTheRelease(t *testing.T) {
	released := releasedKeys(t)
	for _, s := range allSamples(t) {
		want := released[s.name]
		delete(released, s.name)
		if len(s.keys) != len(want) {
			t.Errorf("%s: %d keys, and the release has %d", s.name, len(s.keys), len(want))
		}
		for i := range min(len(s.keys), len(want)) {
			key, templates, _ := strings.Cut(want[i], " ")
			if got := fmt.Sprintf("%08x", s.keys[i]); got != key {
				t.Errorf("%s: key %d %s is %s, and the release has %s", s.name, i, templates, got, key)
			}
		}
	}
	for name := range released {
		t.Errorf("%s is no longer sampled", name)
	}
}

func TestEveryTemplateHasAStoredKey(t *testing.T) {
	stored := storedKeys(t)
	ofDependencies, _ := filepath.Glob("*.go")
	ofPhrases, _ := filepath.Glob("phrase/*.go")
	// Seeds of four digits are no templates: they stand for the root, a missing word or a direction.
	template := regexp.MustCompile(`\b(t|key)\((\d{1,3})[,)]`)
	count := 0
	for _, path := range append(ofDependencies, ofPhrases...) {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range template.FindAllStringSubmatch(string(source), -1) {
			count++
			if name := match[1] + "(" + match[2] + ")"; !strings.Contains(stored, " "+name) {
				t.Errorf("%s: no key in %s depends on %s", path, keysFiles, name)
			}
		}
	}
	if count < 275 {
		t.Errorf("only %d templates were found in the source", count)
	}
}
