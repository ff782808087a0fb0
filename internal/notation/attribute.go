package notation

import (
	"slices"
	"strings"
)

// Attribute looks a name up in a column of the form "A=1|B=2".
func Attribute(column, name string) (value string, found bool) {
	for column != "" {
		var item string
		item, column, _ = strings.Cut(column, "|")
		if len(item) > len(name) && item[len(name)] == '=' && item[:len(name)] == name {
			return item[len(name)+1:], true
		}
	}
	return "", false
}

// WithoutAttribute returns the column less the attribute of that name.
func WithoutAttribute(column, name string) string {
	if _, found := Attribute(column, name); !found {
		return column
	}
	var kept []string
	for item := range strings.SplitSeq(column, "|") {
		if !strings.HasPrefix(item, name+"=") {
			kept = append(kept, item)
		}
	}
	return strings.Join(kept, "|")
}

// WithAttribute returns the column with an item, such as "A=1", at its end.
func WithAttribute(column, item string) string {
	if column == "" {
		return item
	}
	return column + "|" + item
}

// JoinFeatures makes a FEATS column of "Name=Value" items, in the order that CoNLL-U requires. It reorders items.
func JoinFeatures(items []string) string {
	slices.SortFunc(items, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return strings.Join(items, "|")
}

// Present returns "" for a column that is absent, which a file spells "_".
func Present(column string) string {
	if column == "_" {
		return ""
	}
	return column
}
