package conllu

import (
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/brackets"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/bytescan"
	"github.com/arcstream/arcstream/internal/notation"
)

func appendCoNLLU(dst []byte, s *document.Sentence, source string) []byte {
	dst = appendComments(dst, s, source)
	dst = appendAnalysisComments(dst, s)
	multiwords := s.MultiwordTokens
	for i := range s.Words {
		if len(multiwords) > 0 && multiwords[0].First == i+1 {
			m := &multiwords[0]
			dst = notation.AppendNumber(append(notation.AppendNumber(dst, m.First), '-'), m.Last)
			dst = appendColumns(dst, &document.Word{Form: m.Form, Feats: m.Feats, Head: document.NoHead, Misc: m.Misc},
				document.NoConfidence)
			multiwords = multiwords[1:]
		}
		dst = appendColumns(notation.AppendNumber(dst, i+1), &s.Words[i], s.Confidence(i))
	}
	return append(dst, '\n')
}

// AppendCoNLLX writes the first eight columns. What CoNLL-X has no place for,
// and only an analysis that was asked for it holds, goes where CoNLL-U has it.
func AppendCoNLLX(dst []byte, s *document.Sentence, entities []document.Span) []byte {
	dst = appendKBestComments(dst, s)
	var marks []document.Word
	if len(entities) > 0 {
		marks = (&document.Sentence{Words: make([]document.Word, len(s.Words))}).WithMarkedEntities(entities).Words
	}
	for i, word := range s.Words {
		word.Misc = ""
		if marks != nil {
			word.Misc = marks[i].Misc
		}
		if s.Analysis == nil {
			word.Deps = ""
		}
		// Readers of CoNLL-X split at any space, and need both tags.
		word.Form = strings.ReplaceAll(notation.OneLine(word.Form), " ", "_")
		word.Lemma = strings.ReplaceAll(notation.OneLine(word.Lemma), " ", "_")
		if word.XPOS == "" {
			word.XPOS = word.UPOS
		} else if word.UPOS == "" {
			word.UPOS = word.XPOS
		}
		dst = appendColumns(notation.AppendNumber(dst, i+1), &word, s.Confidence(i))
	}
	return append(dst, '\n')
}

// appendComments writes the sentence's comments, then the sent_id and the text
// that they lack.
func appendComments(dst []byte, s *document.Sentence, source string) []byte {
	var hasID, hasText, hasLanguage bool
	for _, line := range s.Comments {
		id, isID := notation.CommentValue(line, "sent_id")
		text, isText := notation.CommentValue(line, "text")
		if isID && id == "" || isText && text == "" {
			continue
		}
		if stated, isLanguage := notation.CommentValue(line, notation.LanguageComment); isLanguage {
			hasLanguage = true
			if len(stated) == len("en") && s.Language != "" && stated != s.Language { // The user has forced another.
				line = "# " + notation.LanguageComment + " = " + s.Language
			}
		}
		hasID, hasText = hasID || isID, hasText || isText
		if !strings.HasPrefix(line, "#") {
			dst = append(dst, "# "...)
		}
		if strings.IndexByte(line, '\n') >= 0 || strings.IndexByte(line, '\r') >= 0 {
			line = notation.OneLine(line)
		}
		dst = append(append(dst, line...), '\n')
	}
	if !hasLanguage && statesLanguage(s) {
		dst = append(append(append(dst, "# "+notation.LanguageComment+" = "...), s.Language...), '\n')
	}
	if !hasID {
		dst = append(appendMadeID(append(dst, "# sent_id = "...), s, source), '\n')
	}
	if !hasText {
		dst = append(s.AppendJoinedTokens(append(dst, "# text = "...)), '\n')
	}
	return dst
}

// statesLanguage leaves English that came as words with the comments that it came with.
func statesLanguage(s *document.Sentence) bool {
	isFromText := s.Origin != nil && s.Origin.Words != nil
	return s.Language != "" && (isFromText || s.Language != "en")
}

// appendMadeID writes "source-index", without the spaces and slashes that UD
// forbids in a sent_id.
func appendMadeID(dst []byte, s *document.Sentence, source string) []byte {
	if source != "" {
		for _, r := range source {
			if r == '/' || unicode.IsSpace(r) || unicode.IsControl(r) {
				r = '-'
			}
			dst = append(dst, string(r)...)
		}
		dst = append(dst, '-')
	}
	return notation.AppendNumber(dst, s.Index)
}

func appendAnalysisComments(dst []byte, s *document.Sentence) []byte {
	if s.Analysis == nil {
		return dst
	}
	if s.Constituents != nil {
		dst = brackets.AppendBrackets(append(dst, "# "+notation.ConstituencyComment+" = "...), s.Words, s.Constituents)
	}
	for _, warning := range s.Analysis.Warnings {
		dst = append(dst,
			"# "+notation.WarningComment+" = "+notation.OneLine(warning.Code+": "+warning.Message)+"\n"...)
	}
	return appendKBestComments(dst, s)
}

// appendKBestComments writes each tree as "# kbest_2 = score head:label head:label ...".
func appendKBestComments(dst []byte, s *document.Sentence) []byte {
	if s.Analysis == nil {
		return dst
	}
	for rank, tree := range s.Analysis.KBest {
		dst = notation.AppendNumber(append(dst, "# "+notation.KBestComment...), rank+1)
		dst = notation.AppendScore(append(dst, " = "...), tree.Score)
		for i, head := range tree.Heads {
			dst = notation.AppendNumber(append(dst, ' '), head)
			dst = append(append(dst, ':'), tree.Labels[i]...)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// appendColumns writes the nine columns after the ID, and ends the line. It
// writes them as they are, and again with care only if the line then has more
// blanks than its tabs, or could hold a Unicode line break.
func appendColumns(dst []byte, word *document.Word, confidence float32) []byte {
	start := len(dst)
	dst = appendRawColumns(dst, word, confidence)
	if blanks, ascii := bytescan.CountBlanks(dst[start:]); blanks != ColumnCount-1 || !ascii {
		safe := document.Word{
			Form: notation.OneLine(word.Form), Lemma: notation.OneLine(word.Lemma),
			UPOS: notation.OneLine(word.UPOS), XPOS: notation.OneLine(word.XPOS), Feats: notation.OneLine(word.Feats),
			Head: word.Head, Deprel: notation.OneLine(word.Deprel),
			Deps: notation.OneLine(word.Deps), Misc: notation.OneLine(word.Misc),
		}
		dst = appendRawColumns(dst[:start], &safe, confidence)
	}
	return append(dst, '\n')
}

func appendRawColumns(dst []byte, word *document.Word, confidence float32) []byte {
	dst = appendColumn(dst, word.Form)
	dst = appendColumn(dst, word.Lemma)
	dst = appendColumn(dst, word.UPOS)
	dst = appendColumn(dst, word.XPOS)
	dst = appendColumn(dst, word.Feats)
	if word.Head < 0 {
		dst = appendColumn(dst, "")
	} else {
		dst = notation.AppendNumber(append(dst, '\t'), word.Head)
	}
	dst = appendColumn(dst, word.Deprel)
	dst = appendColumn(dst, word.Deps)
	switch {
	case confidence == document.NoConfidence:
		return appendColumn(dst, word.Misc)
	case word.Misc == "":
		dst = append(dst, '\t')
	default:
		dst = append(appendColumn(dst, word.Misc), '|')
	}
	return notation.AppendConfidence(append(dst, notation.ConfidenceAttribute+"="...), confidence)
}

func appendColumn(dst []byte, value string) []byte {
	if value == "" {
		return append(dst, '\t', '_')
	}
	return append(append(dst, '\t'), value...)
}

// SentenceID returns the sent_id, or makes one.
func SentenceID(s *document.Sentence, source string) string {
	if id, _ := s.Comment("sent_id"); id != "" {
		return id
	}
	return string(appendMadeID(nil, s, source))
}

// after returns s as it can be written after another sentence. A text that lacks
// its last line break ends in SpaceAfter=No, after which UD allows no new
// paragraph. So the next text's first paragraph goes unmarked.
func after(s *document.Sentence, previous *document.Sentence) *document.Sentence {
	if previous == nil || s.Origin == nil || !slices.Equal(s.Comments, []string{notation.NewParagraphComment}) {
		return s
	}
	var last document.SurfaceToken
	for t := range previous.SurfaceTokens {
		last = t
	}
	spaceAfter, _ := notation.Attribute(last.Misc, "SpaceAfter")
	if spaceAfter != "No" {
		return s
	}
	unmarked := *s
	unmarked.Comments = nil
	return &unmarked
}

// Writer writes CoNLL-U. The zero value is ready.
type Writer struct{ previous *document.Sentence }

// AppendSentence appends one sentence. origin starts its sent_id, if it has none.
func (w *Writer) AppendSentence(dst []byte, s *document.Sentence, origin string) []byte {
	s, w.previous = after(s, w.previous), s
	return appendCoNLLU(dst, s, origin)
}
