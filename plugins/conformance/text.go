package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// The host's own checks see whether tokens cover their text, and whether tags are
// there when they are due. So most of these have only to bring the input.

func passages(format conll.Format, maxWords int, texts ...string) (all []*document.RawText) {
	for _, text := range texts {
		passage := conll.Passage{Text: text, Format: format, MaxWords: maxWords}
		all = append(all, &document.RawText{Line: 1, Passage: passage})
	}
	return all
}

func ordinaryText() []*document.RawText {
	return passages(conll.Text, 0,
		"Bees gather pollen. She didn't see the comet, so she left!\n",
		"Stop",
		"  The bridge that we crossed\nyesterday was old (and narrow).  Was it safe?\n\n",
		"Good morning\n\nIf it rains, they will close the gates",
	)
}

// awkwardText has what breaks a careless segmenter: offsets that differ between
// bytes and characters, and white space that not every library takes for such.
func awkwardText() []*document.RawText {
	return passages(conll.Text, 0,
		"naïve café 句子 🌊 👩\u200d🔬 e\u0301 end",
		"\ufeffa\u00a0b\u200bc\u2028d\x01e\x7ff\u0085g\r\n\r\nh",
		`_ | \ # " %s -LRB-`,
		" \n\t",
		strings.Repeat("x", 40_000),
		strings.Repeat("?!", 3000),
	)
}

// noRefusal gives the outcome of a call, with input that no plugin may refuse.
func noRefusal(answers []wire.Answer, err error) ([]wire.Answer, error) {
	for i, answer := range answers {
		if answer.Err != nil {
			return nil, fmt.Errorf("it refused input %d of %d: %w", i+1, len(answers), answer.Err)
		}
	}
	return answers, err
}

func segments(input ...*document.RawText) func(*session) error {
	return func(s *session) error {
		if !s.process.Info.Segment {
			return errSkip
		}
		_, err := noRefusal(s.process.Segment(s.ctx, input))
		return err
	}
}

func keepsLinesAndTokens(s *session) error {
	const line = "Bees gather pollen. They don't rest, do they?\n"
	return segments(slices.Concat(passages(conll.Lines, 0, line), passages(conll.Tokens, 0, line))...)(s)
}

func splitsLongSentences(s *session) error {
	if !s.process.Info.Segment {
		return errSkip
	}
	const maxWords = 20
	text := strings.Repeat("over the hill and ", maxWords)
	input := slices.Concat(passages(conll.Text, maxWords, text), passages(conll.Lines, maxWords, text))
	_, err := noRefusal(s.annotate(input))
	return err
}

// annotate has the passages segmented, tagged and parsed.
func (s *session) annotate(passages []*document.RawText) ([]wire.Answer, error) {
	units := make([]document.Unit, len(passages))
	for i, passage := range passages {
		units[i] = passage
	}
	return s.process.Annotate(s.ctx, units, plain, nil)
}

// parseText returns each passage's sentences in CoNLL-U.
func (s *session) parseText(input []*document.RawText) ([]string, error) {
	answers, err := noRefusal(s.annotate(input))
	if err != nil {
		return nil, err
	}
	var parses []string
	for _, answer := range answers {
		parse, err := conll.AppendRecord(nil, answer.Analysis.Segmentation.Sentences, conll.WriteOptions{})
		if err != nil {
			return nil, err
		}
		parses = append(parses, string(parse))
	}
	return parses, nil
}

func parsesTextInAnyBatch(s *session) error {
	if !s.process.Info.Segment {
		return errSkip
	}
	input := ordinaryText()
	together, err := s.parseText(input)
	if err != nil {
		return err
	}
	for i := range slices.Backward(input) {
		alone, err := s.parseText(input[i : i+1])
		if err != nil {
			return err
		}
		if alone[0] != together[i] {
			return fmt.Errorf("alone, a passage got\n%sand in a batch\n%s", alone[0], together[i])
		}
	}
	return nil
}

func withoutTags(sentences []*conll.Sentence) []*conll.Sentence {
	for _, sentence := range sentences {
		sentence.SetTags(make([]conll.Tags, len(sentence.Words)))
	}
	return sentences
}

func tagsOnlyTheUntagged(s *session) error {
	if !s.process.Info.Tag {
		return errSkip
	}
	_, err := s.parse(plain, slices.Concat(ordinary()[:2], withoutTags(ordinary()), ordinary()[2:])...)
	if err != nil {
		return err
	}
	return answers(withoutTags(awkward())...)(s)
}

func ignoresTagsUnderRetag(s *session) error {
	if !s.process.Info.Tag {
		return errSkip
	}
	want, err := s.parse(plain, withoutTags(ordinary())...)
	if err != nil {
		return err
	}
	misleading := altered(func(w *conll.Word) { w.Lemma, w.UPOS, w.XPOS = "zq", "INTJ", "UH" })
	return s.expectSame(want, conll.Request{Retag: true}, misleading...)
}

func answersTag(s *session) error {
	if !s.process.Info.Tag {
		return errSkip
	}
	sentences := ordinary()
	together, err := noRefusal(s.process.Tag(s.ctx, sentences))
	if err != nil {
		return err
	}
	for i := range sentences {
		alone, err := noRefusal(s.process.Tag(s.ctx, sentences[i:i+1]))
		if err != nil {
			return err
		}
		got, want := alone[0].Analysis.Tags, together[i].Analysis.Tags
		if !slices.Equal(got, want) {
			return fmt.Errorf("%q got %v, and in a batch %v", sentences[i].Text(), got, want)
		}
	}
	_, err = s.process.Tag(s.ctx, awkward())
	return err
}
