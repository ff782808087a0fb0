package model_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/releasetest"
)

const (
	fullModel      = "version2/both.model.gz"
	logLinearModel = "version2/upos.model.gz"
)

func expectRefusal(t *testing.T, what string, data []byte, want string) {
	t.Helper()
	_, err := model.Read("x.model", data)
	if err == nil || !strings.HasPrefix(err.Error(), "x.model: ") || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want %q", what, err, want)
	}
}

func TestADamagedFileIsRefusedByName(t *testing.T) {
	const versionAt = len("arcstream model\n")
	good := releasetest.File(t, fullModel)
	changed := func(at int, by byte) []byte {
		data := slices.Clone(good)
		data[at] += by
		return data
	}
	for _, c := range []struct {
		what string
		data []byte
		want string
	}{
		{"nothing", nil, "empty"},
		{"a treebank", []byte("1\tword\t_\n"), "not an arcstream model"},
		{"a part of the magic", good[:5], "truncated"},
		{"a part of the header", good[:40], "truncated"},
		{"a byte less", good[:len(good)-1], "truncated"},
		{"a byte more", append(slices.Clone(good), 0), "damaged"},
		{"a changed weight", changed(len(good)/2, 1), "damaged"},
		{"a changed version", changed(versionAt, 255), "damaged"},
		{"a later version", changed(versionAt, 100), "version 102, which is newer"},
	} {
		expectRefusal(t, c.what, c.data, c.want)
	}
}

func decodeReleased(t *testing.T, name string) file.File {
	t.Helper()
	return *must(file.Decode(releasetest.File(t, name)))(t)
}

// forge changes a copy of a model, and gives it a right checksum, as another program might.
func forge(t *testing.T, f file.File, change func(f *file.File)) []byte {
	t.Helper()
	f.Sections = maps.Clone(f.Sections)
	change(&f)
	var header map[string]json.RawMessage
	if err := json.Unmarshal(f.Header, &header); err != nil {
		t.Fatal(err)
	}
	delete(header, "sections")
	return must(file.Encode(f.Version, header, f.Sections))(t)
}

// replacement is a change to the first place in some JSON that has a text.
type replacement struct{ old, new, want string }

func (r replacement) apply(t *testing.T, text []byte) []byte {
	t.Helper()
	if !bytes.Contains(text, []byte(r.old)) {
		t.Fatalf("the model has no %s", r.old)
	}
	return bytes.Replace(text, []byte(r.old), []byte(r.new), 1)
}

// set gives a key another value. The old one moves to a key that nothing reads.
func set(key, value, want string) replacement {
	return replacement{`"` + key + `":`, `"` + key + `":` + value + `,"unread":`, want}
}

func TestAForgedHeaderIsRefused(t *testing.T) {
	// With one label less, the highest index is just out of range.
	fewerLabels := string(must(json.Marshal(releasedModel(t, fullModel).Labels[1:]))(t))
	released := decodeReleased(t, fullModel)
	for _, r := range []replacement{
		set("features", "2", "features are of version 2"),
		set("crossing", `"yes"`, "its header"),
		set("decoders", "[]", "holds no decoder"),
		set("network", "{}", "the header of version 1"),
		set("root_labels", "[]", "lists of labels"),
		set("root_labels", "[-1]", "lists of labels"),
		set("word_labels", "[99]", "lists of labels"),
		set("labels", fewerLabels, "lists of labels"),
		set("constraints", "[{}]", "constraints do not agree"),
		set("coarse_of_fine", "[[99]]", "lists of tags"),
		{`"labels":["`, `"labels":["\t`, "cannot stand in a column"},
		{`"coarse_tags":["`, `"coarse_tags":["\n`, "cannot stand in a column"},
		set("groups", "0", "out of range"),
		set("beam", "-0.1", "out of range"),
		set("beam", "1.1", "out of range"),
		set("gain", "1e10", "out of range"),
		set("untagged", `{"mst":{"beam":2}}`, "out of range"),
		set("embedding", "0", "embedding is 0"),
		set("units", "40", "units is 40"),
		set("units", "64", "size does not match"),
		set("depth", "9", "depth is 9"),
		set("arc_key", "1", "arc key is 1"),
		set("label_hidden", "1", "for labels is 1"),
		set("class_hidden", "1", "for classes is 1"),
	} {
		data := forge(t, released, func(f *file.File) { f.Header = r.apply(t, f.Header) })
		expectRefusal(t, r.new, data, r.want)
	}
}

func TestForgedListsForPlainTextAreRefused(t *testing.T) {
	const section = "text/lists"
	released := decodeReleased(t, fullModel)
	for _, r := range []replacement{
		set("tokens", "1", section),
		set("tags", "[]", "has no tags"),
		set("upos", `"a\tb"`, "cannot stand in a column"),
		set("add_suffix", `"\n"`, "cannot stand in a column"),
		set("expansions", `{"du":["de","l\re"]}`, "cannot stand in a column"),
		set("expansions", `{"du":["de"]}`, "lacks words"),
		set("expansions", `{"du":["de",""]}`, "lacks words"),
	} {
		data := forge(t, released, func(f *file.File) { f.Sections[section] = r.apply(t, f.Sections[section]) })
		expectRefusal(t, r.new, data, r.want)
	}
}

func TestAForgedSectionOfAnotherSizeIsRefused(t *testing.T) {
	for _, name := range []string{fullModel, logLinearModel, "version2/extended.model.gz", "parent.model"} {
		released := decodeReleased(t, name)
		for section, contents := range released.Sections {
			for what, forged := range map[string][]byte{
				"three quarters": contents[:len(contents)/4*3],
				"a byte more":    append(slices.Clone(contents), 0),
			} {
				data := forge(t, released, func(f *file.File) { f.Sections[section] = forged })
				expectRefusal(t, what+" of "+section, data, "not a usable model")
			}
		}
	}
}

func TestAForgedFileWithoutItsNetworkIsRefused(t *testing.T) {
	data := forge(t, decodeReleased(t, fullModel), func(f *file.File) { delete(f.Sections, "pruner") })
	expectRefusal(t, "no pruner", data, "size does not match")
}
