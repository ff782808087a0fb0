// Package table finds out how a table of words is laid out: what separates its
// cells, whether it has a header, and what each column holds. A token such as
// "dogs/dog/NNS" and a JSON tuple are rows too, and a JSON key names a column.
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Role says what a column holds.
type Role uint8

// The roles. The first ten are CoNLL-U's columns, in order.
const (
	ID Role = iota
	Form
	Lemma
	UPOS
	XPOS
	Feats
	Head
	Deprel
	Deps
	Misc
	// Sentence is the same in all the rows of one sentence, and only in those.
	Sentence
	// Group is the same in all the rows of a sentence, and perhaps of the next: a document's name, say.
	Group
	// Index counts rows, but may leave some out, and no head refers to it.
	Index
	// Start and End are a word's offsets in a text.
	Start
	End
	Skip

	// RoleCount is the number of roles.
	RoleCount = int(Skip) + 1
)

var roleNames = [RoleCount]string{
	"id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc",
	"sentence", "doc", "index", "start", "end", "_",
}

func (r Role) String() string { return roleNames[r] }

// IsTag reports whether the role is UPOS or XPOS.
func (r Role) IsTag() bool { return r == UPOS || r == XPOS }

// Roles are those of a table's columns, from the left.
type Roles []Role

// String writes the roles as [ParseRoles] reads them.
func (roles Roles) String() string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = role.String()
	}
	return strings.Join(names, ",")
}

// Has reports whether a column has the role.
func (roles Roles) Has(role Role) bool { return slices.Contains(roles, role) }

// TagColumn returns the first column of tags, or -1.
func (roles Roles) TagColumn() int { return slices.IndexFunc(roles, Role.IsTag) }

// ParseRoles reads a list that a user wrote, such as "form,_,xpos".
func ParseRoles(list string) (Roles, error) {
	var roles Roles
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		role := RoleOfName(name)
		switch {
		case role == Skip && name != "_":
			return nil, fmt.Errorf("%q is not a column; choose from %s", name, strings.Join(roleNames[:], ", "))
		case roles.Has(role) && role != Skip && role != Group:
			return nil, fmt.Errorf("two columns are %s; write _ for the one to skip", role)
		}
		roles = append(roles, role)
	}
	if !roles.Has(Form) {
		return nil, errors.New("no column is form, which holds the words")
	}
	return roles, nil
}

// RoleOfName returns the role that a header or a key stands for, or Skip. Case,
// spaces and punctuation do not count: "pos_", "POS" and "Sentence #" are names.
func RoleOfName(name string) Role {
	role := roleOfKey(name)
	if role != Skip {
		return role
	}
	const longestName = 32
	if len(name) > longestName {
		return Skip
	}
	key := make([]byte, 0, longestName)
	for _, c := range []byte(name) {
		switch {
		case 'A' <= c && c <= 'Z':
			key = append(key, c-'A'+'a')
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9', c >= 0x80:
			key = append(key, c)
		}
	}
	return roleOfKey(string(key))
}

func roleOfKey(key string) Role {
	switch key {
	case "id", "ids", "i", "tokenid", "wordid", "tid", "tokid", "tokenindex", "wordindex", "tokenno", "tokennum":
		return ID
	case "form", "forms", "word", "words", "token", "tokens", "text", "orth", "surface", "wordform", "tok",
		"tokentext", "wordtext", "content":
		return Form
	case "lemma", "lemmas", "lemmata", "base", "baseform", "headword":
		return Lemma
	case "upos", "pos", "upostag", "upostags", "upostagging", "cpos", "cpostag", "universalpos", "universaltag",
		"coarsetag", "coarsepos", "udpos":
		return UPOS
	case "xpos", "tag", "tags", "xpostag", "xpostags", "postag", "postags", "partofspeech", "ptb", "penn",
		"penntag", "ptbtag", "finetag", "finepos":
		return XPOS
	case "feats", "feat", "features", "morph", "morphology", "ufeats":
		return Feats
	case "head", "heads", "headid", "headi", "headindex", "headtokenid", "governor":
		return Head
	case "deprel", "deprels", "dep", "relation", "rel", "deplabel", "dependency":
		return Deprel
	case "deps":
		return Deps
	case "misc":
		return Misc
	case "sentence", "sent", "sentenceid", "sentid", "sid", "sentenceidx", "sentidx", "sentenceindex", "sentindex",
		"sentenceno", "sentno", "sentencenum", "sentnum", "sentencenumber", "sentencenr", "senti":
		return Sentence
	case "doc", "docid", "document", "documentid", "paragraph", "paragraphid", "parid", "file", "filename":
		return Group
	case "index", "unnamed0", "row":
		return Index
	case "start", "startchar", "begin", "beginoffset", "startoffset", "characteroffsetbegin", "charstart", "offset",
		"idx", "startpos":
		return Start
	case "end", "endchar", "endoffset", "characteroffsetend", "charend", "endpos":
		return End
	}
	return Skip
}
