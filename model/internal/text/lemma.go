package text

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// LemmaModel gives a word's lemma as an edit of its form. A dictionary has the
// rules of the words that were seen. For others, a linear model picks among those that fit.
type LemmaModel struct {
	// Rules is empty if the treebank has no lemmas. The first GeneralRules are
	// tried on new words. The rest are irregular, and only the dictionary has them.
	Rules        []Rule `json:"rules"`
	GeneralRules int    `json:"general_rules"`
	// Dictionary has rules under FormKeys, and under LemmaKey the lemmas that were seen.
	Dictionary Dictionary `json:"-"`
	Table      nn.Table   `json:"-"`
}

// Rule edits a form: it sets the case, replaces both ends, and may then capitalise.
type Rule struct {
	Case      Case   `json:"case,omitempty"`
	CutPrefix string `json:"cut_prefix,omitempty"`
	AddPrefix string `json:"add_prefix,omitempty"`
	CutSuffix string `json:"cut_suffix,omitempty"`
	AddSuffix string `json:"add_suffix,omitempty"`
}

// Case says what becomes of a form's capitals.
type Case uint8

// The cases. Model files depend on the numbers.
const (
	Lowered Case = iota
	Kept
	Capitalised
)

// Apply returns the lemma of a form, which is given in lower case too, or "" if the rule does not fit it.
func (r *Rule) Apply(form, lowered string) string {
	if r.Case != Kept {
		form = lowered
	}
	form, hasPrefix := strings.CutPrefix(form, r.CutPrefix)
	form, hasSuffix := strings.CutSuffix(form, r.CutSuffix)
	if !hasPrefix || !hasSuffix {
		return ""
	}
	lemma := form
	if r.AddPrefix != "" || r.AddSuffix != "" {
		lemma = r.AddPrefix + form + r.AddSuffix
	}
	if r.Case == Capitalised {
		return Capitalise(lemma)
	}
	return lemma
}

// FormKeys returns the dictionary's keys for a word, from the most exact to the least.
func FormKeys(form, lowered string, tag TagHash) [2]uint32 {
	return [2]uint32{
		features.Key(60, features.Hash(form), tag.coarse, tag.fine, tag.feats),
		features.Key(61, features.Hash(lowered), tag.coarse),
	}
}

// LemmaKey is the dictionary's key for a lemma that was seen with a tag's part of speech.
func LemmaKey(lemma string, tag TagHash) uint32 {
	return features.Key(62, features.Hash(lemma), tag.coarse)
}

// Candidate is a rule that fits a form.
type Candidate struct {
	Rule  int
	Lemma string
	Keys  [candidateKeys]uint32
}

const (
	candidateKeys = 16
	// LemmaVariant is the variant under which the table scores a candidate's keys.
	LemmaVariant = 1
)

// Lemmatiser serves one goroutine.
type Lemmatiser struct {
	// IsKnown looks a LemmaKey up. Training hides the lemmas that it knows only from the word in hand.
	IsKnown func(key uint32) bool

	model      *LemmaModel
	bySuffix   map[string][]int // the general rules, by what they cut in lower case
	longestCut int
	candidates []Candidate
}

// NewLemmatiser indexes the rules.
func (m *LemmaModel) NewLemmatiser() *Lemmatiser {
	l := &Lemmatiser{model: m, bySuffix: map[string][]int{}}
	l.IsKnown = func(key uint32) bool { return m.Dictionary.Get(key) >= 0 }
	for i, rule := range m.Rules[:min(max(m.GeneralRules, 0), len(m.Rules))] {
		suffix := strings.ToLower(rule.CutSuffix)
		l.bySuffix[suffix] = append(l.bySuffix[suffix], i)
		l.longestCut = max(l.longestCut, len(suffix))
	}
	return l
}

// Lemma returns a word's lemma, which is empty only if the model has none at all.
func (l *Lemmatiser) Lemma(form string, tag TagHash) string {
	rules := l.model.Rules
	if len(rules) == 0 {
		return ""
	}
	lowered := Lower(form)
	for _, key := range FormKeys(form, lowered, tag) {
		if rule := l.model.Dictionary.Get(key); rule >= 0 && rule < len(rules) {
			if lemma := rules[rule].Apply(form, lowered); lemma != "" {
				return lemma
			}
		}
	}
	lemma, bestScore := form, int32(0)
	candidates := l.Candidates(form, lowered, tag)
	for i := range candidates {
		l.model.Table.Prefetch(candidates[i].Keys[:])
	}
	for i := range candidates {
		candidate := &candidates[i]
		if score := l.model.Table.Sum(candidate.Keys[:], LemmaVariant); i == 0 || score > bestScore {
			lemma, bestScore = candidate.Lemma, score
		}
	}
	return lemma
}

// Lower returns a form in lower case, and with the keyboard's apostrophe, so that "N’T" finds the rule of "n't".
func Lower(form string) string {
	for i := range len(form) {
		if c := form[i]; c >= utf8.RuneSelf || c >= 'A' && c <= 'Z' {
			return strings.ReplaceAll(strings.ToLower(form), "’", "'")
		}
	}
	return form
}

// Candidates returns the general rules that fit a form. They are valid until the next call.
func (l *Lemmatiser) Candidates(form, lowered string, tag TagHash) []Candidate {
	var suffixes [6]uint32 // by length
	for length := range suffixes {
		suffixes[length] = features.Hash(lastLetters(lowered, length))
	}
	first, size := utf8.DecodeRuneInString(form)
	second, _ := utf8.DecodeRuneInString(form[size:])
	last, _ := utf8.DecodeLastRuneInString(form)
	shape := uint32(describe(first).kind) | uint32(describe(second).kind)<<3 | uint32(describe(last).kind)<<6
	start := features.Key(69, uint32(describe(first).folded), uint32(describe(second).folded))
	coarse := tag.coarse
	whole := features.Key(70, coarse, tag.fine, tag.feats)

	l.candidates = l.candidates[:0]
	for cut := range min(l.longestCut, len(lowered)-1) + 1 {
		for _, index := range l.bySuffix[lowered[len(lowered)-cut:]] {
			rule := &l.model.Rules[index]
			lemma := rule.Apply(form, lowered)
			if lemma == "" {
				continue
			}
			var known uint32
			if l.IsKnown(LemmaKey(lemma, tag)) {
				known = 1
			}
			// A rule's three parts are judged apart, since each is far commoner than the whole.
			key := features.Key
			ending := key(71, features.Hash(rule.CutSuffix), features.Hash(rule.AddSuffix))
			opening := key(72, features.Hash(rule.CutPrefix), features.Hash(rule.AddPrefix))
			l.candidates = append(l.candidates, Candidate{Rule: index, Lemma: lemma, Keys: [...]uint32{
				key(73, ending, coarse),
				key(74, ending, whole),
				key(75, ending, whole, suffixes[1]),
				key(76, ending, whole, suffixes[2]),
				key(77, ending, whole, suffixes[3]),
				key(78, ending, coarse, suffixes[2]),
				key(79, ending, coarse, suffixes[3]),
				key(80, ending, coarse, suffixes[4]),
				key(81, ending, coarse, suffixes[5]),
				key(82, opening, whole),
				key(83, opening, coarse, start),
				key(84, uint32(rule.Case), coarse, shape),
				key(85, known),
				key(86, known, coarse),
				key(87, coarse, features.Hash(lastLetters(lemma, 2))),
				key(88, coarse, features.Hash(lastLetters(lemma, 4))),
			}})
		}
	}
	return l.candidates
}
