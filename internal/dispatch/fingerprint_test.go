package dispatch

import (
	"os"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

func TestTheFingerprintChangesWithWhatDecidesTheOutputAndWithNothingElse(t *testing.T) {
	t.Parallel()
	fingerprintOf := func(yaml string) string {
		r := &rig{t: t, folder: t.TempDir()}
		r.write("a.model", "one\n")
		r.write("same.model", "one\n")
		r.write("b.model", "two\n")
		r.start(yaml)
		defer r.Close()
		got := r.dispatch(record("a b"))[0]
		if listed := r.Status().Routes[0].Fingerprints[got.Outputs[0].Topic]; listed != got.Fingerprints[0] {
			t.Errorf("the status has %s, and the record %s", listed, got.Fingerprints[0])
		}
		return got.Fingerprints[0]
	}
	const base = "decoders: {a: {plugin: x, model: a.model}}\noutputs: [{topic: out, format: json}]"
	change := func(from, to string) string { return fingerprintOf(strings.Replace(base, from, to, 1)) }
	first := fingerprintOf(base)
	for from, to := range map[string]string{
		"{a:":     "{renamed:",
		"a.model": "same.model, timeout: 9s, k_best: 1",
		"out,":    "elsewhere, compression: zstd,",
		"json}]":  "json}, {topic: more, entities: true}]\nlimits: {record_bytes: 1MiB}",
	} {
		if change(from, to) != first {
			t.Errorf("it changed with %s", to)
		}
	}
	seen := map[string]string{first: base}
	for _, c := range [][2]string{
		{"a.model", "b.model"},
		{"plugin: x", "plugin: y"},
		{"a.model", "a.model, options: {delay: 1ns}"},
		{"a.model", "a.model, env: {LANG: C}"},
		{"a.model", "a.model, confidence: true"},
		{"json", "conllu"},
		{"json", "json, relations: true"},
		{"json}]", "json}]\ninput: {markup: none}"},
		{"json}]", "json}]\nlimits: {sentence_words: 50}"},
	} {
		got := change(c[0], c[1])
		if seen[got] != "" {
			t.Errorf("%s has the fingerprint of %s", c[1], seen[got])
		}
		seen[got] = c[1]
	}
}

func TestANewProgramWithTheSameModelShowsInBothHeaders(t *testing.T) {
	r := newRig(t)
	program, err := os.ReadFile(testplugin.Command()[0])
	r.must(err)
	install := func(padding string) {
		r.must(os.WriteFile(r.path("next"), append(program, padding...), 0o755))
		r.must(os.Rename(r.path("next"), r.path("plugin.exe")))
	}
	install("")
	r.start("decoders: {a: {command: [./plugin.exe, " + testplugin.Argument + ", x]}}")
	before := r.dispatch(record("a b"))[0]
	r.change(status.Applied, func() { install("rebuilt") })
	after := r.dispatch(record("a b"))[0]
	if after.Model != before.Model || after.Plugin == before.Plugin || after.Fingerprints[0] == before.Fingerprints[0] {
		t.Errorf("before %+v, after %+v", before, after)
	}
	if want := "test/" + r.decoder("a").ProgramSHA256[:shortHashDigits]; after.Plugin != want {
		t.Errorf("the plugin is %s, want %s", after.Plugin, want)
	}
}
