package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnnotationKeysThatDoNotGoTogether(t *testing.T) {
	for yaml, want := range map[string]string{
		"outputs: [{topic: o, relations: true}]":                                 "relations: needs format: json",
		"outputs: [{topic: o, format: ptb, enhanced: true}]":                     "enhanced: has no place in format: ptb",
		"outputs: [{topic: o, format: json, omit: sentences}]":                   "leaves nothing",
		"outputs: [{topic: o, format: json, omit: text}]":                        "outputs[0].omit",
		"outputs: [{topic: o, into: syntax}]":                                    "needs input.fields",
		"{input: {fields: [a.b]}, outputs: [{topic: o, into: a}]}":               `would overwrite input.fields: a.b`,
		"{input: {fields: [a]}, outputs: [{topic: o, into: s, format: conllu}]}": "into: needs format: json",
		"input: {fields: [a, a]}":                                                "is given twice",
		"input: {fields: [a], format: slash}":                                    "not input.format: slash",
		"input: {fields: [a], tagged_only: true}":                                "only tagged input is allowed",
	} {
		path := filepath.Join(t.TempDir(), "arcstream.yaml")
		if err := os.WriteFile(path, []byte(yaml), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := (Source{Path: path}).Load(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", yaml, err, want)
		}
	}
}
