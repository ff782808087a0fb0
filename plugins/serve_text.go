package plugins

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/conll"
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
	if err := batch.Unpack(&pb.ParseRequest{Lengths: request.Lengths, Forms: request.Forms}); err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	answers := make([]wire.Answer, len(batch.Sentences))
	err := s.spread(ctx, request.Lengths, func(decoder Decoder, i int) {
		answers[i] = wire.Answer{Analysis: &conll.Analysis{}, Err: errNoTagger}
		if tagger, ok := decoder.(Tagger); ok {
			answers[i].Analysis.Tags, answers[i].Err = tagger.Tag(&batch.Sentences[i])
		}
	})
	if err != nil {
		return nil, err
	}
	return wire.PackTagResponse(answers), nil
}
