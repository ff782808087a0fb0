package train

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// An auxiliary's short form can stand for several: "'s" for "is" and "has", and "'d" for "would"
// and "had". The tree tells them apart, and the parser must tell the trees apart.

const (
	// minAuxiliaryUses is how often a reading must occur, to be more than an annotator's slip.
	minAuxiliaryUses = 3
	// contractionRate is the share of the full forms after a pronoun that the network sees as short ones.
	contractionRate = 0.1
)

// ambiguousAuxiliaries counts, for each form in lower case that has several lemmas, how often it has each.
func ambiguousAuxiliaries(gold *Corpus) map[string]map[string]int {
	readings := map[string]map[string]int{}
	for _, e := range gold.entries {
		if e.tag.UPOS == "AUX" {
			countUnder(readings, text.Lower(e.form), e.lemma, e.count)
		}
	}
	maps.DeleteFunc(readings, func(_ string, lemmas map[string]int) bool {
		maps.DeleteFunc(lemmas, func(_ string, count int) bool { return count < minAuxiliaryUses })
		return len(lemmas) < 2
	})
	return readings
}

func countUnder[K comparable](counts map[K]map[string]int, key K, name string, count int) {
	if counts[key] == nil {
		counts[key] = map[string]int{}
	}
	counts[key][name] += count
}

// storeAuxiliaries adds the rule of each such form's commonest lemma, for each place that it has in a tree.
func storeAuxiliaries(stored map[uint32]int, rules []text.Rule, gold *Corpus) {
	ambiguous := ambiguousAuxiliaries(gold)
	lemmas, forms := map[uint32]map[string]int{}, map[uint32]string{}
	for sentence := range gold.sentences {
		words := gold.sentence(sentence)
		for _, w := range words {
			if lowered := text.Lower(w.Form); w.UPOS == "AUX" && w.Head > 0 && ambiguous[lowered][w.Lemma] > 0 {
				head := typeOf(&words[w.Head-1]).tag
				key := text.AuxiliaryKey(lowered, w.Deprel, &head)
				countUnder(lemmas, key, w.Lemma, 1)
				forms[key] = lowered
			}
		}
	}
	for key, counts := range lemmas {
		lemma := byFrequency(counts)[0]
		if rule := slices.Index(rules, ruleFor(forms[key], lemma)); rule >= 0 && counts[lemma] >= minAuxiliaryUses {
			stored[key] = rule
		}
	}
}

// contractions has the short form of an auxiliary, by its lemma and tags, where that form is ambiguous.
type contractions map[wordType]wordType

func newContractions(gold *Corpus) contractions {
	ambiguous, commonest := ambiguousAuxiliaries(gold), map[wordType]int{}
	short := contractions{}
	for _, e := range gold.entries {
		full := wordType{lemma: e.lemma, tag: e.tag}
		if e.tag.UPOS != "AUX" || ambiguous[e.form][e.lemma] == 0 || isLetters(e.form) || e.count <= commonest[full] {
			continue
		}
		commonest[full] = e.count
		// The labeller meets the word before the tree has settled its lemma, and so with the commonest.
		short[full] = wordType{form: e.form, lemma: byFrequency(ambiguous[e.form])[0]}
	}
	return short
}

// contract shortens some of the auxiliaries that follow their subject, if that is a pronoun.
func (c contractions) contract(words []document.Word, rng *rand.Rand) {
	for i := 1; i < len(words); i++ {
		w, before := &words[i], &words[i-1]
		if w.UPOS != "AUX" || !isPersonalPronoun(before) || before.Head != w.Head {
			continue
		}
		if short, found := c[wordType{lemma: w.Lemma, tag: typeOf(w).tag}]; found && rng.Float64() < contractionRate {
			w.Form, w.Lemma = short.form, short.lemma
		}
	}
}
