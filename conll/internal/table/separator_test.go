package table

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

func FuzzSplitUndoesTheStandardLibrarysCSV(f *testing.F) {
	f.Add("dog", `"`, ",")
	f.Add(`say "hi", then`, "", " ")
	f.Add(`\`, ";", `""`)
	f.Add(`\"`, `\"",`, `\,`)
	f.Fuzz(func(t *testing.T, a, b, c string) {
		for _, separator := range []Separator{Comma, Semicolon} {
			want := []string{unpad(a), unpad(b), unpad(c)}
			var line strings.Builder
			writer := csv.NewWriter(&line)
			writer.Comma = rune(separator)
			if err := writer.WriteAll([][]string{want}); err != nil {
				t.Fatal(err)
			}
			if strings.Contains(line.String(), escapedQuoteCell+string(rune(separator))) {
				continue // it has two readings, and R's is the likelier
			}
			got := separator.Split(nil, strings.TrimSuffix(line.String(), "\n"))
			if !slices.Equal(got, want) {
				t.Errorf("%q gave %q, want %q", line.String(), got, want)
			}
		}
	})
}
