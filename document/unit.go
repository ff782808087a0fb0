package document

// Unit is what a reader yields and an annotator is given: a [*Sentence] that came as words, or a [*RawText], which
// turns out to hold any number of sentences. Either is answered with one [Analysis].
type Unit interface {
	// EstimateWords sizes the work. It is exact for a sentence.
	EstimateWords() int
	// Tagged reports whether any word has a tag.
	Tagged() bool
	// FirstLine is the line of the input on which the unit starts, from 1.
	FirstLine() int
	// Apply takes the unit's analysis.
	Apply(*Analysis)

	envelope() Envelope
	comments() []string
	language() (code *string, isDefault *bool)
}

// EstimateWords returns the number of words.
func (s *Sentence) EstimateWords() int { return len(s.Words) }

// FirstLine returns Line.
func (s *Sentence) FirstLine() int { return s.Line }

func (s *Sentence) comments() []string { return s.Comments }

func (s *Sentence) envelope() Envelope {
	if s.Origin == nil {
		return nil
	}
	return s.Origin.Envelope
}

// Tagged is false.
func (r *RawText) Tagged() bool { return false }

// FirstLine returns Line.
func (r *RawText) FirstLine() int { return r.Line }

func (r *RawText) comments() []string { return r.Comments }
func (r *RawText) envelope() Envelope { return r.Envelope }
