package train

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
)

// Running text tells of the past, and uses pronouns. A headline is in the present, and has a noun
// in every place, which is what makes it hard: in "Miners block coal exports" any word could be one.
// This file rewrites short clauses in that direction, with forms and phrases that the corpus has.

const (
	presentRate    = 0.6 // of the clauses in the past
	nounPhraseRate = 0.6 // of the pronouns that a noun phrase could stand for

	maxPhraseWords = 3
	maxPhrases     = 20_000 // for each slot
	// minNounShare keeps nouns out of a place that only pronouns take, such as that of a French object before its verb.
	minNounShare = 0.1
	// mostlyBare is the share of a form's uses that must be the lemma itself, before we make it so for any verb.
	mostlyBare = 0.9
)

// slot is a place of a verb's argument. Any phrase that was seen in it can stand there for another.
type slot struct {
	label      string
	beforeHead bool
	number     string // of a subject, with which the verb agrees
}

// rewriter holds what a corpus offers for rewriting.
type rewriter struct {
	// presents has the commonest present form of a verb, by its lemma and features.
	presents map[[2]string]entry
	// barePresents has the fine tag of those features whose form is the lemma.
	barePresents map[string]string
	phrases      map[slot][][]document.Word
}

func newRewriter(corpora ...*Corpus) *rewriter {
	r := &rewriter{
		presents:     map[[2]string]entry{},
		barePresents: map[string]string{},
		phrases:      map[slot][][]document.Word{},
	}
	r.learnPresents(corpora)
	r.learnPhrases(corpora)
	return r
}

func isFiniteIn(tense, feats string) bool {
	return strings.Contains(feats, tense) && strings.Contains(feats, "VerbForm=Fin")
}

func (r *rewriter) learnPresents(corpora []*Corpus) {
	all, bare, commonest := map[string]int{}, map[string]int{}, map[string]entry{}
	for _, c := range corpora {
		for _, e := range c.entries {
			feats := e.tag.Feats
			if e.tag.UPOS != "VERB" || !isFiniteIn("Tense=Pres", feats) || e.form != strings.ToLower(e.form) {
				continue
			}
			if key := [2]string{e.lemma, feats}; e.count > r.presents[key].count {
				r.presents[key] = e
			}
			if e.count > commonest[feats].count {
				commonest[feats] = e
			}
			all[feats] += e.count
			if e.form == e.lemma {
				bare[feats] += e.count
			}
		}
	}
	for feats, count := range all {
		if float64(bare[feats]) >= mostlyBare*float64(count) {
			r.barePresents[feats] = commonest[feats].tag.XPOS
		}
	}
}

// toPresent changes a verb in the past, if its present form is known.
func (r *rewriter) toPresent(verb *document.Word) {
	if verb.Lemma == "" || !isFiniteIn("Tense=Past", verb.Feats) {
		return
	}
	feats := strings.Replace(verb.Feats, "Tense=Past", "Tense=Pres", 1)
	if e, seen := r.presents[[2]string{verb.Lemma, feats}]; seen {
		verb.Form, verb.XPOS, verb.Feats = e.form, e.tag.XPOS, feats
	} else if fine, isBare := r.barePresents[feats]; isBare {
		verb.Form, verb.XPOS, verb.Feats = verb.Lemma, fine, feats
	}
}

// slotOf returns that of a word, from 0, if it is a subject or an object in the third person, or any object.
func slotOf(words []document.Word, i int) (s slot, ok bool) {
	w := &words[i]
	s = slot{label: w.Deprel, beforeHead: i < w.Head}
	if w.Deprel != "nsubj" {
		return s, w.Deprel == "obj" || w.Deprel == "iobj"
	}
	_, number, _ := strings.Cut(w.Feats, "Number=")
	s.number, _, _ = strings.Cut(number, "|")
	return s, w.UPOS != "PRON" || strings.Contains(w.Feats, "Person=3")
}

func isPersonalPronoun(w *document.Word) bool {
	return w.UPOS == "PRON" && strings.Contains(w.Feats, "PronType=Prs")
}

func (r *rewriter) learnPhrases(corpora []*Corpus) {
	nouns, pronouns := map[slot]int{}, map[slot]int{}
	for _, c := range corpora {
		for number := range c.sentences {
			words := c.sentence(number)
			for i := range words {
				s, isArgument := slotOf(words, i)
				switch {
				case !isArgument:
				case isPersonalPronoun(&words[i]):
					pronouns[s]++
				case words[i].UPOS == "NOUN":
					nouns[s]++
					if len(r.phrases[s]) < maxPhrases {
						r.addPhrase(s, words, i+1)
					}
				}
			}
		}
	}
	for s, count := range nouns {
		if float64(count) < minNounShare*float64(pronouns[s]) {
			delete(r.phrases, s)
		}
	}
}

// addPhrase keeps a noun with its determiner, adjectives and compounds, if those are few and bare.
func (r *rewriter) addPhrase(s slot, words []document.Word, noun int) {
	kept := make([]bool, len(words)+1)
	kept[noun] = true
	for i, w := range words {
		if w.Head != noun || !slices.Contains([]string{"det", "amod", "compound"}, w.Deprel) {
			continue
		}
		if hasDependents(words, i+1) {
			return
		}
		kept[i+1] = true
	}
	phrase := only(words, kept) // The noun's own head is not kept, and so becomes 0.
	if len(phrase) > maxPhraseWords {
		return
	}
	for i := range phrase {
		if phrase[i].UPOS != "PROPN" && !startsWithCapital(phrase[i].Lemma) {
			phrase[i].Form = strings.ToLower(phrase[i].Form)
		}
	}
	r.phrases[s] = append(r.phrases[s], phrase)
}

func hasDependents(words []document.Word, head int) bool {
	return slices.ContainsFunc(words, func(w document.Word) bool { return w.Head == head })
}

// withNouns puts noun phrases in the place of some of a clause's pronouns.
func (r *rewriter) withNouns(words []document.Word, rng *rand.Rand) []document.Word {
	for i := len(words) - 1; i >= 0; i-- {
		s, isArgument := slotOf(words, i)
		phrases := r.phrases[s]
		isFree := isArgument && isPersonalPronoun(&words[i]) && !hasDependents(words, i+1)
		if isFree && len(phrases) > 0 && rng.Float64() < nounPhraseRate {
			words = replaceLeaf(words, i, phrases[rng.IntN(len(phrases))])
		}
	}
	return words
}

// replaceLeaf puts a phrase in the place of a word, from 0, that has no dependents.
func replaceLeaf(words []document.Word, leaf int, phrase []document.Word) []document.Word {
	for i := range words {
		if words[i].Head > leaf {
			words[i].Head += len(phrase) - 1
		}
	}
	phrase = slices.Clone(phrase)
	for i := range phrase {
		if phrase[i].Head == 0 {
			phrase[i].Head = words[leaf].Head
		} else {
			phrase[i].Head += leaf
		}
	}
	return slices.Replace(words, leaf, leaf+1, phrase...)
}
