package spacy

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// token is one of spaCy's: a word, a multiword token whose words do not spell it, or white space.
type token struct {
	form, spaceBefore, spaceAfter string
	lemma, tag, pos, morph, label string
	// head is the ID of a word. A root has its own, as in spaCy.
	head int
	// index and place count in the Doc. source counts in what was read, and may be [document.NoRange].
	index         int
	place, source document.Range
}

// tokensOf returns a sentence's tokens, and for the ID of each word the index of its own.
func tokensOf(s *document.Sentence) (tokens []token, tokenOf []int) {
	tokens, tokenOf = make([]token, 0, len(s.Words)), make([]int, len(s.Words)+1)
	add := func(form string, first, last int) {
		for i := first; i <= last; i++ {
			tokenOf[i+1] = len(tokens)
		}
		tokens = append(tokens, newToken(s, form, first, last))
	}
	for surface := range s.SurfaceTokens {
		first := len(tokens)
		if words := s.Words[surface.First : surface.Last+1]; join(words, "", formOf) == surface.Form {
			for i := range words {
				add(words[i].Form, surface.First+i, surface.First+i)
			}
		} else {
			add(surface.Form, surface.First, surface.Last)
		}
		tokens[first].spaceBefore, tokens[len(tokens)-1].spaceAfter = spacesOf(surface.Misc)
	}
	return tokens, tokenOf
}

// newToken makes one of the words from first to last, which count from 0. The highest in the tree speaks for all.
func newToken(s *document.Sentence, form string, first, last int) token {
	top := first
	for i := first + 1; i <= last; i++ {
		if depthOf(s, i) < depthOf(s, top) {
			top = i
		}
	}
	word := &s.Words[top]
	t := token{
		form:   cmp.Or(strings.TrimFunc(form, document.IsSpace), "_"),
		lemma:  join(s.Words[first:last+1], " ", lemmaOf),
		tag:    word.XPOS,
		morph:  morphOf(word.Feats),
		label:  word.Deprel,
		head:   word.Head,
		source: document.NoRange,
	}
	if class := tagset.Classify(word.UPOS); class == tagset.Universal || class == tagset.Shared { // spaCy refuses any other.
		t.pos = word.UPOS
	}
	if word.Head == 0 {
		t.label = "ROOT"
	}
	if word.Head < 1 || word.Head > len(s.Words) {
		t.head = top + 1
	}
	if origin := s.Origin; origin != nil && origin.Start >= 0 && len(origin.Words) == len(s.Words) {
		t.source = document.Range{Start: origin.Start + origin.Words[first].Start, End: origin.Start + origin.Words[last].End}
	}
	return t
}

func formOf(word *document.Word) string  { return word.Form }
func lemmaOf(word *document.Word) string { return word.Lemma }

func join(words []document.Word, separator string, part func(*document.Word) string) string {
	joined := part(&words[0])
	for i := 1; i < len(words); i++ {
		joined += separator + part(&words[i])
	}
	return strings.Trim(joined, separator)
}

// depthOf counts the arcs above a word. It ends on heads that form no tree too.
func depthOf(s *document.Sentence, index int) (depth int) {
	for head := s.Words[index].Head; head > 0 && head <= len(s.Words) && depth < len(s.Words); depth++ {
		head = s.Words[head-1].Head
	}
	return depth
}

// morphOf leaves out the features that are not Name=Value, on which spaCy fails. CoNLL-X has such.
func morphOf(features string) string {
	if features == "" {
		return ""
	}
	isOdd := func(feature string) bool { return strings.Count(feature, "=") != 1 }
	return strings.Join(slices.DeleteFunc(strings.Split(features, "|"), isOdd), "|")
}

// spacesOf reads the white space around a token off its MISC column.
func spacesOf(misc string) (before, after string) {
	before, _ = notation.Attribute(misc, "SpacesBefore")
	after, isGiven := notation.Attribute(misc, "SpacesAfter")
	if value, _ := notation.Attribute(misc, "SpaceAfter"); !isGiven && value != "No" {
		after = " "
	}
	return unescapeSpace(before), unescapeSpace(after)
}

// unescapeSpace reads white space as UD spells it: \s, \t, \r, \n and \u00A0. It keeps a spelling that it does not know.
func unescapeSpace(escaped string) string {
	if !strings.Contains(escaped, `\`) {
		return escaped
	}
	space, err := strconv.Unquote(`"` + strings.ReplaceAll(escaped, `\s`, " ") + `"`)
	if err != nil {
		return escaped
	}
	return strings.ToValidUTF8(space, "\uFFFD")
}

// appendTo appends the token with a comma after it. spaCy wants every token to have every key that it reads.
func (t *token) appendTo(dst []byte, head int) []byte {
	dst = appendPlace(append(appendNumber(dst, `{"id":`, t.index), ','), t.place)
	dst = appendString(dst, `,"tag":`, t.tag)
	dst = appendString(dst, `,"pos":`, t.pos)
	dst = appendString(dst, `,"morph":`, t.morph)
	dst = appendString(dst, `,"lemma":`, t.lemma)
	dst = appendString(dst, `,"dep":`, t.label)
	dst = appendNumber(dst, `,"head":`, head)
	if t.source != document.NoRange && t.source != t.place {
		dst = appendNumber(appendNumber(dst, `,"source_start":`, t.source.Start), `,"source_end":`, t.source.End)
	}
	return append(dst, "},"...)
}
