package train

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/arcstream/arcstream/model/internal/text"
)

const (
	lemmaEpochs = 5
	// goldVotes is what a word of the treebank counts for in the dictionary, beside 1 for a model-labelled one.
	goldVotes = 20
	// minVotes leaves out the words that a model labelled once, which are many and often wrong.
	minVotes = 2
	// minRuleForms is how many forms must share a rule before it is tried on new ones.
	minRuleForms = 2
	// unknownLemmaRate is the share of the words that are seen as if no lemma were known. Spelling must
	// decide for a word that no list has, and would never be learned if the known lemma always won.
	unknownLemmaRate = 0.3
)

// lemmaEntry is a word with its rule.
type lemmaEntry struct {
	wordType
	hash    text.TagHash
	lowered string
	votes   int
	rule    int
	// listed says that it is from a lexicon, and so has only a part of speech for a tag.
	listed bool
}

// lemmaTrainer learns a text.LemmaModel.
type lemmaTrainer struct {
	gold, labelled *Corpus
	lexicon        *Lexicon
	known          *knownLemmas
	rng            *rand.Rand
}

// trainLemmas also corrects the lemmas of the model-labelled words, so it must come before all that reads those.
func trainLemmas(gold, labelled *Corpus, lexicon *Lexicon, seed uint64) text.LemmaModel {
	t := &lemmaTrainer{
		gold:     gold,
		labelled: labelled,
		lexicon:  lexicon,
		known:    newKnownLemmas(gold, labelled, lexicon),
		rng:      rand.New(rand.NewPCG(seed, lemmaStream)),
	}
	if len(labelled.entries) > 0 {
		first := t.learn(nil)
		t.correctLabelled(first.NewLemmatiser())
	}
	return t.learn(labelled.entries)
}

// correctLabelled gives each model-labelled word the lemma that we would. Our lemmatiser knows
// which words exist, and the teacher does not. So the teacher's stands only for its capitals,
// or if it is a known word and ours is not.
func (t *lemmaTrainer) correctLabelled(lemmatiser *text.Lemmatiser) {
	for i := range t.labelled.entries {
		e := &t.labelled.entries[i]
		if e.lemma == "" {
			continue
		}
		hash := t.known.hash(e.tag)
		isKnown := func(lemma string) bool { return t.known.degree(text.LemmaKey(lemma, hash), "") > 0 }
		ours := lemmatiser.Lemma(e.form, hash)
		if ours != "" && text.Lower(ours) != text.Lower(e.lemma) && (isKnown(ours) || !isKnown(e.lemma)) {
			e.lemma = ours
		}
	}
}

// entries returns the distinct words that have a lemma, those that count most first: the
// treebank's, then the lexicon's irregular forms, then the given model-labelled ones.
func (t *lemmaTrainer) entries(labelled []entry) []lemmaEntry {
	votes := map[wordType]int{}
	for _, e := range labelled {
		votes[e.wordType] += e.count
	}
	for _, e := range t.gold.entries {
		votes[e.wordType] += goldVotes * e.count
	}
	distinct := func(from []entry) (entries []lemmaEntry) {
		for _, e := range from {
			if e.lemma != "" && votes[e.wordType] >= minVotes {
				entries = append(entries, lemmaEntry{
					wordType: e.wordType,
					hash:     t.known.hash(e.tag),
					lowered:  text.Lower(e.form),
					votes:    votes[e.wordType],
				})
			}
			delete(votes, e.wordType)
		}
		return byVotes(entries)
	}
	return slices.Concat(distinct(t.gold.entries), t.irregularEntries(), distinct(labelled))
}

func byVotes(entries []lemmaEntry) []lemmaEntry {
	slices.SortStableFunc(entries, func(a, b lemmaEntry) int { return cmp.Compare(b.votes, a.votes) })
	return entries
}

// irregularEntries puts the better known lemma first, where the lexicon gives a form several.
func (t *lemmaTrainer) irregularEntries() (entries []lemmaEntry) {
	for _, w := range t.lexicon.Words {
		if w.Form == w.Lemma {
			continue
		}
		entries = append(entries, lemmaEntry{
			wordType: wordType{form: w.Form, lemma: w.Lemma},
			hash:     listedTag(w),
			lowered:  text.Lower(w.Form),
			votes:    t.known.degree(text.LemmaKey(w.Lemma, listedTag(w)), ""),
			listed:   true,
		})
	}
	return byVotes(entries)
}

// numberRules gives the model its rules, the commonest first, and each entry its own.
func numberRules(m *text.LemmaModel, entries []lemmaEntry) {
	own, forms := make([]text.Rule, len(entries)), map[text.Rule]map[string]bool{}
	for i, e := range entries {
		own[i] = ruleFor(e.form, e.lemma)
		if forms[own[i]] == nil {
			forms[own[i]] = map[string]bool{}
			m.Rules = append(m.Rules, own[i])
		}
		forms[own[i]][e.lowered] = true
	}
	slices.SortStableFunc(m.Rules, func(a, b text.Rule) int { return len(forms[b]) - len(forms[a]) })
	m.Rules = m.Rules[:min(len(m.Rules), text.MaxDictionaryValue)]
	numbers := map[text.Rule]int{}
	for i, rule := range m.Rules {
		numbers[rule] = i
		if len(forms[rule]) >= minRuleForms {
			m.GeneralRules++
		}
	}
	for i := range entries {
		entries[i].rule = numbers[own[i]]
	}
}

// newDictionary gives each key the rule of its first word. An exact key is
// stored only where the looser one would give another lemma.
func (t *lemmaTrainer) newDictionary(rules []text.Rule, entries []lemmaEntry) text.Dictionary {
	stored, decided := map[uint32]int{}, map[uint32]bool{}
	for _, e := range entries {
		keys := text.FormKeys(e.form, e.lowered, e.hash)
		exact, loose := keys[0], keys[1]
		if _, found := stored[loose]; !found {
			stored[loose] = e.rule
		}
		if !e.listed && !decided[exact] && rules[stored[loose]].Apply(e.form, e.lowered) != e.lemma {
			stored[exact] = e.rule
		}
		decided[exact] = true
	}
	t.known.store(stored)
	storeAuxiliaries(stored, rules, t.gold)
	dictionary := text.NewDictionary(len(stored))
	for _, key := range slices.Sorted(maps.Keys(stored)) {
		dictionary.Set(key, stored[key])
	}
	return dictionary
}

// learn learns the choice of rule from each distinct word once, since new words are like the rare ones.
func (t *lemmaTrainer) learn(labelled []entry) text.LemmaModel {
	m := text.LemmaModel{Revision: text.Revision3}
	entries := t.entries(labelled)
	numberRules(&m, entries)
	m.Dictionary = t.newDictionary(m.Rules, entries)

	entries = slices.DeleteFunc(entries, func(e lemmaEntry) bool { return e.listed })
	var e *lemmaEntry
	var knowsNone bool
	lemmatiser := m.NewLemmatiser()
	lemmatiser.Known = func(key uint32) int {
		if knowsNone {
			return 0
		}
		return t.known.degree(key, e.lowered)
	}
	weights := newWeightVector(rankerSize(len(entries)))
	var options []option
	for range lemmaEpochs {
		for _, i := range t.rng.Perm(len(entries)) {
			e, options, knowsNone = &entries[i], options[:0], t.rng.Float64() < unknownLemmaRate
			for _, c := range lemmatiser.Candidates(e.form, e.lowered, e.hash) {
				options = append(options, option{keys: c.Keys, variant: text.LemmaVariant, right: c.Lemma == e.lemma})
			}
			weights.prefer(options)
		}
	}
	m.Table, _ = weights.table()
	return m
}

// lemmaAccuracy is the percentage of right lemmas, given gold tags.
func lemmaAccuracy(m *text.LemmaModel, dev []example) float64 {
	lemmatiser, right, words := m.NewLemmatiser(), 0, 0
	for _, x := range dev {
		words += len(x.source)
		for i := range x.source {
			if w := typeOf(&x.source[i]); lemmatiser.Lemma(w.form, m.Hash(&w.tag)) == w.lemma {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}
