package jsonread

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
)

// FieldUse says how often the documents so far have had the named fields. A misspelt name shows only in this.
type FieldUse struct {
	Documents int
	// Missing counts, for each name, the documents that have no such key.
	Missing []int
	// Seen lists some fields that hold text, in the first documents that lacked a name.
	Seen []string
}

// Use returns the counts so far. They stay the reader's.
func (f *FieldReader) Use() FieldUse { return f.use }

const (
	maxSeenFields    = 30
	maxSeenDocuments = 100
	maxSeenDepth     = 4
)

func (u *FieldUse) add(object jsonscan.Value, found []bool) {
	if u.Documents++; u.Missing == nil {
		u.Missing = make([]int, len(found))
	}
	for i, isFound := range found {
		if !isFound {
			u.Missing[i]++
		}
	}
	if u.Documents <= maxSeenDocuments && slices.Contains(found, false) {
		u.addSeen(object, "", 0)
	}
}

// addSeen takes the first item of a list for all.
func (u *FieldUse) addSeen(value jsonscan.Value, path string, depth int) {
	switch {
	case len(u.Seen) == maxSeenFields || depth > maxSeenDepth:
	case value.IsString():
		if name := strings.TrimPrefix(path, "."); !slices.Contains(u.Seen, name) {
			u.Seen = append(u.Seen, strings.Clone(name))
		}
	case value.IsObject():
		for key, inner := range value.Members {
			u.addSeen(inner, path+"."+key, depth+1)
		}
	case value.IsArray():
		for element := range value.Elements {
			u.addSeen(element, path, depth+1)
			break
		}
	}
}
