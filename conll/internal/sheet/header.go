package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/internal/notation"
)

// separators are tried in this order, which settles a tie.
var separators = []rune{'\t', ',', ';', '|'}

// separatorLine is Excel's way to name the separator.
var separatorLine = regexp.MustCompile(`^\x{FEFF}?"?(?i:sep)=([\t -/:-@^|~])"?[,;\t]*\s*$`)

// titleRows is how many rows may stand above the header, empty ones included.
const titleRows = 20

// header is a row that may be one.
type header struct {
	separator rune
	cells     []string
	// end is its end in the source's Unread.
	end int
}

// candidates yields the first rows, each split at every separator that the table may have.
func candidates(s *source.Source, yield func([]header) bool) {
	possible := separators
	start := 0
	for range titleRows {
		var row []header
		next := start
		for _, separator := range possible {
			end, isClosed := rowEnd(s, start, separator)
			if next == start || end < next {
				next = end
			}
			if !isClosed || end-start > source.SampleBytes {
				continue
			}
			text, err := s.Encoding.Decode(source.TrimLine(strings.TrimSuffix(s.Unread[start:end], "\n")))
			if match := separatorLine.FindStringSubmatch(text); match != nil && match[1] != `"` {
				possible, row = []rune{rune(match[1][0])}, nil
				break
			}
			if cells, splitErr := split(text, separator); err == nil && splitErr == nil {
				row = append(row, header{separator, cells, end})
			}
		}
		// The reading with the most cells is the likeliest.
		slices.SortStableFunc(row, func(a, b header) int { return len(b.cells) - len(a.cells) })
		if next == start || next-start > source.SampleBytes || len(row) > 0 && !yield(row) {
			return
		}
		start = next
	}
}

// Open finds the header: the first row that has one of the wanted names, in any letter case. It
// consumes that, and all above it. If there is no such row, it returns nil and consumes nothing.
func Open(s *source.Source, wanted []string) (r *Reader) {
	isWanted := func(cell string) bool {
		return slices.ContainsFunc(wanted, func(name string) bool { return SameName(cell, name) })
	}
	var found header
	candidates(s, func(row []header) bool {
		at := slices.IndexFunc(row, func(h header) bool { return slices.ContainsFunc(h.cells, isWanted) })
		if at < 0 { // Below a row that is plainly the header, a cell with that name is only a value.
			return !isRowOfNames(row[0].cells) || !hasTexts(s, row[0])
		}
		// A title may be that very word, and has empty cells beside it.
		isTitle := len(withoutEmptyEnd(row[at].cells)) == 1 && len(row[0].cells) > 1
		if found.cells == nil || !isTitle {
			found = row[at]
		}
		return isTitle
	})
	if found.cells == nil {
		return nil
	}
	if len(found.cells) == 1 && found.separator == separators[0] {
		found.separator = '\x1f' // A lone column has none, and its texts have commas.
	}
	s.Consume(found.end)
	return &Reader{source: s, separator: found.separator, Columns: distinctNames(found.cells)}
}

// SameName reports whether a cell of a header is the name that the user gave.
func SameName(cell, name string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(trim(cell)), " "), name)
}

func distinctNames(cells []string) []string {
	names, taken := make([]string, len(cells)), map[string]bool{}
	for i, cell := range cells {
		name := trim(cell)
		if name == "" {
			name = placeholder(i)
		}
		for taken[name] {
			name += "_" + strconv.Itoa(i+1)
		}
		names[i], taken[name] = name, true
	}
	return names
}

// Columns recognises a table of documents, whatever its columns are called: a row of short names over rows of
// that width with running text in them. It returns the names for a message, or "" if there is no such table.
func Columns(s *source.Source) (names string) {
	const mostTitles = 3 // rows that are not empty
	sample := sampleOf(s)
	titles := 0
	candidates(&sample, func(row []header) bool {
		for _, h := range row {
			if isRowOfNames(h.cells) && hasTexts(s, h) {
				names = notation.QuoteList(distinctNames(withoutEmptyEnd(h.cells)))
				return false
			}
		}
		if len(withoutEmptyEnd(row[0].cells)) > 0 {
			titles++
		}
		return titles <= mostTitles && !slices.ContainsFunc(row[len(row)-1].cells, isSentence)
	})
	return names
}

// sampleBytes has room for some rows of whole articles.
const sampleBytes = 64 << 10

// sampleOf returns the start of a source as one of its own, so that nothing waits for more input.
func sampleOf(s *source.Source) source.Source {
	return source.OfText(s.Unread[:min(len(s.Unread), sampleBytes)], s.MaxWords)
}

// longestName is in words.
const longestName = 3

func isRunningText(cell string) bool { return strings.Count(trim(cell), " ") >= longestName }

func isSentence(cell string) bool {
	return isRunningText(cell) && strings.TrimRight(cell, ".!?") != cell
}

// isRowOfNames rules out prose, which has a space after its commas, and a list, whose items are numbered.
func isRowOfNames(cells []string) bool {
	names, others := 0, 0
	for _, cell := range cells {
		switch {
		case cell == "":
		case cell[0] == ' ', isSentence(cell), strings.ContainsAny(cell, `"@`):
			return false
		case cell == "#", cell == "No.":
			names++
		case isRunningText(cell), strings.ToLower(cell) == strings.ToUpper(cell),
			strings.TrimRight(cell, ".:!?") != cell:
			others++
		default:
			names++
		}
	}
	return names > 1 && names > others
}

// hasTexts reports whether most of the first rows fit under a header, and hold running text.
func hasTexts(s *source.Source, h header) bool {
	const sampleRows = 8
	s.Head(sampleBytes)
	sample := sampleOf(s)
	sample.Unread = sample.Unread[min(h.end, len(sample.Unread)):]
	r, rows, texts := Reader{source: &sample, separator: h.separator}, 0, 0
	for tries := 0; rows < sampleRows && tries < titleRows; tries++ {
		unread := sample.Unread
		cells, err := r.nextCells()
		if err != nil {
			break
		}
		if len(withoutEmptyEnd(cells)) > 0 {
			rows++
		}
		// A comma of prose has a space after it, which a table has only inside quotes.
		row, spaced := unread[:len(unread)-len(sample.Unread)], string(h.separator)+" "
		isProse := strings.Count(row, spaced) > strings.Count(strings.Join(cells, "\x00"), spaced)
		if len(cells) == len(h.cells) && !isProse && slices.ContainsFunc(cells, isRunningText) {
			texts++
		}
	}
	return 2*texts > rows
}
