package pipeline

import "github.com/arcstream/arcstream/document"

// Size measures a run of input. Until it is segmented, a passage of raw text counts as
// one sentence with an estimated number of Words, and is left out of Longest.
type Size struct {
	Sentences int
	Words     int
	// Longest is the number of words in the longest sentence.
	Longest int
	// Passages counts those that are raw text, and Untagged those that have words but no tags.
	Passages, Untagged int
}

// SizeOf measures units.
func SizeOf(units ...document.Unit) (size Size) {
	for _, unit := range units {
		size.add(unit)
	}
	return size
}

func (s *Size) add(unit document.Unit) {
	s.Sentences++
	s.Words += unit.EstimateWords()
	switch unit := unit.(type) {
	case *document.RawText:
		s.Passages++
	case *document.Sentence:
		s.Longest = max(s.Longest, len(unit.Words))
		if !unit.Tagged() {
			s.Untagged++
		}
	}
}

// TallyLanguages adds the words of units, as [Size] counts them, to those of their languages.
func TallyLanguages(languages *document.LanguageTally, units ...document.Unit) {
	for _, unit := range units {
		code, _ := document.LanguageOf(unit)
		languages.Add(code, unit.EstimateWords())
	}
}

// unitReader is a reader of a stream or of a record.
type unitReader interface {
	ReadUnit() (document.Unit, error)
}

// chunk is a run of one source that is read, annotated, written and dropped as one. It
// may hold many documents, or a part of one.
type chunk struct {
	units []document.Unit
	size  Size
	// analyses are the annotator's answers, one for each unit. That of a unit which failed is nil.
	analyses []*document.Analysis

	// readFailures and failures are empty in a record, which fails as a whole.
	readFailures []readFailure
	// failures says why a unit, or one of a passage's sentences, could not be annotated.
	failures map[document.Unit]error
}

// readFailure stands in the place of a sentence that could not be read.
type readFailure struct {
	// before is the index of the unit that follows.
	before int
	err    error
}

// read adds the next unit, or returns the reader's error, which is io.EOF at the end.
func (c *chunk) read(from unitReader) error {
	unit, err := from.ReadUnit()
	if err != nil {
		return err
	}
	c.units = append(c.units, unit)
	c.size.add(unit)
	return nil
}

// endsUnfinished reports whether the chunk stops within a paragraph. Nothing can be
// added then, since the next passage starts with what this one holds back.
func (c *chunk) endsUnfinished() bool {
	if len(c.units) == 0 {
		return false
	}
	last, isRaw := c.units[len(c.units)-1].(*document.RawText)
	return isRaw && last.Unfinished
}
