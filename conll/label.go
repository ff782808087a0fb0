package conll

import "strings"

// UniversalLabel drops a label's subtype: of "nsubj:pass" it makes "nsubj".
func UniversalLabel(label string) string {
	universal, _, _ := strings.Cut(label, ":")
	return universal
}
