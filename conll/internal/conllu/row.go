package conllu

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/bytescan"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// The columns of CoNLL-U. CoNLL-X has PHEAD and PDEPREL in the last two.
const (
	columnID = iota
	columnForm
	columnLemma
	ColumnUPOS
	columnXPOS
	columnFeats
	columnHead
	columnDeprel
	columnDeps
	ColumnMisc
	ColumnCount
)

type row [ColumnCount]string

// splitRow splits at tabs or, in a line whose ID no tab follows, at spaces.
func (r *Reader) splitRow(line source.Line, columns *row) error {
	text, start, count := line.Text, 0, 0
	padded := false
	for at := 0; at < len(text); at += 8 {
		for blanks := bytescan.BlankBits(bytescan.Eight(text, at)); blanks != 0; blanks &= blanks - 1 {
			i := at + bits.TrailingZeros64(blanks)/8
			if text[i] == '\t' && count < ColumnMisc {
				columns[count] = text[start:i]
				count, start = count+1, i+1
			} else {
				padded = true
			}
		}
	}
	columns[count] = text[start:]
	if !padded && count == ColumnMisc {
		return nil
	}
	for i := range columns {
		columns[i] = notation.TrimBlanks(columns[i])
	}
	if count < ColumnMisc && strings.Contains(columns[columnID], " ") || count == columnID {
		return splitRowAtSpaces(line, columns)
	}
	if strings.IndexByte(columns[ColumnMisc], '\t') >= 0 {
		return columnCountError(line)
	}
	if count < ColumnMisc && count >= columnDeprel && r.hasFullRow() {
		return mendShortRow(line, columns)
	}
	return nil
}

func columnCountError(line source.Line) error {
	return source.SyntaxErrorf(line.Number, "%d columns, where CoNLL-U and CoNLL-X have 10: %s",
		strings.Count(notation.TrimBlanks(line.Text), "\t")+1, notation.Quote(line.Text))
}

// hasFullRow reports whether a line near the sentence's start has all ten columns.
func (r *Reader) hasFullRow() bool {
	const reach = 16 // lines; or a long sentence of short rows would be searched for each
	return slices.ContainsFunc(r.lines[:min(reach, len(r.lines))], func(line source.Line) bool {
		return line.Text[0] != '#' && strings.Count(line.Text, "\t") >= ColumnMisc
	})
}

// mendShortRow takes a row that has a column or two fewer than the others. That
// does no harm at its end; but a tab that is lost before shifts the tags.
func mendShortRow(line source.Line, columns *row) error {
	fields := strings.FieldsFunc(line.Text, notation.IsBlank)
	lemma := columns[columnLemma]
	lemmaIsTag := tagset.Classify(lemma) != tagset.Other && lemma != columns[columnForm] && tagset.HasLetter(lemma)
	_, featsIsHead := notation.ParseNumber(columns[columnFeats])
	isShifted := lemmaIsTag || featsIsHead || strings.Contains(columns[ColumnUPOS]+columns[columnXPOS], " ")
	switch {
	case !isShifted:
		return nil
	case len(fields) != ColumnCount:
		return columnCountError(line)
	}
	copy(columns[:], fields)
	return nil
}

func splitRowAtSpaces(line source.Line, columns *row) error {
	*columns = row{}
	fields := strings.FieldsFunc(line.Text, notation.IsBlank)
	if len(fields) <= ColumnCount {
		copy(columns[:], fields)
		return nil
	}
	// A space inside the word: count the seven columns after the lemma from the right.
	tail := len(fields) - (ColumnCount - ColumnUPOS)
	copy(columns[ColumnUPOS:], fields[tail:])
	both := fields[columnForm:tail]
	split := len(both) / 2
	if both[len(both)-1] == "_" {
		split = len(both) - 1
	}
	_, hasHead := notation.ParseNumber(columns[columnHead])
	if !hasHead && columns[columnHead] != "_" || both[split] != "_" && len(both)%2 != 0 || both[split-1] == "_" {
		return source.SyntaxErrorf(line.Number, "%d columns between spaces, where CoNLL-U and CoNLL-X have 10; "+
			"if a word holds a space, put tabs between the columns: %s",
			len(fields), notation.Quote(line.Text))
	}
	columns[columnID] = fields[columnID]
	columns[columnForm], columns[columnLemma] = strings.Join(both[:split], " "), strings.Join(both[split:], " ")
	return nil
}

func wordOf(columns *row) document.Word {
	word := document.Word{
		Form:   columns[columnForm],
		Lemma:  notation.Present(columns[columnLemma]),
		UPOS:   notation.Present(columns[ColumnUPOS]),
		XPOS:   notation.Present(columns[columnXPOS]),
		Feats:  notation.Present(columns[columnFeats]),
		Head:   document.NoHead,
		Deprel: notation.Present(columns[columnDeprel]),
	}
	if head, ok := notation.ParseNumber(columns[columnHead]); ok {
		word.Head = head
	}
	// A bare number is CoNLL-X's PHEAD, which with PDEPREL describes the old tree.
	_, isPHead := notation.ParseNumber(columns[columnDeps])
	if !isPHead {
		word.Deps, word.Misc = notation.Present(columns[columnDeps]), notation.Present(columns[ColumnMisc])
	}
	return word
}

// HasFirstID reports whether a line is numbered as a sentence's first.
func HasFirstID(line string) bool {
	return len(line) > 1 && line[0] == '1' && (line[1] == '\t' || line[1] == ' ' || line[1] == '-')
}

// IsRow recognises a whole row of CoNLL-U or CoNLL-X, which needs no others to confirm it.
func IsRow(line string) bool {
	isHead := func(field string) bool { return field == "_" || notation.IsID(field) }
	isTag := func(field string) bool { return tagset.Classify(field) != tagset.Other && tagset.HasLetter(field) }
	var fields row
	if strings.Count(line, "\t") == ColumnMisc {
		for i := range fields {
			end := 0
			for end < len(line) && line[end] != '\t' { // columns are too short to pay for a call
				end++
			}
			fields[i], line = notation.TrimBlanks(line[:end]), line[min(end+1, len(line)):]
		}
		form, lemma := fields[columnForm], fields[columnLemma]
		// Other tables have ten columns too: with two numbers before the word, or with the tag before the lemma.
		hasTwoIDs := (form == "0" || form == "1") && tagset.HasLetter(lemma) && !tagset.IsKnown(fields[ColumnUPOS])
		tagIsEarly := isTag(lemma) && lemma != form && !isTag(fields[ColumnUPOS]) &&
			table.AreAlike(form, fields[ColumnUPOS])
		if !isHead(fields[columnHead]) || hasTwoIDs || tagIsEarly {
			return false
		}
		return notation.IsID(fields[columnID]) ||
			fields[columnDeps] == "_" && slices.ContainsFunc(fields[ColumnUPOS:columnFeats], isTag)
	}
	if !HasFirstID(line) || len(line) > source.SampleBytes {
		return false
	}
	// Between spaces, the word and the lemma may have some of their own.
	spaced := strings.FieldsFunc(line, notation.IsBlank)
	tail := len(spaced) - (ColumnCount - ColumnUPOS)
	isWider := strings.Count(line, "\t") > ColumnMisc && !strings.HasSuffix(line, "\t")
	if tail < ColumnUPOS || isWider || slices.ContainsFunc(spaced[ColumnUPOS:tail], tagset.IsTelling) {
		return false
	}
	copy(fields[ColumnUPOS:], spaced[tail:])
	hasTag := tagset.IsTelling(fields[ColumnUPOS]) || tagset.IsTelling(fields[columnXPOS])
	return isHead(fields[columnHead]) && (hasTag || tail == ColumnUPOS && fields[columnDeps] == "_")
}
