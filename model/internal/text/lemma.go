package text

import (
	"cmp"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// LemmaModel gives a word's lemma as an edit of its form. A dictionary has the
// rules of the words that were seen. For others, a linear model picks among those that fit.
type LemmaModel struct {
	Revision Revision `json:"revision,omitempty"`
	// Rules is empty if the treebank has no lemmas. The first GeneralRules are
	// tried on new words. The rest are irregular, and only the dictionary has them.
	Rules        []Rule `json:"rules"`
	GeneralRules int    `json:"general_rules"`
	// Dictionary has rules under FormKeys and AuxiliaryKey, the tags that are bare under BareKey,
	// and under LemmaKey how well a lemma is known, from 0.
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
	if r.CutPrefix != "" || r.CutSuffix != "" {
		var hasPrefix, hasSuffix bool
		form, hasPrefix = strings.CutPrefix(form, r.CutPrefix)
		form, hasSuffix = strings.CutSuffix(form, r.CutSuffix)
		if !hasPrefix || !hasSuffix {
			return ""
		}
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
	return [2]uint32{exactKey(form, tag), looseKey(lowered, tag.coarse, tag.bare)}
}

func exactKey(form string, tag TagHash) uint32 {
	return features.Key(60, features.Hash(form), tag.coarse, tag.fine, tag.feats)
}

// looseKey keeps bare tags apart from the rest, since "will found" has another lemma than "has found".
func looseKey(lowered string, coarse uint32, bare bool) uint32 {
	if bare {
		return features.Key(63, features.Hash(lowered), coarse)
	}
	return features.Key(61, features.Hash(lowered), coarse)
}

// BareKey is the dictionary's key for a tag whose words are nearly always their own lemmas.
func BareKey(tag TagHash) uint32 { return features.Key(64, tag.coarse, tag.fine, tag.feats) }

// Bare returns the hash of a tag that is known to be one of those.
func (t TagHash) Bare() TagHash {
	t.bare = true
	return t
}

// Hash returns a tag as this model's keys see it.
func (m *LemmaModel) Hash(tag *Tag) TagHash {
	hash := tag.Hash()
	hash.bare = m.Revision >= Revision3 && m.Dictionary.Get(BareKey(hash)) >= 0
	return hash
}

// AuxiliaryKey is the dictionary's key for an auxiliary in its place in a tree.
func AuxiliaryKey(lowered, label string, head *Tag) uint32 {
	return features.Key(65, features.Hash(lowered), features.Hash(label), features.Hash(cmp.Or(head.XPOS, head.Feats)))
}

// LemmaKey is the dictionary's key for a lemma that was seen with a tag's part of speech.
func LemmaKey(lemma string, tag TagHash) uint32 {
	return features.Key(62, features.Hash(lemma), tag.coarse)
}

// Candidate is a rule that fits a form.
type Candidate struct {
	Rule  int
	Lemma string
	// Known is how well the lemma is known, from 1, or 0 if it is not.
	Known int
	Keys  []uint32

	lemmaKey uint32
}

const (
	// LemmaVariant is the variant under which the table scores a candidate's keys.
	LemmaVariant = 1
)

// Lemmatiser serves one goroutine.
type Lemmatiser struct {
	// Known gives a [Candidate.Known] for a LemmaKey. Training hides what it knows only from the word in hand.
	Known func(key uint32) int

	model      *LemmaModel
	bySuffix   map[string][]int // the general rules, by what they cut in lower case
	longestCut int
	candidates []Candidate
	keys       []uint32 // of the candidates
}

// NewLemmatiser indexes the rules.
func (m *LemmaModel) NewLemmatiser() *Lemmatiser {
	l := &Lemmatiser{model: m, bySuffix: map[string][]int{}}
	l.Known = func(key uint32) int { return m.Dictionary.Get(key) + 1 }
	for i, rule := range m.Rules[:min(max(m.GeneralRules, 0), len(m.Rules))] {
		suffix := strings.ToLower(rule.CutSuffix)
		l.bySuffix[suffix] = append(l.bySuffix[suffix], i)
		l.longestCut = max(l.longestCut, len(suffix))
	}
	return l
}

// Lemma returns a word's lemma, which is empty only if the model has none at all. It asks, in turn:
//
//  1. the dictionary, under the very tag
//  2. the dictionary, under the part of speech, with the bare tags apart from the others
//  3. the dictionary, on the other side of that line, since taggers confuse the two
//  4. the linear model, which has learned to favour the rules whose result is a known word
func (l *Lemmatiser) Lemma(form string, tag TagHash) string {
	if len(l.model.Rules) == 0 {
		return ""
	}
	lowered := Lower(form)
	if lemma := l.lookUp(exactKey(form, tag), form, lowered); lemma != "" {
		return lemma
	}
	// A word that gets this far is rare, so none of the three is likely to be in the CPU's cache.
	loose, other := looseKey(lowered, tag.coarse, tag.bare), looseKey(lowered, tag.coarse, !tag.bare)
	known := LemmaKey(lowered, tag)
	l.model.Dictionary.Prefetch([]uint32{loose, known, other})
	if lemma := l.lookUp(loose, form, lowered); lemma != "" {
		return lemma
	}
	if l.model.Revision >= Revision3 && (!tag.bare || l.Known(known) == 0) {
		if lemma := l.lookUp(other, form, lowered); lemma != "" {
			return lemma
		}
	}
	return l.Guess(form, lowered, tag).Lemma
}

func (l *Lemmatiser) prefetch(form string, tag TagHash) {
	l.model.Dictionary.Prefetch([]uint32{exactKey(form, tag)})
}

// lookUp applies the rule under a key. It returns "" if there is none, or if that is another word's and does not fit.
func (l *Lemmatiser) lookUp(key uint32, form, lowered string) string {
	rule := l.model.Dictionary.Get(key)
	if rule < 0 || rule >= len(l.model.Rules) {
		return ""
	}
	return l.model.Rules[rule].Apply(form, lowered)
}

// AuxiliaryLemma is for a short form such as "'s", which is "be" before "selling" and may be
// "have" before "sold". It returns "" for an auxiliary that has one lemma.
func (l *Lemmatiser) AuxiliaryLemma(form, label string, head *Tag) string {
	if l.model.Revision < Revision3 {
		return ""
	}
	lowered := Lower(form)
	return l.lookUp(AuxiliaryKey(lowered, label, head), form, lowered)
}

// Guess returns the candidate that the linear model scores highest, or else the form.
func (l *Lemmatiser) Guess(form, lowered string, tag TagHash) Candidate {
	best, bestScore := Candidate{Lemma: form}, int32(0)
	for i, candidate := range l.Candidates(form, lowered, tag) {
		if score := l.model.Table.Sum(candidate.Keys, LemmaVariant); i == 0 || score > bestScore {
			best, bestScore = candidate, score
		}
	}
	return best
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

	l.findCandidates(form, lowered, tag)
	l.keys = l.keys[:0]
	for i := range l.candidates {
		candidate := &l.candidates[i]
		index, lemma, degree := candidate.Rule, candidate.Lemma, l.Known(candidate.lemmaKey)
		rule, known, from := &l.model.Rules[index], uint32(min(degree, 1)), len(l.keys)
		// A rule's three parts are judged apart, since each is far commoner than the whole.
		key := features.Key
		ending := key(71, features.Hash(rule.CutSuffix), features.Hash(rule.AddSuffix))
		opening := key(72, features.Hash(rule.CutPrefix), features.Hash(rule.AddPrefix))
		l.keys = append(l.keys,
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
		)
		if l.model.Revision >= Revision3 {
			// The rules are sorted by how many words follow them. A rare one makes a known word by chance.
			rarity := uint32(bits.Len(uint(index)))
			l.keys = append(l.keys,
				key(89, uint32(degree)),
				key(90, uint32(degree), coarse),
				key(91, known, whole),
				key(92, known, rarity),
				key(93, known, ending),
			)
		}
		candidate.Known, candidate.Keys = degree, l.keys[from:]
		l.model.Table.Prefetch(candidate.Keys)
	}
	return l.candidates
}

// findCandidates applies the rules. It asks for all their lemmas' entries at once, so that the misses overlap.
func (l *Lemmatiser) findCandidates(form, lowered string, tag TagHash) {
	l.candidates, l.keys = l.candidates[:0], l.keys[:0]
	for cut := range min(l.longestCut, len(lowered)-1) + 1 {
		for _, index := range l.bySuffix[lowered[len(lowered)-cut:]] {
			if lemma := l.model.Rules[index].Apply(form, lowered); lemma != "" {
				key := LemmaKey(lemma, tag)
				l.candidates = append(l.candidates, Candidate{Rule: index, Lemma: lemma, lemmaKey: key})
				l.keys = append(l.keys, key)
			}
		}
	}
	l.model.Dictionary.Prefetch(l.keys)
}
