package jsonscan

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

// decode builds from a Value what encoding/json builds from its text.
func decode(v Value) any {
	switch {
	case v.IsObject():
		object := map[string]any{}
		for key, value := range v.Members {
			object[key] = decode(value)
		}
		return object
	case v.IsArray():
		array := []any{}
		for item := range v.Elements {
			array = append(array, decode(item))
		}
		return array
	case v.IsString():
		return v.String()
	case v.IsNumber():
		return json.Number(v.String())
	case v.Text == "null":
		return nil
	}
	return v.Text == "true"
}

func FuzzIndexAgreesWithTheStandardLibrary(f *testing.F) {
	for _, text := range []string{
		`{"a\n": [1, -0.5e+3, true, false, null, {}, []], "b": "\u00e9\"", "b": {"c": [[]]}}`,
		`"text"`, `[1,]`, `{"a":}`, `{"a" 1}`, `{,}`, `[01]`, `[1.]`, `[-]`, `[tru]`, `["\x"]`, `["\u12g4"]`, "[\"\t\"]", `[1}`,
		`["a long string \/ \ud83d\ude00 \ud83d \b\f\r\u0000 žluťoučký !#[]", "1234567\"", "12345678"]`, "[\"12345678\x1f padding\"]",
		strings.Repeat("[", maxDepth) + strings.Repeat("]", maxDepth),
		strings.Repeat("[", maxDepth+1) + strings.Repeat("]", maxDepth+1),
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.Trim(text, " \t\r\n")
		v, _ := Index(text, nil)
		isWhole := v.Exists() && v.Text == text
		if isWhole != json.Valid([]byte(text)) {
			t.Fatalf("%q: Index found %q", text, v.Text)
		}
		if !isWhole || !utf8.ValidString(text) {
			return
		}
		var want any
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil {
			t.Fatal(err)
		}
		got := decode(v)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%q: got %v, want %v", text, got, want)
		}
	})
}
