package jsonread

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/envelope"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

func newJSONSentence(line int, enclosing document.Envelope) *document.Sentence {
	both := &struct {
		document.Sentence
		origin document.Origin
	}{document.Sentence{Line: line}, document.Origin{Envelope: enclosing, Start: -1}}
	both.Origin = &both.origin
	return &both.Sentence
}

func withoutSpaces(id string) string {
	id = notation.OneLine(id)
	if !strings.ContainsFunc(id, unicode.IsSpace) {
		return id
	}
	return strings.Join(strings.Fields(id), "_")
}

// newEnvelope carries through all the fields but those that are read.
func newEnvelope(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) document.Envelope {
	return envelope.NewPlace(v.Member("id").String(), carriedFields(v, isRead))
}

func carriedFields(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) []byte {
	var fields []byte
	for key, value := range v.Members {
		if isRead(key, value) {
			continue
		}
		fields = append(notation.AppendJSONString(fields, key), ':')
		if value.IsObject() || value.IsArray() {
			buffer := bytes.NewBuffer(fields)
			_ = json.Compact(buffer, []byte(value.Text)) // it has been validated
			fields = buffer.Bytes()
		} else {
			fields = append(fields, value.Text...)
		}
		fields = append(fields, ',')
	}
	return fields
}

// isSentenceList recognises the lists that describe a sentence's words. Any other is the user's own.
func isSentenceList(key string, value, words jsonscan.Value) bool {
	if key == "comments" || key == "multiword_tokens" {
		return true
	}
	if !isList(value) {
		return false
	}
	role := table.RoleOfName(key)
	isParallel := role < table.Index && firstItem(words).IsString() && listLength(value) == listLength(words)
	return role.IsTag() || role == table.Lemma || isParallel
}

// isSentenceField recognises the fields of a sentence that are read, or are written anew.
func isSentenceField(key string, value, words jsonscan.Value) bool {
	switch key {
	case "id", "text", "start", "words", "tokens", "k_best", "constituents", "warnings", "terms":
		return true
	}
	return value.Offset == words.Offset || isSentenceList(key, value, words)
}
