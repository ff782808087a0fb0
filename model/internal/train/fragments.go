package train

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/text"
)

// People type headlines, commands and short clauses with no full stop. In a treebank
// nearly all that is so short is a noun phrase, and a parser learns to read "Bank
// cuts rates" as one. So training also sees short clauses that are cut from the
// trees. The cuts go by UD's universal relations, and a treebank with others gets none.

// The shares of the sentences that are seen in each other form.
const (
	clauseRate      = 0.2
	noFinalMarkRate = 0.04
	lowerCaseRate   = 0.02
	upperCaseRate   = 0.005
)

// The shares of the clauses.
const (
	headlineRate       = 0.5  // without articles
	commandRate        = 0.7  // of those that can become one
	keptModifierRate   = 0.3  // of the modifiers that a clause does not need
	keptFinalMarkRate  = 0.35 // with the sentence's full stop
	clauseCapitalsRate = 0.08 // in capitals, and as many with a capital to each word
)

// role says what becomes of a dependent in a short clause. Any other is left out.
type role int

const (
	needed role = iota + 1
	optional
)

var roles = map[string]role{
	"nsubj": needed, "obj": needed, "iobj": needed, "xcomp": needed, "ccomp": needed, "expl": needed,
	"aux": needed, "cop": needed, "case": needed, "mark": needed, "det": needed,
	"compound": needed, "flat": needed, "fixed": needed, "goeswith": needed, "nummod": needed,
	"amod": optional, "advmod": optional, "obl": optional, "nmod": optional,
}

// varier gives sentences those other forms.
type varier struct {
	// commands has the features of an imperative by its fine tag, where the language's is the bare lemma.
	commands map[string]string
	// hasPlenty says that there are model-labelled sentences beside the treebank's.
	hasPlenty bool
	*rewriter
	*ditransitives
	contractions
}

func newVarier(gold, labelled *Corpus) *varier {
	v := &varier{commands: map[string]string{}, rewriter: newRewriter(gold, labelled)}
	v.hasPlenty = len(labelled.sentences) > 0
	v.ditransitives, v.contractions = newDitransitives(v.rewriter, gold, labelled), newContractions(gold)
	bare, all, commonest := 0, 0, map[string]int{}
	for _, e := range gold.entries {
		if e.tag.UPOS != "VERB" || !strings.Contains(e.tag.Feats, "Mood=Imp") {
			continue
		}
		all += e.count
		if !strings.EqualFold(e.form, e.lemma) {
			continue
		}
		bare += e.count
		if e.count > commonest[e.tag.XPOS] {
			commonest[e.tag.XPOS], v.commands[e.tag.XPOS] = e.count, e.tag.Feats
		}
	}
	if float64(bare) < mostlyBare*float64(all) {
		clear(v.commands)
	}
	return v
}

// vary returns the words, which it may overwrite, or now and then another form of them.
//
// A clause is hard for its tags: given those, its tree is plain. A treebank alone has no whole sentence to spare,
// so there a clause takes one's place only if it will be seen without tags.
func (v *varier) vary(words []document.Word, untagged bool, rng *rand.Rand) []document.Word {
	v.contract(words, rng)
	if rng.Float64() < clauseRate && (untagged || v.hasPlenty) {
		if clause := v.clause(words, rng); clause != nil {
			return clause
		}
	}
	if last := len(words); rng.Float64() < noFinalMarkRate && endsInMark(words) {
		words = words[:last-1]
	}
	switch draw := rng.Float64(); {
	case draw < lowerCaseRate:
		recase(words, strings.ToLower)
	case draw < lowerCaseRate+upperCaseRate:
		recase(words, strings.ToUpper)
	}
	return words
}

// endsInMark reports whether the last word is punctuation that the tree can do without.
func endsInMark(words []document.Word) bool {
	last := len(words)
	return words[last-1].Deprel == "punct" && words[last-1].Head != 0 && !hasDependents(words, last)
}

// rootOf returns the place of a tree's root, from 0.
func rootOf(words []document.Word) int {
	return slices.IndexFunc(words, func(w document.Word) bool { return w.Head == 0 })
}

func recase(words []document.Word, change func(string) string) {
	for i := range words {
		words[i].Form = change(words[i].Form)
	}
}

// clause cuts a short clause from a sentence, or returns nil if it has none.
func (v *varier) clause(words []document.Word, rng *rand.Rand) []document.Word {
	top, command := v.chooseClause(words, rng)
	if top == 0 {
		return nil
	}
	kept := make([]bool, len(words)+1)
	var keep func(head int)
	keep = func(head int) {
		kept[head] = true
		for i := range words {
			w := &words[i]
			if w.Head != head {
				continue
			}
			name := document.UniversalLabel(w.Deprel)
			switch {
			case head == top && (name == "mark" || command && (name == "nsubj" || name == "aux")):
			case roles[name] == needed, roles[name] == optional && rng.Float64() < keptModifierRate:
				keep(i + 1)
			}
		}
	}
	keep(top)

	root := rootOf(words)
	words[top-1].Head, words[top-1].Deprel = 0, words[root].Deprel
	if command {
		words[top-1].Feats = v.commands[words[top-1].XPOS]
	} else if rng.Float64() < presentRate {
		v.toPresent(&words[top-1])
	}
	if last := len(words); endsInMark(words) && rng.Float64() < keptFinalMarkRate {
		kept[last], words[last-1].Head = true, top
	}
	hasCapital := startsWithCapital(words[0].Form)
	clause := v.withTwoObjects(v.withNouns(only(words, kept), rng), rng)
	if rng.Float64() < headlineRate {
		clause = withoutArticles(clause)
	}
	switch draw := rng.Float64(); {
	case draw < clauseCapitalsRate:
		recase(clause, strings.ToUpper)
	case draw < 2*clauseCapitalsRate:
		recase(clause, text.Capitalise)
	case hasCapital:
		recase(clause[:1], text.Capitalise)
	}
	return clause
}

func withoutArticles(words []document.Word) []document.Word {
	kept := make([]bool, len(words)+1)
	for i, w := range words {
		isArticle := document.UniversalLabel(w.Deprel) == "det" && strings.Contains(w.Feats, "PronType=Art")
		kept[i+1] = !isArticle || hasDependents(words, i+1)
	}
	return only(words, kept)
}

// chooseClause returns a verb that can head a sentence, or 0. It is finite and has a
// subject, or it can be made a command. One with nouns for arguments is preferred:
// pronouns leave no doubt which word is the verb, and so teach nothing.
func (v *varier) chooseClause(words []document.Word, rng *rand.Rand) (top int, command bool) {
	type arguments struct {
		subject, auxiliary bool
		nouns              int
	}
	of := make([]arguments, len(words)+1)
	for i := range words {
		w, a := &words[i], &of[words[i].Head]
		name := document.UniversalLabel(w.Deprel)
		// A clause keeps only the first of two subjects, with which its verb would not agree.
		isConjunct := func(other document.Word) bool { return other.Head == i+1 && other.Deprel == "conj" }
		if name == "nsubj" && !strings.Contains(w.Feats, "PronType=Rel") && !slices.ContainsFunc(words, isConjunct) {
			a.subject = true
		}
		a.auxiliary = a.auxiliary || name == "aux"
		// Clauses with two objects are rare, so one is wanted even with a pronoun, for which a noun may be put.
		if name == "iobj" || (name == "nsubj" || name == "obj") && w.UPOS != "PRON" {
			a.nouns++
		}
	}
	total := 0
	for i := range words {
		w, a := &words[i], &of[i+1]
		// A relative clause lacks one of its arguments.
		if w.UPOS != "VERB" || strings.HasSuffix(w.Deprel, ":relcl") {
			continue
		}
		_, hasCommand := v.commands[w.XPOS]
		asCommand := hasCommand && a.nouns > 0 && strings.EqualFold(w.Form, w.Lemma) && rng.Float64() < commandRate
		asClause := a.subject && (a.auxiliary || strings.Contains(w.Feats, "VerbForm=Fin"))
		if !asCommand && !asClause {
			continue
		}
		weight := 1 << (2 * min(a.nouns, 3))
		total += weight
		if rng.IntN(total) < weight {
			top, command = i+1, asCommand
		}
	}
	return top, command
}

// only returns the kept words, whose heads are kept too, with their new numbers.
func only(words []document.Word, kept []bool) (left []document.Word) {
	numbers := make([]int, len(kept))
	for i := range words {
		if kept[i+1] {
			left = append(left, words[i])
			numbers[i+1] = len(left)
		}
	}
	for i := range left {
		left[i].Head, left[i].Deps = numbers[left[i].Head], ""
	}
	return left
}
