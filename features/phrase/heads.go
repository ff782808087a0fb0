package phrase

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features/phrase/internal/en"
)

// The head rules are English's, since the grammars are in the Penn Treebank's categories.
var (
	contentRules  = compileRules(en.ContentHeads)
	functionRules = compileRules(en.FunctionHeads)
)

// classes is a set of the categories that the rules name.
type classes [2]uint64

func (c classes) meets(other classes) bool { return c[0]&other[0]|c[1]&other[1] != 0 }

// classBits is complete once the package's variables are set.
var classBits = map[string]int{}

func classesOf(names string) (set classes) {
	for name := range strings.FieldsSeq(names) {
		bit, ok := classBits[name]
		if !ok {
			bit = len(classBits)
			classBits[name] = bit
		}
		set[bit/64] |= 1 << (bit % 64)
	}
	return set
}

var (
	coordinators = classesOf(en.Coordinators)
	separators   = classesOf(en.Separators)
	punctuation  = classesOf(en.Punctuation)
	asides       = classesOf(en.Asides)
	predicates   = classesOf(en.Predicates)
	verbTags     = classesOf(en.VerbTags)
	verbPhrases  = classesOf(en.VerbPhrases)
	clauses      = classesOf(en.CopularClauses)
)

type headSearch struct {
	fromRight bool
	among     classes
}

func compileRules(rules map[string]string) map[string][]headSearch {
	compiled := make(map[string][]headSearch, len(rules))
	for label, rule := range rules {
		for search := range strings.SplitSeq(rule, "; ") {
			compiled[label] = append(compiled[label], headSearch{search[0] == '>', classesOf(search[1:])})
		}
	}
	return compiled
}

// Category is a phrase's label or a word's tag, ready for head rules and templates.
type Category struct {
	hash              uint64
	classes           classes
	content, function []headSearch
	copula            bool
}

// NewCategory prepares a label.
func NewCategory(name string) Category {
	category := Category{hash: Hash(name), content: contentRules[name], function: functionRules[name]}
	if bit, ok := classBits[name]; ok {
		category.classes[bit/64] = 1 << (bit % 64)
	}
	return category
}

func wordCategory(word *document.Word) Category {
	category := NewCategory(word.XPOS)
	category.copula = category.classes.meets(verbTags) && slices.Contains(en.Copulas, strings.ToLower(word.Form))
	return category
}

// Child is one child of a production: a phrase or a word over [Start, End).
type Child struct {
	*Category
	Start, End int32
}

// firstConjunct returns the children up to the end of the first conjunct, or all
// of them if they are not coordinated.
func firstConjunct(children []Child) []Child {
	content, end := false, 0
	for i, child := range children {
		switch {
		case content && child.classes.meets(coordinators):
			if end == 0 {
				end = i
			}
			return children[:end]
		case content && end == 0 && child.classes.meets(separators):
			end = i
		case !child.classes.meets(punctuation) && !child.classes.meets(asides):
			content = true
		}
	}
	return children
}

func searchHead(rule []headSearch, children []Child) int {
	for _, search := range rule {
		for i := range children {
			if search.fromRight {
				i = len(children) - 1 - i
			}
			if children[i].classes.meets(search.among) {
				return i
			}
		}
	}
	return -1
}

// predicateOf returns what a copula among the children links its subject to, or -1.
// In a question the subject comes between them, so there it is the last candidate.
func predicateOf(parent *Category, children []Child) int {
	predicate, linked := -1, false
	for i, child := range children {
		switch {
		case child.classes.meets(verbPhrases):
			return -1
		case child.copula:
			linked = true
		case !linked || !child.classes.meets(predicates):
		case predicate < 0 || !parent.classes.meets(verbPhrases):
			predicate = i
		}
	}
	return predicate
}

// contentHead returns the index of the child that holds the phrase's head word.
func contentHead(parent *Category, children []Child) int {
	if parent.classes.meets(clauses) {
		if head := predicateOf(parent, children); head >= 0 {
			return head
		}
	}
	if head := searchHead(parent.content, firstConjunct(children)); head >= 0 {
		return head
	}
	if head := searchHead(parent.content, children); head >= 0 {
		return head
	}
	// A label with no rule takes its first child that has some content.
	head := -1
	for i, child := range children {
		if !child.classes.meets(punctuation) {
			if !child.classes.meets(asides) {
				return i
			}
			head = i
		}
	}
	return max(head, 0)
}

// Heads turns a tree into dependencies: the head of each word, from 1, or 0 for
// the one root. The words' tags are in XPOS.
func Heads(words []document.Word, root *document.Constituent) []int {
	heads := make([]int, len(words))
	attach(heads, words, root)
	return heads
}

// attach sets the heads inside a phrase, and returns its head word, from 1.
func attach(heads []int, words []document.Word, phrase *document.Constituent) int {
	var children []Child
	var headWords []int
	rest := phrase.Children
	for at := phrase.Start; at < phrase.End; {
		var category Category
		if len(rest) > 0 && rest[0].Start == at {
			category, headWords = NewCategory(rest[0].Label), append(headWords, attach(heads, words, rest[0]))
			at, rest = rest[0].End, rest[1:]
		} else {
			category, headWords = wordCategory(&words[at]), append(headWords, at+1)
			at++
		}
		children = append(children, Child{Category: &category})
	}
	parent := NewCategory(phrase.Label)
	head := headWords[contentHead(&parent, children)]
	for _, word := range headWords {
		if word != head {
			heads[word-1] = head
		}
	}
	return head
}
