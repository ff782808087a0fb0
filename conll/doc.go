// Package conll reads, writes and scores the data of package document, in every format.
//
// A [Reader] takes whatever a tagger wrote (CoNLL-U, CoNLL-X, word/TAG, a word
// a line, JSON or Penn brackets, in any common encoding, gzipped or not) and
// returns each [Sentence] in one shape, with Penn tags in XPOS and universal
// ones in UPOS. Under [ReadOptions.AllowText] it takes plain text too. A [Writer]
// writes sentences in any output [Format], and an [Encoder] writes documents too.
//
// [ReadRecord] and [AppendRecord] do the same for a value that is already in
// memory, such as a Kafka record. [OpenRecord] and [NewRecordEncoder] take a
// large one a sentence at a time.
//
// To annotate text, use package pipeline, which does the reading and the writing.
//
// This package is only a front. Under its internal folder, package source decodes the
// input, package detect recognises its format, and each family of formats has a package.
package conll
