package plugins

import (
	"maps"
	"slices"
	"strings"
)

// Models has the hash of a plugin's model for each of its languages. It is a text such as
// "de=1f0c… en=9a42…", and no map, so that an [Info] can be compared.
type Models string

// NewModels takes each hash by the ISO 639-1 code of its language.
func NewModels(hashes map[string]string) Models {
	var items []string
	for _, code := range slices.Sorted(maps.Keys(hashes)) {
		items = append(items, code+"="+hashes[code])
	}
	return Models(strings.Join(items, " "))
}

// Hashes is the inverse of [NewModels].
func (m Models) Hashes() map[string]string {
	hashes := map[string]string{}
	for item := range strings.FieldsSeq(string(m)) {
		code, hash, _ := strings.Cut(item, "=")
		hashes[code] = hash
	}
	return hashes
}
