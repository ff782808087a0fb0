package main

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/references"
)

const (
	referencesPenalty = 3
	// The ranker's earlier answers are part of what it sees. So it learns in rounds, each
	// from the choices that the last round's weights lead to.
	rounds = 3
)

// annotatedText is a parsed text with people's judgements of what refers to what.
type annotatedText struct {
	*document.Document
	// judge returns whether each option is right, or nil if the anaphor is not annotated.
	judge func(*references.Choice) []bool
}

func (c *corpora) trainReferences() (linear.Model, error) {
	gum, err := c.readGUM("pronouns/gum.train.conllu.gz")
	if err != nil {
		return "", err
	}
	gap, err := c.readGAP("pronouns/gap.train.tsv.gz")
	if err != nil {
		return "", err
	}
	english := *en.Lexicon()
	english.Ranker = ""
	for round := range rounds {
		var questions []question
		for _, text := range slices.Concat(gum, gap) {
			resolver := references.Resolver{Observe: func(choice *references.Choice) {
				if rights := text.judge(choice); len(rights) > 1 {
					questions = append(questions, questionOf(choice, rights))
				}
			}}
			for _, s := range text.Sentences {
				g := enhance.Graph(s, &english)
				resolver.Resolve(g)
				g.Release()
			}
		}
		fmt.Printf("references, round %d: %d choices\n", round+1, len(questions))
		english.Ranker = learn(questions, referencesPenalty)
	}
	return english.Ranker, nil
}

// questionOf makes the choice of none right where no other is.
func questionOf(choice *references.Choice, rights []bool) (q question) {
	for i, option := range choice.Options {
		a := answer{keys: option.Keys}
		if rights[i] || option.Referent == nil && !slices.Contains(rights, true) {
			a.right = 1
		}
		q.answers = append(q.answers, a)
	}
	return q
}
