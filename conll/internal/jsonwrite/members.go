package jsonwrite

import "github.com/arcstream/arcstream/internal/notation"

// These writers leave out what is absent: an empty list or string, a negative number.

func appendList[T any](dst []byte, key string, items []T, appendItem func([]byte, int, T) []byte) []byte {
	if len(items) == 0 {
		return dst
	}
	dst = append(append(dst, key...), '[')
	for i, item := range items {
		dst = append(appendItem(dst, i, item), ',')
	}
	dst[len(dst)-1] = ']'
	return dst
}

func appendStringField(dst []byte, key, value string) []byte {
	if value == "" {
		return dst
	}
	return notation.AppendJSONString(append(dst, key...), value)
}

func appendNumberField(dst []byte, key string, value int) []byte {
	if value < 0 {
		return dst
	}
	return notation.AppendNumber(append(dst, key...), value)
}

func appendJSONItem(dst []byte, _ int, text string) []byte {
	return notation.AppendJSONString(dst, text)
}
