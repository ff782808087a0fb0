package diff

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
)

// ReadSentences returns a Reader of parsed sentences, such as those of CoNLL-U, with the entities that MISC marks.
func ReadSentences(next func() (*document.Sentence, error)) Reader {
	return func() (*Annotation, error) {
		s, err := next()
		if err != nil {
			return nil, err
		}
		var layers []Layer
		if entities, isMarked := s.MarkedEntities(); isMarked {
			s.Entities, layers = entities, []Layer{Entities}
		}
		a := Of([]*document.Sentence{s}, layers...)
		a.where = fmt.Sprint("line ", s.Line)
		return a, nil
	}
}

// ReadJSON returns a Reader of our JSON output. into is the key under which a user's own documents
// have their annotation. If it is "", such a key is looked for.
func ReadJSON(input io.Reader, into string) Reader {
	decoder, count := json.NewDecoder(input), 0
	return func() (*Annotation, error) {
		count++
		where := fmt.Sprint("JSON value ", count)
		var value json.RawMessage
		err := decoder.Decode(&value)
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		var a *Annotation
		if err == nil {
			a, err = readObject(value, into)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		a.where = where
		for i := range a.Sentences {
			a.Sentences[i].fillUnannotated()
		}
		return a, nil
	}
}

// fillUnannotated gives a text in a language with no model the words that CoNLL-U has for it.
func (s *sentence) fillUnannotated() {
	if s.Words == nil || len(s.Words) > 0 {
		return
	}
	raw := &document.RawText{Passage: document.Passage{Text: cmp.Or(s.Plain, s.Text), MaxWords: math.MaxInt}}
	for _, cut := range document.Unannotated(raw).Segmentation.Sentences {
		s.Words = sentenceOf(cut).Words
	}
}

type members = map[string]json.RawMessage

func readObject(value json.RawMessage, into string) (*Annotation, error) {
	var object members
	if json.Unmarshal(value, &object) != nil || object == nil {
		return nil, fmt.Errorf("%s is no JSON object", notation.Quote(string(value)))
	}
	own, isEmpty := layersOf(object)
	if into == "" && isEmpty {
		keys := annotatedKeys(object)
		if len(keys) > 1 {
			return nil, fmt.Errorf("the keys %s each hold an annotation; --into names one", notation.QuoteList(keys))
		}
		into = strings.Join(keys, "")
	}
	a := &Annotation{id: strings.Trim(string(object["id"]), `"`)}
	switch {
	case into != "" && object[into] == nil:
		return nil, fmt.Errorf("it has no key %s", notation.Quote(into))
	case into != "":
		return a, a.addFields(object[into])
	}
	// A document whose fields have no text has no layer at all.
	for layer, list := range map[Layer]any{
		Sentences: &a.Sentences, Entities: &a.Entities, References: &a.References, Relations: &a.Relations,
	} {
		if own[layer] == nil {
			continue
		}
		if err := json.Unmarshal(own[layer], list); err != nil {
			return nil, fmt.Errorf("its %s: %w", layer, err)
		}
	}
	return a, nil
}

// tellingKeys has, for each layer that is a list in JSON, a key that all its items have.
var tellingKeys = map[Layer]string{Sentences: "text", Entities: "sentence", References: "referent", Relations: "predicate"}

// layersOf returns an object's lists that are ours, and whether all are empty. A
// user's own members stand beside them, and a tweet has "entities" of its own.
func layersOf(object members) (lists map[Layer]json.RawMessage, isEmpty bool) {
	lists, isEmpty = map[Layer]json.RawMessage{}, true
	for layer, key := range tellingKeys {
		items := json.NewDecoder(bytes.NewReader(object[layer.String()]))
		if opening, _ := items.Token(); opening != json.Delim('[') {
			continue
		}
		var first members
		if items.More() && (items.Decode(&first) != nil || first[key] == nil) {
			continue
		}
		lists[layer], isEmpty = object[layer.String()], isEmpty && first == nil
	}
	return lists, isEmpty
}

func isAnnotation(object members) bool {
	lists, _ := layersOf(object)
	return len(lists) > 0
}

// annotatedKeys lists those whose value has an annotation, or a list of them, under the name of a field.
func annotatedKeys(object members) (keys []string) {
	for _, key := range slices.Sorted(maps.Keys(object)) {
		var fields members
		if object[key][0] != '{' || json.Unmarshal(object[key], &fields) != nil {
			continue
		}
		for _, value := range fields {
			var list []members
			if value[0] == '{' {
				value = slices.Concat([]byte("["), value, []byte("]"))
			}
			if json.Unmarshal(value, &list) == nil && slices.ContainsFunc(list, isAnnotation) {
				keys = append(keys, key)
				break
			}
		}
	}
	return keys
}

// addFields gathers the annotations of a document's strings, as the output without a key has them.
func (a *Annotation) addFields(value json.RawMessage) error {
	// The fields are taken in the order in which they stand, which is that of their sentences in CoNLL-U.
	decoder := json.NewDecoder(bytes.NewReader(value))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return fmt.Errorf("%s is no annotation", notation.Quote(string(value)))
	}
	for decoder.More() {
		name, _ := decoder.Token() // The value has been checked.
		var field json.RawMessage
		_ = decoder.Decode(&field)
		list := make([]Annotation, 1)
		var err error
		if field[0] == '[' {
			err = json.Unmarshal(field, &list)
		} else {
			err = json.Unmarshal(field, &list[0])
		}
		if err != nil {
			return fmt.Errorf("the field %s: %w", notation.Quote(fmt.Sprint(name)), err)
		}
		for i := range list {
			from := origin{Field: fmt.Sprint(name)}
			if field[0] == '[' {
				from.Item = &i
			}
			a.addString(&list[i], from)
		}
	}
	return nil
}

func (a *Annotation) addString(own *Annotation, from origin) {
	before := len(a.Sentences)
	a.Sentences = appendEach(a.Sentences, own.Sentences, func(s *sentence) { s.origin = from })
	move := func(s *span) { s.origin, s.Sentence = from, before+s.Sentence }
	a.Entities = appendEach(a.Entities, own.Entities, move)
	a.References = appendEach(a.References, own.References, move)
	a.Relations = appendEach(a.Relations, own.Relations, func(r *relation) {
		r.origin, r.Sentence = from, before+r.Sentence
	})
}

// appendEach keeps a list nil only if both are.
func appendEach[T any](list, more []T, change func(*T)) []T {
	if more == nil {
		return list
	}
	for i := range more {
		change(&more[i])
	}
	return append(notNil(list), more...)
}
