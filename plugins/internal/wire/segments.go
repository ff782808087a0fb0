package wire

import (
	"cmp"
	"fmt"
	"math"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// PackPassages makes a request to segment them.
func PackPassages(passages []*document.RawText) *pb.SegmentRequest {
	packed := &pb.SegmentRequest{Passages: make([]*pb.Passage, len(passages))}
	for i, passage := range passages {
		packed.Passages[i] = &pb.Passage{
			Text:     passage.Text,
			Format:   string(cmp.Or(passage.Format, conll.Text)),
			Language: passage.Language,
			MaxWords: packCount(cmp.Or(max(passage.MaxWords, 0), conll.DefaultMaxWords)),
		}
	}
	return packed
}

// UnpackPassages returns the passages of a request.
func UnpackPassages(packed *pb.SegmentRequest) []conll.Passage {
	passages := make([]conll.Passage, len(packed.Passages))
	for i, passage := range packed.Passages {
		passages[i] = conll.Passage{
			Text: passage.Text, Format: conll.Format(passage.Format), MaxWords: int(passage.MaxWords),
			Language: passage.Language,
		}
	}
	return passages
}

// packCount keeps a number that is out of range from wrapping into it.
func packCount(n int) uint32 {
	if n < 0 || n > math.MaxInt32 {
		return math.MaxInt32
	}
	return uint32(n)
}

// PackSegments packs a segmenter's answer for one passage.
func PackSegments(segments []conll.Segment, refusal error) *pb.Segmentation {
	if refusal != nil {
		return &pb.Segmentation{Error: packReason(refusal)}
	}
	packed := &pb.Segmentation{Lengths: make([]uint32, len(segments))}
	for i, segment := range segments {
		packed.Lengths[i] = uint32(len(segment.Tokens))
		if len(segment.Warnings) > 0 {
			packed.Details = append(packed.Details, packDetail(i, &conll.Analysis{Warnings: segment.Warnings}))
		}
	}
	tokens := sum(packed.Lengths)
	packed.Starts, packed.Ends = make([]uint32, 0, tokens), make([]uint32, 0, tokens)
	for _, segment := range segments {
		for _, token := range segment.Tokens {
			if len(token.Words) > 0 {
				packed.Multiwords = append(packed.Multiwords, packMultiword(len(packed.Starts), token.Words))
			}
			packed.Starts = append(packed.Starts, packCount(token.Start))
			packed.Ends = append(packed.Ends, packCount(token.End))
		}
	}
	return packed
}

func packMultiword(token int, words []string) *pb.Multiword {
	multiword := &pb.Multiword{Token: uint32(token)}
	for _, word := range words {
		multiword.Words = append(multiword.Words, validText(word))
	}
	return multiword
}

// UnpackSegments checks the shape of one passage's answer, and leaves its tokens to the caller.
func UnpackSegments(packed *pb.Segmentation) ([]conll.Segment, error) {
	count := sum(packed.Lengths)
	if len(packed.Starts) != count || len(packed.Ends) != count {
		return nil, fmt.Errorf("%d starts and %d ends for %d tokens", len(packed.Starts), len(packed.Ends), count)
	}
	tokens := make([]conll.Token, count)
	for i := range tokens {
		tokens[i] = conll.Token{Start: int(packed.Starts[i]), End: int(packed.Ends[i])}
	}
	for _, multiword := range packed.Multiwords {
		if uint64(multiword.Token) >= uint64(count) {
			return nil, fmt.Errorf("a multiword is token %d, counted from 0, of %d", multiword.Token, count)
		}
		tokens[multiword.Token].Words = multiword.Words
	}
	segments := make([]conll.Segment, len(packed.Lengths))
	for i, length := range packed.Lengths {
		segments[i].Tokens, tokens = tokens[:length:length], tokens[length:]
	}
	for _, detail := range packed.Details {
		if uint64(detail.Sentence) >= uint64(len(segments)) {
			return nil, fmt.Errorf("a detail is for sentence %d, counted from 0, of %d", detail.Sentence, len(segments))
		}
		segment := &segments[detail.Sentence]
		for _, warning := range detail.Warnings {
			segment.Warnings = append(segment.Warnings, conll.Warning{Code: warning.Code, Message: warning.Message})
		}
	}
	return segments, nil
}
