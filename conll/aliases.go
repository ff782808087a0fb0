package conll

import (
	"github.com/arcstream/arcstream/document"
)

// The data that is read and written. Package document describes each type.
type (
	Sentence       = document.Sentence
	Word           = document.Word
	MultiwordToken = document.MultiwordToken
	Request        = document.Request
	Analysis       = document.Analysis
	ScoredTree     = document.ScoredTree
	Parent         = document.Parent
	Warning        = document.Warning
	Tags           = document.Tags
	Constituent    = document.Constituent
	PhraseTree     = document.PhraseTree
	Passage        = document.Passage
	Segment        = document.Segment
	Token          = document.Token
	Segmentation   = document.Segmentation
	Relation       = document.Relation
	Phrase         = document.Phrase
	Argument       = document.Argument
	Format         = document.Format
	SyntaxError    = document.SyntaxError
)

// The constants that go with that data.
const (
	NoHead           = document.NoHead
	RootLabel        = document.RootLabel
	DefaultMaxWords  = document.DefaultMaxWords
	WarnUnknownTags  = document.WarnUnknownTags
	WarnUnknownWords = document.WarnUnknownWords
	WarnFallback     = document.WarnFallback
	WarnLongSentence = document.WarnLongSentence
)

// The formats. [InputFormats] and [OutputFormats] say which way each one goes.
const (
	CoNLLU     = document.CoNLLU
	CoNLLX     = document.CoNLLX
	Slash      = document.Slash
	Underscore = document.Underscore
	Pipe       = document.Pipe
	Vertical   = document.Vertical
	JSON       = document.JSON
	PTB        = document.PTB
	Text       = document.Text
	Lines      = document.Lines
	Tokens     = document.Tokens
	SpaCy      = document.SpaCy
	SVG        = document.SVG
	Tree       = document.Tree
)

// The kinds of [SyntaxError] that a caller may want to tell apart, with [errors.Is].
var (
	ErrLimit      = document.ErrLimit
	ErrNoSentence = document.ErrNoSentence
)

// IsSpace is [document.IsSpace].
func IsSpace(r rune) bool { return document.IsSpace(r) }

// CheckTree is [document.CheckTree].
func CheckTree(heads []int) error { return document.CheckTree(heads) }

// UniversalLabel is [document.UniversalLabel].
func UniversalLabel(label string) string { return document.UniversalLabel(label) }
