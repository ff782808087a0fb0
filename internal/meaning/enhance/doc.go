// Package enhance goes from a Universal Dependencies tree to its enhanced graph,
// and from the graph to relations: who did what to whom.
//
// A tree gives each word one head. The enhanced graph adds the links that the
// tree leaves to the reader, as https://universaldependencies.org/u/overview/enhanced-syntax.html
// describes them. [Enhance] makes all but the empty nodes, and [Relations] reads
// predicates and their arguments off the result.
//
// Both are rules over labels. They use lemmas, tags and features where a
// sentence has them, and fall back on the forms where it does not. What they
// know of English words is in english.go.
package enhance
