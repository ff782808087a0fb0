package conll

import (
	"path"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/tagset"
)

// joinedCensus counts the tokens of some text that could be a word and a tag
// around one separator. Prose has such tokens too: "and/or", "opt_in", "CD/DVD".
type joinedCensus struct {
	format Format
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

func takeCensus(text string, format Format) joinedCensus {
	census, separator := joinedCensus{format: format}, separatorOf(format)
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
	form, tag, found := cutTag(token, separator)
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
		before, field, found := cutTag(rest, separator)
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
	case c.format == Slash:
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

// joinedFormat returns the format whose separator leaves the most tags in the
// text, or "". If another does as well, that is the rival.
func joinedFormat(text string, strict bool) (format, rival Format) {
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

// isJoined reports whether a line is plainly word/TAG or the like.
func isJoined(line string) bool {
	format, _ := joinedFormat(line[:min(len(line), sampleBytes)], true)
	return format != ""
}

// adoptJoined settles on joined tokens, if there is one reading of them.
func (r *Reader) adoptJoined(format, rival Format, start *preamble) (Format, error) {
	if rival != "" {
		return "", r.refuseLine(func(line sourceLine) error {
			return syntaxErrorf(line.number, "%s could be word%cTAG or word%cTAG; choose with --from %s or --from %s "+
				"(for a record, with its content-type)",
				quote(line.text), separatorOf(format), separatorOf(rival), format, rival)
		})
	}
	if !strings.ContainsFunc(trimBlanks(start.first), isBlank) {
		r.findTokenPerLine(separatorOf(format), start.content)
	}
	return format, nil
}

// findTokenPerLine tells a sentence that has a token on each line from a list of sentences
// of one word. It takes a sign: a line that is a mark alone, or a blank line after several.
func (r *Reader) findTokenPerLine(separator table.Separator, ahead lookahead) {
	const longestSentence = 200
	var tokens []string
	for len(tokens) < longestSentence {
		// Who has sent a tagged word down a pipe is waiting for its parse.
		isSilent := len(tokens) > 0 && ahead.offset == len(r.source.unread) && r.source.input != nil
		if isSilent && (r.paused == nil || r.paused()) {
			return
		}
		line, ok := ahead.next()
		line = trimBlanks(line)
		if !ok || strings.ContainsFunc(line, isBlank) || line == "" && len(tokens) < 2 {
			return
		}
		form, _, _ := strings.Cut(line, string(rune(separator)))
		if line != "" {
			tokens = append(tokens, line)
		}
		if len(tokens) > 1 && !strings.ContainsFunc(form, tagset.IsAlphanumeric) {
			r.table.tokenPerLine = true
			r.table.layout = r.tokenLayout(strings.Join(tokens, " "), separator)
			return
		}
	}
}
