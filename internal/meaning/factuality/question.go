package factuality

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// isQuestion reports whether a question mark is a clause's own. The tree hangs that from the first of several
// clauses, though in "The mill was sold, but who bought it?" only the last one asks.
func (j *judge) isQuestion(id int) bool {
	if j.hasQuestionMark(id) {
		return j.isInterrogative(id) || !j.isFollowedByQuestion(id)
	}
	first := id
	for j.isLaterClause(first) && !j.hasQuestionMark(first) {
		first = j.Nodes[first].Head
	}
	return j.hasQuestionMark(first) && j.isInterrogative(id)
}

func (j *judge) hasQuestionMark(id int) bool {
	return slices.ContainsFunc(j.Nodes[id].Children, func(child int) bool {
		return j.Nodes[child].Relation == "punct" && strings.Contains(j.Nodes[child].Form, Question)
	})
}

func (j *judge) isLaterClause(id int) bool {
	word := &j.Nodes[id]
	return id > word.Head && (word.Relation == "conj" || word.Relation == "parataxis")
}

// isFollowedByQuestion leaves out a tag such as "didn't it", which starts with its only verb and asks about this clause.
func (j *judge) isFollowedByQuestion(id int) bool {
	return slices.ContainsFunc(j.Nodes[id].Children, func(later int) bool {
		isTag := j.Nodes[later].Subtree.First == later && j.Child(later, "nsubj", "expl") > later
		return j.isLaterClause(later) && (j.isInterrogative(later) && !isTag || j.isFollowedByQuestion(later))
	})
}

// isInterrogative reports whether a clause has its auxiliary before its subject, or a word such as "who" before its head.
func (j *judge) isInterrogative(id int) bool {
	asks := func(word int) bool { // A tagger often takes such a word for its relative twin.
		return j.Nodes[word].HasFeature("PronType", "Int") || j.Lexicon.RelativeWords[j.Nodes[word].Key]
	}
	subject, tensed := j.Child(id, "nsubj", "expl"), j.TensedWord(id)
	startsPart := func(child int) bool {
		return child < id && j.Nodes[child].Relation != "advcl" && asks(j.Nodes[child].Subtree.First)
	}
	return tensed != syntax.None && subject > tensed || asks(id) || slices.ContainsFunc(j.Nodes[id].Children, startsPart)
}
