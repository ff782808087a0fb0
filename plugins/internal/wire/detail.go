package wire

import (
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// maxPhrasesPerWord is far above what unary chains need. It bounds the depth
// of every recursion over a plugin's tree.
const maxPhrasesPerWord = 32

func packDetail(sentence int, analysis *conll.Analysis) *pb.Detail {
	detail := &pb.Detail{Sentence: uint32(sentence), Layers: packLayers(analysis)}
	for _, warning := range analysis.Warnings {
		detail.Warnings = append(detail.Warnings,
			&pb.Warning{Code: validText(warning.Code), Message: validText(warning.Message)})
	}
	var labels columnWriter
	for _, tree := range analysis.KBest {
		heads := make([]int32, len(tree.Heads))
		for i, head := range tree.Heads {
			heads[i] = packHead(head)
		}
		for _, label := range tree.Labels {
			labels.add(label)
		}
		detail.KBest = append(detail.KBest, &pb.Tree{Heads: heads, Labels: labels.finish(), Score: tree.Score})
	}
	for i, parents := range analysis.ExtraParents {
		for _, parent := range parents {
			arc := &pb.Arc{Word: uint32(i + 1), Head: packHead(parent.Head), Label: validText(parent.Label)}
			detail.ExtraParents = append(detail.ExtraParents, arc)
		}
	}
	detail.Phrases = appendPhrases(nil, analysis.Constituents, 0)
	return detail
}

func appendPhrases(phrases []*pb.Phrase, phrase *conll.Constituent, depth uint32) []*pb.Phrase {
	if phrase == nil {
		return phrases
	}
	phrases = append(phrases, &pb.Phrase{
		Label: validText(phrase.Label), Start: packHead(phrase.Start), End: packHead(phrase.End), Depth: depth,
	})
	for _, child := range phrase.Children {
		phrases = appendPhrases(phrases, child, depth+1)
	}
	return phrases
}

func unpackDetail(detail *pb.Detail, analysis *conll.Analysis) error {
	words := len(analysis.Heads)
	for _, warning := range detail.Warnings {
		analysis.Warnings = append(analysis.Warnings, conll.Warning{Code: warning.Code, Message: warning.Message})
	}
	for _, tree := range detail.KBest {
		labels, err := splitColumn("a k-best tree's labels", tree.Labels, len(tree.Heads))
		if err != nil {
			return err
		}
		heads := make([]int, len(tree.Heads))
		for i, head := range tree.Heads {
			heads[i] = int(head)
		}
		analysis.KBest = append(analysis.KBest, conll.ScoredTree{Heads: heads, Labels: labels, Score: tree.Score})
	}
	for _, arc := range detail.ExtraParents {
		if arc.Word < 1 || uint64(arc.Word) > uint64(words) {
			return fmt.Errorf("an extra parent is for word %d of %d", arc.Word, words)
		}
		if analysis.ExtraParents == nil {
			analysis.ExtraParents = make([][]conll.Parent, words)
		}
		parents := &analysis.ExtraParents[arc.Word-1]
		*parents = append(*parents, conll.Parent{Head: int(arc.Head), Label: arc.Label})
	}
	var err error
	analysis.Constituents, err = unpackPhrases(detail.Phrases, words)
	return err
}

func unpackPhrases(phrases []*pb.Phrase, words int) (*conll.Constituent, error) {
	if len(phrases) == 0 {
		return nil, nil
	}
	if len(phrases) > maxPhrasesPerWord*words {
		return nil, fmt.Errorf("there are %d phrases for %d words", len(phrases), words)
	}
	nodes := make([]conll.Constituent, len(phrases))
	var ancestors []*conll.Constituent
	for i, phrase := range phrases {
		if (phrase.Depth == 0) != (i == 0) || uint64(phrase.Depth) > uint64(len(ancestors)) {
			return nil, fmt.Errorf("phrase %d has depth %d: the phrases are not one tree in preorder", i, phrase.Depth)
		}
		nodes[i] = conll.Constituent{Label: phrase.Label, Start: int(phrase.Start), End: int(phrase.End)}
		ancestors = ancestors[:phrase.Depth]
		if i > 0 {
			parent := ancestors[len(ancestors)-1]
			parent.Children = append(parent.Children, &nodes[i])
		}
		ancestors = append(ancestors, &nodes[i])
	}
	return &nodes[0], nil
}
