package train

import (
	"unicode/utf8"

	"github.com/arcstream/arcstream/model/internal/text"
)

// maxAlignedBytes bounds the search for a stem, which takes quadratic time.
const maxAlignedBytes = 100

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
