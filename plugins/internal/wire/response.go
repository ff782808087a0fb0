package wire

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// Answer is a sentence's analysis, or the reason why it has none.
type Answer struct {
	Analysis *conll.Analysis
	Err      error
}

// PackResponse turns answers into columns. It fails on an analysis whose slices
// differ in length, which would shift the columns of the sentences after it.
func PackResponse(answers []Answer, request conll.Request) (*pb.ParseResponse, error) {
	words := 0
	for _, answer := range answers {
		if answer.Err != nil {
			continue
		}
		if err := checkShape(answer.Analysis, request); err != nil {
			return nil, err
		}
		words += len(answer.Analysis.Heads)
	}
	packed := &pb.ParseResponse{Lengths: make([]uint32, len(answers)), Heads: make([]int32, 0, words)}
	columns := writers.Get().(*[6]columnWriter)
	defer writers.Put(columns)
	labels, upos := &columns[0], &columns[1]
	for i, answer := range answers {
		if answer.Err != nil {
			packed.Details = append(packed.Details, &pb.Detail{Sentence: uint32(i), Error: packReason(answer.Err)})
			continue
		}
		analysis := answer.Analysis
		packed.Lengths[i] = uint32(len(analysis.Heads))
		for j, head := range analysis.Heads {
			packed.Heads = append(packed.Heads, packHead(head))
			labels.add(analysis.Labels[j])
			if len(analysis.UPOS) > 0 {
				upos.add(analysis.UPOS[j])
			} else {
				upos.add("")
			}
		}
		if request.Confidence {
			packed.Confidence = append(packed.Confidence, analysis.Confidence...)
		}
		details := len(analysis.Warnings) + len(analysis.KBest) + len(analysis.ExtraParents) + len(analysis.Entities)
		if details > 0 || analysis.Constituents != nil {
			packed.Details = append(packed.Details, packDetail(i, analysis))
		}
	}
	packed.Labels, packed.Upos = labels.finish(), upos.finish()
	packed.Tags = packTags(answers, packed.Lengths)
	return packed, nil
}

func packReason(err error) string { return cmp.Or(validText(err.Error()), "no reason given") }

func checkShape(analysis *conll.Analysis, request conll.Request) error {
	if analysis == nil {
		return errors.New("the decoder returned neither an analysis nor an error")
	}
	switch words := len(analysis.Heads); {
	case len(analysis.Labels) != words:
		return fmt.Errorf("an analysis has %d labels for %d heads", len(analysis.Labels), words)
	case len(analysis.UPOS) != 0 && len(analysis.UPOS) != words:
		return fmt.Errorf("an analysis has %d tags for %d heads", len(analysis.UPOS), words)
	case len(analysis.Tags) != 0 && len(analysis.Tags) != words:
		return fmt.Errorf("an analysis has %d sets of tags for %d heads", len(analysis.Tags), words)
	case request.Confidence && len(analysis.Confidence) != words:
		return fmt.Errorf("an analysis has %d confidences for %d heads", len(analysis.Confidence), words)
	}
	return nil
}

// Refusal is a plugin's own word that a sentence cannot be parsed.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// UnpackResponse gives an answer for each sentence that was sent. It checks the
// shape of the response, and leaves its trees to the caller.
func UnpackResponse(packed *pb.ParseResponse, sent *pb.ParseRequest) ([]Answer, error) {
	if len(packed.Lengths) != len(sent.Lengths) {
		return nil, fmt.Errorf("lengths has %d values for %d sentences", len(packed.Lengths), len(sent.Lengths))
	}
	words := sum(packed.Lengths)
	if len(packed.Heads) != words {
		return nil, fmt.Errorf("heads has %d values for %d words", len(packed.Heads), words)
	}
	if sent.Confidence && len(packed.Confidence) != words {
		return nil, fmt.Errorf("confidence has %d values for %d words", len(packed.Confidence), words)
	}
	labels, err := splitColumn("labels", packed.Labels, words)
	if err != nil {
		return nil, err
	}
	if len(labels) != words {
		return nil, errors.New("there are no labels")
	}
	upos, err := splitColumn("upos", packed.Upos, words)
	if err != nil {
		return nil, err
	}
	tags, err := unpackTags(packed.Tags, words)
	if err != nil {
		return nil, err
	}
	heads := make([]int, words)
	for i, head := range packed.Heads {
		heads[i] = int(head)
	}

	answers := make([]Answer, len(packed.Lengths))
	analyses := make([]conll.Analysis, len(packed.Lengths))
	start := 0
	for i, length := range packed.Lengths {
		end, analysis := start+int(length), &analyses[i]
		analysis.Heads, analysis.Labels = heads[start:end:end], labels[start:end:end]
		if sent.Confidence {
			analysis.Confidence = packed.Confidence[start:end:end]
		}
		if upos != nil && anyFilled(upos[start:end]) {
			analysis.UPOS = upos[start:end:end]
		}
		if tags != nil && anyFilled(tags[start:end]) {
			analysis.Tags = tags[start:end:end]
		}
		answers[i].Analysis, start = analysis, end
	}
	for _, detail := range packed.Details {
		i := detail.Sentence
		if uint64(i) >= uint64(len(answers)) {
			return nil, fmt.Errorf("a detail is for sentence %d, counted from 0, of %d", i, len(answers))
		}
		if detail.Error != "" {
			answers[i] = Answer{Err: Refusal(detail.Error)}
			continue
		}
		err := cmp.Or(unpackDetail(detail, &analyses[i]), unpackLayers(detail.Layers, sent.Layers, &analyses[i]))
		if err != nil {
			return nil, err
		}
	}
	return answers, nil
}

func anyFilled[T comparable](values []T) bool {
	var empty T
	for _, value := range values {
		if value != empty {
			return true
		}
	}
	return false
}
