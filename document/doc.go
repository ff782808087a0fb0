// Package document holds the data that passes through the pipeline, and its checks.
//
// A [Document] has its source, its sentences and named layers of [Span]. A [Sentence]
// has its words and, once it is parsed, its tree and its relations.
//
// A reader yields each [Unit] of its input: a Sentence, if the input came as words, or
// else [RawText]. A segmenter answers raw text with a list of [Segment], of which
// [RawText.Split] makes sentences whose words know their offsets. A decoder answers a
// sentence with an [Analysis]. [Analysis.Check] tells whether that is a tree, and
// [Sentence.Apply] puts it in the sentence.
//
// Offsets count code points, as Python's strings do.
package document
