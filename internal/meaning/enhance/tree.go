package enhance

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// none stands for no word. It is also the ID of the root, which is no word either.
const none = 0

// tree is a parsed sentence, in which a word is known by its ID.
type tree struct {
	// nodes[0] is the root.
	nodes []node
	// topDown lists the words so that each comes after its head.
	topDown []int
	english bool
}

type node struct {
	conll.Word
	// relation is the universal part of the label: "nsubj" for "nsubj:pass".
	relation string
	// key is the lemma in lower case or, for a word without one, the form.
	key      string
	children []int
	// depth is the number of arcs from the root.
	depth int
}

func newTree(words []conll.Word) *tree {
	t := &tree{nodes: make([]node, len(words)+1), topDown: make([]int, 0, len(words))}
	counts := make([]int, len(t.nodes))
	for i, word := range words {
		t.nodes[i+1] = node{Word: word, relation: conll.UniversalLabel(word.Deprel), key: keyOf(&word)}
		counts[word.Head]++
	}
	// One array holds all the lists of children, since each word is in one.
	room := make([]int, len(words))
	for id, count := range counts {
		t.nodes[id].children, room = room[:0:count], room[count:]
	}
	for i, word := range words {
		head := &t.nodes[word.Head]
		head.children = append(head.children, i+1)
	}
	t.topDown = append(t.topDown, t.nodes[0].children...)
	for i := 0; i < len(t.topDown); i++ {
		t.topDown = append(t.topDown, t.nodes[t.topDown[i]].children...)
	}
	for _, id := range t.topDown {
		t.nodes[id].depth = t.nodes[t.nodes[id].Head].depth + 1
	}
	t.english = isEnglish(words)
	return t
}

// hasSubtype reports whether a label has that subtype, as "nsubj:pass:xsubj" has "pass".
func hasSubtype(label, subtype string) bool {
	_, subtypes, _ := strings.Cut(label, ":")
	return listHas(subtypes, ":", subtype)
}

func listHas(list, separator, item string) bool {
	for next := range strings.SplitSeq(list, separator) {
		if next == item {
			return true
		}
	}
	return false
}

func keyOf(word *conll.Word) string {
	if word.Lemma != "" {
		return strings.ToLower(word.Lemma)
	}
	return strings.ToLower(word.Form)
}

// child returns the word's first child in one of the universal relations, or none.
func (t *tree) child(id int, relations ...string) int {
	for _, child := range t.nodes[id].children {
		if slices.Contains(relations, t.nodes[child].relation) {
			return child
		}
	}
	return none
}

func (t *tree) hasChild(id int, relations ...string) bool { return t.child(id, relations...) != none }

// feature returns the value of one of the word's features, or "".
func (n *node) feature(name string) string {
	for item := range strings.SplitSeq(n.Feats, "|") {
		key, value, _ := strings.Cut(item, "=")
		if key == name {
			return value
		}
	}
	return ""
}

func (n *node) isVerb() bool {
	if n.UPOS != "" {
		return n.UPOS == "VERB" || n.UPOS == "AUX"
	}
	return strings.HasPrefix(n.XPOS, "VB") || n.XPOS == "MD"
}

func (n *node) isPastParticiple() bool {
	if n.XPOS == "VBN" {
		return true
	}
	return n.feature("VerbForm") == "Part" && (n.feature("Tense") == "Past" || n.feature("Voice") == "Pass")
}

func (n *node) isFinite() bool {
	return n.feature("VerbForm") == "Fin" || n.XPOS == "VBZ" || n.XPOS == "VBD" || n.XPOS == "VBP"
}

// isPredicate reports whether the word heads a clause.
func (t *tree) isPredicate(id int) bool {
	return t.nodes[id].isVerb() || t.hasChild(id, "cop", "aux", "nsubj", "csubj")
}

// isPassive reports whether a predicate's subject is what undergoes it.
func (t *tree) isPassive(id int) bool {
	word := &t.nodes[id]
	for _, child := range word.children {
		label := t.nodes[child].Deprel
		if hasSubtype(label, "pass") || label == "obl:agent" {
			return true
		}
	}
	// English has one form for a past tense, a perfect and a passive. A tagger guesses at
	// its voice, and the tree is the surer sign.
	if !t.english && word.feature("Voice") == "Pass" {
		return true
	}
	if !word.isPastParticiple() || t.hasChild(id, "aux", "nsubj", "obj") {
		return false
	}
	// A bare participle is passive, as in "a mill bought last year", unless it
	// shares the auxiliary of a perfect: "has built and sold".
	return word.relation != "conj" || !t.nodes[word.Head].isVerb() || t.isPassive(word.Head)
}
