package tagset

import "strings"

// IsSpanLabel recognises the labels of chunks and entities: "O", "B-NP", "I-per", "PERSON".
func IsSpanLabel(label string) bool {
	switch label {
	case "O", "PER", "PERSON", "LOC", "LOCATION", "ORG", "ORGANIZATION", "GPE", "MISC", "NORP", "FAC", "DATE",
		"TIME", "MONEY", "PERCENT", "CARDINAL", "ORDINAL", "NUMBER", "QUANTITY", "DURATION", "PRODUCT", "EVENT":
		return true
	}
	return len(label) > len("B-X") && label[1] == '-' && strings.Contains("BIESLU", label[:1]) && HasLetter(label[2:3])
}

// IsRelation recognises the labels of arcs in Universal and Stanford Dependencies, and in spaCy.
func IsRelation(label string) bool {
	base, _, _ := strings.Cut(label, ":")
	switch base {
	case "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound", "conj", "cop",
		"csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat", "goeswith", "iobj", "list", "mark",
		"nmod", "nsubj", "nummod", "obj", "obl", "orphan", "parataxis", "punct", "reparandum", "root", "vocative",
		"xcomp",
		"ROOT", "acomp", "agent", "attr", "auxpass", "dative", "dobj", "intj", "neg", "npadvmod", "nsubjpass", "oprd",
		"pcomp", "pobj", "poss", "predet", "prep", "prt", "quantmod", "relcl":
		return true
	}
	return false
}
