package config

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func readReference(t *testing.T) string {
	text, err := os.ReadFile("../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// collectDefaults notes each key below a value, with its default as the
// reference writes it, or "" if that is the zero value.
func collectDefaults(key string, value reflect.Value, found map[string]string) {
	schema := value.Type()
	switch {
	case key == "routes[].outputs": // The keys of an output are listed once.
		found[key] = ""
	case schema.Kind() == reflect.Pointer:
		collectDefaults(key, reflect.Zero(schema.Elem()), found)
	case schema.Kind() == reflect.Struct:
		for name, field := range keysOf(schema) {
			collectDefaults(joinKey(key, name), value.FieldByIndex(field.Index), found)
		}
	case schema.Kind() == reflect.Slice && schema.Elem().Kind() == reflect.Struct:
		collectDefaults(key+"[]", value.Index(0), found)
	case schema.Kind() == reflect.Map && schema.Elem().Kind() == reflect.Struct:
		collectDefaults(key+".NAME", value.MapIndex(value.MapKeys()[0]), found)
	case value.IsZero():
		found[key] = ""
	default:
		found[key] = fmt.Sprint(value)
	}
}

func TestTheReferenceHasEveryKeyAndItsDefault(t *testing.T) {
	want := map[string]string{}
	collectDefaults("", reflect.ValueOf(*mustLoadYAML(t, "{}")), want)
	// A row is a key, then its default in code font or else a remark.
	rows := regexp.MustCompile("(?m)^\\| `([a-z][^` ]*)` \\|(?: `([^`]*)`)?")
	documented := map[string]string{}
	for _, row := range rows.FindAllStringSubmatch(readReference(t), -1) {
		documented[row[1]] = row[2]
	}
	for key, value := range want {
		if got, listed := documented[key]; !listed || got != value {
			t.Errorf("%s: the default is %q; the reference has %q (listed: %v)", key, value, got, listed)
		}
		delete(documented, key)
	}
	if len(documented) > 0 {
		t.Errorf("the reference has keys that do not exist: %v", slices.Sorted(maps.Keys(documented)))
	}
	for flag, key := range flagKeys {
		if row := fmt.Sprintf("| `--%s` | `%s` | `%s`", flag, variableFor(flag), key); !strings.Contains(readReference(t), row) {
			t.Errorf("the reference lacks the row %s", row)
		}
	}
}

func TestTheReferencesExamplesLoad(t *testing.T) {
	examples := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(readReference(t), -1)
	if len(examples) == 0 {
		t.Fatal("the reference has no example")
	}
	for _, example := range examples {
		if _, err := loadYAML(t, example[1], "KAFKA_PASSWORD=x"); err != nil {
			t.Errorf("%v in:\n%s", err, example[1])
		}
	}
}
