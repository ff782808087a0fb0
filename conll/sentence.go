package conll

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

// Sentence is a tagged sentence and, once it is parsed, its tree.
type Sentence struct {
	// Words[i] has the ID i+1.
	Words []Word
	// Line is the line of the source on which the sentence starts, from 1.
	Line int
}
