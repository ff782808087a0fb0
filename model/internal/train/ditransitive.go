package train

import (
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/document"
)

// In running text an indirect object is nearly always a pronoun, so a parser learns to read "the
// goats hay" as one noun phrase. So the verbs that can take two objects are given both, as nouns.

const (
	// A verb can take two objects if it had them so many times, and with this share of its direct objects.
	minDoubleObjects     = 3
	minDoubleObjectShare = 0.02
	// secondObjectRate is the share of such a verb's clauses that get an indirect object.
	secondObjectRate = 0.3
	// bareObjectRate is the share of the direct objects after an indirect one that are replaced by a lone noun.
	bareObjectRate = 0.5
)

// The slots of a verb's objects, where they follow it.
var directObject, indirectObject = slot{label: "obj"}, slot{label: "iobj"}

// ditransitives holds what a corpus offers for that.
type ditransitives struct {
	verbs map[string]bool
	// recipients are noun phrases that were the first of two objects, and bareObjects nouns that were an object alone.
	recipients, bareObjects [][]document.Word
}

// objectsOf returns the places, from 0, of the objects that follow a verb, or -1.
func objectsOf(words []document.Word, verb int) (indirect, direct int) {
	find := func(s slot) int {
		at := slices.IndexFunc(words, func(w document.Word) bool { return w.Head == verb+1 && w.Deprel == s.label })
		if at < verb {
			return -1
		}
		return at
	}
	return find(indirectObject), find(directObject)
}

func newDitransitives(r *rewriter, corpora ...*Corpus) *ditransitives {
	single, double := map[string]int{}, map[string]int{}
	for _, c := range corpora {
		for number := range c.sentences {
			words := c.sentence(number)
			for i, w := range words {
				if w.Deprel != directObject.label || w.Head == 0 || w.Head > i {
					continue
				}
				verb := words[w.Head-1].Lemma
				single[verb]++
				if indirect, _ := objectsOf(words, w.Head-1); indirect >= 0 && indirect < i {
					double[verb]++
				}
			}
		}
	}
	d := &ditransitives{verbs: map[string]bool{}, recipients: r.phrases[indirectObject]}
	for verb, count := range double {
		d.verbs[verb] = count >= minDoubleObjects && float64(count) >= minDoubleObjectShare*float64(single[verb])
	}
	for _, phrase := range r.phrases[directObject] {
		if len(phrase) == 1 {
			d.bareObjects = append(d.bareObjects, phrase)
		}
	}
	return d
}

// withTwoObjects may give a short clause's verb an indirect object, and make its direct one a bare noun.
func (d *ditransitives) withTwoObjects(words []document.Word, rng *rand.Rand) []document.Word {
	verb := rootOf(words)
	indirect, direct := objectsOf(words, verb)
	if direct < 0 || !d.verbs[words[verb].Lemma] || len(d.recipients) == 0 || len(d.bareObjects) == 0 {
		return words
	}
	if indirect < 0 && rng.Float64() >= secondObjectRate {
		return words
	}
	if rng.Float64() < bareObjectRate {
		words = withoutDescendants(words, direct+1)
		verb = rootOf(words)
		_, direct = objectsOf(words, verb)
		words = replaceLeaf(words, direct, d.bareObjects[rng.IntN(len(d.bareObjects))])
	}
	if indirect < 0 {
		for i := range words {
			if words[i].Head > verb+1 {
				words[i].Head++
			}
		}
		words = slices.Insert(words, verb+1, document.Word{Head: verb + 1})
		words = replaceLeaf(words, verb+1, d.recipients[rng.IntN(len(d.recipients))])
	}
	return words
}

// withoutDescendants leaves out what hangs from a word, which counts from 1.
func withoutDescendants(words []document.Word, top int) []document.Word {
	kept := make([]bool, len(words)+1)
	for i := range words {
		above := words[i].Head
		for above != 0 && above != top {
			above = words[above-1].Head
		}
		kept[i+1] = above != top
	}
	return only(words, kept)
}
