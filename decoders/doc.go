// Package decoders searches for dependency trees. It knows positions, never
// words: position 0 is the root, and 1..n are the words.
//
// A tree's score is the sum of the scores of its parts: its arcs and, for a
// higher-order algorithm, its pairs and triples of neighbouring arcs. A [Graph]
// says which arcs may be used, a [Scorer] says what each [Part] is worth, and a
// [Search] runs an [Algorithm] over the two. Every tree has exactly one word
// attached to the root.
//
// Each projective algorithm is written as the recurrence of its paper, from the
// whole sentence down to single words. A bit table of the spans that the graph
// allows steers the recursion, so it visits only chart items that belong to some
// tree, and its cost follows the graph's ambiguity instead of the sentence's
// length. The visit records a packed forest. The forest's parts are scored in
// one batch, and the best tree, the k best and the marginals are all read from
// it, by code that every algorithm shares.
package decoders
