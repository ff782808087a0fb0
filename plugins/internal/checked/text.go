package checked

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// Pace splits a passage's sentences into chunks. There may be too many for one call.
type Pace interface {
	// Next returns the leading sentences that make the next call.
	Next([]document.Unit) []document.Unit
	// Answered is told how long a call took, if more are to follow.
	Answered(time.Duration)
}

// Annotate takes sentences and raw text through the plugin's stages. It is one
// call for sentences alone. A passage is refused if any of its sentences is. The
// error is as for [Process.Parse], and pace may be nil.
func (p *Process) Annotate(
	ctx context.Context, input []document.Unit, request conll.Request, pace Pace,
) ([]wire.Answer, error) {
	sentences, passages := separate(input)
	if len(passages) == 0 {
		return p.analyse(ctx, sentences, request)
	}
	segmented, err := p.Segment(ctx, passages)
	if err != nil {
		return nil, err
	}
	answers := make([]wire.Answer, len(input))
	var all []document.Unit
	for i, unit := range input {
		if !isRaw(unit) {
			all = append(all, unit)
			continue
		}
		answers[i], segmented = segmented[0], segmented[1:]
		for _, sentence := range sentencesOf(answers[i]) {
			all = append(all, sentence)
		}
	}
	analysed, err := p.analyseInChunks(ctx, all, request, pace)
	if err != nil {
		return nil, err
	}
	for i, unit := range input {
		if !isRaw(unit) {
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

// separate sorts units by their type, and keeps the order within each.
func separate(units []document.Unit) (sentences []*document.Sentence, passages []*document.RawText) {
	sentences = make([]*document.Sentence, 0, len(units))
	for _, unit := range units {
		switch unit := unit.(type) {
		case *document.Sentence:
			sentences = append(sentences, unit)
		case *document.RawText:
			passages = append(passages, unit)
		}
	}
	return sentences, passages
}

func sentencesOf(segmented wire.Answer) []*conll.Sentence {
	if segmented.Err != nil {
		return nil
	}
	return segmented.Analysis.Segmentation.Sentences
}

// complete gives a passage's sentences their answers, or returns the first refusal.
func (p *Process) complete(sentences []*conll.Sentence, answers []wire.Answer) error {
	for i, sentence := range sentences {
		switch {
		case answers[i].Err != nil:
			return wire.Refusal(fmt.Sprintf("in its sentence on line %d: %v", sentence.Line, answers[i].Err))
		case p.spec.Stage == process.Parsing:
			sentence.Apply(answers[i].Analysis)
		default:
			sentence.SetTags(answers[i].Analysis.Tags)
		}
	}
	return nil
}

// analyseInChunks is analyse for units that are all sentences, in as many calls as pace asks for.
func (p *Process) analyseInChunks(
	ctx context.Context, units []document.Unit, request conll.Request, pace Pace,
) ([]wire.Answer, error) {
	if p.spec.Stage == process.Segmenting || pace == nil {
		sentences, _ := separate(units)
		return p.analyse(ctx, sentences, request)
	}
	all := make([]wire.Answer, 0, len(units))
	for len(all) < len(units) {
		start := time.Now()
		sentences, _ := separate(pace.Next(units[len(all):]))
		answers, err := p.analyse(ctx, sentences, request)
		if err != nil {
			return nil, err
		}
		all = append(all, answers...)
		if len(all) < len(units) {
			pace.Answered(time.Since(start))
		}
	}
	return all, nil
}

// analyse does what the plugin's stage leaves to do for sentences that have words.
func (p *Process) analyse(
	ctx context.Context, sentences []*conll.Sentence, request conll.Request,
) ([]wire.Answer, error) {
	switch p.spec.Stage {
	case process.Segmenting:
		return slices.Repeat([]wire.Answer{{Analysis: &conll.Analysis{}}}, len(sentences)), nil
	case process.Tagging:
		return p.Tag(ctx, sentences)
	case process.Recognising:
		return p.tag(ctx, sentences, true)
	default:
		return p.Parse(ctx, sentences, request)
	}
}

// Segment is like [Process.Parse] for passages. Each analysis has only a Segmentation.
func (p *Process) Segment(ctx context.Context, passages []*document.RawText) ([]wire.Answer, error) {
	if !p.Info.Segment {
		refusal := wire.Answer{Err: wire.Refusal("it cannot segment text")}
		return slices.Repeat([]wire.Answer{refusal}, len(passages)), nil
	}
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) {
		response, err := p.rpc.Segment(ctx, wire.PackPassages(passages))
		if err != nil {
			return nil, p.explainCall(ctx, err)
		}
		if len(response.Passages) != len(passages) {
			err = fmt.Errorf("%d segmentations for %d passages", len(response.Passages), len(passages))
			return nil, badAnswer(err)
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
				answers[i].Analysis, err = segmentationOf(passages[i], segments)
			}
			return err
		})
	})
}

func segmentationOf(passage *document.RawText, segments []conll.Segment) (*conll.Analysis, error) {
	for _, segment := range segments {
		if err := checkWarnings(segment.Warnings); err != nil {
			return nil, err
		}
	}
	segmentation, err := passage.Split(segments)
	return &conll.Analysis{Segmentation: segmentation}, err
}

// Tag is like [Process.Parse], but each analysis has only Tags.
func (p *Process) Tag(ctx context.Context, sentences []*conll.Sentence) ([]wire.Answer, error) {
	return p.tag(ctx, sentences, false)
}

// tag may ask for entities in place of tags.
func (p *Process) tag(ctx context.Context, sentences []*conll.Sentence, entities bool) ([]wire.Answer, error) {
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) {
		sent := wire.PackTagRequest(sentences, entities)
		response, err := p.rpc.Tag(ctx, sent)
		if err != nil {
			return nil, p.explainCall(ctx, err)
		}
		answers, err := wire.UnpackTagResponse(response, sent)
		if err != nil {
			return nil, badAnswer(err)
		}
		return checkAnswers(answers, func(i int) error {
			if entities {
				return document.CheckEntities(answers[i].Analysis.Entities, len(sentences[i].Words))
			}
			return sentences[i].CheckTags(answers[i].Analysis.Tags)
		})
	})
}
