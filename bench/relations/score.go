package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

// relation is a relation in a form that does not depend on how the text was split
// into sentences and words.
type relation struct {
	// core places the heads of the predicate, the subject and the object, and whole has all that is written.
	core, whole string
	confidence  float32
}

func coreOf(r relation) string  { return r.core }
func wholeOf(r relation) string { return r.whole }

func score(gold, predicted []relation, key func(relation) string) conll.Score {
	unmatched := map[string]int{}
	for _, r := range gold {
		unmatched[key(r)]++
	}
	result := conll.Score{Gold: len(gold), Predicted: len(predicted)}
	for _, r := range predicted {
		if unmatched[key(r)] > 0 {
			unmatched[key(r)]--
			result.Correct++
		}
	}
	return result
}

func readRelations(sentences []*conll.Sentence) []relation {
	var found []relation
	offset := 0
	for _, s := range sentences {
		var places []string
		places, offset = placeWords(s, offset)
		for _, r := range relations.Read(withConfidences(s), meaning.LexiconOf(meaning.Identify(s))) {
			found = append(found, describe(&r, places))
		}
	}
	return found
}

// placeWords names each word, by its ID, after where its token stands in the text
// without its spaces. It returns the offset after the sentence too.
func placeWords(s *conll.Sentence, offset int) ([]string, int) {
	places := make([]string, len(s.Words)+1)
	multiwords := s.MultiwordTokens
	for id := 1; id <= len(s.Words); {
		form, first, last := s.Words[id-1].Form, id, id
		if len(multiwords) > 0 && multiwords[0].First == id {
			form, last = multiwords[0].Form, multiwords[0].Last
			multiwords = multiwords[1:]
		}
		for ; id <= last; id++ {
			places[id] = fmt.Sprintf("%d.%d", offset, id-first)
		}
		offset += len(strings.Join(strings.Fields(form), ""))
	}
	return places, offset
}

// withConfidences gives a sentence the confidences that "parse" wrote into its MISC.
func withConfidences(s *conll.Sentence) *conll.Sentence {
	parsed := *s
	parsed.Analysis = &conll.Analysis{}
	for _, word := range s.Words {
		_, text, found := strings.Cut(word.Misc, "Confidence=")
		if !found {
			return s
		}
		confidence := manual.Must(strconv.ParseFloat(text, 32))
		parsed.Analysis.Confidence = append(parsed.Analysis.Confidence, float32(confidence))
	}
	return &parsed
}

func describe(r *conll.Relation, places []string) relation {
	var core, whole strings.Builder
	addWhole := func(role string, p *conll.Phrase) {
		fmt.Fprintln(&whole, role, strings.ToLower(p.Lemma), places[p.First], places[p.Last])
	}
	for i, part := range []*conll.Phrase{&r.Predicate, r.Subject, r.Object} {
		if part != nil {
			fmt.Fprintln(&core, i, places[part.Head])
			addWhole(strconv.Itoa(i), part)
		}
	}
	for _, argument := range r.Arguments {
		addWhole(argument.Role, &argument.Phrase)
	}
	fmt.Fprintln(&whole, r.Negated, r.Modality)
	return relation{core.String(), whole.String(), r.Confidence}
}
