package annotate

import "github.com/arcstream/arcstream/conll"

// Plain text is read as passages, each of which stands among a piece's sentences
// for any number of them. The caller's parser answers a passage with an analysis
// whose Segmentation holds those sentences, parsed. Only then can they be counted
// and numbered.

// SetTaggedOnly says whether plain text and untagged words are refused, as they
// are by the zero Input.
func (in *Input) SetTaggedOnly(taggedOnly bool) {
	in.AllowText, in.AllowUntagged = !taggedOnly, !taggedOnly
}

// Parsed returns the sentences that a parsed sentence or passage stands for.
func Parsed(sentence *conll.Sentence) []*conll.Sentence {
	if sentence.Passage == nil {
		return []*conll.Sentence{sentence}
	}
	if sentence.Analysis == nil {
		return nil
	}
	return sentence.Analysis.Segmentation.Sentences
}

// numbering gives the sentences of one source their Index. The reader counts a
// passage as one, so what follows a passage has to be moved on.
type numbering struct{ shift int }

// expand returns the sentences that the source's next sentence or passage stands for.
func (n *numbering) expand(read *conll.Sentence) []*conll.Sentence {
	if read.HasNoText() { // it stays, so that its document is written
		n.shift--
		return []*conll.Sentence{read}
	}
	sentences, first := Parsed(read), read.Index+n.shift
	for i, sentence := range sentences {
		sentence.Index = first + i
	}
	n.shift += max(len(sentences)-1, 0)
	return sentences
}

// expand puts the sentences of each parsed passage in its place.
func (p *piece) expand(numbers *numbering) {
	if p.size.Passages == 0 && numbers.shift == 0 {
		return
	}
	read := p.sentences
	*p = piece{sentences: make([]*conll.Sentence, 0, len(read))}
	for _, sentence := range read {
		for _, parsed := range numbers.expand(sentence) {
			p.add(parsed)
		}
	}
}

// endsUnfinished reports whether the piece stops within a paragraph. Nothing can
// be added then, since the next passage starts with what this one holds back.
func (p *piece) endsUnfinished() bool {
	return len(p.sentences) > 0 && p.sentences[len(p.sentences)-1].Unfinished()
}
