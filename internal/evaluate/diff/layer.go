package diff

import (
	"cmp"
	"fmt"
	"strings"
)

// Layer is one kind of thing that is compared.
type Layer int

// The layers, in the order in which they are reported.
const (
	Sentences Layer = iota
	Words
	Lemmas
	Tags
	// Heads are the arcs without their labels.
	Heads
	Arcs
	// Enhanced are the arcs of DEPS.
	Enhanced
	Entities
	References
	Relations
	layerCount
)

// aspect is one respect in which two items at the same place can differ.
type aspect struct {
	name string
	// hasFewValues makes a kind of change of each pair, such as "nmod → obl". Otherwise the kind is "other head".
	hasFewValues bool
}

// layers has the aspects in the order of an item's values.
var layers = [layerCount]struct {
	name    string
	aspects []aspect
	// ofWords marks what a word has. That is compared only where both annotations have the word.
	ofWords bool
}{
	Sentences:  {name: "sentences"},
	Words:      {name: "words", aspects: []aspect{{"form", true}}},
	Lemmas:     {name: "lemmas", aspects: []aspect{{"lemma", true}}, ofWords: true},
	Tags:       {name: "tags", aspects: []aspect{{"upos", true}, {"xpos", true}, {"features", false}}, ofWords: true},
	Heads:      {name: "heads", aspects: []aspect{{"head", false}}, ofWords: true},
	Arcs:       {name: "arcs", aspects: []aspect{{"label", true}, {"head", false}}, ofWords: true},
	Enhanced:   {name: "enhanced", aspects: []aspect{{"labels", true}, {"heads", false}}, ofWords: true},
	Entities:   {name: "entities", aspects: []aspect{{"type", true}}},
	References: {name: "references", aspects: []aspect{{"referent", false}}},
	Relations: {name: "relations", aspects: []aspect{
		{"predicate", false}, {"subject", false}, {"object", false}, {"arguments", false},
		{"factuality", true}, {"modality", false}, {"source", false},
	}},
}

func (l Layer) String() string { return layers[l].name }

// LayerNamed returns the layer that JSON has under a key.
func LayerNamed(name string) (Layer, bool) {
	for layer := range layerCount {
		if layer.String() == name {
			return layer, true
		}
	}
	return 0, false
}

// place is where an item is. part counts the words before it that share its characters, as "le" does in "du".
type place struct {
	field            string
	start, end, part int
}

func (p place) compare(other place) int {
	return cmp.Or(cmp.Compare(p.field, other.field), p.start-other.start, p.end-other.end, p.part-other.part)
}

// item is one thing of a layer.
type item struct {
	place
	// text is what it covers, and values has one for each of the layer's aspects.
	text   string
	values []string
	// head is the form of a word's head, whose value is only a place.
	head string
	// within is nil if the annotation left the sentences out.
	within *sentence
}

// show says what an annotation makes of an item, for an example.
func (i *item) show(layer Layer) string {
	switch layer {
	case Sentences, Words:
		return i.text
	case Heads:
		return "under " + i.head
	case Arcs, Enhanced:
		return i.values[0] + " of " + i.head
	case Entities, References:
		return fmt.Sprintf("%s = %s", i.text, i.values[0])
	case Relations:
		var parts []string
		for at, value := range i.values {
			if value != "" {
				parts = append(parts, layers[layer].aspects[at].name+" "+value)
			}
		}
		return strings.Join(parts, "; ")
	default:
		return strings.TrimSpace(strings.Join(i.values, " "))
	}
}

// kindOfChange names the aspects in which two items at one place differ.
func kindOfChange(layer Layer, a, b *item) string {
	var changes []string
	for at, aspect := range layers[layer].aspects {
		switch was, is := a.values[at], b.values[at]; {
		case was == is:
		case aspect.hasFewValues:
			changes = append(changes, cmp.Or(was, "_")+" → "+cmp.Or(is, "_"))
		default:
			changes = append(changes, "other "+aspect.name)
		}
	}
	return strings.Join(changes, ", ")
}

// kindOfOverlap names a change among items that overlap, and have no twins at their very places.
func kindOfOverlap(layer Layer, a, b []*item) string {
	switch {
	case layer == Entities && len(b) == 0:
		return a[0].values[0] + " only in A"
	case layer == Entities && len(a) == 0:
		return b[0].values[0] + " only in B"
	case len(b) == 0:
		return "only in A"
	case len(a) == 0:
		return "only in B"
	case len(a) < len(b):
		return "split"
	case len(a) > len(b):
		return "joined"
	}
	return "other ends"
}
