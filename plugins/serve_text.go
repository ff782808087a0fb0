package plugins

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/pb"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

var (
	errNoTagger    = errors.New("the decoder has no method Tag, which the capability Tag needs")
	errNoSegmenter = errors.New("the decoder has no method Segment, which the capability Segment needs")
)

// checkMethods finds a capability that a decoder cannot honour when it is loaded, and not at the first text.
func checkMethods(decoder Decoder, can Capabilities) error {
	_, isTagger := decoder.(Tagger)
	_, isSegmenter := decoder.(Segmenter)
	switch {
	case can.Tag && !isTagger:
		return errNoTagger
	case can.Segment && !isSegmenter:
		return errNoSegmenter
	}
	return nil
}

func (s *server) Segment(ctx context.Context, request *pb.SegmentRequest) (*pb.SegmentResponse, error) {
	passages := wire.UnpackPassages(request)
	sizes := make([]uint32, len(passages))
	for i := range passages {
		sizes[i] = uint32(passages[i].EstimateWords())
	}
	response := &pb.SegmentResponse{Passages: make([]*pb.Segmentation, len(passages))}
	err := s.spread(ctx, sizes, func(decoder Decoder, i int) {
		if segmenter, ok := decoder.(Segmenter); ok {
			response.Passages[i] = wire.PackSegments(segmenter.Segment(passages[i]))
		} else {
			response.Passages[i] = wire.PackSegments(nil, errNoSegmenter)
		}
	})
	if err != nil {
		return nil, err
	}
	return response, nil
}

func (s *server) Tag(ctx context.Context, request *pb.TagRequest) (*pb.TagResponse, error) {
	batch := requests.Get().(*wire.UnpackedRequest)
	defer recycle(batch)
	words := &pb.ParseRequest{Lengths: request.Lengths, Forms: request.Forms, Languages: request.Languages}
	if err := batch.Unpack(words); err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	answers := make([]wire.Answer, len(batch.Sentences))
	answer := tag
	if wire.HasEntities(request.Layers) {
		answer = recognise
	}
	err := s.spread(ctx, request.Lengths, func(decoder Decoder, i int) {
		answers[i].Analysis = &conll.Analysis{}
		answers[i].Err = answer(decoder, &batch.Sentences[i], answers[i].Analysis)
	})
	if err != nil {
		return nil, err
	}
	return wire.PackTagResponse(answers), nil
}

func tag(decoder Decoder, sentence *conll.Sentence, into *conll.Analysis) (err error) {
	tagger, ok := decoder.(Tagger)
	if !ok {
		return errNoTagger
	}
	into.Tags, err = tagger.Tag(sentence)
	return err
}

// recogniser is the built-in plugin's decoder, which finds entities for plugins that cannot.
type recogniser interface {
	Entities(sentence *conll.Sentence) ([]document.Span, error)
}

func recognise(decoder Decoder, sentence *conll.Sentence, into *conll.Analysis) (err error) {
	own, ok := decoder.(recogniser)
	if !ok {
		return errors.New("the decoder finds entities only as it parses")
	}
	into.Entities, err = own.Entities(sentence)
	return err
}
