package notation

import "strings"

// CommentValue returns the value of a line of the form "# key = value".
func CommentValue(line, key string) (string, bool) {
	rest, found := strings.CutPrefix(CommentBody(line), key)
	if !found {
		return "", false
	}
	rest, found = strings.CutPrefix(TrimBlanks(rest), "=")
	return TrimBlanks(rest), found
}

// CommentBody returns a comment without its "#" and the blanks around it.
func CommentBody(line string) string {
	return TrimBlanks(strings.TrimPrefix(line, "#"))
}

// StartsDocument recognises "# newdoc", with or without an ID.
func StartsDocument(comment string) bool {
	body := CommentBody(comment)
	return body == "newdoc" || strings.HasPrefix(body, "newdoc ")
}

// The names under which CoNLL-U carries the parts of an analysis that have no column.
const (
	ConfidenceAttribute = "Confidence"
	KBestComment        = "kbest_"
	WarningComment      = "parser_warning"
	ConstituencyComment = "constituency"
)

// FieldComment is the key of the comment before the first sentence of each string.
const FieldComment = "field"

// LanguageComment is the key of the comment that has the code of a sentence's language.
const LanguageComment = "language"

// NewParagraphComment stands before a paragraph's first sentence.
const NewParagraphComment = "# newpar"
