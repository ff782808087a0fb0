package sniff

import (
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/internal/notation"
)

// UntaggedLineError is for a line with no tags in input that is otherwise tagged.
func UntaggedLineError(s *source.Source, line int, text string) error {
	if !s.AllowText || IsJoined(text) {
		return UntaggedError(line, text)
	}
	return source.SyntaxErrorf(line, "%s has no tags, and other lines have; a file or a record holds one format (%s)",
		notation.Quote(text), source.AsText)
}

// UntaggedError is for text with no tags, where only tagged input is allowed.
func UntaggedError(line int, text string) error {
	if IsJoined(text) {
		return source.SyntaxErrorf(line, "%s is tagged, but not in the format that is being read; "+
			"a file or a record holds one format", notation.Quote(text))
	}
	return source.SyntaxErrorf(line, "%s has no part-of-speech tags; run a tagger first, "+
		"and send CoNLL-U or text such as: Dogs/NNS bark/VBP ./.", notation.Quote(text))
}
