package registry

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const (
	avroNote = `{"type": "record", "name": "Note", "fields": [
		{"name": "body", "type": "string", "default": null}, {"name": "next", "type": ["null", "Note"]}]}`
	protobufNote = `syntax = "proto3"; import "confluent/meta.proto"; import "google/type/dayofweek.proto";
		message Note { string body = 1 [(confluent.field_meta).doc = "its text"]; repeated Note replies = 2; }`
	jsonNote  = `{"required": ["body"], "properties": {"body": {"$ref": "text.json"}, "fee": {"multipleOf": 0.01}}}`
	avroNulls = `{"type": "array", "items": {"type": "array", "items": "null"}}`
)

// compiled has a schema of each kind.
func compiled(t testing.TB) map[string]Schema {
	t.Helper()
	schemas := map[string]Schema{}
	for name, parts := range map[string]sources{
		"avro":     {{Schema: avroNote}},
		"nulls":    {{Schema: avroNulls}},
		"protobuf": {{Schema: protobufNote, SchemaType: "PROTOBUF"}},
		"json":     {{Schema: `{"type": "string"}`, name: "text.json"}, {Schema: jsonNote, SchemaType: "JSON"}},
		"lenient":  {{Schema: `{"pattern": "(?=a)"}`, SchemaType: "JSON"}},
	} {
		var err error
		if schemas[name], err = compile(t.Context(), parts); err != nil {
			t.Fatal(name, err)
		}
	}
	return schemas
}

func TestAValueIsJSONOrSaysHowItDoesNotFit(t *testing.T) {
	const limit = 1000
	schemas := compiled(t)
	for _, c := range []struct{ schema, payload, want string }{
		{"avro", "\x04Hi\x02\x02<\x00", `{"body":"Hi","next":{"body":"<","next":null}}`},
		{"avro", "\x04Hi\x00more", "4 bytes are left"},
		{"avro", "\x20Hi", "it ends before"},
		{"nulls", "\x02\x04\x00\x00", `[[null,null]]`},
		{"nulls", "\x02\xfe\x3f\x00\x00", ErrTooLarge.Error()},
		{"avro", strings.Repeat("\x00\x02", 200) + "\x00\x00", ErrTooLarge.Error()},
		{"protobuf", "\x00\x0a\x02Hi", `{"body":"Hi","replies":[]}`},
		{"protobuf", "\x02\x00\x0a\x02Hi\x48\x01", `{"body":"Hi","replies":[]}`},
		{"protobuf", "\x02\x06\x0a\x02Hi", "its message index is 3"},
		{"protobuf", "\x00\x08\x05", "its field body is no string"},
		{"protobuf", "\x00\x48\x01", "it has no field of Note"},
		{"protobuf", "\x00" + strings.Repeat("\x12\x00", 100), ErrTooLarge.Error()},
		{"json", ` {"body": "Hi"}`, `{"body": "Hi"}`},
		{"json", `{"body": "", "fee": 19.99}`, `{"body": "", "fee": 19.99}`},
		{"json", `{"body": 7}`, "body"},
		{"json", `{"body"`, "it is not JSON"},
		{"lenient", `"b"`, `"b"`},
	} {
		got, err := schemas[c.schema].AppendJSON(nil, Value{payload: []byte(c.payload)}, limit)
		if string(got) != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s %.40q: got %s and the error %v, want %s", c.schema, c.payload, got, err, c.want)
		}
	}
}

func FuzzValue(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x00\x01\x04Hi\x02\x02<\x00"), []byte(nil))
	f.Add([]byte("\x0a\x02Hi\x12\x00"), []byte("\x010123456789abcdef\x02\x00"))
	schemas := compiled(f)
	f.Fuzz(func(t *testing.T, value, header []byte) {
		split, _ := Split(value, header)
		for name, schema := range schemas {
			if got, err := schema.AppendJSON(nil, split, 1<<20); err == nil && !json.Valid(got) {
				t.Errorf("%s gave %q", name, got)
			}
		}
	})
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func registryAt(urls ...string) *Registry {
	return New(Options{URLs: urls, Do: http.DefaultClient.Do, Timeout: time.Minute})
}

func answering(t *testing.T, status int, body string) string {
	return serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	})
}

func TestOnlyTheRegistrysOwnWordMakesASchemaUnknown(t *testing.T) {
	lacking, down := answering(t, 404, `{"error_code": 40403}`), answering(t, 503, "")
	for _, c := range []struct {
		urls      []string
		isUnknown bool
		want      string
	}{
		{[]string{lacking}, true, "does not have it"},
		{[]string{answering(t, 200, `{"schema": "{"}`)}, true, "AVRO schema cannot be used"},
		{[]string{answering(t, 404, `{"error_code": 404}`)}, false, "is input.registry.url right?"},
		{[]string{answering(t, 200, "<html>")}, false, "is input.registry.url right?"},
		{[]string{answering(t, 401, "")}, false, "refuses the login"},
		{[]string{lacking, down}, false, "503"},
		{[]string{down, lacking}, false, "503"},
	} {
		_, err := registryAt(c.urls...).Schema(t.Context(), "ids/1")
		if err == nil || errors.Is(err, ErrUnknown) != c.isUnknown || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, want %q, and unknown %v", err, c.want, c.isUnknown)
		}
	}
	if _, err := registryAt(down, answering(t, 200, `{"schema": "\"string\""}`)).Schema(t.Context(), "ids/1"); err != nil {
		t.Errorf("with a second address: %v", err)
	}
}

func TestTheCacheIsBoundedAndKeepsWhatIsInUse(t *testing.T) {
	var requests atomic.Int32
	r := registryAt(serve(t, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, `{"schema": "\"string\""}`)
	}))
	const others = cacheSchemas + 10
	for i := range others {
		for _, id := range []ID{"ids/busy", ID(fmt.Sprint("ids/", i))} {
			if _, err := r.Schema(t.Context(), id); err != nil {
				t.Fatal(err)
			}
		}
	}
	if len(r.cache) != cacheSchemas || requests.Load() != others+1 {
		t.Errorf("%d schemas are cached, after %d requests", len(r.cache), requests.Load())
	}
}
