// Package joined reads words that are joined to their tags, as in word/TAG, a sentence a line.
package joined

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/vertical"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Reader reads lines of tokens such as word/TAG or word_TAG_lemma.
type Reader struct {
	source *source.Source
	named  table.Roles // the roles of a token's fields, if the user gave them
	layout table.Layout
	// rows is set if the tokens stand one on a line, as the rows of a table do.
	rows  *vertical.Reader
	cells []string // kept to be reused
}

// Reset makes the reader new, for another source.
func (r *Reader) Reset(from *source.Source, named table.Roles) {
	*r = Reader{source: from, named: named}
}

// Read returns the next sentence of input in that format, or io.EOF.
func (r *Reader) Read(format document.Format) (*document.Sentence, error) {
	separator := sniff.SeparatorOf(format)
	s := &document.Sentence{}
	for size := 0; size <= r.source.MaxBytes; {
		line, err := r.source.NextLine()
		if err != nil {
			return nil, err
		}
		text := notation.TrimBlanks(line.Text)
		if text == "" {
			continue
		}
		s.Line = line.Number
		switch {
		case text[0] == '#' && sniff.DeclaredColumns(text) != nil: // it would be wrong about the output
		case text == "#" || strings.HasPrefix(text, "# "):
			s.Comments, size = append(s.Comments, text), size+len(text)
		case r.rows != nil && !strings.ContainsFunc(text, notation.IsBlank):
			r.source.PutBack()
			return r.rows.ReadRows(s.Comments)
		default:
			return s, r.splitJoined(s, text, separator)
		}
	}
	return nil, r.source.TooManyBytes(s.Line)
}

// tokenLayout returns the roles of a token's fields. The first line that shows
// them settles them for the rest of the input.
func (r *Reader) tokenLayout(line string, separator table.Separator) table.Layout {
	if r.layout.Roles != nil {
		return r.layout
	}
	layout := table.Layout{Separator: separator, Roles: r.named}
	if layout.Roles == nil {
		layout.Roles = inferFields(line, separator)
	}
	if !slices.Equal(layout.Roles, assemble.WordAndTag) || strings.Contains(line, " ") {
		r.layout = layout
	}
	return layout
}

// inferFields finds the roles of the fields of some tokens. A word may hold the
// separator itself, so there are more than two only if all the tokens have more.
func inferFields(tokens string, separator table.Separator) table.Roles {
	const mostFields = 4
	var rows [][]string
	width := mostFields + 1
	for token := range strings.FieldsSeq(tokens) {
		fields := strings.Count(token, string(rune(separator))) + 1
		_, tag, _ := sniff.CutTag(token, separator)
		if len(rows) == 0 && fields == len(assemble.WordAndTag) && tagset.IsTelling(tag) {
			return assemble.WordAndTag
		}
		if fields > 1 && len(rows) < source.SampleLines {
			rows, width = append(rows, separator.Split(nil, token)), min(width, fields)
		}
	}
	// One token that has lost a field does not make the lemmas of the others a part of their words.
	narrow := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return len(row) != width })
	if width == len(assemble.WordAndTag) && len(rows) > 3*len(narrow) {
		narrow = rows
	}
	guess := table.Infer(narrow, false)
	roles := guess.Roles
	if guess.Rival != nil || len(roles) > mostFields || roles.TagColumn() < 0 || roles.Has(table.Group) {
		return assemble.WordAndTag
	}
	form, tag := slices.Index(roles, table.Form), roles.TagColumn()
	if tag < form && guess.Evidence != table.Plain || !fieldsShow(roles, narrow) {
		return assemble.WordAndTag
	}
	return roles
}

// fieldsShow reports whether the fields before the tag are what the roles say, and
// not parts of words such as "and/or", "1/2" and "snake_case".
func fieldsShow(roles table.Roles, rows [][]string) bool {
	form, lemma := slices.Index(roles, table.Form), slices.Index(roles, table.Lemma)
	for i, role := range roles[:roles.TagColumn()] {
		if role == table.Skip || role == table.ID && len(rows) == 1 {
			return false
		}
		if i == lemma {
			return slices.ContainsFunc(rows, func(row []string) bool {
				return len(row) == len(roles) && tagset.HasLetter(row[form]) && table.AreAlike(row[form], row[lemma])
			})
		}
	}
	return true
}

func (r *Reader) splitJoined(s *document.Sentence, text string, separator table.Separator) error {
	layout := r.tokenLayout(text, separator)
	gaps := min(strings.Count(text, " "), strings.Count(text, string(rune(separator))), r.source.MaxWords)
	s.Words = make([]document.Word, 0, gaps+1)
	var untagged []string // the tokens since the last tag
	var chunks chunkBrackets
	tokens := 0
	for token := range strings.FieldsFuncSeq(breakAfterTags(text, separator), notation.IsBlank) {
		if len(s.Words)+len(untagged) >= r.source.MaxWords {
			return source.TooManyWords(s.Line, r.source.MaxWords)
		}
		tokens++
		token = chunks.strip(token, separator)
		if token == "" || isSpaceToken(token, separator) {
			continue
		}
		word, found := r.wordOfToken(token, layout)
		if !found {
			untagged = append(untagged, token)
			continue
		}
		if len(untagged) > 0 {
			word.Form = strings.Join(append(untagged, word.Form), " ")
			if !r.source.SpacesInWords && !isGroupedNumber(word.Form) {
				return r.lostTagError(source.Line{Text: text, Number: s.Line}, untagged[0], word)
			}
			untagged = untagged[:0]
		}
		s.Words = append(s.Words, word)
	}
	switch {
	case len(untagged) == tokens:
		return sniff.UntaggedLineError(r.source, s.Line, text)
	case len(untagged) > 0:
		return source.SyntaxErrorf(s.Line, "%s has no tag; write each word as %s",
			notation.Quote(untagged[0]), tokenExample(layout))
	}
	word := findCutWord(s.Words)
	if word != nil && len(layout.Roles) == len(assemble.WordAndTag) {
		return source.SyntaxErrorf(s.Line, "%s has no tag, for %s is unlike the others; write each word as %s",
			notation.Quote(word.Form+string(rune(separator))+word.XPOS),
			notation.Quote(word.XPOS), tokenExample(layout))
	}
	assemble.DropSpaceWords(s)
	return nil
}

// wordOfToken reports whether the token has all its fields.
func (r *Reader) wordOfToken(token string, layout table.Layout) (word document.Word, found bool) {
	if len(layout.Roles) == len(assemble.WordAndTag) && layout.Roles[0] == table.Form && layout.Roles[1] == table.XPOS {
		word.Form, word.XPOS, found = sniff.CutTag(token, layout.Separator)
		word.Head = document.NoHead
	} else {
		r.cells = layout.Cells(r.cells, token)
		word = assemble.EntryOfCells(layout.Roles, r.cells).Word
		found = len(r.cells) == len(layout.Roles) && word.Form != ""
	}
	if layout.Separator == table.Slash {
		word.Form, word.Lemma = strings.ReplaceAll(word.Form, `\/`, "/"), strings.ReplaceAll(word.Lemma, `\/`, "/")
	}
	return word, found
}

// isSpaceToken recognises what is left of spaCy's " /_SP" once the line is split at spaces.
func isSpaceToken(token string, separator table.Separator) bool {
	return token[0] == byte(separator) && tagset.IsSpaceTag(token[1:])
}

func tokenExample(layout table.Layout) string {
	names := strings.NewReplacer("form", "word", "xpos", "TAG", "upos", "TAG", ",", string(rune(layout.Separator)))
	return names.Replace(layout.Roles.String())
}

// lostTagError is for a token with no tag before a word that has one.
func (r *Reader) lostTagError(line source.Line, token string, joined document.Word) error {
	switch {
	case token == "[" || token == "]":
		return source.SyntaxErrorf(line.Number, "%s has brackets around its chunks; remove them, "+
			"and put each sentence on one line", notation.Quote(line.Text))
	case !tagset.IsKnown(joined.XPOS) && !sniff.IsJoined(line.Text): // plain text with "and/or" in it
		return sniff.UntaggedLineError(r.source, line.Number, line.Text)
	}
	return source.SyntaxErrorf(line.Number, "either %s lacks its tag, or %s is one word; for the second, "+
		"give --spaces-in-words (for a record, \"; spaces-in-words=true\" in its content-type)",
		notation.Quote(token), notation.Quote(joined.Form))
}

// chunkBrackets follows the labelled brackets of a chunker: [NP The_DT ferry_NN ].
type chunkBrackets struct{ open bool }

// strip returns a token without such a bracket.
func (c *chunkBrackets) strip(token string, separator table.Separator) string {
	if token[0] == '[' && tagset.IsCode(token[1:]) && strings.IndexByte(token, byte(separator)) < 0 {
		c.open = true
		return ""
	}
	if c.open && token[len(token)-1] == ']' {
		c.open = false
		return token[:len(token)-1]
	}
	return token
}

// breakAfterTags makes a plain space of each no-break space that follows a tag,
// as in text copied from a web page. Any other is part of its word.
func breakAfterTags(text string, separator table.Separator) string {
	const noBreakSpace = "\u00a0"
	if !strings.Contains(text, noBreakSpace) {
		return text
	}
	var broken strings.Builder
	for piece := range strings.SplitAfterSeq(text, noBreakSpace) {
		before, found := strings.CutSuffix(piece, noBreakSpace)
		_, tag, _ := sniff.CutTag(before, separator)
		if found && tagset.IsKnown(tag) {
			piece = before + " "
		}
		broken.WriteString(piece)
	}
	return broken.String()
}

// findCutWord returns a word such as "and/or", "1/2" or an address, which had
// no tag and so lost its end. It stands out only where the other tags are all
// standard ones, in capitals.
func findCutWord(words []document.Word) *document.Word {
	var first *document.Word
	lead := 0 // of standard tags over the ends of words
	for i := range words {
		word := &words[i]
		switch {
		case tagset.Classify(word.XPOS) != tagset.Other:
			lead++
		case tagset.IsKnown(word.XPOS):
		case word.XPOS == strings.ToLower(word.XPOS) && strings.ContainsFunc(word.XPOS, tagset.IsAlphanumeric),
			strings.Contains(word.Form, ":/"):
			first, lead = cmp.Or(first, word), lead-1
		default:
			return nil
		}
	}
	isInCapitals := func(word document.Word) bool { return tagset.IsCode(word.XPOS) && tagset.IsKnown(word.XPOS) }
	if first == nil || lead < 0 || !slices.ContainsFunc(words, isInCapitals) {
		return nil
	}
	return first
}

// isGroupedNumber recognises "100 000", which has only one reading.
func isGroupedNumber(form string) bool {
	for i, group := range strings.Split(form, " ") {
		_, ok := notation.ParseNumber(group)
		if !ok || len(group) > 3 || i > 0 && len(group) < 3 {
			return false
		}
	}
	return true
}

// FindTokenPerLine tells a sentence that has a token on each line from a list of sentences
// of one word. It takes a sign: a line that is a mark alone, or a blank line after several.
func (r *Reader) FindTokenPerLine(separator table.Separator, ahead source.Lookahead) {
	const longestSentence = 200
	var tokens []string
	for len(tokens) < longestSentence {
		// Who has sent a tagged word down a pipe is waiting for its parse.
		isSilent := len(tokens) > 0 && ahead.Offset == len(r.source.Unread) && r.source.Input != nil
		if isSilent && (r.source.Paused == nil || r.source.Paused()) {
			return
		}
		line, ok := ahead.Next()
		line = notation.TrimBlanks(line)
		if !ok || strings.ContainsFunc(line, notation.IsBlank) || line == "" && len(tokens) < 2 {
			return
		}
		form, _, _ := strings.Cut(line, string(rune(separator)))
		if line != "" {
			tokens = append(tokens, line)
		}
		if len(tokens) > 1 && !strings.ContainsFunc(form, tagset.IsAlphanumeric) {
			r.layout = r.tokenLayout(strings.Join(tokens, " "), separator)
			r.rows = vertical.NewTokenReader(r.source, r.layout)
			return
		}
	}
}
