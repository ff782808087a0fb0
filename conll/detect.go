package conll

import (
	"io"
	"strings"
)

// detectionWindow is how many lines, beside comments, may be tried before the
// first of them is given up as unreadable.
const detectionWindow = 6

// lookahead walks over lines without consuming them.
type lookahead struct {
	source *source
	offset int
}

func (l *lookahead) next() (line string, ok bool) {
	for {
		rest := l.source.unread[l.offset:]
		if end := l.source.lineEnd(rest); end >= 0 {
			l.offset += end + 1
			return trimBlanks(trimLine(rest[:end])), true
		}
		if len(l.source.unread) > l.source.maxBytes || !l.source.fill() {
			l.offset += len(rest)
			return trimBlanks(trimLine(rest)), rest != ""
		}
	}
}

// following returns the next line, and leaves l where it is.
func (l lookahead) following() string {
	line, _ := l.next()
	return line
}

// detect recognises the format from the first line that shows it, and looks at
// another only where that one leaves a doubt. If it fails it consumes a line,
// so that the next call tries the rest.
func (r *Reader) detect() (Format, error) {
	if !r.source.skipSpace() {
		return "", io.EOF
	}
	// Among the lines of a program or an archive, some would pass for tagged text.
	if head := r.source.unread[:min(len(r.source.unread), 256)]; strings.Count(head, "\x00") > 3 {
		r.source.unread, r.source.input = "", nil
		return "", syntaxErrorf(0, "this is binary data, not text: it starts with %s", quote(head[:min(len(head), 8)]))
	}
	if r.source.startsJSON() {
		return JSON, nil
	}
	ahead := lookahead{source: &r.source}
	var hashFormat Format // what the lines that start with # would be, if they are words
	for tried := 0; tried < detectionWindow; {
		start := ahead
		line, ok := ahead.next()
		switch {
		case line == "" && hashFormat != "":
			return hashFormat, nil
		case !ok && tried == 0:
			return CoNLLU, nil // nothing but comments
		case line == "" && tried > 0:
			return "", r.refuseLine()
		case line == "":
		case line[0] == '#':
			if strings.HasPrefix(line, "# ") && len(line) > len("# PUNCT") {
				continue
			}
			if format := inlineFormat(line); format == Slash || format == Underscore {
				return format, nil
			}
			if fields := splitFields(line); len(fields) > 1 && isKnownTag(fields[1]) {
				hashFormat = Vertical
			}
		case isMarkup(line) || strings.HasPrefix(line, "*x*") || strings.HasPrefix(line, "%%") && !endsInTag(line):
		default:
			format := formatOfLine(line, start, ahead)
			if format == slashOrUnderscore || format == conllOrVertical {
				return "", r.refuseAmbiguous(format)
			}
			if format != "" {
				return format, nil
			}
			tried++
		}
	}
	return "", r.refuseLine()
}

// What a line is when it can be read in two ways.
const (
	slashOrUnderscore Format = "word/TAG or word_TAG; choose with --from slash or --from underscore"
	conllOrVertical   Format = "an ID, a word and a tag, or a word, a tag and a lemma; " +
		"choose with --from conllu or --from vertical"
)

func formatOfLine(line string, start, ahead lookahead) Format {
	tabs := strings.Count(line, "\t")
	if tabs >= columnUPOS && isID(line[:strings.IndexByte(line, '\t')]) {
		return CoNLLU
	}
	fields := splitFields(line)
	if line[0] == '(' && (tabs == 0 || fields[0] != "(" || !isKnownTag(fields[1])) && opensTree(start) {
		return PTB
	}
	if tabs == 0 || !isKnownTag(fields[1]) {
		if format := inlineFormat(line); format != "" {
			return format
		}
	}
	if spaced := strings.FieldsFunc(line, isBlank); isID(spaced[0]) && !isID(fields[0]) && len(spaced) > columnHead {
		fields = spaced // tabs and spaces mixed
	}
	switch {
	case len(fields) < 2:
		return ""
	case isID(fields[0]):
		return formatOfNumberedLine(fields, tabs > 0, ahead)
	case tabs >= columnHead:
		return CoNLLU // with a bad ID, which its reader will name
	case tabs > 0:
		return Vertical
	}
	return formatOfSpacedLine(fields, ahead)
}

func isID(field string) bool {
	field = trimBlanks(field)
	_, isNumber := parseNumber(field)
	return isNumber || isNumberPair(field, "-") || isNumberPair(field, ".")
}

// formatOfNumberedLine tells CoNLL with few columns, or with spaces between
// them, from a sentence whose first word is a number.
func formatOfNumberedLine(fields []string, hasTabs bool, ahead lookahead) Format {
	for _, field := range fields[min(columnUPOS, len(fields)):min(columnHead, len(fields))] {
		if field == "_" || classifyTag(field) > otherTag && len(field) > 1 {
			return CoNLLU
		}
	}
	secondIsNumberTag := len(fields) <= 3 && isNumberTag(fields[1])
	thirdIsTag := len(fields) == 3 && isKnownTag(fields[2])
	next := strings.FieldsFunc(ahead.following(), isBlank)
	numbered := fields[0] == "1" && len(next) > 1 && (next[0] == "2" || strings.HasPrefix(next[0], "2-")) ||
		strings.HasPrefix(fields[0], "1-") && len(next) > 1 && next[0] == "1"
	switch {
	case secondIsNumberTag && thirdIsTag && fields[0] == "1" && len(next) == 0:
		return conllOrVertical
	case secondIsNumberTag && (!thirdIsTag || !numbered):
		return Vertical
	case numbered, fields[0] == "1" && len(next) == 0 && (thirdIsTag || hasTabs):
		return CoNLLU
	case thirdIsTag && fields[0] == "0" && len(next) > 1 && next[0] == "1",
		thirdIsTag && hasTabs && fields[1] != fields[0] && !isKnownTag(fields[1]) && !isNumberTag(fields[2]):
		return CoNLLU // that does not count from 1, as its reader will say
	case hasTabs:
		return Vertical
	}
	return ""
}

func isNumberTag(field string) bool {
	tag, _ := standardTag(field)
	return tag == "CD" || tag == "NUM" || tag == "LS"
}

// formatOfSpacedLine tells a word and its tag from a short line of plain text.
// "Come in" is not enough: a tag in lower case, or an unknown one, needs a second.
func formatOfSpacedLine(fields []string, ahead lookahead) Format {
	looksTagged := func(fields []string) bool {
		if len(fields) < 2 || len(fields) > 3 {
			return false
		}
		return isKnownTag(fields[1]) || isCapitalTag(fields[1]) && !isCapitalTag(fields[0])
	}
	isPlainlyTag := func(field string) bool { return classifyTag(field) != otherTag && isCapitalTag(field) }
	if len(fields) <= 3 && (isPlainlyTag(fields[1]) || isPlainlyTag(fields[len(fields)-1])) ||
		looksTagged(fields) && looksTagged(splitFields(ahead.following())) {
		return Vertical
	}
	return ""
}

func isKnownTag(tag string) bool {
	_, class := standardTag(tag)
	return class != otherTag
}

func isCapitalTag(field string) bool {
	return len(field) > 1 && field == strings.ToUpper(field) && field != strings.ToLower(field)
}

// inlineFormat recognises word/TAG and word_TAG by the separator that leaves
// more known tags or, for another tag set, by the one that every token has.
func inlineFormat(line string) Format {
	var tokens int
	var tagged, known [2]int
	for token := range strings.FieldsFuncSeq(line, isBlank) {
		tokens++
		for i, separator := range []byte("/_") {
			if _, tag, found := cutTag(token, separator); found {
				tagged[i]++
				if isKnownTag(tag) {
					known[i]++
				}
			}
		}
	}
	fits := func(i int) bool {
		if known[i] > 0 && 2*tagged[i] >= tokens {
			return true
		}
		return tagged[i] == tokens && (tokens > 1 || line != strings.ToLower(line))
	}
	switch {
	case fits(0) && fits(1) && known[0] == known[1] && tagged[0] == tagged[1]:
		return slashOrUnderscore
	case fits(0) && (!fits(1) || known[0]+tagged[0] >= known[1]+tagged[1]):
		return Slash
	case fits(1):
		return Underscore
	}
	return ""
}

// endsInTag reports whether a line ends as word/TAG or word_TAG does.
func endsInTag(line string) bool {
	at := strings.LastIndexAny(line, "/_")
	return at > 0 && isKnownTag(line[at+1:]) && inlineFormat(line) != ""
}

func opensTree(ahead lookahead) bool {
	const deepestFirstWord = 40 // in lines
	start := ahead.offset
	for range deepestFirstWord {
		_, more := ahead.next()
		if LooksLikeBrackets([]byte(ahead.source.unread[start:ahead.offset])) {
			return true
		}
		if !more {
			break
		}
	}
	return false
}

// nextContentLine consumes lines up to the first that is not blank or a comment.
func (r *Reader) nextContentLine() (sourceLine, error) {
	for {
		line, err := r.source.nextLine()
		if text := trimBlanks(line.text); err != nil || text != "" && text[0] != '#' {
			return line, err
		}
	}
}

func (r *Reader) refuseLine() error {
	line, err := r.nextContentLine()
	if err != nil {
		return err
	}
	return untaggedError(line.number, line.text)
}

func (r *Reader) refuseAmbiguous(readings Format) error {
	line, err := r.nextContentLine()
	if err != nil {
		return err
	}
	return syntaxErrorf(line.number, "%s could be %s (for a record, with its content-type)", quote(line.text), readings)
}
