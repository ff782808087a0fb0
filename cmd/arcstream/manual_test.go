package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// shownParse matches a line that the manual pipes to parse, the flags, and the output under them.
var shownParse = regexp.MustCompile("(?m)^\\$ echo '([^']*)' \\|\\s+(?:bin/)?arcstream parse([^|>\n]*)\n((?:[^$`\n].*\n)+)")

// A new model, or a new key, makes the manual's examples untrue without anyone's touching them.
func TestTheManualShowsWhatParseWrites(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	withoutSpace := func(text string) string { return strings.Join(strings.Fields(text), "") }
	tried := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, example := range shownParse.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1) {
			input, flags, shown := example[1], example[2], example[3]
			if strings.Contains(flags, "--model") { // It is one that the reader has trained.
				continue
			}
			tried++
			// The manual wraps long lines, and has "…" for what it leaves out.
			want := "^" + strings.ReplaceAll(regexp.QuoteMeta(withoutSpace(shown)), "…", ".*") + "$"
			got := mustRun(t, input+"\n", strings.Fields("parse"+flags)...)
			if !regexp.MustCompile(want).MatchString(withoutSpace(got)) {
				t.Errorf("%s shows\n%sand parse writes\n%s", page, shown, got)
			}
		}
	}
	if tried < 5 {
		t.Errorf("only %d examples were found", tried)
	}
}
