// Package sniff tells what a single line looks like. Package detect asks it, and so does a
// reader that has to explain a line that it cannot take.
package sniff

import (
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Preamble is what stands before the first line of content: comments and markup.
type Preamble struct {
	Content source.Lookahead // stands before that line
	First   string           // the line, or "" if there is none
	Columns table.Roles
	// HasMetadata is set by a comment that only CoNLL-U has, and no heading of Markdown.
	HasMetadata bool
	HasMarkup   bool
}

// ReadPreamble looks at the start of what is unread, and consumes nothing.
func ReadPreamble(s *source.Source) Preamble {
	start := Preamble{Content: s.Ahead()}
	for ahead := start.Content; ; start.Content = ahead {
		line, ok := ahead.Next()
		text := notation.TrimBlanks(line)
		switch {
		case !ok:
			return start
		case text == "":
		case IsComment(text):
			start.HasMetadata = start.HasMetadata || isMetadata(text)
			if start.Columns == nil {
				start.Columns = DeclaredColumns(text)
			}
		case IsMarkup(text) || strings.HasPrefix(text, "*x*") || strings.HasPrefix(text, "%%") && !IsJoined(text):
			start.HasMarkup = true
		case text[0] == '#' && !IsJoined(text) && isAboveCoNLL(ahead): // a comment with a tab in it
		default:
			start.First = line
			return start
		}
	}
}

// isAboveCoNLL reports whether a first row of CoNLL follows, perhaps after a few more comments.
func isAboveCoNLL(ahead source.Lookahead) bool {
	for range source.SampleLines {
		line, _ := ahead.Next()
		if !strings.HasPrefix(line, "#") {
			return conllu.HasFirstID(line) && strings.Count(line, "\t") > conllu.ColumnUPOS
		}
	}
	return false
}

// IsComment tells a comment from a line whose first word is "#" or a hashtag.
func IsComment(line string) bool {
	if !strings.HasPrefix(line, "#") {
		return false
	}
	if strings.HasPrefix(line, "# ") {
		// Only a short line is a row, such as "# # SYM 0.98".
		const longestRow = len("# # PUNCT 0.99999 O")
		if len(line) > longestRow || strings.Contains(line, "=") {
			return true
		}
	} else if strings.Contains(line, "\t") || IsJoined(line) {
		return false
	}
	fields := strings.FieldsFunc(line[1:], func(r rune) bool { return notation.IsBlank(r) || r == ',' || r == ';' })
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
	for _, key := range []string{"sent_id", "text", "newdoc id", ColumnsComment} {
		_, found := notation.CommentValue(comment, key)
		if found {
			return true
		}
	}
	body := notation.CommentBody(comment)
	return body == "newdoc" || body == "newpar"
}

// IsMarkup recognises the SGML lines, such as <s>, that TreeTagger passes on,
// CoNLL-2003's line between documents, and the fence around code in Markdown.
func IsMarkup(line string) bool {
	language, isFence := strings.CutPrefix(line, "```")
	if strings.HasPrefix(line, "-DOCSTART-") || isFence && strings.TrimFunc(language, unicode.IsLetter) == "" {
		return true
	}
	return len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>' && !strings.Contains(line, "\t") &&
		!strings.HasSuffix(line, "<unknown>")
}

// ColumnsComment is the key of the comment in which CoNLL-U Plus names its columns.
const ColumnsComment = "global.columns"

// DeclaredColumns reads CoNLL-U Plus's comment. It returns nil for any other, and
// for one that names CoNLL-U's own columns.
func DeclaredColumns(comment string) table.Roles {
	names, found := notation.CommentValue(comment, ColumnsComment)
	if !found {
		return nil
	}
	roles := table.RolesOfNames(strings.Fields(names))
	if len(roles) == conllu.ColumnCount && slices.IsSorted(roles) && roles[conllu.ColumnMisc] == table.Misc {
		return nil
	}
	return roles
}
