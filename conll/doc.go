// Package conll holds sentences, and reads, writes and scores them.
//
// A [Reader] takes whatever a tagger wrote (CoNLL-U, CoNLL-X, word/TAG, a word
// a line, JSON or Penn brackets, in any common encoding, gzipped or not) and
// returns each [Sentence] in one shape, with Penn tags in XPOS and universal
// ones in UPOS. A decoder answers a sentence with an [Analysis].
// [Analysis.Check] tells whether the answer is a tree, [Sentence.Apply] puts it
// in the sentence, and a [Writer] writes the result in any output [Format].
//
// Under [ReadOptions.AllowText] the reader takes plain text too, and returns each
// paragraph as a [Passage]. A segmenter answers that with a list of [Segment], of
// which [Sentence.Cut] makes sentences that keep the text's white space.
//
// [ReadRecord] and [AppendRecord] do the same for a value that is already in
// memory, such as a Kafka record. [OpenRecord] and [NewRecordEncoder] take a
// large one a sentence at a time.
package conll
