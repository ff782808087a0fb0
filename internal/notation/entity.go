package notation

import "strings"

// EntityAttribute is the name under which MISC has a word's part in a named entity.
const EntityAttribute = "NER"

// SplitEntityTag takes a tag such as B-ORG apart. A bare type has the prefix I,
// and a word outside any entity has no type.
func SplitEntityTag(tag string) (prefix rune, entityType string) {
	const prefixes = "BIESLUM" // M, for middle, is I in some Chinese data.
	switch {
	case tag == "" || tag == "O" || tag == "_" || tag == "-":
		return 'O', ""
	case len(tag) > len("B-") && (tag[1] == '-' || tag[1] == '_') && strings.IndexByte(prefixes, tag[0]) >= 0:
		return rune(tag[0]), tag[len("B-"):]
	}
	return 'I', tag
}
