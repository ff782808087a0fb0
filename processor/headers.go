package processor

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/processor/internal/client"
)

// The headers that the processor writes.
const (
	headerContentType = "content-type"
	headerSource      = "arcstream-source"
	headerLog         = "arcstream-log"
	headerDecoder     = "arcstream-decoder"
	headerModel       = "arcstream-model"
	headerLanguage    = "arcstream-language"
	headerPlugin      = "arcstream-plugin"
	headerFingerprint = "arcstream-fingerprint"
	headerError       = "arcstream-error"
	headerOmitted     = "arcstream-omitted"

	// A replayed dead letter has a new place and a new time. These keep the first ones, so that a
	// consumer can still tell whether it is older or newer than another record of its key.
	headerOriginalSource    = "arcstream-original-source"
	headerOriginalLog       = "arcstream-original-log"
	headerOriginalTimestamp = "arcstream-original-timestamp"
)

// headerNames are matched whatever their case. One that ends with "*" stands for all that begin with the rest.
type headerNames []string

var (
	// sourceHeaders are set on every record that is written. An input has them if it is a replayed dead letter.
	sourceHeaders = headerNames{
		headerSource, headerLog, headerOriginalSource, headerOriginalLog, headerOriginalTimestamp,
	}
	// valueHeaders describe the bytes of the input's value. On an output, a consumer's deserializer would go by them,
	// and misread the parse. Their twins for the key stay true, since an output has the input's key.
	valueHeaders = headerNames{
		headerContentType,
		"content-encoding",
		"content-length",
		"content-md5",
		"contentType",       // Spring Cloud Stream
		"__TypeId__",        // Spring for Apache Kafka
		"__value_schema_id", // Confluent's schema registry
		"apicurio.value.*",  // Apicurio's
		"ce_dataschema",     // CloudEvents
	}
	// outcomeHeaders tell what an earlier processor made of the record.
	outcomeHeaders = headerNames{
		headerDecoder, headerModel, headerLanguage, headerPlugin, headerFingerprint, headerError, headerOmitted,
	}

	droppedFromOutputs     = slices.Concat(sourceHeaders, valueHeaders, outcomeHeaders)
	droppedFromDeadLetters = slices.Concat(sourceHeaders, headerNames{headerError})
)

func (names headerNames) include(key string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		if prefix, isPrefix := strings.CutSuffix(name, "*"); isPrefix {
			return len(key) >= len(prefix) && strings.EqualFold(key[:len(prefix)], prefix)
		}
		return strings.EqualFold(key, name)
	})
}

// headersWithout copies the item's headers, with room for the processor's own.
func (it *item) headersWithout(dropped headerNames) []client.Header {
	const ourHeaders = 8
	headers := make([]client.Header, 0, len(it.Headers)+ourHeaders)
	for _, header := range it.Headers {
		if !dropped.include(header.Key) {
			headers = append(headers, header)
		}
	}
	return it.appendOriginal(headers)
}

// header returns the value of the item's last header of a name, or nil.
func (it *item) header(name string) []byte {
	for _, header := range slices.Backward(it.Headers) {
		if strings.EqualFold(header.Key, name) {
			return header.Value
		}
	}
	return nil
}

func (it *item) isReplayed() bool {
	return it.header(headerError) != nil && it.header(headerSource) != nil
}

// appendOriginal adds, for a replayed dead letter, the headers that say which record it first was.
func (it *item) appendOriginal(headers []client.Header) []client.Header {
	if !it.isReplayed() {
		return headers
	}
	for _, names := range [][2]string{
		{headerOriginalSource, headerSource},
		{headerOriginalLog, headerLog},
		{headerOriginalTimestamp, headerOriginalTimestamp},
	} {
		value := it.header(names[0]) // It has this if it has been replayed before.
		if value == nil {
			value = it.header(names[1])
		}
		if value != nil {
			headers = append(headers, client.Header{Key: names[0], Value: value})
		}
	}
	return headers
}

// appendSource adds the headers that say which input record the item is.
func (it *item) appendSource(headers []client.Header) []client.Header {
	return append(headers,
		client.Header{Key: headerSource, Value: it.source},
		client.Header{Key: headerLog, Value: it.log})
}

// logName tells the stretch of log that a record is in from any other with the same offsets. Offsets are used again
// when a topic is recreated, which changes its id, and when its log is truncated, which changes the leader epoch.
func logName(topic client.TopicID, epoch int32) []byte {
	const idLetters = 8 // Every output carries it, and 48 bits are enough to tell one topic's incarnations apart.
	return fmt.Appendf(nil, "%.*s/%d", idLetters, topic, epoch)
}
