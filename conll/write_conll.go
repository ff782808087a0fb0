package conll

import (
	"strconv"
	"strings"
	"unicode"
)

func appendCoNLLU(dst []byte, s *Sentence, source string) []byte {
	dst = appendComments(dst, s, source)
	dst = appendAnalysisComments(dst, s)
	multiwords := s.MultiwordTokens
	for i := range s.Words {
		if len(multiwords) > 0 && multiwords[0].First == i+1 {
			m := &multiwords[0]
			dst = appendNumber(append(appendNumber(dst, m.First), '-'), m.Last)
			dst = appendColumns(dst, &Word{Form: m.Form, Feats: m.Feats, Head: NoHead, Misc: m.Misc}, noConfidence)
			multiwords = multiwords[1:]
		}
		dst = appendColumns(appendNumber(dst, i+1), &s.Words[i], s.confidence(i))
	}
	return append(dst, '\n')
}

// appendCoNLLX writes the first eight columns. What CoNLL-X has no place for,
// and only an analysis that was asked for it holds, goes where CoNLL-U has it.
func appendCoNLLX(dst []byte, s *Sentence) []byte {
	dst = appendKBestComments(dst, s)
	for i, word := range s.Words {
		word.Misc = ""
		if s.Analysis == nil {
			word.Deps = ""
		}
		// Readers of CoNLL-X split at any space, and need both tags.
		word.Form = strings.ReplaceAll(oneLine(word.Form), " ", "_")
		word.Lemma = strings.ReplaceAll(oneLine(word.Lemma), " ", "_")
		if word.XPOS == "" {
			word.XPOS = word.UPOS
		} else if word.UPOS == "" {
			word.UPOS = word.XPOS
		}
		dst = appendColumns(appendNumber(dst, i+1), &word, s.confidence(i))
	}
	return append(dst, '\n')
}

const noConfidence = -1

func (s *Sentence) confidence(word int) float32 {
	if s.Analysis == nil || len(s.Analysis.Confidence) == 0 {
		return noConfidence
	}
	return s.Analysis.Confidence[word]
}

// appendComments writes the sentence's comments, then the sent_id and the text
// that they lack.
func appendComments(dst []byte, s *Sentence, source string) []byte {
	var hasID, hasText bool
	for _, line := range s.Comments {
		id, isID := commentValue(line, "sent_id")
		text, isText := commentValue(line, "text")
		if isID && id == "" || isText && text == "" {
			continue
		}
		hasID, hasText = hasID || isID, hasText || isText
		if !strings.HasPrefix(line, "#") {
			dst = append(dst, "# "...)
		}
		if strings.IndexByte(line, '\n') >= 0 || strings.IndexByte(line, '\r') >= 0 {
			line = oneLine(line)
		}
		dst = append(append(dst, line...), '\n')
	}
	if !hasID {
		dst = append(appendMadeID(append(dst, "# sent_id = "...), s, source), '\n')
	}
	if !hasText {
		dst = append(s.appendJoinedTokens(append(dst, "# text = "...)), '\n')
	}
	return dst
}

// appendMadeID writes "source-index", without the spaces and slashes that UD
// forbids in a sent_id.
func appendMadeID(dst []byte, s *Sentence, source string) []byte {
	if source != "" {
		for _, r := range source {
			if r == '/' || unicode.IsSpace(r) || unicode.IsControl(r) {
				r = '-'
			}
			dst = append(dst, string(r)...)
		}
		dst = append(dst, '-')
	}
	return appendNumber(dst, s.Index)
}

func appendAnalysisComments(dst []byte, s *Sentence) []byte {
	if s.Analysis == nil {
		return dst
	}
	if s.Constituents != nil {
		dst = AppendBrackets(append(dst, "# "+constituencyComment+" = "...), s.Words, s.Constituents)
	}
	for _, warning := range s.Analysis.Warnings {
		dst = append(dst, "# "+warningComment+" = "+oneLine(warning.Code+": "+warning.Message)+"\n"...)
	}
	return appendKBestComments(dst, s)
}

// appendKBestComments writes each tree as "# kbest_2 = score head:label head:label ...".
func appendKBestComments(dst []byte, s *Sentence) []byte {
	if s.Analysis == nil {
		return dst
	}
	for rank, tree := range s.Analysis.KBest {
		dst = appendNumber(append(dst, "# "+kBestComment...), rank+1)
		dst = appendScore(append(dst, " = "...), tree.Score)
		for i, head := range tree.Heads {
			dst = appendNumber(append(dst, ' '), head)
			dst = append(append(dst, ':'), tree.Labels[i]...)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// appendColumns writes the nine columns after the ID, and ends the line. It
// writes them as they are, and again with care only if the line then has more
// blanks than its tabs, or could hold a Unicode line break.
func appendColumns(dst []byte, word *Word, confidence float32) []byte {
	start := len(dst)
	dst = appendRawColumns(dst, word, confidence)
	if blanks, ascii := countBlanks(dst[start:]); blanks != columnCount-1 || !ascii {
		safe := Word{
			Form: oneLine(word.Form), Lemma: oneLine(word.Lemma),
			UPOS: oneLine(word.UPOS), XPOS: oneLine(word.XPOS), Feats: oneLine(word.Feats),
			Head: word.Head, Deprel: oneLine(word.Deprel), Deps: oneLine(word.Deps), Misc: oneLine(word.Misc),
		}
		dst = appendRawColumns(dst[:start], &safe, confidence)
	}
	return append(dst, '\n')
}

func appendRawColumns(dst []byte, word *Word, confidence float32) []byte {
	dst = appendColumn(dst, word.Form)
	dst = appendColumn(dst, word.Lemma)
	dst = appendColumn(dst, word.UPOS)
	dst = appendColumn(dst, word.XPOS)
	dst = appendColumn(dst, word.Feats)
	if word.Head < 0 {
		dst = appendColumn(dst, "")
	} else {
		dst = appendNumber(append(dst, '\t'), word.Head)
	}
	dst = appendColumn(dst, word.Deprel)
	dst = appendColumn(dst, word.Deps)
	switch {
	case confidence == noConfidence:
		return appendColumn(dst, word.Misc)
	case word.Misc == "":
		dst = append(dst, '\t')
	default:
		dst = append(appendColumn(dst, word.Misc), '|')
	}
	return appendConfidence(append(dst, confidenceAttribute+"="...), confidence)
}

func appendColumn(dst []byte, value string) []byte {
	if value == "" {
		return append(dst, '\t', '_')
	}
	return append(append(dst, '\t'), value...)
}

func columnText(value string) string {
	value = oneLine(value)
	if value == "" {
		return "_"
	}
	return value
}

// oneLine turns each run of spaces and control characters into one space, and
// drops those at the ends, so that the text cannot break a line or a column.
func oneLine(text string) string {
	for i := range len(text) {
		// The Unicode line breaks start with one of these two bytes.
		if c := text[i]; c <= ' ' || c == 0xc2 || c == 0xe2 {
			if !strings.ContainsFunc(text, breaksLine) {
				break
			}
			return strings.Join(strings.FieldsFunc(text, breaksLine), " ")
		}
	}
	return text
}

func breaksLine(r rune) bool { return r <= ' ' || r == '\u0085' || r == '\u2028' || r == '\u2029' }

func appendNumber(dst []byte, n int) []byte {
	switch {
	case uint(n) < 10:
		return append(dst, byte('0'+n))
	case uint(n) < 100:
		return append(dst, byte('0'+n/10), byte('0'+n%10))
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// appendConfidence writes a probability with two decimals.
func appendConfidence(dst []byte, p float32) []byte {
	hundredths := int(float64(p)*100 + 0.5)
	return append(dst, byte('0'+hundredths/100), '.', byte('0'+hundredths/10%10), byte('0'+hundredths%10))
}

func appendScore(dst []byte, score float64) []byte {
	return strconv.AppendFloat(dst, score, 'f', 4, 64)
}
