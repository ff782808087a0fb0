package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/evaluate/diff"
)

// shownCharacters is as much of a sentence as fits on a wide terminal's line.
const shownCharacters = 150

func printDiff(to io.Writer, result diffResult) error {
	out := bufio.NewWriter(to)
	fmt.Fprintf(out, "%-10s %10s %10s %10s\n", "", "in A", "in B", "differ")
	for _, l := range result.Layers {
		share := 100 * float64(l.Differences) / float64(max(l.A, l.B, 1))
		fmt.Fprintf(out, "%-10s %10d %10d %10d %6.2f%%\n", l.Layer, l.A, l.B, l.Differences, share)
	}
	if len(result.NotCompared) > 0 {
		fmt.Fprintf(out, "not compared, since only one file has them: %s\n", strings.Join(result.NotCompared, ", "))
	}
	for _, l := range result.Layers {
		if len(l.Kinds) == 0 || l.Layer == diff.Heads.String() { // Those of the arcs say more.
			continue
		}
		fmt.Fprintf(out, "\n%s\n", l.Layer)
		for _, kind := range l.Kinds {
			fmt.Fprintf(out, "%7d  %s\n", kind.Count, printable(kind.Name))
			for _, example := range kind.Examples {
				printExample(out, example, l.Layer == diff.Sentences.String())
			}
		}
	}
	return out.Flush()
}

func printExample(out io.Writer, e diff.Example, isOfSentences bool) {
	const indent = "           "
	fmt.Fprintf(out, "%s%s\n", indent, printable(e.Where))
	if !isOfSentences {
		fmt.Fprintf(out, "%s%s: %s\n", indent, printable(e.Text), around(printable(e.Sentence), printable(e.Text)))
	}
	for i, made := range []string{e.A, e.B} {
		fmt.Fprintf(out, "%s%c: %s\n", indent, 'A'+i, cmp.Or(around(printable(made), " | "), "nothing"))
	}
}

// around shortens a long text to what surrounds a part of it.
func around(text, part string) string {
	characters := []rune(text)
	if len(characters) <= shownCharacters {
		return text
	}
	at := utf8.RuneCountInString(text[:max(strings.Index(text, part), 0)])
	start := min(max(at-shownCharacters/2, 0), len(characters)-shownCharacters)
	shown := string(characters[start : start+shownCharacters])
	if start > 0 {
		shown = "…" + shown
	}
	if start+shownCharacters < len(characters) {
		shown += "…"
	}
	return shown
}

// printable keeps a document's text from breaking a line, or from giving the terminal a command.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, text)
}
