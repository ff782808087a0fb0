package document

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/notation"
)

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
	// Language is an ISO 639-1 code, or "" if it has not been identified. LanguageIsDefault
	// says that the text left a doubt, and has the language that such text is given.
	Language          string
	LanguageIsDefault bool
	// Enhanced is Words with the enhanced graph in DEPS, or nil if that has not been made.
	Enhanced []Word
	// Entities are the sentence's part of its chunk's [EntityLayer], once that has been made.
	Entities []Span
	// References say what its pronouns, short names and descriptions refer to, once they have been resolved.
	References []Reference
	// Relations say who did what to whom, once they have been found.
	Relations []Relation
	// Origin places the sentence in its source. It is nil if the input gave neither text nor offsets, as in CoNLL-U.
	Origin *Origin

	// Passage is nil in every sentence of a [Document]. Only conll's Reader.Read sets it, when it has to return plain
	// text as a Sentence: see [RawText.AsSentence].
	Passage *Passage
	raw     *RawText // which Passage is a part of

	// warnings are the segmenter's, which Apply adds to the analysis.
	warnings []Warning
}

// Comment returns the value of the first comment of the form "# key = value".
func (s *Sentence) Comment(key string) (value string, found bool) {
	for _, line := range s.Comments {
		value, found = notation.CommentValue(line, key)
		if found {
			return value, true
		}
	}
	return "", false
}

// Text returns the sentence as written, less any markup: its "text" comment or, without one,
// its tokens with a space after each that is not marked SpaceAfter=No.
func (s *Sentence) Text() string {
	if s.hasMarkup() {
		return s.Origin.Plain.Text
	}
	if s.Origin != nil && s.Origin.Text != "" {
		return s.Origin.Text
	}
	if text, _ := s.Comment("text"); text != "" {
		return text
	}
	return string(s.AppendJoinedTokens(nil))
}

// SurfaceToken is a stretch of the text: one word, or a multiword token.
type SurfaceToken struct {
	First, Last int // indices into Words
	Form, Misc  string
}

// SurfaceTokens yields the sentence's tokens in order.
func (s *Sentence) SurfaceTokens(yield func(SurfaceToken) bool) {
	multiwords := s.MultiwordTokens
	for i := 0; i < len(s.Words); i++ {
		next := SurfaceToken{i, i, s.Words[i].Form, s.Words[i].Misc}
		if len(multiwords) > 0 && multiwords[0].First == i+1 {
			m := multiwords[0]
			next = SurfaceToken{i, min(max(m.Last-1, i), len(s.Words)-1), m.Form, m.Misc}
			multiwords, i = multiwords[1:], next.Last
		}
		if !yield(next) {
			return
		}
	}
}

// AppendJoinedTokens appends the tokens, with a space after each that is not marked SpaceAfter=No.
func (s *Sentence) AppendJoinedTokens(dst []byte) []byte {
	for t := range s.SurfaceTokens {
		dst = append(dst, notation.ColumnText(t.Form)...)
		if value, _ := notation.Attribute(t.Misc, "SpaceAfter"); value != "No" && t.Last < len(s.Words)-1 {
			dst = append(dst, ' ')
		}
	}
	return dst
}

// Arc is a labelled link between word IDs; a head of 0 is the root.
type Arc struct {
	Head, Dependent int
	Label           string
	Extra           bool // from DEPS, beside the tree's own
}

// Arcs returns the tree's arcs and the further ones of DEPS, by dependent. It
// leaves out any that does not join two places in the sentence.
func (s *Sentence) Arcs() []Arc {
	arcs := make([]Arc, 0, len(s.Words))
	add := func(a Arc) {
		if a.Head >= 0 && a.Head <= len(s.Words) && a.Head != a.Dependent {
			arcs = append(arcs, a)
		}
	}
	for i := range s.Words {
		word := &s.Words[i]
		add(Arc{word.Head, i + 1, word.Deprel, false})
		for _, parent := range word.Parents() {
			if parent.Head != word.Head {
				add(Arc{parent.Head, i + 1, parent.Label, true})
			}
		}
	}
	return arcs
}

// UniversalLabel drops a label's subtype: of "nsubj:pass" it makes "nsubj".
func UniversalLabel(label string) string {
	universal, _ := cutAt(label, ':')
	return universal
}

// StartsParagraph reports whether a comment marks the sentence as the first of a paragraph or a document.
func (s *Sentence) StartsParagraph() bool {
	return slices.ContainsFunc(s.Comments, func(line string) bool {
		body := strings.TrimLeft(line, "# \t")
		return strings.HasPrefix(body, "newpar") || strings.HasPrefix(body, "newdoc")
	})
}

// Tagged reports whether any word of the sentence has a tag.
func (s *Sentence) Tagged() bool {
	for i := range s.Words {
		if s.Words[i].UPOS != "" || s.Words[i].XPOS != "" {
			return true
		}
	}
	return false
}

// NoConfidence is the confidence of a word whose analysis has none.
const NoConfidence = -1

// Confidence returns the probability that the head of Words[word] is right, or [NoConfidence].
func (s *Sentence) Confidence(word int) float32 {
	if s.Analysis == nil || len(s.Analysis.Confidence) == 0 {
		return NoConfidence
	}
	return s.Analysis.Confidence[word]
}

// WithEnhanced returns the sentence with its enhanced graph in DEPS, in a copy. Without one it returns s.
func (s *Sentence) WithEnhanced() *Sentence {
	if s.Enhanced == nil {
		return s
	}
	enhanced := *s
	enhanced.Words = s.Enhanced
	return &enhanced
}
