package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMistakesInDecodersAndRoutes(t *testing.T) {
	const two = "decoders: {a: {plugin: mst}, b: {plugin: eisner}}\n"
	for _, c := range [][2]string{
		{"decoders: {a: {model: m}}", "give plugin"},
		{"decoders: {a: {plugin: mst, command: [x]}}", "not both"},
		{"decoders: {'a b': {plugin: mst}}", "a name has"},
		{"decoders: {a: {command: [x], sha256: abc}}", "64 hexadecimal"},
		{"decoders: {a: {command: [x], env: {'A=B': c}}}", "cannot name a variable"},
		{"decoders: {a: {plugin: mst, timeout: -1s}}", "timeout"},
		{"decoders: {a: {plugin: mst, k_best: 5000}}", "from 1 to 1000"},
		{"decoders: {a: {plugin: mst, memory_limit: 512}}", "at least 1MiB"},
		{"decoders: {a: {plugin: mst, memory_limit: 512MiB}}", ""},
		{two, "routes must say"},
		{two + "routes: [{decoder: c}]", `no decoder is named "c"; there are: a, b`},
		{two + "routes: [{decoder: a, fallback: a}]", "must differ"},
		{two + "routes: [{decoder: a, canary: {decoder: b, percent: 101}}]", "from 0 to 100"},
		{two + "routes: [{decoder: a, shadow: {percent: 5}}]", "name a decoder"},
		{two + "routes: [{decoder: a, shadow: {decoder: b}}]", "shadow.percent"},
		{two + "routes: [{decoder: a, min_words: 9, max_words: 3}]", "max_words"},
		{two + "routes: [{decoder: a, on_lag: {decoder: b, above: 5, below: 5}}]", "less than above"},
		{two + "routes: [{decoder: a}, {header: {k: v}, decoder: b}]", "no record can reach"},
		{two + "routes: [{decoder: a, max_words: 9}, {decoder: b, max_words: 5}]", "no record can reach"},
		{two + "routes: [{name: r, decoder: a, max_words: 9}, {name: r, decoder: b}]", "two routes are named"},
		{two + "routes: [{decoder: a, max_words: 5}, {decoder: b, max_words: 9}, {decoder: a, canary: {decoder: b, percent: 0}}]", ""},
		{"decoders: {a: {plugin: mst, options: {beam: 0.01, max_reattachments: 2}}}", ""},
	} {
		path := filepath.Join(t.TempDir(), "arcstream.yaml")
		if err := os.WriteFile(path, []byte(c[0]), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Source{Path: path}.Load()
		if (err == nil) != (c[1] == "") || err != nil && !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s\ngot %v, want %q", c[0], err, c[1])
		}
	}
}
