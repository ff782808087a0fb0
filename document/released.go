package document

import "errors"

// Released programs read plain text with conll's Reader.Read, which can only return a *Sentence, and pass that to
// the plugin host and to the writers. This file is all that knows of such a stand-in. Everything else turns it into
// a [RawText] at its door, with [Sentence.Unit].

// AsSentence returns a stand-in for the text: a Sentence that has a Passage, and no words.
func (r *RawText) AsSentence() *Sentence {
	own := *r
	return &Sentence{Line: r.Line, Comments: r.Comments, Passage: &own.Passage, raw: &own}
}

// Unit returns the sentence itself or, if it is a stand-in, the [RawText] that it stands for.
func (s *Sentence) Unit() Unit {
	if s.Passage == nil {
		return s
	}
	var raw RawText
	if s.raw != nil {
		raw = *s.raw
	}
	raw.Passage, raw.Line, raw.Comments = *s.Passage, s.Line, s.Comments
	return &raw
}

// Cut is [RawText.Split] for a stand-in.
func (s *Sentence) Cut(segments []Segment) (*Segmentation, error) {
	raw, isRaw := s.Unit().(*RawText)
	if !isRaw {
		return nil, errors.New("the sentence is tokenized already")
	}
	return raw.Split(segments)
}

// Unfinished reports whether s stands for a [RawText] that is unfinished.
func (s *Sentence) Unfinished() bool { return s.raw != nil && s.raw.Unfinished }

// Resumes reports whether s stands for a [RawText] that follows an unfinished one.
func (s *Sentence) Resumes() bool { return s.raw != nil && s.raw.Resumes }

// HasNoText reports whether s stands for the empty text of a JSON object whose fields have none.
func (s *Sentence) HasNoText() bool { return s.raw != nil && s.raw.Text == "" }

// Resume is [Segmentation.Continue] for a stand-in.
func (g *Segmentation) Resume(next *Sentence) *Sentence {
	if g == nil || g.held == nil || !next.Resumes() {
		return next
	}
	resumed := g.Continue(next.Unit().(*RawText)).AsSentence()
	resumed.Index = next.Index
	return resumed
}
