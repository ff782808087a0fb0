package sniff

import (
	"path"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/tagset"
)

// joinedCensus counts the tokens of some text that could be a word and a tag
// around one separator. Prose has such tokens too: "and/or", "opt_in", "CD/DVD".
type joinedCensus struct {
	format document.Format
	tokens int
	// cut counts the tokens that have the separator inside them, and joined those
	// of them that are no address, path, date or fraction.
	cut, joined int
	// Of the joined ones: those with a Penn or universal tag; with one in
	// capitals; with one that prose does not have; with a tag of any set.
	known, standard, telling, codes int
	// marks are those whose word is punctuation, as in "./.".
	marks int
}

func takeCensus(text string, format document.Format) joinedCensus {
	census, separator := joinedCensus{format: format}, SeparatorOf(format)
	if strings.IndexByte(text, byte(separator)) < 0 {
		return census
	}
	for token := range strings.FieldsSeq(text) {
		census.count(token, separator)
	}
	return census
}

func (c *joinedCensus) count(token string, separator table.Separator) {
	c.tokens++
	form, tag, found := CutTag(token, separator)
	if !found {
		return
	}
	c.cut++
	isAddress := strings.Contains(token, "://") || strings.HasPrefix(token, "www.") ||
		token[0] == byte(separator) && len(form) > 1 && tagset.HasLetter(form)
	hasAddressTag := tag == "ADD" || tag == "X" || tagset.IsTelling(tag) && !tagset.HasLower(tag)
	if isAddress && !hasAddressTag {
		return
	}
	// A lemma, a label or a score may follow the tag.
	for rest := form; !tagset.IsKnown(tag); {
		before, field, found := CutTag(rest, separator)
		if !found {
			break
		}
		isBeforeLemma := tagset.Classify(field) != tagset.Other && tagset.HasLower(tag)
		if isBeforeLemma || tagset.IsTelling(field) && !tagset.HasLower(field) {
			form, tag = before, field
		}
		rest = before
	}
	isMark := tagset.IsPunctuation(form)
	_, class := tagset.Standard(tag)
	extension := path.Ext(strings.TrimRight(tag, "."))
	isFileName := tagset.HasLower(extension) && extension == strings.ToLower(extension)
	if class == tagset.Other && (!tagset.HasLetter(tag) && !isMark || isFileName) {
		return
	}
	c.joined++
	if isMark {
		c.marks++
	}
	standsOut := tagset.IsCode(tag) && !tagset.IsCode(form) || startsWithCapital(tag) && form == strings.ToLower(form)
	if standsOut && strings.IndexByte(".,;:!?)\"", tag[len(tag)-1]) < 0 {
		c.codes++
	}
	if class == tagset.Other || tagset.IsPunctuation(tag) && !isMark {
		return
	}
	c.known++
	if tagset.HasLetter(tag) && !tagset.HasLower(tag) {
		c.standard++
	}
	if tagset.IsTelling(tag) {
		c.telling++
	}
}

func startsWithCapital(text string) bool { return 'A' <= text[0] && text[0] <= 'Z' }

// isPlain reports whether the text is tagged, be it with mistakes, and can be no prose.
func (c *joinedCensus) isPlain() bool {
	const (
		tokensPerTag = 3 // in a line that has lost most of its tags
		longRun      = 4 // tokens in a row, which prose does not join one and all
		slashRun     = 3 // the same for slashes, of which a list of names has none
	)
	all, most := c.joined == c.tokens, 4*c.joined >= 3*c.tokens
	switch {
	case c.joined == 0:
		return false
	case c.tokens == 1:
		return c.telling == 1 || c.known == 1 && (c.codes == 1 || c.marks == 1 || c.standard == 1)
	case c.telling > 0 && (c.standard > 0 || c.known > 1 || all):
		return tokensPerTag*c.known >= c.tokens || 2*c.joined >= c.tokens
	case c.known > 1 && 2*c.known >= c.tokens && (all || c.standard > 1 || c.standard > 0 && c.marks > 0),
		c.codes > 1 && most && 2*(c.codes+c.marks) >= c.joined,
		c.marks > 0 && c.marks < c.joined && (all || most && c.tokens > longRun):
		return true
	case c.format == document.Slash:
		return all && (c.known > 0 || c.tokens >= slashRun)
	}
	return all && c.known > 0 && c.tokens >= longRun // a list of names such as user_id has no tags
}

// isPossible reports whether the text can be read in the format, where prose is ruled out.
func (c *joinedCensus) isPossible(text string) bool {
	if c.known > 0 && 2*c.cut >= c.tokens {
		return true
	}
	return c.cut > 0 && c.cut == c.tokens && (c.tokens > 1 || text != strings.ToLower(text))
}

// JoinedFormat returns the format whose separator leaves the most tags in the
// text, or "". If another does as well, that is the rival.
func JoinedFormat(text string, strict bool) (format, rival document.Format) {
	best := 0
	for _, candidate := range joinedFormats {
		census := takeCensus(text, candidate)
		if !census.isPlain() && (strict || !census.isPossible(text)) {
			continue
		}
		score := census.known + census.cut
		if score > best {
			format, rival, best = candidate, "", score
		} else if score == best {
			rival = candidate
		}
	}
	return format, rival
}

// IsJoined reports whether a line is plainly word/TAG or the like.
func IsJoined(line string) bool {
	format, _ := JoinedFormat(line[:min(len(line), source.SampleBytes)], true)
	return format != ""
}

// joinedFormats are those whose tokens are a word and its annotations, with a separator between them.
var joinedFormats = [...]document.Format{document.Slash, document.Underscore, document.Pipe}

// SeparatorOf returns what stands between a word and its tag in a format.
func SeparatorOf(format document.Format) table.Separator {
	switch format {
	case document.Underscore:
		return table.Underscore
	case document.Pipe:
		return table.Pipe
	}
	return table.Slash
}

// CutTag splits a token at its last separator: "1/2/CD" is the word "1/2".
func CutTag(token string, separator table.Separator) (form, tag string, found bool) {
	at := strings.LastIndexByte(token, byte(separator))
	if at <= 0 || at == len(token)-1 {
		return "", "", false
	}
	return token[:at], token[at+1:], true
}
