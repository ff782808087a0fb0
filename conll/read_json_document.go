package conll

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/table"
)

// document is a JSON value that held sentences.
type document struct {
	id     string
	fields []byte // those that carry through, each as `"key":value,`
	// own is set, in place of fields, if the value was read for the text in its named fields.
	own *fieldDocument
}

// jsonOrigin is what a sentence had in JSON that CoNLL-U has no place for.
type jsonOrigin struct {
	document *document // nil for a bare list of words
	last     bool      // of its document
	id       string    // as JSON, so that a number stays one
	fields   []byte    // as a document's
	text     string    // exact, where a comment could not hold a line break
	start    int       // of text in the document's, or -1
	item     fieldItem // the string that it came from, if the document has named fields
}

func newJSONSentence(line int, doc *document) *Sentence {
	both := &struct {
		Sentence
		origin jsonOrigin
	}{Sentence{Line: line}, jsonOrigin{document: doc, start: -1}}
	both.Sentence.origin = &both.origin
	return &both.Sentence
}

func startsDocument(comment string) bool {
	body := commentBody(comment)
	return body == "newdoc" || strings.HasPrefix(body, "newdoc ")
}

func withoutSpaces(id string) string {
	id = oneLine(id)
	if !strings.ContainsFunc(id, unicode.IsSpace) {
		return id
	}
	return strings.Join(strings.Fields(id), "_")
}

// newDocument carries through all the fields but those that are read.
func newDocument(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) *document {
	return &document{id: v.Member("id").String(), fields: carriedFields(v, isRead)}
}

func carriedFields(v jsonscan.Value, isRead func(key string, value jsonscan.Value) bool) []byte {
	var fields []byte
	for key, value := range v.Members {
		if isRead(key, value) {
			continue
		}
		fields = append(appendJSONString(fields, key), ':')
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
