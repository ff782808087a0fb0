// Package syntax is the view of a parsed sentence that the stages of meaning share:
// its tree, the graph over it, and the labels that carry a preposition or a case.
//
// It uses lemmas, tags and features where a sentence has them. Where it does not,
// it falls back on the forms, and on Penn tags.
package syntax
