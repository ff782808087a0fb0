package features

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/arcstream/arcstream/document"
)

// Word is a word's attributes, each hashed once. An absent one is 0.
type Word struct {
	Form, Lemma    uint32 // in lower case, with all digits alike
	Prefix, Suffix uint32 // three letters of the form
	Shape          uint32 // the kinds of character in the form
	Coarse, Fine   uint32 // UPOS and XPOS
	Morph          uint32 // the whole of FEATS
	Attributes     []Attribute
	Punctuation    bool // the form holds no letter or digit
	Lowercase      bool // it holds lower-case letters and nothing else
	// Affixes is set only for a word with no tags, since nothing else looks at them.
	Affixes Affixes
}

// Attribute is one item of FEATS, such as Case=Nom.
type Attribute struct {
	Name, Pair uint32
}

const (
	maxAttributes = 10
	maxMorphs     = 1 << 12
	affixLetters  = 3
)

// Encoder hashes words. Its zero value is ready, and serves one goroutine.
type Encoder struct {
	folded []byte
	morphs map[string]morph // FEATS values repeat, and are slow to split
}

type morph struct {
	hash       uint32
	attributes []Attribute
}

// Encode appends the hashed form of words to dst.
func (e *Encoder) Encode(dst []Word, words []document.Word) []Word {
	for i := range words {
		word := &words[i]
		dst = append(dst, Word{})
		encoded := &dst[len(dst)-1]
		e.spell(encoded, word.Form, word.UPOS == "" && word.XPOS == "")
		encoded.Coarse, encoded.Fine = Tag(word.UPOS), Tag(word.XPOS)
		if word.Lemma == word.Form {
			encoded.Lemma = encoded.Form
		} else if word.Lemma != "" {
			encoded.Lemma = e.Lemma(word.Lemma)
		}
		if word.Feats != "" {
			m := e.morph(word.Feats)
			encoded.Morph, encoded.Attributes = m.hash, m.attributes
		}
	}
	return dst
}

// EncodeForm sets w to what Encode makes of a word that has only its form.
func (e *Encoder) EncodeForm(w *Word, form string) {
	*w = Word{}
	e.spell(w, form, true)
}

// spell sets all that depends on the form.
func (e *Encoder) spell(w *Word, form string, withAffixes bool) {
	shape, isShortASCII := spellShortASCII(w, form, withAffixes)
	if !isShortASCII {
		shape = e.fold(form)
		w.Form, w.Prefix, w.Suffix = hash(e.folded), hash(prefix(e.folded)), hash(suffix(e.folded))
		if withAffixes {
			w.Affixes = affixesOf(e.folded)
		}
	}
	w.Shape, w.Punctuation, w.Lowercase = finish(shape), shape&(hasUpper|hasLower|hasDigit) == 0, shape == hasLower
}

// Lemma returns what Encode makes of a lemma.
func (e *Encoder) Lemma(lemma string) uint32 {
	e.fold(lemma)
	return hash(e.folded)
}

// Tag returns the hash of a tag or a label, and 0 for the empty one.
func Tag(tag string) uint32 {
	if tag == "" {
		return 0
	}
	return hash(tag)
}

func (e *Encoder) morph(feats string) morph {
	m, known := e.morphs[feats]
	if known {
		return m
	}
	for item := range strings.SplitSeq(feats, "|") {
		name, _, _ := strings.Cut(item, "=")
		pair := hash(item)
		m.hash += pair // a sum, so that the order of the items does not matter
		if len(m.attributes) < maxAttributes {
			m.attributes = append(m.attributes, Attribute{hash(name), pair})
		}
	}
	if e.morphs == nil || len(e.morphs) == maxMorphs {
		e.morphs = map[string]morph{}
	}
	if len(feats) <= 512 {
		e.morphs[strings.Clone(feats)] = m
	}
	return m
}

// The bits of a shape.
const (
	hasLower = 1 << iota
	hasUpper
	hasDigit
	hasHyphen
	hasOther
	startsUpper
)

// fold leaves the canonical spelling of text in e.folded, and returns its shape.
func (e *Encoder) fold(text string) (shape uint64) {
	if text != "" && !isASCIILetter(text[0]) {
		text = unescape(text)
	}
	folded := e.folded[:0]
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c >= utf8.RuneSelf {
			return e.foldUnicode(text)
		}
		folded = append(folded, asciiFolds[c].to)
		shape |= uint64(asciiFolds[c].kind)
	}
	if text != "" && asciiFolds[text[0]].kind == hasUpper {
		shape |= startsUpper
	}
	e.folded = folded
	return shape
}

func isASCIILetter(c byte) bool { return c|0x20-'a' < 26 }

var asciiFolds = func() (table [utf8.RuneSelf]struct{ to, kind byte }) {
	for c := range table {
		to, kind := foldRune(rune(c))
		table[c].to, table[c].kind = byte(to), byte(kind)
	}
	return table
}()

func (e *Encoder) foldUnicode(text string) (shape uint64) {
	e.folded = e.folded[:0]
	for i, r := range norm.NFC.String(text) {
		to, kind := foldRune(r)
		shape |= kind
		if i == 0 && kind == hasUpper {
			shape |= startsUpper
		}
		e.folded = utf8.AppendRune(e.folded, to)
	}
	return shape
}

func foldRune(r rune) (rune, uint64) {
	switch {
	case unicode.IsUpper(r):
		return unicode.ToLower(r), hasUpper
	case unicode.IsLetter(r), unicode.IsMark(r):
		return r, hasLower
	case unicode.IsDigit(r):
		return '0', hasDigit
	case r == '-':
		return r, hasHyphen
	case r == '’', r == '‘':
		return '\'', hasOther
	case r == '“', r == '”', r == '„':
		return '"', hasOther
	}
	return r, hasOther
}

// unescape undoes the Penn Treebank's spelling of brackets and quotes.
func unescape(text string) string {
	switch text {
	case "-LRB-", "-lrb-":
		return "("
	case "-RRB-", "-rrb-":
		return ")"
	case "-LSB-", "-lsb-":
		return "["
	case "-RSB-", "-rsb-":
		return "]"
	case "-LCB-", "-lcb-":
		return "{"
	case "-RCB-", "-rcb-":
		return "}"
	case "``", "''":
		return `"`
	}
	return text
}

func prefix(text []byte) []byte {
	letters := 0
	for i, c := range text {
		if utf8.RuneStart(c) {
			letters++
			if letters > affixLetters {
				return text[:i]
			}
		}
	}
	return text
}

func suffix(text []byte) []byte {
	letters := 0
	for i := len(text) - 1; i > 0; i-- {
		if utf8.RuneStart(text[i]) {
			letters++
			if letters == affixLetters {
				return text[i:]
			}
		}
	}
	return text
}

// hash is FNV-1a with a final mix. Model files depend on it.
func hash[T string | []byte](text T) uint32 {
	h := uint64(emptyHash)
	for i := 0; i < len(text); i++ {
		h = extend(h, text[i])
	}
	return finish(h)
}

const emptyHash = 14695981039346656037

func extend(h uint64, c byte) uint64 { return (h ^ uint64(c)) * 1099511628211 }

func finish(h uint64) uint32 {
	h = (h ^ h>>32 + 1) * 0x9E3779B97F4A7C15
	return max(uint32(h>>32), 1)
}
