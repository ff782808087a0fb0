package conformance

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/conll"
)

var plain conll.Request

type check struct {
	name string
	run  func(*session) error
}

// checks is a function, so that a program which runs none does not make their sentences at its start.
// "Answers" allows a refusal of the sentence, and "parses" does not.
func checks() []check {
	return []check{
		{"answers gRPC's health check for the service \"plugin\"", func(s *session) error { return s.process.Ping(s.ctx) }},
		{"answers an empty batch", answers()},
		{"parses a batch into trees with one root and safe labels", parsesOrdinary},
		{"gives the same trees in any batch and any order", ignoresBatch},
		{"gives the same trees to calls made at once", takesConcurrentCalls},
		{"answers with UPOS alone", answers(altered(func(w *conll.Word) { w.Lemma, w.XPOS = "", "" })...)},
		{"answers with XPOS alone", answers(altered(func(w *conll.Word) { w.Lemma, w.UPOS = "", "" })...)},
		{"answers with tags that it does not know", answers(altered(func(w *conll.Word) { w.UPOS, w.XPOS = "Zq", "zq-9" })...)},
		{"answers with awkward words", answers(awkward()...)},
		{"answers a sentence of 300 words", answers(long(300))},
		{"answers a batch of more than 4 MiB", takesLargeBatch},
		{"gives confidence without changing the tree", givesConfidence},
		{"gives distinct k best trees, best first", givesKBest},
		{"keeps given heads", keepsHeads},
		{"refuses heads that no tree can hold, and only that sentence", refusesImpossibleHeads},
		{"tags the sentences that have no tags, and only those", tagsOnlyTheUntagged},
		{"ignores the input's tags under retag", ignoresTagsUnderRetag},
		{"answers Tag, with the same tags in any batch", answersTag},
		{"segments, tags and parses text, the same in any batch", parsesTextInAnyBatch},
		{"covers awkward text with tokens", segments(awkwardText()...)},
		{"keeps the sentence of a line, and given tokens", keepsLinesAndTokens},
		{"splits a sentence that is over the limit of words", splitsLongSentences},
		{"finds entities without changing the tree, the same in any batch", findsEntities},
		{"gives the same trees and model hash after a restart", survivesRestart},
		{"exits when its standard input closes", exitsWithHost},
	}
}

func answers(sentences ...*conll.Sentence) func(*session) error {
	return func(s *session) error {
		_, err := s.answer(plain, sentences...)
		return err
	}
}

func parsesOrdinary(s *session) error {
	_, err := s.parse(plain, ordinary()...)
	return err
}

// expectSame parses sentences, and compares the trees with those given.
func (s *session) expectSame(want []*conll.Analysis, request conll.Request, sentences ...*conll.Sentence) error {
	got, err := s.parse(request, sentences...)
	for i := range got {
		if !slices.Equal(got[i].Heads, want[i].Heads) || !slices.Equal(got[i].Labels, want[i].Labels) {
			return fmt.Errorf("%q got %v %v, and before that %v %v", sentences[i].Text(),
				got[i].Heads, got[i].Labels, want[i].Heads, want[i].Labels)
		}
		if !slices.Equal(got[i].Tags, want[i].Tags) {
			return fmt.Errorf("%q got %v, and before that %v", sentences[i].Text(), got[i].Tags, want[i].Tags)
		}
	}
	return err
}

func ignoresBatch(s *session) error {
	sentences := ordinary()
	want, err := s.parse(plain, sentences...)
	if err != nil {
		return err
	}
	for i := range sentences {
		if err := s.expectSame(want[i:], plain, sentences[i]); err != nil {
			return err
		}
	}
	slices.Reverse(sentences)
	slices.Reverse(want)
	return s.expectSame(slices.Repeat(want, 10), plain, slices.Repeat(sentences, 10)...)
}

func takesConcurrentCalls(s *session) error {
	sentences := slices.Repeat(ordinary(), 4)
	want, err := s.parse(plain, sentences...)
	if err != nil {
		return err
	}
	var calls errgroup.Group
	for i := range 8 {
		calls.Go(func() error { return s.expectSame(want[i:], plain, sentences[i:]...) })
	}
	return calls.Wait()
}

func takesLargeBatch(s *session) error {
	sentence := ordinary()[0]
	sentence.Words[0].Form = strings.Repeat("b", 64<<10)
	return answers(slices.Repeat([]*conll.Sentence{sentence}, 80)...)(s)
}

func givesConfidence(s *session) error {
	if !s.process.Info.Confidence {
		return errSkip
	}
	want, err := s.parse(plain, ordinary()...)
	if err != nil {
		return err
	}
	return s.expectSame(want, conll.Request{Confidence: true}, ordinary()...)
}

func givesKBest(s *session) error {
	if !s.process.Info.KBest {
		return errSkip
	}
	analyses, err := s.parse(conll.Request{KBest: 5}, ordinary()...)
	if err != nil {
		return err
	}
	most := 0
	for _, analysis := range analyses {
		most = max(most, len(analysis.KBest))
		for i, tree := range analysis.KBest {
			for _, better := range analysis.KBest[:i] {
				if tree.Score > better.Score {
					return fmt.Errorf("a tree that scores %v comes after one that scores %v", tree.Score, better.Score)
				}
				if slices.Equal(tree.Heads, better.Heads) && slices.Equal(tree.Labels, better.Labels) {
					return fmt.Errorf("the tree %v is listed twice", tree.Heads)
				}
			}
		}
	}
	if most < 2 {
		return errors.New("no sentence got a second tree")
	}
	return nil
}

// keepsHeads gives heads that no model would choose. The host's own check sees
// whether they are kept.
func keepsHeads(s *session) error {
	if !s.process.Info.KeepHeads {
		return errSkip
	}
	sentences := ordinary()
	sentences[0].Words[1].Head = 1
	sentences[2].Words[2].Head = 0
	for i := range sentences[5].Words {
		sentences[5].Words[i].Head = i
	}
	_, err := s.parse(conll.Request{KeepHeads: true}, sentences...)
	return err
}

func refusesImpossibleHeads(s *session) error {
	if !s.process.Info.KeepHeads {
		return errSkip
	}
	sentences := ordinary()
	sentences[0].Words[0].Head, sentences[0].Words[1].Head = 2, 1
	sentences[2].Words[0].Head, sentences[2].Words[1].Head = 0, 0
	sentences[3].Words[0].Head = 99
	answers, err := s.answer(conll.Request{KeepHeads: true}, sentences...)
	for i, answer := range answers {
		if possible := i == 1 || i > 3; possible && answer.Err != nil {
			return fmt.Errorf("it refused %q as well: %w", sentences[i].Text(), answer.Err)
		}
	}
	return err
}

func survivesRestart(s *session) error {
	want, err := s.parse(plain, ordinary()...)
	if err != nil {
		return err
	}
	before := s.process.Info
	s.kill()
	if s.process, err = s.launch(); err != nil {
		return err
	}
	if s.process.Info != before {
		return fmt.Errorf("it described itself as %+v, and before that as %+v", s.process.Info, before)
	}
	return s.expectSame(want, plain, ordinary()...)
}

func exitsWithHost(s *session) error {
	defer s.kill()
	if !s.process.Stop() {
		return errors.New("it had to be killed, so it could outlive a host that is killed")
	}
	return nil
}

// The host's own checks see whether the spans are well formed.
func findsEntities(s *session) error {
	if !s.process.Info.Entities {
		return errSkip
	}
	request, sentences := conll.Request{Entities: true}, ordinary()
	without, err := s.parse(plain, sentences...)
	if err != nil {
		return err
	}
	if err := s.expectSame(without, request, sentences...); err != nil {
		return err
	}
	together, err := s.parse(request, sentences...)
	for i := 0; err == nil && i < len(sentences); i++ {
		var alone []*conll.Analysis
		alone, err = s.parse(request, sentences[i])
		if err == nil && !slices.Equal(alone[0].Entities, together[i].Entities) {
			err = fmt.Errorf("%q got %v, and in a batch %v", sentences[i].Text(),
				alone[0].Entities, together[i].Entities)
		}
	}
	if err == nil {
		_, err = s.answer(request, awkward()...)
	}
	return err
}
