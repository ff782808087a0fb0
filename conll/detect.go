package conll

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/filetype"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// recognitionState is what a Reader remembers of recognising the format.
type recognitionState struct {
	started bool
	// notProse is set once some of the input has shown tags. If that part is
	// refused, the rest must not pass for prose.
	notProse bool
	// seemsProse is set if the input was taken for prose by its start. Tags may yet follow.
	seemsProse bool
	// refusals counts the lines that were in no format.
	refusals int
}

// recognise settles the format before a sentence is read, if that is still to do.
func (r *Reader) recognise() error {
	state := &r.recognition
	isFirst := !state.started
	state.started = true
	switch {
	case r.options.Format == "":
		r.source.keepsSkipped = r.options.AllowText
		format, err := r.detect()
		r.source.keepsSkipped = false
		r.options.Format = format
		state.notProse, state.seemsProse = format != Text, format == Text
		return err
	case isFirst:
		r.source.byteAt(0)
		kind := filetype.Name(r.source.unread)
		if kind != "" {
			return r.giveUp(0, "this is %s", kind)
		}
	case state.seemsProse && r.nextPassage.offset > titleBytes:
		return r.checkParagraph()
	case state.seemsProse:
		return r.checkAfterTitle()
	}
	return nil
}

// detect recognises the format. It tries first those that show in one line, and
// for the others looks no further than their readers would, unless it is in doubt.
// If it fails it consumes a line or all the input, so that the next call gets on.
func (r *Reader) detect() (Format, error) {
	if !r.source.skipSpace() {
		return "", io.EOF
	}
	allowText := r.options.AllowText && !r.recognition.notProse
	if r.source.startsJSON(allowText) {
		return JSON, nil
	}
	start := r.readPreamble()
	if r.isCoNLLU(&start) {
		r.table.tableShape = tableShape{found: true, isCoNLLU: true}
		return CoNLLU, nil
	}
	kind := filetype.Describe(r.source.unread)
	if kind != "" {
		return "", r.giveUp(0, "this is %s", kind)
	}
	if isJSONAfterRemark(&start) {
		return "", r.giveUp(r.source.line, "JSON follows this line, which is no JSON; remove the line (%s)", asText)
	}
	allowText = allowText && !start.hasMetadata
	if start.first != "" {
		format, err := r.detectTagged(&start, allowText)
		if format != "" || err != nil {
			return format, err
		}
	}
	return r.detectUntagged(&start, allowText)
}

// detectTagged returns "" and no error for input that is in none of the tagged formats.
func (r *Reader) detectTagged(start *preamble, allowText bool) (Format, error) {
	first := trimBlanks(start.first[:min(len(start.first), sampleBytes)])
	if opensTree(start.content, allowText) {
		return PTB, nil
	}
	// A row may have a word with a slash in it, and a header has names with underscores.
	fields := table.Blanks.Split(nil, first)
	mayBeRow := strings.Contains(first, "\t") && tagset.IsKnown(fields[1]) || table.NamesColumns(fields) ||
		startsPipeTable(first)
	if !mayBeRow {
		strict := allowText && r.table.named == nil || len(fields) == 1
		format, rival := joinedFormat(first, strict)
		if format != "" && (len(fields) > 1 || !strings.ContainsAny(first[1:len(first)-1], ",;")) {
			return r.adoptJoined(format, rival, start)
		}
	}
	found := r.surveyTable(start)
	if found.isTable(r.options.AllowText) || found.isNumberOrWord() {
		if err := r.adoptTable(&found, start); err != nil {
			return "", err
		}
		return found.format(), nil
	}
	// The first line says little if it is one token, or has lost its tags.
	lines := sampleParagraph(start.content)
	format, rival := joinedFormat(strings.Join(lines, "\n"), true)
	if format == "" && !mayBeRow {
		format, rival = joinedFormat(first, allowText)
	}
	if format == "" {
		return "", nil
	}
	return r.adoptJoined(format, rival, start)
}

// detectUntagged tells prose from what cannot be read.
func (r *Reader) detectUntagged(start *preamble, allowText bool) (Format, error) {
	lines := sampleParagraph(start.content)
	kind, hasTags := markupKind(r.source.unread), showsTags(lines)
	isOneLongWord := len(start.first) > r.options.MaxBytes && !strings.ContainsFunc(lines[0], IsSpace)
	switch {
	case kind != "":
		return "", r.giveUp(r.source.line,
			"this is %s, which is not read; extract its text or its tagged words first (%s)", kind, asText)
	case len(start.first) > r.options.MaxBytes && (!allowText || isOneLongWord):
		err := r.source.lineTooLong(start.content.line())
		r.source.abandon() // the line may have no end
		return "", err
	case hasTags && !slices.ContainsFunc(lines[1:], isJoined):
		return "", r.refuseLine(unknownLayoutError)
	case allowText && !hasTags && isTableOfTexts(lines):
		return "", r.giveUp(start.content.line(), "the table that starts with %s has running text in a column; "+
			"send that column alone, or the rows as JSON documents (%s)", quote(trimBlanks(start.first)), asText)
	case allowText && !hasTags:
		return Text, nil
	case start.first == "" && !start.hasMarkup:
		return CoNLLU, nil // nothing but comments
	}
	return "", r.refuseLine(func(line sourceLine) error { return r.untaggedLineError(line.number, line.text) })
}

// preamble is what stands before the first line of content: comments and markup.
type preamble struct {
	content lookahead // stands before that line
	first   string    // the line, or "" if there is none
	columns table.Roles
	// hasMetadata is set by a comment that only CoNLL-U has, and no heading of Markdown.
	hasMetadata bool
	hasMarkup   bool
}

func (r *Reader) readPreamble() preamble {
	start := preamble{content: lookahead{source: &r.source}}
	for ahead := start.content; ; start.content = ahead {
		line, ok := ahead.next()
		text := trimBlanks(line)
		switch {
		case !ok:
			return start
		case text == "":
		case isComment(text):
			start.hasMetadata = start.hasMetadata || isMetadata(text)
			if start.columns == nil {
				start.columns = declaredColumns(text)
			}
		case isMarkup(text) || strings.HasPrefix(text, "*x*") || strings.HasPrefix(text, "%%") && !isJoined(text):
			start.hasMarkup = true
		case text[0] == '#' && !isJoined(text) && isAboveCoNLL(ahead): // a comment with a tab in it
		default:
			start.first = line
			return start
		}
	}
}

// isAboveCoNLL reports whether a first row of CoNLL follows, perhaps after a few more comments.
func isAboveCoNLL(ahead lookahead) bool {
	for range sampleLines {
		line, _ := ahead.next()
		if !strings.HasPrefix(line, "#") {
			return hasFirstID(line) && strings.Count(line, "\t") > columnUPOS
		}
	}
	return false
}

// isComment tells a comment from a line whose first word is "#" or a hashtag.
func isComment(line string) bool {
	if !strings.HasPrefix(line, "#") {
		return false
	}
	if strings.HasPrefix(line, "# ") {
		// Only a short line is a row, such as "# # SYM 0.98".
		const longestRow = len("# # PUNCT 0.99999 O")
		if len(line) > longestRow || strings.Contains(line, "=") {
			return true
		}
	} else if strings.Contains(line, "\t") || isJoined(line) {
		return false
	}
	fields := strings.FieldsFunc(line[1:], func(r rune) bool { return isBlank(r) || r == ',' || r == ';' })
	if len(line) > 1 && !strings.Contains(" ,;", line[1:2]) {
		fields = fields[1:] // the rest of a hashtag
	}
	const mostFields = 3
	if len(fields) == 0 || len(fields) > mostFields {
		return true
	}
	return !tagset.IsKnown(fields[0]) && (len(fields) == 1 || tagset.Classify(fields[1]) == tagset.Other)
}

func isMetadata(comment string) bool {
	for _, key := range []string{"sent_id", "text", "newdoc id", columnsComment} {
		_, found := commentValue(comment, key)
		if found {
			return true
		}
	}
	body := commentBody(comment)
	return body == "newdoc" || body == "newpar"
}

// opensTree recognises Penn brackets. If strict, it tells them from a remark in
// parentheses: "(see below)" has the form of a tag and its word.
func opensTree(ahead lookahead, strict bool) bool {
	const deepestFirstWord = 40 // in lines
	first := trimBlanks(ahead.following())
	if first[0] != '(' || strings.HasPrefix(first, "(\t") && tagset.IsKnown(table.Blanks.Split(nil, first)[1]) {
		return false
	}
	start := ahead.offset
	for range deepestFirstWord {
		line, more := ahead.next()
		text := ahead.source.unread[start:min(ahead.offset, start+sampleBytes)]
		if LooksLikeBrackets([]byte(text)) {
			return !strict || hasTreeLabels(text, 1)
		}
		if !more || line == "" || strings.Contains(line, ")") {
			return hasTreeLabels(text, 3) // a damaged tree, whose reader will name the fault
		}
	}
	return false
}

// hasTreeLabels reports whether text opens at least so many brackets with labels
// that prose does not have.
func hasTreeLabels(text string, least int) bool {
	const proseDepth = 2
	opening, _, _ := strings.Cut(text, ")")
	depth := strings.Count(opening, "(")
	labels, telling := 0, false
	for bracket := range strings.SplitSeq(text, "(") {
		label, rest, _ := strings.Cut(strings.Replace(bracket, "\n", " ", 1), " ")
		isLabel := tagset.IsCode(label) || label == "S" || tagset.Classify(label) != tagset.Other ||
			tagset.IsTelling(label)
		if isLabel && !strings.Contains(label, ")") {
			labels++
			telling = telling || tagset.IsTelling(label) && strings.Contains(rest, ")")
		}
	}
	isNested := depth > proseDepth && tagset.HasLetter(opening[:strings.LastIndexByte(opening, '(')])
	return labels >= least && (depth > 1 || telling && least == 1) || isNested && least == 1
}

// refuseLine consumes lines up to the first that is not blank or a comment, and returns an error about that one.
func (r *Reader) refuseLine(describe func(sourceLine) error) error {
	for {
		line, err := r.source.nextLine()
		if err != nil {
			return err
		}
		text := trimBlanks(line.text)
		if text != "" && !isComment(text) {
			r.skipHopelessLines()
			return describe(line)
		}
	}
}

// skipHopelessLines keeps input in no format from costing a whole sample for each
// of its lines. After the first few refusals, one stands for the sample.
func (r *Reader) skipHopelessLines() {
	const patientRefusals = 16
	r.recognition.refusals++
	if r.recognition.refusals <= patientRefusals {
		return
	}
	for range sampleLines {
		line, err := r.source.nextLine()
		if err == nil && line.text == "" || errors.Is(err, io.EOF) {
			return
		}
	}
}

// giveUp returns an error about the whole input, of which nothing more is read.
func (r *Reader) giveUp(line int, format string, args ...any) error {
	r.source.abandon()
	return syntaxErrorf(line, format, args...)
}
