package main

import (
	"log"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features/phrase"
	"github.com/arcstream/arcstream/model"
)

// scores holds one system's counts on each sentence of a test set.
type scores struct {
	brackets, uas, las []conll.Score
	fallbacks          int
}

func total(sentences []conll.Score) (sum conll.Score) {
	for _, s := range sentences {
		sum.Correct, sum.Gold, sum.Predicted = sum.Correct+s.Correct, sum.Gold+s.Gold, sum.Predicted+s.Predicted
	}
	return sum
}

// addDependencies converts gold brackets as the decoders' own are converted.
func addDependencies(gold []*conll.Sentence) error {
	english, err := model.Bundled()
	if err != nil {
		return err
	}
	labeller, err := english.NewParser("", model.Options{})
	if err != nil {
		return err
	}
	for _, s := range gold {
		a := labeller.Label(s, phrase.Heads(s.Words, s.Constituents))
		for i := range s.Words {
			s.Words[i].Head, s.Words[i].Deprel = a.Heads[i], a.Labels[i]
		}
	}
	return nil
}

func scoreAblations(m *model.Model, gold []*conll.Sentence) (map[string]*scores, error) {
	systems, err := m.CubeAblations(gold)
	if err != nil {
		return nil, err
	}
	log.Printf("parsed %d sentences with every combination of feature sets", len(gold))
	all := map[string]*scores{}
	for name, analyses := range systems {
		if all[name], err = score(gold, analyses); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func score(gold []*conll.Sentence, analyses []*conll.Analysis) (*scores, error) {
	var s scores
	for i, a := range analyses {
		words := gold[i].Words
		uas := conll.Score{Gold: len(words), Predicted: len(words)}
		las := uas
		for w, word := range words {
			if a.Heads[w] == word.Head {
				if uas.Correct++; conll.UniversalLabel(a.Labels[w]) == conll.UniversalLabel(word.Deprel) {
					las.Correct++
				}
			}
		}
		s.uas, s.las = append(s.uas, uas), append(s.las, las)
		if slices.ContainsFunc(a.Warnings, func(w conll.Warning) bool { return w.Code == conll.WarnFallback }) {
			s.fallbacks++
		}
		if gold[i].Constituents == nil {
			continue
		}
		goldTree := &conll.PhraseTree{Words: words, Root: gold[i].Constituents}
		evalb, err := conll.ScoreBrackets(goldTree, &conll.PhraseTree{Words: words, Root: a.Constituents})
		if err != nil {
			return nil, err
		}
		brackets := conll.Score{Correct: evalb.Matched, Gold: evalb.Gold, Predicted: evalb.Predicted}
		s.brackets = append(s.brackets, brackets)
	}
	return &s, nil
}
