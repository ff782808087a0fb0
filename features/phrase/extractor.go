// Package phrase holds the templates of Coppola and Steedman's (2013) cube
// decoder, and the head rules that turn phrases into dependencies.
//
// An [Extractor] follows a bottom-up search. For each production it gives the
// features that the production decides alone. For each subtree built from it, it
// gives those that reach into the children, each at the lowest phrase that holds
// all its parts. A subtree is summed up in a few hashes, so no feature walks down.
//
// A feature is a 32-bit hash whose low bits index a table. Model files depend
// on the hashes and the templates' numbers.
package phrase

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
)

// Extractor gives the features of one sentence at a time, in one goroutine.
type Extractor struct {
	tokens     []token // with margin more on each side
	categories []Category
	subtrees   []subtree
	modifiers  []modifier
	arcs       []Arc // of the latest subtree

	// The sentence as the dependency decoders' templates see it.
	shared  features.Sentence
	encoder features.Encoder
	encoded []features.Word
}

const (
	margin = 2
	// none stands for a missing word. As a position, it is in the margin.
	none = -1
)

type token struct {
	word, tag, suffix, shape uint64
	// Counts of the words before this one.
	brackets, commas, verbs, coordinators int32
}

// subtree is what features need to know about a word or a finished phrase.
type subtree struct {
	label, rule uint64
	// head is the content head word, and function the functional one.
	head, function int32
	// The productions on the way up from each of those words.
	spine, functionSpine uint64
	// The labels on the way up from the first word and the last.
	leftEdge, rightEdge uint64
	// The subtree cut off at the depths 2, 3 and 4.
	shapes [3]uint64
	// The head's outermost modifiers so far, on the left and the right, or none.
	outermost [2]int32
}

// modifier is a link in the list of a head's modifiers on one side.
type modifier struct {
	word, inner int32
	relation    uint64
}

// Arc attaches the head word of a finished subtree to Head, which is -1 for the root.
type Arc struct {
	Head, Mod int32
	inner     int32 // the link to the inner sibling
	subtree   int32
	// relation stands in for an arc label: the labels of the phrase, its head child and the modifier.
	relation uint64
}

// Production is a phrase with its children. Call Prepare once these are set.
type Production struct {
	Parent   *Category
	Children []Child
	// Root marks the production above the whole tree.
	Root bool

	rule           uint64
	head, function int
	coordinated    bool
}

// Prepare finds the heads.
func (p *Production) Prepare() {
	p.rule, p.coordinated = p.Parent.hash, false
	for _, child := range p.Children {
		p.rule = Mix(p.rule, child.hash)
		p.coordinated = p.coordinated || child.classes.meets(coordinators)
	}
	p.head = contentHead(p.Parent, p.Children)
	p.function = searchHead(p.Parent.function, p.Children)
	if p.function < 0 {
		p.function = p.head
	}
}

// Load starts a sentence, whose tags are in XPOS. Its words are the first subtrees.
func (x *Extractor) Load(words []document.Word) {
	x.tokens, x.categories = append(x.tokens[:0], make([]token, margin)...), x.categories[:0]
	x.subtrees, x.modifiers = x.subtrees[:0], x.modifiers[:0]
	var t token
	for i := range words {
		spelling, category := Spell(words[i].Form), wordCategory(&words[i])
		t.word, t.tag = spelling.Folded, category.hash
		t.suffix = Mix(spelling.Suffix, category.hash)
		t.shape = Mix(spelling.Shape, category.hash)
		if spelling.Exact != spelling.Folded {
			t.shape++
		}
		x.tokens, x.categories = append(x.tokens, t), append(x.categories, category)
		t.count(words[i].XPOS, &category)
		x.subtrees = append(x.subtrees, subtree{
			label: t.tag, rule: t.tag, head: int32(i), function: int32(i), spine: t.tag, functionSpine: t.tag,
			leftEdge: t.tag, rightEdge: t.tag, shapes: [3]uint64{t.tag, t.tag, t.tag}, outermost: [2]int32{none, none},
		})
	}
	t.word, t.tag, t.suffix, t.shape = 0, 0, 0, 0
	for range margin {
		x.tokens = append(x.tokens, t)
	}
	x.encoded = x.encoder.Encode(x.encoded[:0], words)
	for i := range words {
		// Penn tags that share two letters are of one word class.
		x.encoded[i].Coarse = features.Tag(words[i].XPOS[:min(2, len(words[i].XPOS))])
	}
	x.shared.Reset(x.encoded, features.All)
}

func (t *token) count(tag string, category *Category) {
	switch {
	case tag == "-LRB-":
		t.brackets++
	case tag == "-RRB-":
		t.brackets--
	case category.classes.meets(separators):
		t.commas++
	case category.classes.meets(verbTags):
		t.verbs++
	case category.classes.meets(coordinators):
		t.coordinators++
	}
}

// Restart forgets every subtree but the words.
func (x *Extractor) Restart() {
	x.subtrees, x.modifiers = x.subtrees[:len(x.categories)], x.modifiers[:0]
}

// Tag returns the category of a word.
func (x *Extractor) Tag(word int32) *Category { return &x.categories[word] }

func (x *Extractor) at(position int32) *token { return &x.tokens[position+margin] }

// Build makes the next subtree from a production and the subtrees under it. It
// returns the subtree's number, and the dependencies that it adds.
func (x *Extractor) Build(p *Production, children []int32) (int32, []Arc) {
	head, function := &x.subtrees[children[p.head]], &x.subtrees[children[p.function]]
	label := p.Parent.hash
	s := subtree{
		label: label, rule: p.rule, head: head.head, function: function.function,
		spine: Mix(head.spine, p.rule), functionSpine: Mix(function.functionSpine, p.rule),
		leftEdge:  Mix(x.subtrees[children[0]].leftEdge, label),
		rightEdge: Mix(x.subtrees[children[len(children)-1]].rightEdge, label),
		shapes:    [3]uint64{p.rule, label, label}, outermost: head.outermost,
	}
	for _, child := range children {
		shapes := &x.subtrees[child].shapes
		s.shapes[1], s.shapes[2] = Mix(s.shapes[1], shapes[0]), Mix(s.shapes[2], shapes[1])
	}
	x.arcs = x.arcs[:0]
	above := Mix(label, head.label)
	for _, child := range slices.Backward(children[:p.head]) {
		x.modify(s.head, &s.outermost[0], child, above)
	}
	for _, child := range children[p.head+1:] {
		x.modify(s.head, &s.outermost[1], child, above)
	}
	if p.Root {
		x.arcs = append(x.arcs, Arc{Head: none, Mod: s.head, inner: none, subtree: int32(len(x.subtrees))})
	}
	x.subtrees = append(x.subtrees, s)
	return int32(len(x.subtrees) - 1), x.arcs
}

func (x *Extractor) modify(head int32, outermost *int32, child int32, above uint64) {
	arc := Arc{
		Head:     head,
		Mod:      x.subtrees[child].head,
		inner:    *outermost,
		subtree:  child,
		relation: Mix(above, x.subtrees[child].label),
	}
	x.arcs = append(x.arcs, arc)
	x.modifiers = append(x.modifiers, modifier{arc.Mod, *outermost, arc.relation})
	*outermost = int32(len(x.modifiers) - 1)
}

func (x *Extractor) modifierAt(link int32) modifier {
	if link == none {
		return modifier{word: none}
	}
	return x.modifiers[link]
}

// key is template number n, filled with up to five values.
func key(n, a, b, c, d, e uint64) uint32 {
	return uint32((n*0xa0761d6478bd642f + a*0xe7037ed1a0b428db + b*0x8ebc6af09c88c6e3 +
		c*0x589965cc75374cc3 + d*0xd6e8feb86659fd93 + e*0xc2b2ae3d27d4eb4f) >> 32)
}

// bucket groups lengths and distances.
func bucket(n int32) uint64 {
	switch {
	case n <= 5:
		return uint64(n)
	case n <= 7:
		return 6
	case n <= 10:
		return 7
	case n <= 15:
		return 8
	case n <= 25:
		return 9
	}
	return 10
}

func flag(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// upTo2 tells none, one and several apart.
func upTo2(n int32) uint64 { return uint64(min(n, 2)) }
