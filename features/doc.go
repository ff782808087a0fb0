// Package features turns the parts of a dependency tree into hashed features.
//
// Each attribute of a word is hashed once, by an [Encoder]. A [Sentence] keeps a
// copy of those hashes for each role that the word can play in a part, rotated
// so that the roles differ. A feature's key is then just a sum: the seed of its
// template and the hashes that it looks at. So a template is one line, and costs
// a few additions. The low bits of a key index a table of weights.
//
// Each part also has a variant, a number below 8 that holds its length. A key
// stands for two features, key and key^variant: the template alone, and joined
// with that length. The two weights share a cache line.
//
// The templates follow McDonald, Crammer and Pereira (2005), McDonald and Pereira
// (2006) and Koo and Collins (2010), with lemmas and morphology added. None is
// specific to a language.
package features

// Version names the templates and their hashing. A model records it, since its
// weights mean nothing under others.
const Version = 1
