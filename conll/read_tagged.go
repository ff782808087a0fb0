package conll

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// cutTag splits a token at its last separator: "1/2/CD" is the word "1/2".
func cutTag(token string, separator byte) (form, tag string, found bool) {
	at := strings.LastIndexByte(token, separator)
	if at <= 0 || at == len(token)-1 {
		return "", "", false
	}
	return token[:at], token[at+1:], true
}

// readInline reads a line of word/TAG or word_TAG.
func (r *Reader) readInline(separator byte) (*Sentence, error) {
	s := &Sentence{}
	for size := 0; size <= r.options.MaxBytes; {
		line, err := r.source.nextLine()
		if err != nil {
			return nil, err
		}
		text := trimBlanks(line.text)
		if text == "" {
			continue
		}
		if s.Line = line.number; text != "#" && !strings.HasPrefix(text, "# ") {
			return s, r.splitInline(s, text, separator)
		}
		s.Comments, size = append(s.Comments, text), size+len(text)
	}
	return nil, r.tooManyBytes(s.Line)
}

func (r *Reader) splitInline(s *Sentence, text string, separator byte) error {
	s.Words = make([]Word, 0, min(strings.Count(text, " "), strings.Count(text, string(separator)), r.options.MaxWords)+1)
	var untagged []string // the tokens since the last tag
	for token := range strings.FieldsFuncSeq(text, isBlank) {
		if len(s.Words)+len(untagged) >= r.options.MaxWords {
			return r.tooManyWords(s.Line)
		}
		form, tag, found := cutTag(token, separator)
		if !found {
			untagged = append(untagged, token)
			continue
		}
		if len(untagged) > 0 {
			form = strings.Join(append(untagged, form), " ")
			switch {
			case r.options.SpacesInWords || isGroupedNumber(form):
			case !isKnownTag(tag) && inlineFormat(text) == "": // plain text with "and/or" in it
				return untaggedError(s.Line, text)
			default:
				return syntaxErrorf(s.Line, "either %s lacks its tag, or %s is one word; for the second, give --spaces-in-words "+
					"(for a record, \"; spaces-in-words=true\" in its content-type)", quote(untagged[0]), quote(form))
			}
			untagged = untagged[:0]
		}
		if separator == '/' {
			form = strings.ReplaceAll(form, `\/`, "/")
		}
		s.Words = append(s.Words, Word{Form: form, XPOS: tag, Head: NoHead})
	}
	switch {
	case len(s.Words) == 0:
		return untaggedError(s.Line, text)
	case len(untagged) > 0:
		return syntaxErrorf(s.Line, "%s has no tag; write each word as word%cTAG", quote(untagged[0]), separator)
	}
	return nil
}

// isGroupedNumber recognises "100 000", which has only one reading.
func isGroupedNumber(form string) bool {
	for i, group := range strings.Split(form, " ") {
		if _, ok := parseNumber(group); !ok || len(group) > 3 || i > 0 && len(group) < 3 {
			return false
		}
	}
	return true
}

// splitFields splits a line at its tabs or, if it has none, at its spaces.
func splitFields(line string) []string {
	if !strings.Contains(line, "\t") {
		return strings.FieldsFunc(line, isBlank)
	}
	fields := strings.Split(line, "\t")
	for i := range fields {
		fields[i] = trimBlanks(fields[i])
	}
	// Spreadsheets and CSV libraries quote every field, or only those with a quote in them.
	quotesAll := isQuoted(fields[1]) && len(fields[1]) > len(`""`)
	for i, field := range fields {
		if quotesAll && isQuoted(field) || field == `""""` {
			fields[i] = strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
		}
	}
	return fields
}

func isQuoted(field string) bool {
	return len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"'
}

// isMarkup recognises the SGML lines, such as <s>, that TreeTagger passes on.
func isMarkup(line string) bool {
	return len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>' && !strings.Contains(line, "\t") &&
		!strings.HasSuffix(line, "<unknown>")
}

// readVertical reads a word a line. A sentence ends at a blank line or at </s>.
// TreeTagger writes neither, so until one is seen its end-of-sentence tag counts too.
func (r *Reader) readVertical() (*Sentence, error) {
	s := &Sentence{}
	var fault error
	size, stopped := 0, false
	for !stopped || r.sentenceGoesOn() {
		line, err := r.source.nextLine()
		if errors.Is(err, io.EOF) {
			if fault == nil && (len(s.Words) == 0 || r.source.err != nil) {
				fault = io.EOF
			}
			break
		}
		text := trimBlanks(line.text)
		if err == nil && (text == "" || text == "</s>") {
			if len(s.Words) > 0 || fault != nil {
				r.sawSentenceBreak = true
				break
			}
			continue
		}
		if s.Line == 0 {
			s.Line = line.number
		}
		fields := splitFields(text)
		if fault == nil && err == nil && !isMarkup(text) {
			err = s.addVerticalLine(sourceLine{text, line.number}, fields)
		}
		switch size += len(text); {
		case fault != nil:
		case err != nil:
			fault = err
		case len(s.Words) > r.options.MaxWords:
			fault = r.tooManyWords(s.Line)
		case size > r.options.MaxBytes:
			fault = r.tooManyBytes(s.Line)
		}
		stopped = stopped || !r.sawSentenceBreak && len(fields) > 1 && isStopTag(fields[1])
	}
	if fault != nil {
		return nil, fault
	}
	sortVerticalColumns(s.Words)
	return s, nil
}

func isStopTag(tag string) bool { return strings.EqualFold(tag, "SENT") || tag == "$." }

// sentenceGoesOn reports whether the line after a full stop still belongs to
// its sentence: a closing quote or bracket, another stop, or the blank line.
func (r *Reader) sentenceGoesOn() bool {
	line := lookahead{source: &r.source}.following()
	fields := splitFields(line)
	return line == "" || line == "</s>" || len(fields) > 1 && (isStopTag(fields[1]) || slices.Contains([]string{"''", ")", "-RRB-"}, fields[1]))
}

func (s *Sentence) addVerticalLine(line sourceLine, fields []string) error {
	if !strings.Contains(line.text, "\t") {
		last := len(fields) - 1
		switch {
		case line.text[0] == '#' && (last == 0 || last > 2 || !isKnownTag(fields[1])):
			s.Comments = append(s.Comments, line.text)
			return nil
		case last >= 2 && !isKnownTag(fields[1]) && classifyTag(fields[last]) != otherTag: // a space inside the word
			fields = []string{strings.Join(fields[:last], " "), fields[last]}
		}
	}
	switch {
	case len(fields) < 2 || fields[1] == "":
		return syntaxErrorf(line.number, "%s has no tag; write a word, a tab and its tag", quote(line.text))
	case fields[0] == "":
		return syntaxErrorf(line.number, "the word is empty: %s", quote(line.text))
	case len(fields) > 3:
		return syntaxErrorf(line.number, "%d columns, where a word, its tag and its lemma make 3: %s", len(fields), quote(line.text))
	}
	word := Word{Form: fields[0], XPOS: present(fields[1]), Head: NoHead}
	if len(fields) == 3 && fields[2] != "<unknown>" {
		word.Lemma = present(fields[2])
		if word.Lemma == "@card@" || word.Lemma == "@ord@" {
			word.Lemma = word.Form
		}
	}
	s.Words = append(s.Words, word)
	return nil
}

// sortVerticalColumns recognises a third column that holds nothing but tags:
// the second is then the lemma, or the tag from the other set.
func sortVerticalColumns(words []Word) {
	secondTags, same := 0, 0
	for i := range words {
		if classifyTag(words[i].Lemma) == otherTag {
			return
		}
		if classifyTag(words[i].XPOS) != otherTag {
			secondTags++
		}
		if words[i].Lemma == words[i].Form {
			same++
		}
	}
	if same == len(words) {
		return // punctuation, which is its own lemma
	}
	for i := range words {
		word := &words[i]
		if secondTags == len(words) {
			word.UPOS, word.XPOS, word.Lemma = word.XPOS, word.Lemma, ""
		} else {
			word.XPOS, word.Lemma = word.Lemma, word.XPOS
		}
	}
}
