package jsonwrite

import (
	"slices"

	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

func appendJSONSentence(dst []byte, next *entry, options *Options) []byte {
	s, place := next.sentence, next.place
	origin := document.Origin{Start: -1}
	if s.Origin != nil {
		origin = *s.Origin
	}
	dst = append(dst, `{"id":`...)
	if origin.ID != "" {
		dst = append(dst, origin.ID...)
	} else {
		dst = notation.AppendJSONString(dst, conllu.SentenceID(s, options.Source))
	}
	dst = appendItemName(dst, place, options)
	text := s.Text()
	if origin.Plain != nil {
		text, _ = s.Source()
	}
	dst = notation.AppendJSONString(append(append(append(dst, ','), origin.Members...), `"text":`...), text)
	dst = appendNumberField(dst, `,"start":`, origin.Start)
	if origin.Plain != nil {
		dst = appendStringField(dst, `,"plain":`, s.Text())
	}
	comments := slices.DeleteFunc(slices.Clone(s.Comments), func(line string) bool {
		_, isID := notation.CommentValue(line, "sent_id")
		_, isText := notation.CommentValue(line, "text")
		return isID || isText || place.Verbatim() != nil && placesField(line)
	})
	dst = appendList(dst, `,"comments":`, comments, func(dst []byte, _ int, line string) []byte {
		return notation.AppendJSONString(dst, notation.CommentBody(line))
	})
	dst = appendSentenceLanguage(dst, s)
	switch {
	case options.OmitWords:
	case s.IsUnannotated() && origin.Words != nil: // Plain text was cut at its spaces, which makes no words.
		dst = append(dst, `,"words":[]`...)
	default:
		dst = appendJSONStructure(dst, s)
	}
	if a := s.Analysis; a != nil {
		dst = appendList(dst, `,"warnings":`, a.Warnings, appendWarning)
	}
	if options.Terms {
		var terms []string
		if !s.IsUnannotated() {
			terms = termsOf(s, next.layer(document.EntityLayer, options))
		}
		if len(terms) > 0 {
			dst = appendList(dst, `,"terms":`, terms, appendJSONItem)
		} else {
			dst = append(dst, `,"terms":[]`...)
		}
	}
	return append(dst, '}')
}

// appendJSONStructure appends the words, and all that refers to them by their IDs.
func appendJSONStructure(dst []byte, s *document.Sentence) []byte {
	_, spans := s.Source()
	dst = appendList(dst, `,"words":`, spans, func(dst []byte, i int, at document.Range) []byte {
		return appendJSONWord(dst, s, i, at)
	})
	dst = appendList(dst, `,"multiword_tokens":`, s.MultiwordTokens,
		func(dst []byte, _ int, m document.MultiwordToken) []byte {
			dst = appendNumberField(appendNumberField(dst, `{"first":`, m.First), `,"last":`, m.Last)
			dst = appendStringField(appendStringField(dst, `,"form":`, m.Form), `,"feats":`, m.Feats)
			return append(appendStringField(dst, `,"misc":`, m.Misc), '}')
		})
	if s.Constituents != nil {
		dst = appendJSONConstituent(append(dst, `,"constituents":`...), 0, s.Constituents)
	}
	if s.Analysis != nil {
		dst = appendList(dst, `,"k_best":`, s.Analysis.KBest, appendJSONTree)
	}
	return dst
}

func appendJSONWord(dst []byte, s *document.Sentence, i int, at document.Range) []byte {
	word := &s.Words[i]
	dst = appendNumberField(dst, `{"id":`, i+1)
	dst = appendStringField(dst, `,"form":`, word.Form)
	dst = appendStringField(dst, `,"lemma":`, word.Lemma)
	dst = appendStringField(dst, `,"upos":`, word.UPOS)
	dst = appendStringField(dst, `,"xpos":`, word.XPOS)
	dst = appendStringField(dst, `,"feats":`, word.Feats)
	dst = appendNumberField(dst, `,"head":`, word.Head)
	dst = appendStringField(dst, `,"deprel":`, word.Deprel)
	var room [4]document.Parent // for the usual word, on the stack
	dst = appendList(dst, `,"deps":`, word.AppendParents(room[:0]), func(dst []byte, _ int, parent document.Parent) []byte {
		dst = appendNumberField(dst, `{"head":`, parent.Head)
		dst = appendStringField(dst, `,"deprel":`, parent.Label)
		return append(dst, '}')
	})
	dst = appendStringField(dst, `,"misc":`, word.Misc)
	dst = appendNumberField(appendNumberField(dst, `,"start":`, at.Start), `,"end":`, at.End)
	if p := s.Confidence(i); p != document.NoConfidence {
		dst = notation.AppendConfidence(append(dst, `,"confidence":`...), p)
	}
	return append(dst, '}')
}

func appendJSONTree(dst []byte, _ int, tree document.ScoredTree) []byte {
	dst = notation.AppendScore(append(dst, `{"score":`...), tree.Score)
	dst = appendList(dst, `,"heads":`, tree.Heads, func(dst []byte, _, head int) []byte {
		return notation.AppendNumber(dst, head)
	})
	return append(appendList(dst, `,"deprels":`, tree.Labels, appendJSONItem), '}')
}

func appendJSONConstituent(dst []byte, _ int, c *document.Constituent) []byte {
	dst = notation.AppendJSONString(append(dst, `{"label":`...), c.Label)
	dst = appendNumberField(appendNumberField(dst, `,"first":`, c.Start+1), `,"last":`, c.End)
	return append(appendList(dst, `,"children":`, c.Children, appendJSONConstituent), '}')
}
