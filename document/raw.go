package document

import (
	"slices"

	"github.com/arcstream/arcstream/internal/notation"
)

// RawText is a stretch of a document's source that is not yet segmented: a paragraph, a line, or a part of a very
// long one. A segmenter is given its Passage, and [RawText.Split] makes sentences of the answer.
type RawText struct {
	Passage
	// LanguageIsDefault is as in a [Sentence].
	LanguageIsDefault bool
	// Markup is nil unless the passage's text was extracted from a source that differs from it.
	Markup *Markup
	// Line is the line of the input on which it starts, from 1.
	Line int
	// Offset counts the code points before it in the document's source.
	Offset int
	// Comments go before those of its first sentence.
	Comments []string
	// Unfinished says that it stops in the middle of a paragraph or a line. The next one Resumes that, and must go
	// through [Segmentation.Continue].
	Unfinished, Resumes bool
	// Envelope is that of its document, and EndsEnvelope marks the last text in it.
	Envelope     Envelope
	EndsEnvelope bool
}

// Apply takes an analysis that has a Segmentation, and puts its sentences in the place of the text: in its
// envelope, and after its comments.
func (r *RawText) Apply(a *Analysis) {
	sentences := a.Segmentation.Sentences
	if len(sentences) == 0 {
		return
	}
	for _, s := range sentences {
		s.applyLanguage(a)
	}
	first, last := sentences[0], sentences[len(sentences)-1]
	if len(r.Comments) > 0 {
		isRepeated := func(line string) bool { return slices.Contains(r.Comments, line) }
		first.Comments = slices.Concat(r.Comments, slices.DeleteFunc(first.Comments, isRepeated))
	}
	if r.Envelope == nil {
		return
	}
	for _, s := range sentences {
		s.Origin.Envelope, s.Origin.EndsEnvelope = r.Envelope, r.EndsEnvelope && s == last
	}
	if r.Envelope.Field() != "" && !r.Unfinished {
		last.partFromNextField()
	}
}

// partFromNextField takes SpaceAfter=No off the last token of a field. The next field or
// document does not touch it, and the UD validator refuses a paragraph that would.
func (s *Sentence) partFromNextField() {
	misc := &s.Words[len(s.Words)-1].Misc
	last := len(s.MultiwordTokens) - 1
	if last >= 0 && s.MultiwordTokens[last].Last == len(s.Words) {
		misc = &s.MultiwordTokens[last].Misc
	}
	*misc = notation.WithoutAttribute(*misc, "SpaceAfter")
}
