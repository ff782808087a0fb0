package jsonscan

import "strings"

// RegistryPrefixSize is the length of what Schema Registry's serializers put
// before a value: a zero byte, and the schema's ID in four.
const RegistryPrefixSize = 5

// HasRegistryPrefix reports whether text is JSON behind such a prefix. IDs are far
// below 2^24, so the second byte is zero too, which sets it apart from UTF-16.
func HasRegistryPrefix(text string) bool {
	return len(text) > RegistryPrefixSize && strings.HasPrefix(text, "\x00\x00") &&
		strings.IndexByte(`{["`, text[RegistryPrefixSize]) >= 0
}

// Payload returns what is inside the envelope of Kafka Connect's JSON converter,
// {"schema": …, "payload": …}. It returns any other value as it is.
func Payload(v Value) Value {
	const keysAndValues = 4
	payload := v.Member("payload")
	if payload.Exists() && v.Member("schema").Exists() && v.Len() == keysAndValues {
		return payload
	}
	return v
}
