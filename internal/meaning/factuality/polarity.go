package factuality

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// addPolarity negates a clause by its own words. Two negations do not cancel.
func (j *judge) addPolarity(v *Verdict, id int) {
	head := &j.Nodes[id]
	negated := strings.Contains(head.Feats, "Polarity=Neg") || slices.ContainsFunc(head.Children, j.negatesItsHead) ||
		j.IsEventNoun(id) && j.IsNegativeNoun(id)
	if negated && (!j.isPast(id) || !slices.ContainsFunc(head.Children, j.endsNegation)) {
		v.Negated = true
	}
	for _, child := range head.Children {
		if word := j.missedBy(child); word != "" {
			v.Negated = true
			v.weaken(stated, strings.ReplaceAll(word, "_", " "))
		}
	}
}

func (j *judge) negatesItsHead(id int) bool {
	word := &j.Nodes[id]
	switch word.Relation {
	case "advmod", "cc":
		return j.IsNegation(id) || j.Lexicon.NegationCarriers[word.Key] && j.carriesNegation(id)
	case "obj":
		return j.carriesNegation(id)
	case "aux", "cop": // A stray space has the end of "didn 't" taken for an auxiliary.
		return word.Feature("Polarity") == "Neg" || j.IsNegation(id)
	case "mark", "case": // "without paying", but not "is without power"
		return j.Lexicon.NegativeMarkers[word.Key] && (word.Relation == "mark" || !j.HasChild(word.Head, "cop"))
	case "obl":
		return j.Lexicon.NegativeAdverbials[[2]string{j.Nodes[j.Marker(id)].Key, word.Key}] && j.IsNegativeNoun(id) ||
			j.carriesNegation(id)
	}
	return false
}

// carriesNegation reports whether the negation of a word's clause hangs from that word. In "not
// the mill but the kiln" it is that word's own.
func (j *judge) carriesNegation(id int) bool {
	return j.Lexicon.NegationFloats && !j.HasChild(id, "conj") && slices.ContainsFunc(j.Nodes[id].Children,
		func(child int) bool { return j.Nodes[child].Relation == "advmod" && j.IsNegation(child) })
}

// endsNegation reports whether a word gives the time from which a negation no longer held: "until May".
func (j *judge) endsNegation(id int) bool {
	word := &j.Nodes[id]
	return (word.Relation == "obl" || word.Relation == "advcl") && j.Lexicon.TimeLimits[j.Nodes[j.Marker(id)].Key]
}

// missedBy returns the text of a word that says that its head was not done, or just not: "instead of", "almost".
func (j *judge) missedBy(id int) string {
	word := &j.Nodes[id]
	switch word.Relation {
	case "advmod":
		if j.Lexicon.NearMisses[word.Key] && id < word.Head && j.Nodes[word.Head].IsVerb() {
			return word.Key
		}
	case "mark", "case", "cc":
		if text := j.MarkerText(id); j.Lexicon.Alternatives[text] {
			return text
		}
	}
	// A parser may part the two words of "instead of" or "far from".
	if marker := j.Marker(word.Head); id == marker && marker != syntax.None {
		if before := j.Nodes[id-1].Key; j.Lexicon.Alternatives[before+"_"+word.Key] {
			return before + "_" + word.Key // Joined again, so that the first need not be allocated.
		}
	}
	return ""
}
