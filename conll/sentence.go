package conll

import "strings"

// NoHead is the Head of a word that has not been attached.
const NoHead = -1

// Word is one syntactic word. A column that is absent ("_" in a file) is the
// empty string.
type Word struct {
	Form   string
	Lemma  string
	UPOS   string // the coarse tag; CPOSTAG in CoNLL-X
	XPOS   string // the fine tag; POSTAG in CoNLL-X
	Feats  string
	Head   int // 0 for the root, 1 for the first word, or NoHead
	Deprel string
	Deps   string
	Misc   string
}

// MultiwordToken is one written token that holds several words, as "don't"
// holds "do" and "n't".
type MultiwordToken struct {
	First, Last int // the IDs of its words
	Form        string
	Feats       string
	Misc        string
}

// Sentence is a tagged sentence and, once it is parsed, its tree.
type Sentence struct {
	// Words[i] has the ID i+1.
	Words []Word
	// Line is the line of the source on which the sentence starts, from 1.
	Line int
	// Index is the sentence's place in its source, from 1. Sentences that could
	// not be read are counted too.
	Index int
	// Comments are whole comment lines, each with its "#".
	Comments []string
	// MultiwordTokens are in order, and do not overlap.
	MultiwordTokens []MultiwordToken
	// Constituents is the phrase structure, from brackets that were read or
	// from the analysis, or nil.
	Constituents *Constituent
	// Analysis is the one last applied, or nil.
	Analysis *Analysis
	// Relations are written to JSON under [WriteOptions.Relations].
	Relations []Relation
	// Passage is nil, except under [ReadOptions.AllowText]. Then this may be no
	// sentence yet, but text that stands for any number of them, and has no Words.
	// [Sentence.Cut] makes those sentences.
	Passage *Passage

	origin *jsonOrigin   // nil unless the sentence came as JSON or as text
	place  *passagePlace // of Passage; nil if that is a whole text
	// warnings are the segmenter's, which Apply adds to the analysis.
	warnings []Warning
}

// Comment returns the value of the first comment of the form "# key = value".
func (s *Sentence) Comment(key string) (value string, found bool) {
	for _, line := range s.Comments {
		value, found = commentValue(line, key)
		if found {
			return value, true
		}
	}
	return "", false
}

func commentValue(line, key string) (string, bool) {
	rest, found := strings.CutPrefix(commentBody(line), key)
	if !found {
		return "", false
	}
	rest, found = strings.CutPrefix(trimBlanks(rest), "=")
	return trimBlanks(rest), found
}

func commentBody(line string) string {
	return trimBlanks(strings.TrimPrefix(line, "#"))
}

// Text returns the sentence as written: its "text" comment or, without one,
// its tokens with a space after each that is not marked SpaceAfter=No.
func (s *Sentence) Text() string {
	if s.origin != nil && s.origin.text != "" {
		return s.origin.text
	}
	if text, _ := s.Comment("text"); text != "" {
		return text
	}
	return string(s.appendJoinedTokens(nil))
}

// id returns the sent_id, or makes one.
func (s *Sentence) id(source string) string {
	if id, _ := s.Comment("sent_id"); id != "" {
		return id
	}
	return string(appendMadeID(nil, s, source))
}

// token is a stretch of the text: one word, or a multiword token.
type token struct {
	first, last int // indices into Words
	form, misc  string
}

// tokens yields the sentence's tokens in order.
func (s *Sentence) tokens(yield func(token) bool) {
	multiwords := s.MultiwordTokens
	for i := 0; i < len(s.Words); i++ {
		next := token{i, i, s.Words[i].Form, s.Words[i].Misc}
		if len(multiwords) > 0 && multiwords[0].First == i+1 {
			m := multiwords[0]
			next = token{i, min(max(m.Last-1, i), len(s.Words)-1), m.Form, m.Misc}
			multiwords, i = multiwords[1:], next.last
		}
		if !yield(next) {
			return
		}
	}
}

func (s *Sentence) appendJoinedTokens(dst []byte) []byte {
	for t := range s.tokens {
		dst = append(dst, columnText(t.form)...)
		if value, _ := attribute(t.misc, "SpaceAfter"); value != "No" && t.last < len(s.Words)-1 {
			dst = append(dst, ' ')
		}
	}
	return dst
}

// attribute looks a name up in a column of the form "A=1|B=2".
func attribute(column, name string) (value string, found bool) {
	for column != "" {
		var item string
		item, column, _ = strings.Cut(column, "|")
		if len(item) > len(name) && item[len(name)] == '=' && item[:len(name)] == name {
			return item[len(name)+1:], true
		}
	}
	return "", false
}

func withoutAttribute(column, name string) string {
	if _, found := attribute(column, name); !found {
		return column
	}
	var kept []string
	for item := range strings.SplitSeq(column, "|") {
		if !strings.HasPrefix(item, name+"=") {
			kept = append(kept, item)
		}
	}
	return strings.Join(kept, "|")
}

// trimBlanks is strings.Trim for spaces and tabs, small enough to be inlined.
func trimBlanks(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	for s != "" && (s[len(s)-1] == ' ' || s[len(s)-1] == '\t') {
		s = s[:len(s)-1]
	}
	return s
}

// arc is a labelled link between word IDs; a head of 0 is the root.
type arc struct {
	head, dependent int
	label           string
	extra           bool // from DEPS, beside the tree's own
}

// arcs returns the tree's arcs and the further ones of DEPS, by dependent. It
// leaves out any that does not join two places in the sentence.
func (s *Sentence) arcs() []arc {
	arcs := make([]arc, 0, len(s.Words))
	add := func(a arc) {
		if a.head >= 0 && a.head <= len(s.Words) && a.head != a.dependent {
			arcs = append(arcs, a)
		}
	}
	for i := range s.Words {
		word := &s.Words[i]
		add(arc{word.Head, i + 1, word.Deprel, false})
		for _, parent := range word.Parents() {
			if parent.Head != word.Head {
				add(arc{parent.Head, i + 1, parent.Label, true})
			}
		}
	}
	return arcs
}
