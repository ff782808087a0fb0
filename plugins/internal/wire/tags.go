package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// packTags turns the tags of answers with so many words into columns. It returns
// nil if none has any.
func packTags(answers []Answer, lengths []uint32) *pb.Tags {
	hasTags := func(answer Answer) bool { return answer.Err == nil && len(answer.Analysis.Tags) > 0 }
	if !slices.ContainsFunc(answers, hasTags) {
		return nil
	}
	columns := writers.Get().(*[6]columnWriter)
	defer writers.Put(columns)
	lemmas, upos, xpos, feats := &columns[0], &columns[1], &columns[2], &columns[3]
	for i, answer := range answers {
		for j := range lengths[i] {
			var tags conll.Tags
			if hasTags(answer) {
				tags = answer.Analysis.Tags[j]
			}
			lemmas.add(tags.Lemma)
			upos.add(tags.UPOS)
			xpos.add(tags.XPOS)
			feats.add(tags.Feats)
		}
	}
	return &pb.Tags{Lemmas: lemmas.finish(), Upos: upos.finish(), Xpos: xpos.finish(), Feats: feats.finish()}
}

func unpackTags(packed *pb.Tags, words int) ([]conll.Tags, error) {
	if packed == nil {
		return nil, nil
	}
	if err := errors.Join(
		checkColumn("tags.lemmas", packed.Lemmas, words),
		checkColumn("tags.upos", packed.Upos, words),
		checkColumn("tags.xpos", packed.Xpos, words),
		checkColumn("tags.feats", packed.Feats, words),
	); err != nil {
		return nil, err
	}
	lemmas, feats := columnReader(packed.Lemmas), columnReader(packed.Feats)
	upos, xpos := columnReader(packed.Upos), columnReader(packed.Xpos)
	tags := make([]conll.Tags, words)
	for i := range tags {
		tags[i] = conll.Tags{Lemma: lemmas.next(), UPOS: upos.next(), XPOS: xpos.next(), Feats: feats.next()}
	}
	return tags, nil
}

// PackTagRequest turns the forms of sentences into a column. It may ask for entities in place of tags.
func PackTagRequest(sentences []*conll.Sentence, entities bool) *pb.TagRequest {
	packed := PackRequest(sentences, conll.Request{})
	return &pb.TagRequest{
		Lengths: packed.Lengths, Forms: packed.Forms, Languages: packed.Languages, Layers: PackLayerNames(entities),
	}
}

// PackTagResponse turns answers that hold only tags or entities into columns.
func PackTagResponse(answers []Answer) *pb.TagResponse {
	packed := &pb.TagResponse{Lengths: make([]uint32, len(answers))}
	for i, answer := range answers {
		if answer.Err != nil {
			packed.Details = append(packed.Details, &pb.Detail{Sentence: uint32(i), Error: packReason(answer.Err)})
			continue
		}
		packed.Lengths[i] = uint32(len(answer.Analysis.Tags))
		if layers := packLayers(answer.Analysis); layers != nil {
			packed.Details = append(packed.Details, &pb.Detail{Sentence: uint32(i), Layers: layers})
		}
	}
	packed.Tags = packTags(answers, packed.Lengths)
	return packed
}

// UnpackTagResponse gives an answer, with only tags or entities, for each sentence
// that was sent. It checks the shape of the response, and leaves the tags to the caller.
func UnpackTagResponse(packed *pb.TagResponse, sent *pb.TagRequest) ([]Answer, error) {
	if len(packed.Lengths) != len(sent.Lengths) {
		return nil, fmt.Errorf("lengths has %d values for %d sentences", len(packed.Lengths), len(sent.Lengths))
	}
	for i, length := range packed.Lengths {
		if length != 0 && length != sent.Lengths[i] {
			return nil, fmt.Errorf("%d sets of tags for %d words", length, sent.Lengths[i])
		}
	}
	tags, err := unpackTags(packed.Tags, sum(packed.Lengths))
	if err != nil {
		return nil, err
	}
	answers := make([]Answer, len(packed.Lengths))
	for i, length := range packed.Lengths {
		answers[i].Analysis = &conll.Analysis{}
		if tags != nil {
			answers[i].Analysis.Tags, tags = tags[:length:length], tags[length:]
		}
	}
	for _, detail := range packed.Details {
		if uint64(detail.Sentence) >= uint64(len(answers)) {
			return nil, fmt.Errorf("a detail is for sentence %d, counted from 0, of %d", detail.Sentence, len(answers))
		}
		answer := &answers[detail.Sentence]
		if detail.Error != "" {
			*answer = Answer{Err: Refusal(detail.Error)}
		}
		if answer.Err != nil {
			continue
		}
		if err := unpackLayers(detail.Layers, sent.Layers, answer.Analysis); err != nil {
			return nil, err
		}
	}
	return answers, nil
}
