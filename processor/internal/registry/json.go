package registry

import (
	"bytes"
	"encoding/json"
	"strings"
)

// appendJSON leaves "<" and "&" as they are, which would otherwise take six bytes each in a text of HTML.
func appendJSON(dst []byte, value any) ([]byte, error) {
	out := bytes.NewBuffer(dst)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// editObjects returns a schema's JSON after edit has seen each of its objects.
func editObjects(text string, edit func(object map[string]any)) ([]byte, error) {
	var root any
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&root); err != nil {
		return nil, err
	}
	var visit func(any)
	visit = func(value any) {
		switch value := value.(type) {
		case map[string]any:
			edit(value)
			for _, member := range value {
				visit(member)
			}
		case []any:
			for _, item := range value {
				visit(item)
			}
		}
	}
	visit(root)
	return appendJSON(nil, root)
}
