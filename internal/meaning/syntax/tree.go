package syntax

import (
	"cmp"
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
	// children holds all the nodes' lists, since each word is in one. counts has their lengths.
	children, counts []int
	// entities are what the nodes point to.
	entities []document.Span
}

// Node is a word, with its place in the tree.
type Node struct {
	// Word is the sentence's own, and must not be changed.
	*document.Word
	// Relation is the universal part of the label: "nsubj" for "nsubj:pass".
	Relation string
	// Key is the lemma in lower case or, for a word without one, the form.
	Key      string
	Children []int
	// Depth is the number of arcs from the root.
	Depth int
	// Subtree is the run of the word and all below it, and Entity the one that it is part of, or nil.
	// [Graph.Finish] sets them.
	Subtree, modifier Extent
	Entity            *document.Span

	// The rules ask for these many times over, so they are found once.
	marker                   int
	class                    wordClass
	isPredicate, isEventNoun bool
}

// noWord is the root's.
var noWord document.Word

// reset makes the tree that of another sentence, in the memory that it has. Its nodes must be zero.
func (t *Tree) reset(s *document.Sentence, language *lexicon.Lexicon) {
	words := s.Words
	t.Lexicon, t.Sentence = language, s
	t.Nodes, t.counts = Resized(t.Nodes, len(words)+1), Resized(t.counts, len(words)+1)
	clear(t.counts)
	t.Nodes[0].Word = &noWord
	for i := range words {
		word, node := &words[i], &t.Nodes[i+1]
		node.Word, node.Relation, node.Key = word, document.UniversalLabel(word.Deprel), keyOf(word)
		node.class = classOf(word)
		node.isPredicate = node.IsVerb()
	}
	for id := 1; id < len(t.Nodes); id++ {
		t.mendGerund(id)
	}
	for id := 1; id < len(t.Nodes); id++ {
		t.counts[t.Nodes[id].Head]++
	}
	t.children = Resized(t.children, len(words))
	room := t.children
	for id, count := range t.counts {
		t.Nodes[id].Children, room = room[:0:count], room[count:]
	}
	for id := 1; id < len(t.Nodes); id++ {
		head := &t.Nodes[t.Nodes[id].Head]
		head.Children = append(head.Children, id)
		switch t.Nodes[id].Relation {
		case "cop", "aux", "nsubj", "csubj":
			head.isPredicate = true
		}
	}
	t.TopDown = append(t.TopDown[:0], t.Nodes[0].Children...)
	for i := 0; i < len(t.TopDown); i++ {
		word := &t.Nodes[t.TopDown[i]]
		word.Depth = t.Nodes[word.Head].Depth + 1
		t.TopDown = append(t.TopDown, word.Children...)
	}
	t.findMarkers()
	if language.ParticlesPrefix {
		t.joinParticles()
	}
	if language.SpeakersComeLast {
		t.mendSpeechTags()
	}
}

// Resized returns a slice of that length, in the memory of the given one if it fits. It clears nothing.
func Resized[T any](slice []T, length int) []T { return slices.Grow(slice[:0], length)[:length] }

// HasSubtype reports whether a label has that subtype, as "nsubj:pass:xsubj" has "pass".
func HasSubtype(label, subtype string) bool {
	if len(label) <= len(subtype)+len(":") { // Most labels are too short to have it.
		return false
	}
	colon := strings.IndexByte(label, ':')
	return colon >= 0 && listHas(label[colon+1:], ":", subtype)
}

func listHas(list, separator, item string) bool {
	for list != "" {
		var next string
		if next, list, _ = strings.Cut(list, separator); next == item {
			return true
		}
	}
	return false
}

func keyOf(word *document.Word) string { return normal.Lower(cmp.Or(word.Lemma, word.Form)) }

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
	for rest := n.Feats; rest != ""; {
		var item string
		item, rest, _ = strings.Cut(rest, "|")
		if len(item) > len(name) && item[len(name)] == '=' && item[:len(name)] == name {
			return item[len(name)+1:]
		}
	}
	return ""
}

// HasFeature reports whether a feature has that value, perhaps among others, as "PronType=Int,Rel" has "Rel".
func (n *Node) HasFeature(name, value string) bool { return listHas(n.Feature(name), ",", value) }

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

// IsPredicate reports whether the word heads a clause: it is a verb, or has a copula, an auxiliary or a subject.
func (t *Tree) IsPredicate(id int) bool { return t.Nodes[id].isPredicate }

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
