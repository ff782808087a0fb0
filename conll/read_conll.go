package conll

import (
	"errors"
	"io"
	"math/bits"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// The columns of CoNLL-U. CoNLL-X has PHEAD and PDEPREL in the last two.
const (
	columnID = iota
	columnForm
	columnLemma
	columnUPOS
	columnXPOS
	columnFeats
	columnHead
	columnDeprel
	columnDeps
	columnMisc
	columnCount
)

type row [columnCount]string

// readCoNLL reads CoNLL-U and CoNLL-X, which need not be told apart.
func (r *Reader) readCoNLL() (*Sentence, error) {
	comments, err := r.readBlock()
	if err != nil {
		return nil, err
	}
	s := &Sentence{Line: r.lines[0].number, Words: make([]Word, 0, len(r.lines)-comments)}
	if comments > 0 {
		s.Comments = make([]string, 0, comments)
	}
	multiwordLine, hasSpaceWord := 0, false
	for _, line := range r.lines {
		if line.text[0] == '#' {
			s.Comments = append(s.Comments, line.text)
			continue
		}
		var columns row
		if err := r.splitRow(line, &columns); err != nil {
			return nil, err
		}
		id, isWord := parseNumber(columns[columnID])
		switch {
		case isWord && id != len(s.Words)+1:
			return nil, wrongIDError(line, id, len(s.Words)+1)
		case isWord && columns[columnForm] == "" && !isSpaceRow(line.text, &columns):
			return nil, noFormError(line, id)
		case isWord:
			hasSpaceWord = hasSpaceWord || isWhiteSpace(columns[columnForm])
			s.Words = append(s.Words, wordOf(&columns))
		case isNumberPair(columns[columnID], "."): // an empty node belongs to the old tree
		case isNumberPair(columns[columnID], "-"):
			if err := s.addMultiwordToken(line, &columns); err != nil {
				return nil, err
			}
			multiwordLine = line.number
		default:
			return nil, syntaxErrorf(line.number,
				"the ID %s is not a number, a range such as 2-3 or an empty node such as 2.1: %s",
				quote(columns[columnID]), quote(line.text))
		}
	}
	if len(s.Words) == 0 {
		return nil, syntaxErrorf(s.Line, "the sentence has no words")
	}
	last := s.lastMultiwordToken()
	if last.Last > len(s.Words) {
		return nil, syntaxErrorf(multiwordLine, "the range %d-%d goes past the last word, %d",
			last.First, last.Last, len(s.Words))
	}
	if hasSpaceWord {
		s.dropSpaceWords()
	}
	return s, nil
}

// isSpaceRow tells a white-space token, which has lost its form as padding, from a row that never had one.
func isSpaceRow(line string, columns *row) bool {
	_, rest, _ := strings.Cut(line, "\t")
	return strings.HasPrefix(rest, " ") || slices.ContainsFunc(columns[columnUPOS:columnFeats], tagset.IsSpaceTag)
}

func noFormError(line sourceLine, id int) error {
	hint := ""
	if isID(line.text) {
		hint = " (is it a white-space token with a line break in it? Leave those out)"
	}
	return syntaxErrorf(line.number, "word %d has no form%s: %s", id, hint, quote(line.text))
}

// readBlock puts the lines up to the next blank one in r.lines, and counts the
// comments among them. Comments that stand alone go with the next sentence. It
// consumes the whole of a bad block, so that the next one can be read.
func (r *Reader) readBlock() (comments int, fault error) {
	r.lines = r.lines[:0]
	rows, words, size := 0, 0, 0
	for {
		line, err := r.source.nextLine()
		switch {
		case err == nil && line.text == "":
			if rows > 0 || fault != nil {
				r.table.sawBreak = true
				return comments, fault
			}
			continue
		case errors.Is(err, io.EOF):
			if fault == nil && (rows == 0 || r.source.err != nil) {
				fault = io.EOF
			}
			return comments, fault
		case fault != nil:
			continue
		case err != nil:
			fault = err
			continue
		}
		if line.text[0] <= ' ' {
			line.text = strings.TrimLeft(line.text, " \t")
		}
		if rows > 0 && !r.table.sawBreak && (line.text[0] == '1' || line.text[0] == '#') && r.startsAgain(line.text) {
			return comments, nil
		}
		r.lines = append(r.lines, line)
		if line.text[0] == '#' {
			comments++
		} else {
			rows++
		}
		if rows > r.options.MaxWords {
			words = max(words, leadingNumber(line.text))
		}
		size += len(line.text)
		if size > r.options.MaxBytes {
			fault = r.tooManyBytes(r.lines[0].number)
		} else if words > r.options.MaxWords || rows/4 > r.options.MaxWords {
			fault = r.tooManyWords(r.lines[0].number)
		}
	}
}

// startsAgain is for a file that has shown no blank line. It reports whether the
// line that was just read starts a sentence, and then puts it back.
func (r *Reader) startsAgain(line string) bool {
	previous := r.lines[len(r.lines)-1].text
	if previous[0] == '#' || line[0] == '1' && !hasFirstID(line) {
		return false
	}
	// Two words with the ID 1 are a mistake, unless the file has shown that it has no blank lines.
	if leadingNumber(previous) < 2 && (!r.table.restarts || strings.HasPrefix(previous, "1-")) {
		return false
	}
	r.source.putBack()
	ahead := lookahead{source: &r.source}
	line = ahead.following()
	for strings.HasPrefix(line, "#") {
		line, _ = ahead.next()
	}
	if !hasFirstID(line) {
		_, _ = r.source.nextLine() // as before
		return false
	}
	r.table.restarts = true
	return true
}

func hasFirstID(line string) bool {
	return len(line) > 1 && line[0] == '1' && (line[1] == '\t' || line[1] == ' ' || line[1] == '-')
}

// splitRow splits at tabs or, in a line whose ID no tab follows, at spaces.
func (r *Reader) splitRow(line sourceLine, columns *row) error {
	text, start, count := line.text, 0, 0
	padded := false
	for at := 0; at < len(text); at += 8 {
		for blanks := blankBits(eightBytes(text, at)); blanks != 0; blanks &= blanks - 1 {
			i := at + bits.TrailingZeros64(blanks)/8
			if text[i] == '\t' && count < columnMisc {
				columns[count] = text[start:i]
				count, start = count+1, i+1
			} else {
				padded = true
			}
		}
	}
	columns[count] = text[start:]
	if !padded && count == columnMisc {
		return nil
	}
	for i := range columns {
		columns[i] = trimBlanks(columns[i])
	}
	if count < columnMisc && strings.Contains(columns[columnID], " ") || count == columnID {
		return splitRowAtSpaces(line, columns)
	}
	if strings.IndexByte(columns[columnMisc], '\t') >= 0 {
		return columnCountError(line)
	}
	if count < columnMisc && count >= columnDeprel && r.hasFullRow() {
		return mendShortRow(line, columns)
	}
	return nil
}

func columnCountError(line sourceLine) error {
	return syntaxErrorf(line.number, "%d columns, where CoNLL-U and CoNLL-X have 10: %s",
		strings.Count(trimBlanks(line.text), "\t")+1, quote(line.text))
}

// hasFullRow reports whether a line near the sentence's start has all ten columns.
func (r *Reader) hasFullRow() bool {
	const reach = 16 // lines; or a long sentence of short rows would be searched for each
	return slices.ContainsFunc(r.lines[:min(reach, len(r.lines))], func(line sourceLine) bool {
		return line.text[0] != '#' && strings.Count(line.text, "\t") >= columnMisc
	})
}

// mendShortRow takes a row that has a column or two fewer than the others. That
// does no harm at its end; but a tab that is lost before shifts the tags.
func mendShortRow(line sourceLine, columns *row) error {
	fields := strings.FieldsFunc(line.text, isBlank)
	lemma := columns[columnLemma]
	lemmaIsTag := tagset.Classify(lemma) != tagset.Other && lemma != columns[columnForm] && tagset.HasLetter(lemma)
	_, featsIsHead := parseNumber(columns[columnFeats])
	isShifted := lemmaIsTag || featsIsHead || strings.Contains(columns[columnUPOS]+columns[columnXPOS], " ")
	switch {
	case !isShifted:
		return nil
	case len(fields) != columnCount:
		return columnCountError(line)
	}
	copy(columns[:], fields)
	return nil
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' }

func splitRowAtSpaces(line sourceLine, columns *row) error {
	*columns = row{}
	fields := strings.FieldsFunc(line.text, isBlank)
	if len(fields) <= columnCount {
		copy(columns[:], fields)
		return nil
	}
	// A space inside the word: count the seven columns after the lemma from the right.
	tail := len(fields) - (columnCount - columnUPOS)
	copy(columns[columnUPOS:], fields[tail:])
	both := fields[columnForm:tail]
	split := len(both) / 2
	if both[len(both)-1] == "_" {
		split = len(both) - 1
	}
	_, hasHead := parseNumber(columns[columnHead])
	if !hasHead && columns[columnHead] != "_" || both[split] != "_" && len(both)%2 != 0 || both[split-1] == "_" {
		return syntaxErrorf(line.number, "%d columns between spaces, where CoNLL-U and CoNLL-X have 10; "+
			"if a word holds a space, put tabs between the columns: %s",
			len(fields), quote(line.text))
	}
	columns[columnID] = fields[columnID]
	columns[columnForm], columns[columnLemma] = strings.Join(both[:split], " "), strings.Join(both[split:], " ")
	return nil
}

func wordOf(columns *row) Word {
	word := Word{
		Form:   columns[columnForm],
		Lemma:  present(columns[columnLemma]),
		UPOS:   present(columns[columnUPOS]),
		XPOS:   present(columns[columnXPOS]),
		Feats:  present(columns[columnFeats]),
		Head:   NoHead,
		Deprel: present(columns[columnDeprel]),
	}
	if head, ok := parseNumber(columns[columnHead]); ok {
		word.Head = head
	}
	// A bare number is CoNLL-X's PHEAD, which with PDEPREL describes the old tree.
	_, isPHead := parseNumber(columns[columnDeps])
	if !isPHead {
		word.Deps, word.Misc = present(columns[columnDeps]), present(columns[columnMisc])
	}
	return word
}

func present(column string) string {
	if column == "_" {
		return ""
	}
	return column
}

func wrongIDError(line sourceLine, id, want int) error {
	hint := ""
	switch {
	case id == 0:
		hint = " (IDs count from 1)"
	case id == 1:
		hint = " (a new sentence needs a blank line before it)"
	case want == 1:
		hint = " (has the sentence been cut, by a blank line or into several records?)"
	}
	return syntaxErrorf(line.number, "the word has the ID %d where %d should come%s: %s",
		id, want, hint, quote(line.text))
}

func (s *Sentence) addMultiwordToken(line sourceLine, columns *row) error {
	id := columns[columnID]
	first, last := leadingNumber(id), leadingNumber(id[strings.IndexByte(id, '-')+1:])
	if last < first {
		return syntaxErrorf(line.number, "the range %s ends before it starts", id)
	}
	previous := s.lastMultiwordToken()
	if previous.Last >= max(first, 1) {
		return syntaxErrorf(line.number, "the range %s overlaps the range %d-%d", id, previous.First, previous.Last)
	}
	if first != len(s.Words)+1 {
		return syntaxErrorf(line.number, "the range %s should start at the next word, %d", id, len(s.Words)+1)
	}
	if columns[columnForm] == "" {
		return syntaxErrorf(line.number, "the range %s has no form", id)
	}
	s.MultiwordTokens = append(s.MultiwordTokens,
		MultiwordToken{first, last, columns[columnForm], present(columns[columnFeats]), present(columns[columnMisc])})
	return nil
}

// parseNumber accepts only digits, and few enough of them not to overflow.
func parseNumber(text string) (int, bool) {
	if text == "" || len(text) > 9 {
		return 0, false
	}
	n := 0
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int(digit)
	}
	return n, true
}

func leadingNumber(text string) int {
	n, _ := parseNumber(text[:len(text)-len(strings.TrimLeft(text, "0123456789"))])
	return n
}

func isNumberPair(text, separator string) bool {
	left, right, _ := strings.Cut(text, separator)
	_, leftOK := parseNumber(left)
	_, rightOK := parseNumber(right)
	return leftOK && rightOK
}

// isID recognises a word's number, a range such as 2-3 and an empty node such as 2.1.
func isID(field string) bool {
	field = trimBlanks(field)
	_, isNumber := parseNumber(field)
	return isNumber || isNumberPair(field, "-") || isNumberPair(field, ".")
}
