package compat

import (
	"flag"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var update = flag.Bool("update", false, "add the program's new names to "+listFile)

// listFile has a line for each thing that a user's script, config or alert may name.
const listFile = "surface.txt"

// surface is a set of the list's lines.
type surface map[string]bool

func (s surface) add(words ...string) { s[strings.Join(words, " ")] = true }

func (s surface) addLines(text string) {
	for line := range strings.Lines(text) {
		s.add(strings.TrimSpace(line))
	}
}

// without returns the lines that other lacks, in order.
func (s surface) without(other surface) string {
	var lines strings.Builder
	for _, line := range slices.Sorted(maps.Keys(s)) {
		if !other[line] {
			lines.WriteString(line + "\n")
		}
	}
	return lines.String()
}

func readList(t *testing.T) surface {
	text, err := os.ReadFile(listFile)
	rig.Must(t, err)
	listed := surface{}
	listed.addLines(string(text))
	return listed
}

func TestTheSurfaceIsAsListed(t *testing.T) {
	listed, found := readList(t), today.surface(t)
	if *update {
		maps.Copy(listed, found)
		rig.Must(t, os.WriteFile(listFile, []byte(listed.without(nil)), 0o644))
	}
	if lost := listed.without(found); lost != "" {
		t.Errorf("the program has lost these, which users may rely on:\n%s", lost)
	}
	if added := found.without(listed); added != "" {
		t.Errorf("these are new, and \"make surface\" adds them to %s:\n%s", listFile, added)
	}
}

// A line can be taken out of the list by hand, but not if it has been released.
func TestTheListHasAllThatWasReleased(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		if lost := release.surface(t).without(readList(t)); lost != "" {
			t.Errorf("the release has these, so %s must keep them:\n%s", listFile, lost)
		}
	})
}
