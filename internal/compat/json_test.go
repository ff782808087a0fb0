package compat

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// storedModels is the folder of the first release's small models, as seen from testdata/json.
const storedModels = "../../../../model/testdata/release/"

// jsonSamples are runs of "parse --to json" that between them show every key of
// the output. The inputs are in testdata/json. A release is spared those whose flags it lacks.
var jsonSamples = []struct{ input, flags string }{
	{"tagged.conllu", "--confidence --k-best 2 --terms"},
	{"tagged.conllu", "--decoder multi-parent --model " + storedModels + "dependency.model"},
	{"foreign.txt", ""},
	{"numbered.jsonl", ""},
	{"tagged.conllu", "--decoder pcfg --model " + storedModels + "parent.model"},
	{"articles.jsonl", "--field title --field body --enhanced --relations --confidence"},
	{"articles.jsonl", "--field title --field body --entities"},
	{"meaning.jsonl", "--field title --markup html"},
	{"meaning.jsonl", "--field title --field body --references --relations"},
	{"articles.jsonl", "--field title --field body --into syntax --relations --omit words"},
	{"polish.jsonl", "--field body --language auto"},
}

// addJSONKeys needs the flags to be in the surface already.
func (s surface) addJSONKeys(t *testing.T, binary string) {
	samples := tree{folder: filepath.Join("testdata", "json")}
	_, err := os.ReadDir(samples.folder) // for go test's cache, which does not see what the program reads
	rig.Must(t, err)
	for _, sample := range jsonSamples {
		flags := strings.Fields(sample.flags)
		if !s.hasParseFlags(flags) {
			continue
		}
		output := samples.run(t, binary, append([]string{"parse", sample.input, "--to", "json"}, flags...)...)
		for line := range strings.Lines(output) {
			var document any
			rig.Must(t, json.Unmarshal([]byte(line), &document))
			s.addJSON("", document)
		}
	}
}

func (s surface) hasParseFlags(args []string) bool {
	for _, arg := range args {
		line := "flag arcstream parse " + arg
		if strings.HasPrefix(arg, "--") && !s[line+" value"] && !s[line+" switch"] {
			return false
		}
	}
	return true
}

// addJSON adds the path of each value with its type, since an index breaks on a new type as on a lost key.
func (s surface) addJSON(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			s.addJSON(strings.TrimPrefix(path+"."+key, "."), member)
		}
	case []any:
		for _, item := range value {
			// How deep the constituents go is a matter of the sentence.
			s.addJSON(strings.Replace(path+"[]", "children[].children[]", "children[]", 1), item)
		}
	case string:
		s.add("json", path, "string")
	case float64:
		s.add("json", path, "number")
	case bool:
		s.add("json", path, "boolean")
	}
}

// A key that no sample shows would be missing from the list, and could be lost unnoticed.
func TestTheSamplesShowEveryKeyOfTheSchema(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(today.folder, "docs", "parse.schema.json"))
	rig.Must(t, err)
	var schema map[string]any
	rig.Must(t, json.Unmarshal(text, &schema))
	listed := "\n" + readList(t).without(nil)
	for _, path := range schemaPaths(schema, schema, "") {
		line := "\njson " + path
		if !strings.Contains(listed, line+" ") && !strings.Contains(listed, line+".") &&
			!strings.Contains(listed, line+"[") {
			t.Errorf("no sample shows %s; add one to jsonSamples, and run \"make surface\"", path)
		}
	}
}

// schemaPaths lists the keys below a node of a JSON Schema, spelt as addJSON spells them.
func schemaPaths(schema, node map[string]any, path string) (paths []string) {
	if reference, ok := node["$ref"].(string); ok {
		definition := schema["$defs"].(map[string]any)[strings.TrimPrefix(reference, "#/$defs/")]
		paths = schemaPaths(schema, definition.(map[string]any), path)
	}
	if items, ok := node["items"].(map[string]any); ok {
		paths = append(paths, schemaPaths(schema, items, path+"[]")...)
	}
	properties, _ := node["properties"].(map[string]any)
	for key, property := range properties {
		below := strings.TrimPrefix(path+"."+key, ".")
		if !strings.HasSuffix(below, "children[].children") {
			paths = append(paths, below)
			paths = append(paths, schemaPaths(schema, property.(map[string]any), below)...)
		}
	}
	return paths
}
