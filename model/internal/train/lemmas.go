package train

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"unicode/utf8"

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
	// maxAlignedBytes bounds the search for a stem, which takes quadratic time.
	maxAlignedBytes = 100
)

// ruleFor returns the shortest rule that makes a lemma of a form.
func ruleFor(form, lemma string) text.Rule {
	lowered := text.Lower(form)
	best := text.Rule{Case: text.Kept, CutSuffix: form, AddSuffix: lemma}
	for _, rule := range [...]text.Rule{
		align(text.Capitalised, lowered, text.Lower(lemma)),
		align(text.Kept, form, lemma),
		align(text.Lowered, lowered, lemma),
	} {
		if rule.Apply(form, lowered) == lemma && ruleSize(&rule) <= ruleSize(&best) {
			best = rule
		}
	}
	return best
}

// ruleSize counts a prefix twice, since a lemma that merely happens to lie inside its form is commoner than one.
func ruleSize(r *text.Rule) int {
	return 2*(len(r.CutPrefix)+len(r.AddPrefix)) + len(r.CutSuffix) + len(r.AddSuffix)
}

// align returns the rule that keeps the best stem that a form and a lemma share.
func align(letterCase text.Case, form, lemma string) text.Rule {
	best := text.Rule{Case: letterCase, CutSuffix: form, AddSuffix: lemma}
	for i := range form {
		for j := range lemma {
			stem := sharedPrefix(form[i:], lemma[j:])
			rule := text.Rule{
				Case:      letterCase,
				CutPrefix: form[:i], AddPrefix: lemma[:j],
				CutSuffix: form[i+stem:], AddSuffix: lemma[j+stem:],
			}
			if ruleSize(&rule) < ruleSize(&best) {
				best = rule
			}
			if ruleSize(&best) == 0 || max(len(form), len(lemma)) > maxAlignedBytes {
				return best
			}
		}
	}
	return best
}

// sharedPrefix returns its length in bytes, of whole characters.
func sharedPrefix(a, b string) (length int) {
	for length < len(a) && length < len(b) && a[length] == b[length] {
		length++
	}
	for length > 0 && length < len(a) && !utf8.RuneStart(a[length]) {
		length--
	}
	return length
}

// lemmaEntry is a word with its rule.
type lemmaEntry struct {
	wordType
	lowered string
	votes   int
	rule    int
}

// lemmaEntries returns the distinct words that have a lemma, those with the most votes first.
func lemmaEntries(gold, labelled *Corpus) (entries []lemmaEntry) {
	for _, e := range gold.entries {
		votes := goldVotes * e.count
		if number, found := labelled.entryNumbers[e.wordType]; found {
			votes += labelled.entries[number].count
		}
		entries = append(entries, lemmaEntry{wordType: e.wordType, lowered: text.Lower(e.form), votes: votes})
	}
	for _, e := range labelled.entries {
		if _, isGold := gold.entryNumbers[e.wordType]; !isGold {
			entries = append(entries, lemmaEntry{wordType: e.wordType, lowered: text.Lower(e.form), votes: e.count})
		}
	}
	entries = slices.DeleteFunc(entries, func(e lemmaEntry) bool { return e.lemma == "" || e.votes < minVotes })
	slices.SortStableFunc(entries, func(a, b lemmaEntry) int { return cmp.Compare(b.votes, a.votes) })
	return entries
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

// newLemmaDictionary gives each key the rule of its commonest word. An exact key is
// stored only where the looser one would give another lemma.
func newLemmaDictionary(rules []text.Rule, entries []lemmaEntry) text.Dictionary {
	stored, decided := map[uint32]int{}, map[uint32]bool{}
	for _, e := range entries {
		keys := text.FormKeys(e.form, e.lowered, e.tag.Hash())
		exact, loose := keys[0], keys[1]
		if _, found := stored[loose]; !found {
			stored[loose] = e.rule
		}
		if !decided[exact] && rules[stored[loose]].Apply(e.form, e.lowered) != e.lemma {
			stored[exact] = e.rule
		}
		decided[exact] = true
		stored[text.LemmaKey(e.lemma, e.tag.Hash())] = 0
	}
	dictionary := text.NewDictionary(len(stored))
	for _, key := range slices.Sorted(maps.Keys(stored)) {
		dictionary.Set(key, stored[key])
	}
	return dictionary
}

// trainLemmas learns the choice of rule from each distinct word once, since new words are like the rare ones.
func (t *trainer) trainLemmas() text.LemmaModel {
	var m text.LemmaModel
	entries := lemmaEntries(t.gold, t.Labelled)
	numberRules(&m, entries)
	m.Dictionary = newLemmaDictionary(m.Rules, entries)

	// A new word's lemma is known only if another of its forms was seen.
	formsOf := map[uint32][]string{}
	for _, e := range entries {
		key := text.LemmaKey(e.lemma, e.tag.Hash())
		formsOf[key] = append(formsOf[key], e.lowered)
	}
	var e *lemmaEntry
	lemmatiser := m.NewLemmatiser()
	lemmatiser.IsKnown = func(key uint32) bool {
		return slices.ContainsFunc(formsOf[key], func(form string) bool { return form != e.lowered })
	}
	rng := rand.New(rand.NewPCG(t.Seed, lemmaStream))
	weights := newWeightVector(rankerSize(len(entries)))
	var options []option
	for range lemmaEpochs {
		for _, i := range rng.Perm(len(entries)) {
			e, options = &entries[i], options[:0]
			for _, c := range lemmatiser.Candidates(e.form, e.lowered, e.tag.Hash()) {
				isRight := c.Lemma == e.lemma
				options = append(options, option{keys: c.Keys[:], variant: text.LemmaVariant, right: isRight})
			}
			weights.prefer(options)
		}
	}
	m.Table, _ = weights.table()
	t.progress.Step("lemmas", 1, 1, lemmaAccuracy(&m, t.dev))
	return m
}

// lemmaAccuracy is the percentage of right lemmas, given gold tags.
func lemmaAccuracy(m *text.LemmaModel, dev []example) float64 {
	lemmatiser, right, words := m.NewLemmatiser(), 0, 0
	for _, x := range dev {
		words += len(x.source)
		for i := range x.source {
			if w := typeOf(&x.source[i]); lemmatiser.Lemma(w.form, w.tag.Hash()) == w.lemma {
				right++
			}
		}
	}
	return 100 * float64(right) / float64(words)
}
