package process

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// Stage is how far a plugin takes its input.
type Stage int

// The stages. Parsing is the usual one.
const (
	Parsing Stage = iota
	Tagging
	Segmenting
)

// Pace cuts a passage's sentences into calls. There may be too many for one.
type Pace interface {
	// Cut returns the leading sentences that make the next call.
	Cut([]*conll.Sentence) []*conll.Sentence
	// Answered is told how long a call took, if more are to follow.
	Answered(time.Duration)
}

func isPassage(sentence *conll.Sentence) bool { return sentence.Passage != nil }

// Annotate takes sentences and passages through the plugin's stages. It is one
// call for sentences alone. A passage is refused if any of its sentences is. The
// error is as for [Process.Parse], and pace may be nil.
func (p *Process) Annotate(
	ctx context.Context, input []*conll.Sentence, request conll.Request, pace Pace,
) ([]wire.Answer, error) {
	if !slices.ContainsFunc(input, isPassage) {
		return p.analyse(ctx, input, request)
	}
	passages := slices.DeleteFunc(slices.Clone(input), func(s *conll.Sentence) bool { return !isPassage(s) })
	cuts, err := p.Segment(ctx, passages)
	if err != nil {
		return nil, err
	}
	answers := make([]wire.Answer, len(input))
	var sentences []*conll.Sentence
	for i, sentence := range input {
		if !isPassage(sentence) {
			sentences = append(sentences, sentence)
			continue
		}
		answers[i], cuts = cuts[0], cuts[1:]
		sentences = append(sentences, sentencesOf(answers[i])...)
	}
	analysed, err := p.analyseInCalls(ctx, sentences, request, pace)
	if err != nil {
		return nil, err
	}
	for i, sentence := range input {
		if !isPassage(sentence) {
			answers[i], analysed = analysed[0], analysed[1:]
			continue
		}
		found := sentencesOf(answers[i])
		if err := p.complete(found, analysed); err != nil {
			answers[i] = wire.Answer{Err: err}
		}
		analysed = analysed[len(found):]
	}
	return answers, nil
}

func sentencesOf(cut wire.Answer) []*conll.Sentence {
	if cut.Err != nil {
		return nil
	}
	return cut.Analysis.Segmentation.Sentences
}

// complete gives a passage's sentences their answers, or returns the first refusal.
func (p *Process) complete(sentences []*conll.Sentence, answers []wire.Answer) error {
	for i, sentence := range sentences {
		switch {
		case answers[i].Err != nil:
			return wire.Refusal(fmt.Sprintf("in its sentence on line %d: %v", sentence.Line, answers[i].Err))
		case p.snapshot.spec.Stage == Parsing:
			sentence.Apply(answers[i].Analysis)
		default:
			sentence.SetTags(answers[i].Analysis.Tags)
		}
	}
	return nil
}

func (p *Process) analyseInCalls(
	ctx context.Context, sentences []*conll.Sentence, request conll.Request, pace Pace,
) ([]wire.Answer, error) {
	if p.snapshot.spec.Stage == Segmenting || pace == nil {
		return p.analyse(ctx, sentences, request)
	}
	all := make([]wire.Answer, 0, len(sentences))
	for len(all) < len(sentences) {
		start := time.Now()
		answers, err := p.analyse(ctx, pace.Cut(sentences[len(all):]), request)
		if err != nil {
			return nil, err
		}
		all = append(all, answers...)
		if len(all) < len(sentences) {
			pace.Answered(time.Since(start))
		}
	}
	return all, nil
}

// analyse does what the plugin's stage leaves to do for sentences that have words.
func (p *Process) analyse(
	ctx context.Context, sentences []*conll.Sentence, request conll.Request,
) ([]wire.Answer, error) {
	switch p.snapshot.spec.Stage {
	case Segmenting:
		return slices.Repeat([]wire.Answer{{Analysis: &conll.Analysis{}}}, len(sentences)), nil
	case Tagging:
		return p.Tag(ctx, sentences)
	default:
		return p.Parse(ctx, sentences, request)
	}
}

// Segment is like [Process.Parse] for passages. Each analysis has only a Segmentation.
func (p *Process) Segment(ctx context.Context, passages []*conll.Sentence) ([]wire.Answer, error) {
	if !p.Info.Segment {
		refusal := wire.Answer{Err: wire.Refusal("it cannot cut text into words")}
		return slices.Repeat([]wire.Answer{refusal}, len(passages)), nil
	}
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) {
		response, err := p.decoder.Segment(ctx, wire.PackPassages(passages))
		if err != nil {
			return nil, p.explainCall(ctx, err)
		}
		if len(response.Passages) != len(passages) {
			return nil, badAnswer(fmt.Errorf("%d segmentations for %d passages", len(response.Passages), len(passages)))
		}
		answers := make([]wire.Answer, len(passages))
		for i, packed := range response.Passages {
			if packed.Error != "" {
				answers[i].Err = wire.Refusal(packed.Error)
			}
		}
		return checkAnswers(answers, func(i int) error {
			segments, err := wire.UnpackSegments(response.Passages[i])
			if err == nil {
				answers[i].Analysis, err = cut(passages[i], segments)
			}
			return err
		})
	})
}

func cut(passage *conll.Sentence, segments []conll.Segment) (*conll.Analysis, error) {
	for _, segment := range segments {
		if err := checkWarnings(segment.Warnings); err != nil {
			return nil, err
		}
	}
	segmentation, err := passage.Cut(segments)
	return &conll.Analysis{Segmentation: segmentation}, err
}

// Tag is like [Process.Parse], but each analysis has only Tags.
func (p *Process) Tag(ctx context.Context, sentences []*conll.Sentence) ([]wire.Answer, error) {
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) {
		sent := wire.PackTagRequest(sentences)
		response, err := p.decoder.Tag(ctx, sent)
		if err != nil {
			return nil, p.explainCall(ctx, err)
		}
		answers, err := wire.UnpackTagResponse(response, sent)
		if err != nil {
			return nil, badAnswer(err)
		}
		return checkAnswers(answers, func(i int) error { return sentences[i].CheckTags(answers[i].Analysis.Tags) })
	})
}

// proveText tries the stages that the plugin has declared before its parser, so
// that a broken one is refused before it gets the stream.
func (p *Process) proveText(ctx context.Context) error {
	if !p.Info.Tag {
		return nil
	}
	probes := []*conll.Sentence{UntaggedProbe()}
	if p.Info.Segment {
		probes = append(probes, TextProbe())
	}
	answers, err := p.Annotate(ctx, probes, p.snapshot.spec.Request, nil)
	for i := 0; err == nil && i < len(answers); i++ {
		err = answers[i].Err
	}
	if err != nil {
		return fmt.Errorf("it failed on the probe text: %w", err)
	}
	return nil
}

// UntaggedProbe returns the forms of [Probe].
func UntaggedProbe() *conll.Sentence {
	probe := Probe()
	probe.SetTags(make([]conll.Tags, len(probe.Words)))
	return probe
}

// TextProbe returns [Probe] as plain text.
func TextProbe() *conll.Sentence {
	return &conll.Sentence{Line: 1, Passage: &conll.Passage{Text: "The river carried leaves.", Format: conll.Text}}
}
