package vertical

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// survey is what the first lines show of a table.
type survey struct {
	tableShape
	table.Guess
	lines []string // the rows that were looked at
}

// Format is CoNLL-U for a table that numbers its words.
func (s *survey) Format() document.Format {
	if s.isCoNLLU || len(s.Roles) > 0 && s.Roles[0] == table.ID {
		return document.CoNLLU
	}
	return document.Vertical
}

// SurveyTable finds the shape of the table that starts where the preamble ends.
// It looks past the first sentence only if that leaves a doubt.
func (r *Reader) SurveyTable(start *sniff.Preamble) survey {
	const moreSentences = 3
	named := r.Named
	if named == nil {
		named = start.Columns
	}
	ahead := start.Content
	lines := sampleRows(&ahead, nil)
	afterFirst := ahead
	found := SurveyLines(lines, named)
	if found.isInDoubt() && ahead.CanLookPast() {
		first := len(lines)
		for range moreSentences {
			lines = sampleRows(&ahead, lines)
		}
		wider := SurveyLines(lines, named)
		width := func(line int) int { return len(found.layout.Separator.Split(nil, lines[line])) }
		isSameTable := found.declared || len(lines) > first && width(first) == width(0)
		// Sentences of one word each have the ID 1, which in the wider sample looks like one sentence's number.
		restarts := len(lines) > first && conllu.HasFirstID(lines[0]) && conllu.HasFirstID(lines[first])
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
	isUsual := slices.Equal(s.Roles, assemble.WordAndTag) || slices.Equal(s.Roles, assemble.UsualTuple)
	return !isUsual || s.Evidence != table.Plain
}

// isMisnumbered recognises a first sentence of CoNLL-U whose wrong IDs would pass
// for another column. That format's reader will name the mistake.
func isMisnumbered(lines []string, after source.Lookahead) bool {
	switch len(lines) {
	case 0, 1:
		return false
	case 2:
		first := table.Infer([][]string{table.Blanks.Split(nil, lines[0])}, false)
		if first.FitsCoNLLU && len(first.Roles) > conllu.ColumnUPOS && conllu.HasFirstID(lines[1]) {
			return true
		}
	}
	// IDs may count from 0, but then those of the next sentence do too.
	fromZero := strings.HasPrefix(lines[0], "0\t") && strings.HasPrefix(lines[1], "1\t")
	return fromZero && conllu.HasFirstID(after.Following())
}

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
func sampleRows(ahead *source.Lookahead, rows []string) []string {
	had, size, stopped := len(rows), 0, false
	for len(rows)-had < source.SampleLines && size < source.SampleBytes {
		line, ok := ahead.Next()
		text := notation.TrimBlanks(line)
		isBreak := text == "" || text == "</s>"
		switch {
		case !ok, isBreak && len(rows) > had:
			return rows
		case isBreak, sniff.IsComment(text), sniff.IsMarkup(text), table.IsRule(text):
			continue
		}
		rows, size = append(rows, line[:min(len(line), source.SampleBytes)]), size+len(line)
		if stopped && len(rows) >= enoughRows {
			break
		}
		stopped = stopped || mayBeStopRow(text)
	}
	return rows
}

// SurveyLines tries each separator, and keeps the one that makes the most of the lines.
func SurveyLines(lines []string, named table.Roles) survey {
	separators := []table.Separator{table.Comma, table.Semicolon, table.Bars, table.Blanks}
	if 2*countLinesWith(lines, "\t") > len(lines) {
		separators = []table.Separator{table.Blanks}
	} else if len(lines) > 0 && StartsPipeTable(lines[0]) {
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

// StartsPipeTable tells a header or a numbered row from a token such as "Dogs|NNS".
func StartsPipeTable(line string) bool {
	if !strings.Contains(line, "|") || strings.Contains(line, " |") || line[0] == '|' {
		return false
	}
	cells := table.Pipe.Split(nil, line)
	isNumbered := len(cells) > 2 && notation.IsID(cells[0]) && tagset.HasLetter(cells[1]) && !tagset.IsKnown(cells[1])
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
	found.declared, found.header, found.headLines = true, notation.TrimBlanks(lines[header]), header+1
	found.lines = lines[header+1:]
	return found
}

func hasTellingTag(row []string) bool { return slices.ContainsFunc(row, tagset.IsTelling) }

// withoutRanges leaves out multiword tokens and empty nodes, whose IDs do not count on.
func withoutRanges(rows [][]string) [][]string {
	words := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool {
		return len(row) > 1 && notation.IsID(row[0]) && assemble.NumberOf(row[0]) < 0 && !tagset.IsKnown(row[1])
	})
	if len(words) == 0 {
		return rows
	}
	return words
}

// IsTable reports whether the lines are to be read as a table. Faint evidence is
// enough where nothing else could be meant.
func (s *survey) IsTable(allowText bool) bool {
	if s.Roles == nil || s.Evidence == table.Plain {
		return s.Roles != nil
	}
	tabbed := 2*countLinesWith(s.lines, "\t") >= len(s.lines) && len(s.lines) > 0
	if !allowText {
		isShort := s.Evidence == table.Faint && len(s.Roles) <= len(assemble.UsualTuple) &&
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

// IsNumberOrWord recognises the one row that may start with an ID or with the word "1".
func (s *survey) IsNumberOrWord() bool {
	if len(s.lines) != 1 || s.declared {
		return false
	}
	cells := table.Blanks.Split(nil, s.lines[0])
	return len(cells) == 3 && cells[0] == "1" && tagset.IsNumberTag(cells[1]) && tagset.IsKnown(cells[2])
}
