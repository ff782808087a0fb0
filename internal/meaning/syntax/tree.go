package syntax

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/normal"
)

// None stands for no word. It is also the ID of the root, which is no word either.
const None = 0

// Tree is a parsed sentence, in which a word is known by its ID.
type Tree struct {
	// Nodes[0] is the root.
	Nodes []Node
	// TopDown lists the words so that each comes after its head.
	TopDown []int
	// Lexicon is what the rules know of the sentence's language.
	Lexicon *lexicon.Lexicon
	// Sentence is the one that the tree is of.
	Sentence *document.Sentence

	offsets []document.Range // nil until they are needed
}

// Node is a word, with its place in the tree.
type Node struct {
	document.Word
	// Relation is the universal part of the label: "nsubj" for "nsubj:pass".
	Relation string
	// Key is the lemma in lower case or, for a word without one, the form.
	Key      string
	Children []int
	// Depth is the number of arcs from the root.
	Depth int
	// Subtree is the run of the word and all below it, and Entity the one that it is part of, or nil.
	// Only [GraphOf] sets them.
	Subtree, modifier Extent
	Entity            *document.Span
}

func newTree(words []document.Word, language *lexicon.Lexicon) *Tree {
	t := &Tree{Nodes: make([]Node, len(words)+1), TopDown: make([]int, 0, len(words)), Lexicon: language}
	counts := make([]int, len(t.Nodes))
	for i, word := range words {
		t.Nodes[i+1] = Node{Word: word, Relation: document.UniversalLabel(word.Deprel), Key: keyOf(&word)}
		counts[word.Head]++
	}
	// One array holds all the lists of children, since each word is in one.
	room := make([]int, len(words))
	for id, count := range counts {
		t.Nodes[id].Children, room = room[:0:count], room[count:]
	}
	for i, word := range words {
		head := &t.Nodes[word.Head]
		head.Children = append(head.Children, i+1)
	}
	t.TopDown = append(t.TopDown, t.Nodes[0].Children...)
	for i := 0; i < len(t.TopDown); i++ {
		t.TopDown = append(t.TopDown, t.Nodes[t.TopDown[i]].Children...)
	}
	for _, id := range t.TopDown {
		t.Nodes[id].Depth = t.Nodes[t.Nodes[id].Head].Depth + 1
	}
	if language.ParticlesPrefix {
		t.joinParticles()
	}
	return t
}

// HasSubtype reports whether a label has that subtype, as "nsubj:pass:xsubj" has "pass".
func HasSubtype(label, subtype string) bool {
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

func keyOf(word *document.Word) string {
	if word.Lemma != "" {
		return strings.ToLower(normal.Form(word.Lemma))
	}
	return strings.ToLower(normal.Form(word.Form))
}

// Child returns the word's first child in one of the universal relations, or None.
func (t *Tree) Child(id int, relations ...string) int {
	for _, child := range t.Nodes[id].Children {
		if slices.Contains(relations, t.Nodes[child].Relation) {
			return child
		}
	}
	return None
}

// HasChild reports whether Child finds one.
func (t *Tree) HasChild(id int, relations ...string) bool { return t.Child(id, relations...) != None }

// Feature returns the value of one of the word's features, or "".
func (n *Node) Feature(name string) string {
	for item := range strings.SplitSeq(n.Feats, "|") {
		key, value, _ := strings.Cut(item, "=")
		if key == name {
			return value
		}
	}
	return ""
}

// HasFeature reports whether a feature has that value, perhaps among others, as "PronType=Int,Rel" has "Rel".
func (n *Node) HasFeature(name, value string) bool { return listHas(n.Feature(name), ",", value) }

// IsVerb goes by the universal tag or, for a word without one, by the Penn tag.
func (n *Node) IsVerb() bool {
	if n.UPOS != "" {
		return n.UPOS == "VERB" || n.UPOS == "AUX"
	}
	return strings.HasPrefix(n.XPOS, "VB") || n.XPOS == "MD"
}

// IsGerund reports whether a verb is a gerund or a present participle.
func (n *Node) IsGerund() bool {
	if n.XPOS == "VBG" || strings.Contains(n.Feats, "VerbForm=Ger") {
		return true
	}
	return strings.Contains(n.Feats, "VerbForm=Part") && strings.Contains(n.Feats, "Tense=Pres")
}

// IsPastParticiple reports whether a verb is one.
func (n *Node) IsPastParticiple() bool {
	if n.XPOS == "VBN" {
		return true
	}
	if n.Feature("VerbForm") != "Part" {
		return false
	}
	tense, voice := n.Feature("Tense"), n.Feature("Voice")
	return tense == "Past" || voice == "Pass" || tense == "" && voice == "" // Some languages have but one participle.
}

// IsFinite reports whether a verb has a tense of its own.
func (n *Node) IsFinite() bool {
	return n.XPOS == "VBZ" || n.XPOS == "VBD" || n.XPOS == "VBP" || strings.Contains(n.Feats, "VerbForm=Fin")
}

// IsPredicate reports whether the word heads a clause.
func (t *Tree) IsPredicate(id int) bool {
	return t.Nodes[id].IsVerb() || t.HasChild(id, "cop", "aux", "nsubj", "csubj")
}

// IsPassive reports whether a predicate's subject is what undergoes it.
func (t *Tree) IsPassive(id int) bool {
	word := &t.Nodes[id]
	if t.Lexicon.Unaccusatives[word.Key] {
		return false
	}
	for _, child := range word.Children {
		below := &t.Nodes[child]
		if HasSubtype(below.Deprel, "pass") || below.Deprel == "obl:agent" {
			return true
		}
		if below.Relation == "aux" && t.Lexicon.PassiveAuxiliaries[below.Key] && word.IsPastParticiple() {
			return true
		}
	}
	if t.isReflexivePassive(id) {
		return true
	}
	if !t.Lexicon.VoiceIsAmbiguous && word.Feature("Voice") == "Pass" {
		return true
	}
	if !word.IsPastParticiple() || t.HasChild(id, "aux", "nsubj", "obj") {
		return false
	}
	// A bare participle is passive, as in "a mill bought last year", unless it
	// shares the auxiliary of a perfect: "has built and sold".
	return word.Relation != "conj" || !t.Nodes[word.Head].IsVerb() || t.IsPassive(word.Head)
}
