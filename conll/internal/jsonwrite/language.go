package jsonwrite

import (
	"bytes"
	"slices"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// ending is what an object says of all its text, and so can say only after the last sentence.
type ending struct {
	languages document.LanguageTally
	// unsupported has a warning for each language that had no model. It stands outside the sentences,
	// which an output may omit.
	unsupported []document.Warning
	// These say that the object has a member of the user's own under that key, which stays.
	hasLanguage, hasWarnings bool
}

func (e *ending) note(s *document.Sentence) {
	size := len(s.Words)
	if s.Origin != nil && s.Origin.Text != "" {
		size = len(s.Text())
	}
	e.languages.Add(s.Language, size)
	if s.IsUnannotated() && !slices.Contains(e.unsupported, s.Analysis.Warnings[0]) {
		e.unsupported = append(e.unsupported, s.Analysis.Warnings[0])
	}
}

// giveWayTo keeps an object from having a key twice.
func (e *ending) giveWayTo(object *envelope.Object) {
	switch {
	case object == nil:
	case object.Verbatim != nil:
		for _, member := range object.Verbatim.Members {
			e.hasLanguage = e.hasLanguage || member.Key == "language"
			e.hasWarnings = e.hasWarnings || member.Key == "warnings"
		}
	default:
		e.hasLanguage, e.hasWarnings = hasKey(object.Carried, "language"), hasKey(object.Carried, "warnings")
	}
}

// hasKey looks through members that each have a comma after them.
func hasKey(members []byte, key string) bool {
	if !bytes.Contains(members, []byte(key)) {
		return false
	}
	object, _ := jsonscan.Index("{"+string(members[:len(members)-len(",")])+"}", nil)
	return object.Member(key).Exists()
}

// appendLanguage appends the members, each with a comma after it, and makes ready for another object.
func (e *ending) appendLanguage(dst []byte) []byte {
	if main := e.languages.Main(); main != "" && !e.hasLanguage {
		dst = append(appendStringField(dst, `"language":`, main), ',')
	}
	if len(e.unsupported) > 0 && !e.hasWarnings {
		dst = append(appendList(dst, `"warnings":`, e.unsupported, appendWarning), ',')
	}
	*e = ending{languages: e.languages[:0]}
	return dst
}

// appendSentenceLanguage marks a sentence that is not English, since a document may be in several languages.
func appendSentenceLanguage(dst []byte, s *document.Sentence) []byte {
	if s.Language == "en" || s.Origin != nil && hasKey(s.Origin.Members, "language") {
		return dst
	}
	return appendStringField(dst, `,"language":`, s.Language)
}

func appendWarning(dst []byte, _ int, w document.Warning) []byte {
	dst = notation.AppendJSONString(append(dst, `{"code":`...), w.Code)
	return append(notation.AppendJSONString(append(dst, `,"message":`...), w.Message), '}')
}
