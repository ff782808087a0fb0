package processor

import (
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

func TestHeadersThatDescribeTheInputsValueAreOnlyOnDeadLetters(t *testing.T) {
	ofTheValue := []string{
		"content-encoding", "Content-Length", "Content-MD5", "contentType", "__TypeId__", "__value_schema_id",
		"apicurio.value.globalId", "apicurio.value.encoding", "ce_dataschema",
	}
	others := []string{
		"__Key_TypeId__", "__key_schema_id", "apicurio.key.globalId", "apicurio", "ce_id", "content-language",
	}
	all := slices.Concat(ofTheValue, others)
	withHeaders := func(key string, value []byte) *kgo.Record {
		r := &kgo.Record{Topic: input, Key: []byte(key), Value: value}
		for _, name := range all {
			r.Headers = append(r.Headers, kgo.RecordHeader{Key: name, Value: []byte("x")})
		}
		return r
	}
	expectHeaders := func(r *kgo.Record, names []string) {
		t.Helper()
		if want := strings.Join(names, "=x | ") + "=x | " + headerSource; !strings.HasPrefix(headersOf(r), want) {
			t.Errorf("%s has the headers\n%s, want\n%s", r.Key, headersOf(r), want)
		}
	}

	f := newFixture(t)
	f.start("")
	f.process(
		withHeaders("parse", []byte(dogsBark)),
		withHeaders("tombstone", nil),
		withHeaders("bad", []byte(lostTag)),
	)
	for _, r := range f.expectKeys(output, "parse", "tombstone") {
		expectHeaders(r, others)
	}
	expectHeaders(f.expectKeys(deadLetters, "bad")[0], all)
}
