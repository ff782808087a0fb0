package document

// Request says what is wanted of a parse beside its heads and labels.
type Request struct {
	// Confidence asks for the probability that each head is right.
	Confidence bool
	// KBest, above 1, asks for that many trees.
	KBest int
	// KeepHeads keeps the heads that the input gives, and parses the rest.
	KeepHeads bool
	// Retag ignores the tags, lemmas and features that the input gives, and predicts them.
	Retag bool
	// Entities asks for the named entities.
	Entities bool
}

// Analysis is what a decoder found in one sentence. Each slice that is indexed
// by word has one element for every word, or none when it does not apply.
type Analysis struct {
	// Heads[i] is the head of word i+1, and 0 for the root.
	Heads  []int
	Labels []string
	// Confidence[i] is the probability that Heads[i] is right.
	Confidence []float32
	// KBest lists the best trees, best first. The first is Heads and Labels.
	KBest []ScoredTree
	// ExtraParents[i] holds the parents of word i+1 other than Heads[i]. It is
	// not empty only for a decoder that writes DEPS.
	ExtraParents [][]Parent
	// UPOS[i], where it is not empty, fills a missing UPOS.
	UPOS []string
	// Tags[i] replaces the lemma, the tags and the features of word i+1. A decoder
	// that can tag gives them for a sentence in which no word has a tag, and under
	// [Request.Retag].
	Tags []Tags
	// Constituents is the phrase structure, from a decoder that finds one.
	Constituents *Constituent
	// Entities are the named entities, if they were asked for. They are in order, do not
	// overlap, and each has a Type. Their Sentence is 0.
	Entities []Span
	// Warnings are doubts about the input that did not stop the parse.
	Warnings []Warning
	// Segmentation is the whole analysis of a [RawText]: its sentences,
	// each with an analysis of its own. A decoder leaves it nil.
	Segmentation *Segmentation
	// Language, if not "", replaces that of the input. Unannotated says that no model has seen the
	// input, and that there are no heads: see [Unannotated]. A decoder sets neither.
	Language    string
	Unannotated bool
}

// ScoredTree is one entry of a k-best list.
type ScoredTree struct {
	Heads  []int
	Labels []string
	Score  float64
}

// Parent is a labelled arc into a word.
type Parent struct {
	Head  int
	Label string
}

// Warning is a doubt about one sentence.
type Warning struct {
	// Code is a stable name for programs and metrics, such as WarnUnknownTags.
	Code    string
	Message string
}

// The codes of the warnings that the built-in decoders give.
const (
	// WarnUnknownTags says that the model knows few of the sentence's tags.
	WarnUnknownTags = "unknown_tags"
	// WarnUnknownWords says that it knows few of its words, as in another language.
	WarnUnknownWords = "unknown_words"
	// WarnFallback says that the grammar could not derive the sentence.
	WarnFallback = "fallback"
	// WarnLongSentence says that the sentence was cut short, to keep it within the limit of words.
	WarnLongSentence = "long_sentence"
)
