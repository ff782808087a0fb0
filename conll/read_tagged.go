package conll

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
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
		s.Line = line.number
		if text != "#" && !strings.HasPrefix(text, "# ") {
			return s, r.splitInline(s, text, separator)
		}
		s.Comments, size = append(s.Comments, text), size+len(text)
	}
	return nil, r.tooManyBytes(s.Line)
}

func (r *Reader) splitInline(s *Sentence, text string, separator byte) error {
	gaps := min(strings.Count(text, " "), strings.Count(text, string(separator)), r.options.MaxWords)
	s.Words = make([]Word, 0, gaps+1)
	var untagged []string // the tokens since the last tag
	for token := range strings.FieldsFuncSeq(breakAfterTags(text, separator), isBlank) {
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
				return syntaxErrorf(s.Line, "either %s lacks its tag, or %s is one word; for the second, "+
					"give --spaces-in-words (for a record, \"; spaces-in-words=true\" in its content-type)",
					quote(untagged[0]), quote(form))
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
	if word := findCutWord(s.Words); word != nil {
		return syntaxErrorf(s.Line, "%s has no tag, for %s is unlike the others; write each word as word%cTAG",
			quote(word.Form+string(separator)+word.XPOS), quote(word.XPOS), separator)
	}
	return nil
}

// breakAfterTags makes a plain space of each no-break space that follows a tag,
// as in text copied from a web page. Any other is part of its word.
func breakAfterTags(text string, separator byte) string {
	const noBreakSpace = "\u00a0"
	if !strings.Contains(text, noBreakSpace) {
		return text
	}
	var broken strings.Builder
	for piece := range strings.SplitAfterSeq(text, noBreakSpace) {
		if before, found := strings.CutSuffix(piece, noBreakSpace); found {
			if _, tag, _ := cutTag(before, separator); isKnownTag(tag) {
				piece = before + " "
			}
		}
		broken.WriteString(piece)
	}
	return broken.String()
}

// findCutWord returns a word such as "and/or", "1/2" or an address, which had
// no tag and so lost its end. It stands out only where the other tags are all
// standard ones, in capitals.
func findCutWord(words []Word) *Word {
	var first *Word
	lead := 0 // of standard tags over the ends of words
	for i := range words {
		word := &words[i]
		switch {
		case classifyTag(word.XPOS) != otherTag:
			lead++
		case isKnownTag(word.XPOS):
		case word.XPOS == strings.ToLower(word.XPOS) && strings.ContainsFunc(word.XPOS, isAlphanumeric),
			strings.Contains(word.Form, ":/"):
			first, lead = cmp.Or(first, word), lead-1
		default:
			return nil
		}
	}
	isInCapitals := func(word Word) bool { return isCapitalTag(word.XPOS) && isKnownTag(word.XPOS) }
	if first == nil || lead < 0 || !slices.ContainsFunc(words, isInCapitals) {
		return nil
	}
	return first
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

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
		return withoutChunkLabels(strings.FieldsFunc(line, isBlank))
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
	return withoutChunkLabels(fields)
}

// withoutChunkLabels drops the columns that chunkers and entity taggers add
// after a word and its tag, which would pass for a lemma.
func withoutChunkLabels(fields []string) []string {
	for len(fields) > 2 && isChunkLabel(fields[len(fields)-1], fields[0]) {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// isChunkLabel recognises "O", "B-NP" and "I-ORG", unless one could be the form's lemma.
func isChunkLabel(label, form string) bool {
	if label == "O" {
		return !strings.EqualFold(form, label)
	}
	inChunk := len(label) > 3 && label[1] == '-' && strings.Contains("BIES", label[:1]) && isCapitalTag(label[2:])
	return inChunk && !strings.HasPrefix(strings.ToUpper(form), label)
}

// isHeading recognises the first row of a table that names its columns.
func isHeading(fields []string) bool {
	return len(fields) > 1 && slices.Contains([]string{"word", "token", "form", "text"}, strings.ToLower(fields[0])) &&
		slices.Contains([]string{"tag", "pos", "upos", "xpos", "lemma"}, strings.ToLower(fields[1]))
}

func isQuoted(field string) bool {
	return len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"'
}

// isMarkup recognises the SGML lines, such as <s>, that TreeTagger passes on,
// and CoNLL-2003's line between documents.
func isMarkup(line string) bool {
	if strings.HasPrefix(line, "-DOCSTART-") {
		return true
	}
	return len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>' && !strings.Contains(line, "\t") &&
		!strings.HasSuffix(line, "<unknown>")
}

// readVertical reads a word a line. A sentence ends at a blank line or at </s>.
// TreeTagger writes neither, so until one is seen its end-of-sentence tag counts too.
func (r *Reader) readVertical() (*Sentence, error) {
	s := &Sentence{}
	var fault error
	var spaced []int // the words with spaces between their columns and a tag in the third alone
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
		heading := r.index == 0 && len(s.Words) == 0 && isHeading(fields)
		if fault == nil && err == nil && !isMarkup(text) && !heading {
			count := len(s.Words)
			err = s.addVerticalLine(sourceLine{text, line.number}, fields)
			if len(s.Words) > count && len(fields) == 3 && !strings.Contains(text, "\t") && onlyLastIsTag(fields) {
				spaced = append(spaced, count)
			}
		}
		size += len(text)
		switch {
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
	if len(spaced) > 0 && !lemmasComeSecond(s.Words) {
		for _, i := range spaced {
			word := &s.Words[i]
			word.Form, word.XPOS, word.Lemma = word.Form+" "+word.XPOS, word.Lemma, ""
		}
	}
	sortVerticalColumns(s.Words)
	return s, nil
}

func onlyLastIsTag(fields []string) bool {
	return !isKnownTag(fields[1]) && classifyTag(fields[len(fields)-1]) != otherTag
}

// lemmasComeSecond tells "Dogs dog NNS" from "New York NNP": every line has its
// tag third, and some second column starts as its word does.
func lemmasComeSecond(words []Word) bool {
	alike := false
	for _, word := range words {
		if classifyTag(word.Lemma) == otherTag {
			return false
		}
		n := min(2, len(word.Form), len(word.XPOS))
		alike = alike || n > 0 && strings.EqualFold(word.Form[:n], word.XPOS[:n])
	}
	return alike
}

func isStopTag(tag string) bool { return strings.EqualFold(tag, "SENT") || tag == "$." }

// sentenceGoesOn reports whether the line after a full stop still belongs to
// its sentence: a closing quote or bracket, another stop, or the blank line.
func (r *Reader) sentenceGoesOn() bool {
	line := lookahead{source: &r.source}.following()
	if line == "" || line == "</s>" {
		return true
	}
	fields := splitFields(line)
	return len(fields) > 1 && (isStopTag(fields[1]) || slices.Contains([]string{"''", ")", "-RRB-"}, fields[1]))
}

func (s *Sentence) addVerticalLine(line sourceLine, fields []string) error {
	if !strings.Contains(line.text, "\t") {
		last := len(fields) - 1
		switch {
		case line.text[0] == '#' && (last == 0 || last > 2 || !isKnownTag(fields[1])):
			s.Comments = append(s.Comments, line.text)
			return nil
		case last > 2 && onlyLastIsTag(fields): // spaces inside the word
			fields = []string{strings.Join(fields[:last], " "), fields[last]}
		}
	}
	switch {
	case len(fields) < 2 || fields[1] == "":
		return syntaxErrorf(line.number, "%s has no tag; write a word, a tab and its tag", quote(line.text))
	case fields[0] == "":
		return syntaxErrorf(line.number, "the word is empty: %s", quote(line.text))
	case len(fields) > 3:
		return syntaxErrorf(line.number, "%d columns, where a word, its tag and its lemma make 3: %s",
			len(fields), quote(line.text))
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
