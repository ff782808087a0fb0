package conll

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// columnsComment is the key of the comment in which CoNLL-U Plus names its columns.
const columnsComment = "global.columns"

// tableShape is how a table is to be read.
type tableShape struct {
	found bool
	// isCoNLLU is set for CoNLL-U's columns, or the first few of them. The layout is then not used.
	isCoNLLU bool
	layout   table.Layout
	// declared is set if a header or the user named the columns.
	declared     bool
	hasKnownTags bool
	// header is the line of names, which comes again where files were joined.
	header string
	// headLines counts the header, and the titles above it, that are still to be skipped.
	headLines int
}

// survey is what the first lines show of a table.
type survey struct {
	tableShape
	table.Guess
	lines []string // the rows that were looked at
}

// format is CoNLL-U for a table that numbers its words.
func (s *survey) format() Format {
	if s.isCoNLLU || len(s.Roles) > 0 && s.Roles[0] == table.ID {
		return CoNLLU
	}
	return Vertical
}

// isCoNLLURow recognises a whole row of CoNLL-U or CoNLL-X, which needs no others to confirm it.
func isCoNLLURow(line string) bool {
	isHead := func(field string) bool { return field == "_" || isID(field) }
	isTag := func(field string) bool { return tagset.Classify(field) != tagset.Other && tagset.HasLetter(field) }
	var fields row
	if strings.Count(line, "\t") == columnMisc {
		for i := range fields {
			end := 0
			for end < len(line) && line[end] != '\t' { // columns are too short to pay for a call
				end++
			}
			fields[i], line = trimBlanks(line[:end]), line[min(end+1, len(line)):]
		}
		form, lemma := fields[columnForm], fields[columnLemma]
		// Other tables have ten columns too: with two numbers before the word, or with the tag before the lemma.
		hasTwoIDs := (form == "0" || form == "1") && tagset.HasLetter(lemma) && !tagset.IsKnown(fields[columnUPOS])
		tagIsEarly := isTag(lemma) && lemma != form && !isTag(fields[columnUPOS]) &&
			table.AreAlike(form, fields[columnUPOS])
		if !isHead(fields[columnHead]) || hasTwoIDs || tagIsEarly {
			return false
		}
		return isID(fields[columnID]) ||
			fields[columnDeps] == "_" && slices.ContainsFunc(fields[columnUPOS:columnFeats], isTag)
	}
	if !hasFirstID(line) || len(line) > sampleBytes {
		return false
	}
	// Between spaces, the word and the lemma may have some of their own.
	spaced := strings.FieldsFunc(line, isBlank)
	tail := len(spaced) - (columnCount - columnUPOS)
	isWider := strings.Count(line, "\t") > columnMisc && !strings.HasSuffix(line, "\t")
	if tail < columnUPOS || isWider || slices.ContainsFunc(spaced[columnUPOS:tail], tagset.IsTelling) {
		return false
	}
	copy(fields[columnUPOS:], spaced[tail:])
	hasTag := tagset.IsTelling(fields[columnUPOS]) || tagset.IsTelling(fields[columnXPOS])
	return isHead(fields[columnHead]) && (hasTag || tail == columnUPOS && fields[columnDeps] == "_")
}

// surveyTable finds the shape of the table that starts where the preamble ends.
// It looks past the first sentence only if that leaves a doubt.
func (r *Reader) surveyTable(start *preamble) survey {
	const moreSentences = 3
	named := r.table.named
	if named == nil {
		named = start.columns
	}
	ahead := start.content
	lines := sampleRows(&ahead, nil)
	afterFirst := ahead
	found := surveyLines(lines, named)
	if found.isInDoubt() && r.canLookPast(ahead) {
		first := len(lines)
		for range moreSentences {
			lines = sampleRows(&ahead, lines)
		}
		wider := surveyLines(lines, named)
		width := func(line int) int { return len(found.layout.Separator.Split(nil, lines[line])) }
		isSameTable := found.declared || len(lines) > first && width(first) == width(0)
		// Sentences of one word each have the ID 1, which in the wider sample looks like one sentence's number.
		restarts := len(lines) > first && hasFirstID(lines[0]) && hasFirstID(lines[first])
		if wider.Evidence == table.Plain && isSameTable && (!restarts || !wider.Roles.Has(table.Group)) {
			found = wider
		}
	}
	found.found = true
	found.layout.Roles, found.hasKnownTags = found.Roles, 2*found.KnownTags > len(found.lines)
	if !found.declared && found.layout.Separator == table.Blanks {
		found.isCoNLLU = found.FitsCoNLLU || isMisnumbered(found.lines, afterFirst)
	}
	return found
}

// isInDoubt reports whether the rows are too few to be sure of their columns.
func (s *survey) isInDoubt() bool {
	switch {
	case s.Rival != nil, s.declared && len(s.lines) == 0:
		return true
	case len(s.lines) >= enoughRows || s.KnownTags == 0:
		return false
	case s.FitsCoNLLU || s.Roles.Has(table.ID) && !s.Roles.Has(table.Skip):
		return len(s.lines) == 1
	}
	isUsual := slices.Equal(s.Roles, wordAndTag) || slices.Equal(s.Roles, usualTuple)
	return !isUsual || s.Evidence != table.Plain
}

// canLookPast is false where the input has paused: its writer may be waiting for a parse.
func (r *Reader) canLookPast(ahead lookahead) bool {
	return ahead.offset < len(r.source.unread) || r.paused == nil || !r.paused()
}

// isMisnumbered recognises a first sentence of CoNLL-U whose wrong IDs would pass
// for another column. That format's reader will name the mistake.
func isMisnumbered(lines []string, after lookahead) bool {
	switch len(lines) {
	case 0, 1:
		return false
	case 2:
		first := table.Infer([][]string{table.Blanks.Split(nil, lines[0])}, false)
		if first.FitsCoNLLU && len(first.Roles) > columnUPOS && hasFirstID(lines[1]) {
			return true
		}
	}
	// IDs may count from 0, but then those of the next sentence do too.
	fromZero := strings.HasPrefix(lines[0], "0\t") && strings.HasPrefix(lines[1], "1\t")
	return fromZero && hasFirstID(after.following())
}

// The most that is looked at to recognise a format.
const (
	sampleLines = 64
	sampleBytes = 16 << 10
)

// enoughRows show what a table's columns hold.
const enoughRows = 4

// mayBeStopRow looks for a full stop before any of the separators.
func mayBeStopRow(line string) bool {
	for _, end := range []string{".\t", ".,", ".;", ".|"} {
		if strings.Contains(line, end) {
			return true
		}
	}
	return strings.HasPrefix(line, ". ")
}

// sampleRows appends the rows of one sentence, and the row after it if no blank
// line comes first. The reader needs all those before it can return the sentence.
func sampleRows(ahead *lookahead, rows []string) []string {
	had, size, stopped := len(rows), 0, false
	for len(rows)-had < sampleLines && size < sampleBytes {
		line, ok := ahead.next()
		text := trimBlanks(line)
		isBreak := text == "" || text == "</s>"
		switch {
		case !ok, isBreak && len(rows) > had:
			return rows
		case isBreak, isComment(text), isMarkup(text), table.IsRule(text):
			continue
		}
		rows, size = append(rows, line[:min(len(line), sampleBytes)]), size+len(line)
		if stopped && len(rows) >= enoughRows {
			break
		}
		stopped = stopped || mayBeStopRow(text)
	}
	return rows
}

// surveyLines tries each separator, and keeps the one that makes the most of the lines.
func surveyLines(lines []string, named table.Roles) survey {
	separators := []table.Separator{table.Comma, table.Semicolon, table.Bars, table.Blanks}
	if 2*countLinesWith(lines, "\t") > len(lines) {
		separators = []table.Separator{table.Blanks}
	} else if len(lines) > 0 && startsPipeTable(lines[0]) {
		separators = []table.Separator{table.Pipe}
	}
	var best survey
	for _, separator := range separators {
		mark := string(rune(separator))
		if separator == table.Bars {
			mark = " |"
		}
		if separator != table.Blanks && 2*countLinesWith(lines, mark) <= len(lines) {
			continue
		}
		found := surveyRows(lines, separator, named)
		switch {
		case best.Roles == nil, found.Evidence > best.Evidence:
			best = found
		case found.Evidence == best.Evidence && !best.declared && found.KnownTags > best.KnownTags:
			best = found
		}
	}
	if named != nil {
		if len(named) == 1 && best.Evidence != table.Plain && countLinesWith(lines, "\t") == 0 {
			best.Roles = nil // a space is then part of the word
		}
		// The list may stop at the last column that matters.
		skipped := slices.Repeat(table.Roles{table.Skip}, max(0, len(best.Roles)-len(named)))
		best.Guess = table.Guess{Roles: slices.Concat(named, skipped), Evidence: table.Plain}
		best.declared = true
	}
	return best
}

// startsPipeTable tells a header or a numbered row from a token such as "Dogs|NNS".
func startsPipeTable(line string) bool {
	if !strings.Contains(line, "|") || strings.Contains(line, " |") || line[0] == '|' {
		return false
	}
	cells := table.Pipe.Split(nil, line)
	isNumbered := len(cells) > 2 && isID(cells[0]) && tagset.HasLetter(cells[1]) && !tagset.IsKnown(cells[1])
	return table.NamesColumns(cells) || isNumbered && !strings.Contains(line, " ")
}

func countLinesWith(lines []string, mark string) int {
	count := 0
	for _, line := range lines {
		if strings.Contains(line, mark) {
			count++
		}
	}
	return count
}

func surveyRows(lines []string, separator table.Separator, named table.Roles) survey {
	const mostTitles = 3
	found := survey{lines: lines}
	found.layout.Separator = separator
	var rows [][]string
	for _, line := range lines {
		rows = append(rows, separator.Split(nil, line))
	}
	if len(rows) == 0 {
		return found
	}
	spaced := separator == table.Blanks && 2*countLinesWith(lines, "\t") <= len(lines)
	header := slices.IndexFunc(rows[:min(len(rows), mostTitles+1)], table.NamesColumns)
	if header < 0 || slices.ContainsFunc(rows[:header], hasTellingTag) {
		header = -1
		namesOnlyColumn := len(named) == 1 && table.RoleOfName(lines[0]) == table.Form
		if namesOnlyColumn || table.IsHeader(rows[0], rows[1:], spaced) {
			header = 0
		}
	}
	if header < 0 {
		found.Guess = table.Infer(withoutRanges(rows), spaced)
		return found
	}
	found.Guess = table.InferWithHeader(rows[header], withoutRanges(rows[header+1:]), spaced)
	found.declared, found.header, found.headLines = true, trimBlanks(lines[header]), header+1
	found.lines = lines[header+1:]
	return found
}

func hasTellingTag(row []string) bool { return slices.ContainsFunc(row, tagset.IsTelling) }

// withoutRanges leaves out multiword tokens and empty nodes, whose IDs do not count on.
func withoutRanges(rows [][]string) [][]string {
	words := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool {
		return len(row) > 1 && isID(row[0]) && numberOf(row[0]) < 0 && !tagset.IsKnown(row[1])
	})
	if len(words) == 0 {
		return rows
	}
	return words
}

// isTable reports whether the lines are to be read as a table. Faint evidence is
// enough where nothing else could be meant.
func (s *survey) isTable(allowText bool) bool {
	if s.Roles == nil || s.Evidence == table.Plain {
		return s.Roles != nil
	}
	tabbed := 2*countLinesWith(s.lines, "\t") >= len(s.lines) && len(s.lines) > 0
	if !allowText {
		isShort := s.Evidence == table.Faint && len(s.Roles) <= len(usualTuple) &&
			s.Roles.TagColumn() >= 0 && s.layout.Separator == table.Blanks
		return tabbed || isShort && s.hasTagsByShape()
	}
	if !tabbed || s.RunningText || s.Evidence == table.None {
		return false
	}
	// Prose has tabs too: after a list's bullets and numbers, after a label, and before a paragraph.
	form := slices.Index(s.Roles, table.Form)
	if form > 0 && !s.Roles.Has(table.ID) && s.KnownTags == 0 {
		return false
	}
	prose := 0
	for _, line := range s.lines {
		cells := table.Blanks.Split(nil, line)
		isLabel := form < len(cells) && strings.TrimRight(cells[form], ":.)•*-–·") != cells[form] &&
			!table.IsStop(cells[form])
		if isLabel || strings.Contains(strings.Join(cells, ""), " ") {
			prose++
		}
	}
	isMoreThanTwoWords := len(s.lines) > 1 || s.FitsCoNLLU || s.hasTagsByShape()
	return s.KnownTags == len(s.lines) || 2*prose < len(s.lines) && isMoreThanTwoWords
}

// hasTagsByShape tells a word and its tag from a short line of plain text. "Come in"
// is not enough: a tag in lower case needs a second.
func (s *survey) hasTagsByShape() bool {
	column, tagged := s.Roles.TagColumn(), 0
	if column < 0 {
		return false
	}
	for _, line := range s.lines {
		cells := table.Layout{Separator: table.Blanks, Roles: s.Roles}.Cells(nil, line)
		if column >= len(cells) {
			continue
		}
		tag := cells[column]
		isCode := tagset.IsCode(tag) && (!tagset.IsCode(cells[0]) || tagset.IsKnown(tag))
		isEnough := tagset.IsKnown(tag) || strings.Contains(line, "\t")
		if isCode && (isEnough || len(s.lines) > 1) || tagset.IsKnown(tag) && len(s.lines) > 1 {
			tagged++
		}
	}
	return 2*tagged > len(s.lines)
}

// isNumberOrWord recognises the one row that may start with an ID or with the word "1".
func (s *survey) isNumberOrWord() bool {
	if len(s.lines) != 1 || s.declared {
		return false
	}
	cells := table.Blanks.Split(nil, s.lines[0])
	return len(cells) == 3 && cells[0] == "1" && tagset.IsNumberTag(cells[1]) && tagset.IsKnown(cells[2])
}

// adoptTable takes a table's shape, or says why it cannot be read.
func (r *Reader) adoptTable(s *survey, start *preamble) error {
	line, first := start.content.line(), quote(trimBlanks(start.first))
	switch {
	case s.isNumberOrWord() && r.options.Format == "":
		return r.refuseLine(func(line sourceLine) error {
			return syntaxErrorf(line.number, "%s could be an ID, a word and a tag, or a word, a tag and a lemma; "+
				"choose with --from conllu or --from vertical (for a record, with its content-type)", first)
		})
	case s.isNumberOrWord():
		s.layout.Roles = table.Roles{table.ID, table.Form, table.XPOS}
		if r.options.Format == Vertical {
			s.layout.Roles = table.Roles{table.Form, table.Lemma, table.XPOS}
		}
	case s.isCoNLLU:
	case len(s.lines) == 1 && len(s.Roles) == columnCount+1 && s.format() == CoNLLU && !s.declared:
		s.isCoNLLU = true // one row is too little to tell a wider table from a stray tab
	case s.Rival != nil:
		return r.giveUp(line, "the table that starts with %s has two readings; choose with --columns %s "+
			"or --columns %s (in a stream, input.columns)", first, s.Roles, s.Rival)
	case s.NumberedTags:
		return r.giveUp(line, "the table that starts with %s has numbers where its tags should be; write the tags' "+
			"names, or skip the numbers with --columns %s (%s)", first, s.Roles, asText)
	case s.RunningText && s.declared:
		return r.giveUp(line, "the table that starts with %s has running text in a column, and no word on each row; "+
			"send that column alone, or the rows as JSON documents", first)
	}
	r.table.tableShape = s.tableShape
	return nil
}

// surveyNamedFormat finds the shape of a table whose format is given.
func (r *Reader) surveyNamedFormat() error {
	start := r.readPreamble()
	isCoNLL := r.options.Format != Vertical
	usual := table.Layout{Separator: table.Blanks, Roles: wordAndTag}
	r.table.tableShape = tableShape{found: true, isCoNLLU: isCoNLL, layout: usual}
	hasTenColumns := isCoNLL && hasFirstID(start.first) && strings.Count(start.first, "\t") == columnMisc
	if start.first == "" || r.isCoNLLU(&start) || hasTenColumns && r.table.named == nil && start.columns == nil {
		r.table.isCoNLLU = true
		return nil
	}
	found := r.surveyTable(&start)
	if found.Roles == nil || isCoNLL && !found.declared && found.format() != CoNLLU && !found.isNumberOrWord() &&
		found.Evidence != table.Plain {
		return nil // the reader will say what is wrong with the rows
	}
	return r.adoptTable(&found, &start)
}

// isCoNLLU reports whether the first row has the ten columns, and nothing names others.
func (r *Reader) isCoNLLU(start *preamble) bool {
	return r.table.named == nil && start.columns == nil && isCoNLLURow(strings.TrimLeft(start.first, " \t"))
}

// declaredColumns reads CoNLL-U Plus's comment. It returns nil for any other, and
// for one that names CoNLL-U's own columns.
func declaredColumns(comment string) table.Roles {
	names, found := commentValue(comment, columnsComment)
	if !found {
		return nil
	}
	roles := table.RolesOfNames(strings.Fields(names))
	if len(roles) == columnCount && slices.IsSorted(roles) && roles[columnMisc] == table.Misc {
		return nil
	}
	return roles
}
