package conll

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// joinedFormats are those whose tokens are a word and its annotations, with a separator between them.
var joinedFormats = [...]Format{Slash, Underscore, Pipe}

func separatorOf(format Format) table.Separator {
	switch format {
	case Underscore:
		return table.Underscore
	case Pipe:
		return table.Pipe
	}
	return table.Slash
}

// wordAndTag is the usual layout of a token, and of a table.
var wordAndTag = table.Roles{table.Form, table.XPOS}

// cutTag splits a token at its last separator: "1/2/CD" is the word "1/2".
func cutTag(token string, separator table.Separator) (form, tag string, found bool) {
	at := strings.LastIndexByte(token, byte(separator))
	if at <= 0 || at == len(token)-1 {
		return "", "", false
	}
	return token[:at], token[at+1:], true
}

// readJoined reads a line of tokens such as word/TAG or word_TAG_lemma.
func (r *Reader) readJoined(separator table.Separator) (*Sentence, error) {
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
		switch {
		case text[0] == '#' && declaredColumns(text) != nil: // it would be wrong about the output
		case text == "#" || strings.HasPrefix(text, "# "):
			s.Comments, size = append(s.Comments, text), size+len(text)
		case r.table.tokenPerLine && !strings.ContainsFunc(text, isBlank):
			r.source.putBack()
			return r.readRows(s.Comments)
		default:
			return s, r.splitJoined(s, text, separator)
		}
	}
	return nil, r.tooManyBytes(s.Line)
}

// tokenLayout returns the roles of a token's fields. The first line that shows
// them settles them for the rest of the input.
func (r *Reader) tokenLayout(line string, separator table.Separator) table.Layout {
	if r.table.layout.Roles != nil {
		return r.table.layout
	}
	layout := table.Layout{Separator: separator, Roles: r.table.named}
	if layout.Roles == nil {
		layout.Roles = inferFields(line, separator)
	}
	if !slices.Equal(layout.Roles, wordAndTag) || strings.Contains(line, " ") {
		r.table.layout = layout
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
		_, tag, _ := cutTag(token, separator)
		if len(rows) == 0 && fields == len(wordAndTag) && tagset.IsTelling(tag) {
			return wordAndTag
		}
		if fields > 1 && len(rows) < sampleLines {
			rows, width = append(rows, separator.Split(nil, token)), min(width, fields)
		}
	}
	// One token that has lost a field does not make the lemmas of the others a part of their words.
	narrow := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return len(row) != width })
	if width == len(wordAndTag) && len(rows) > 3*len(narrow) {
		narrow = rows
	}
	guess := table.Infer(narrow, false)
	roles := guess.Roles
	if guess.Rival != nil || len(roles) > mostFields || roles.TagColumn() < 0 || roles.Has(table.Group) {
		return wordAndTag
	}
	form, tag := slices.Index(roles, table.Form), roles.TagColumn()
	if tag < form && guess.Evidence != table.Plain || !fieldsShow(roles, narrow) {
		return wordAndTag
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

func (r *Reader) splitJoined(s *Sentence, text string, separator table.Separator) error {
	layout := r.tokenLayout(text, separator)
	gaps := min(strings.Count(text, " "), strings.Count(text, string(rune(separator))), r.options.MaxWords)
	s.Words = make([]Word, 0, gaps+1)
	var untagged []string // the tokens since the last tag
	var chunks chunkBrackets
	tokens := 0
	for token := range strings.FieldsFuncSeq(breakAfterTags(text, separator), isBlank) {
		if len(s.Words)+len(untagged) >= r.options.MaxWords {
			return r.tooManyWords(s.Line)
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
			if !r.options.SpacesInWords && !isGroupedNumber(word.Form) {
				return r.lostTagError(sourceLine{text, s.Line}, untagged[0], word)
			}
			untagged = untagged[:0]
		}
		s.Words = append(s.Words, word)
	}
	switch {
	case len(untagged) == tokens:
		return r.untaggedLineError(s.Line, text)
	case len(untagged) > 0:
		return syntaxErrorf(s.Line, "%s has no tag; write each word as %s", quote(untagged[0]), tokenExample(layout))
	}
	word := findCutWord(s.Words)
	if word != nil && len(layout.Roles) == len(wordAndTag) {
		return syntaxErrorf(s.Line, "%s has no tag, for %s is unlike the others; write each word as %s",
			quote(word.Form+string(rune(separator))+word.XPOS), quote(word.XPOS), tokenExample(layout))
	}
	s.dropSpaceWords()
	return nil
}

// wordOfToken reports whether the token has all its fields.
func (r *Reader) wordOfToken(token string, layout table.Layout) (word Word, found bool) {
	if len(layout.Roles) == len(wordAndTag) && layout.Roles[0] == table.Form && layout.Roles[1] == table.XPOS {
		word.Form, word.XPOS, found = cutTag(token, layout.Separator)
		word.Head = NoHead
	} else {
		r.table.cells = layout.Cells(r.table.cells, token)
		word = entryOfCells(layout.Roles, r.table.cells).Word
		found = len(r.table.cells) == len(layout.Roles) && word.Form != ""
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
func (r *Reader) lostTagError(line sourceLine, token string, joined Word) error {
	switch {
	case token == "[" || token == "]":
		return syntaxErrorf(line.number, "%s has brackets around its chunks; remove them, "+
			"and put each sentence on one line", quote(line.text))
	case !tagset.IsKnown(joined.XPOS) && !isJoined(line.text): // plain text with "and/or" in it
		return r.untaggedLineError(line.number, line.text)
	}
	return syntaxErrorf(line.number, "either %s lacks its tag, or %s is one word; for the second, "+
		"give --spaces-in-words (for a record, \"; spaces-in-words=true\" in its content-type)",
		quote(token), quote(joined.Form))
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
		_, tag, _ := cutTag(before, separator)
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
func findCutWord(words []Word) *Word {
	var first *Word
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
	isInCapitals := func(word Word) bool { return tagset.IsCode(word.XPOS) && tagset.IsKnown(word.XPOS) }
	if first == nil || lead < 0 || !slices.ContainsFunc(words, isInCapitals) {
		return nil
	}
	return first
}

// isGroupedNumber recognises "100 000", which has only one reading.
func isGroupedNumber(form string) bool {
	for i, group := range strings.Split(form, " ") {
		_, ok := parseNumber(group)
		if !ok || len(group) > 3 || i > 0 && len(group) < 3 {
			return false
		}
	}
	return true
}
