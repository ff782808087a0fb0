package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/arcstream/arcstream/bench/internal/manual"
)

// rates is what the scorer prints for one measure, in percent.
type rates struct {
	Precision, Recall, F1 float64
	Gold                  int
	// The roles have these two parts, and GAP has an F1 for each gender.
	Verbs, Nouns        *rates
	Masculine, Feminine float64
}

// relationsTable runs the scorer that comes with people's annotation, in the given folder.
func relationsTable(folder, binary string) *manual.Table {
	score := func(kind, file string) (r *rates) {
		command := exec.Command("python3", filepath.Join(folder, "score"), binary, kind, filepath.Join(folder, file))
		command.Stderr = os.Stderr
		manual.Check(json.Unmarshal(manual.Must(command.Output()), &r))
		return r
	}
	table := manual.NewTable("measure", "precision", "recall", "F1", "cases")
	percent := func(value float64) string { return fmt.Sprintf("%.1f", value) }
	row := func(name string, r *rates) {
		f1 := percent(r.F1)
		if r.Feminine > 0 {
			f1 += fmt.Sprintf("; *he* %.1f, *she* %.1f", r.Masculine, r.Feminine)
		}
		table.Row(name, percent(r.Precision), percent(r.Recall), f1, fmt.Sprint(r.Gold))
	}
	roles := score("roles", "roles/ewt.dev.conllu.gz")
	row("roles of verbs", roles.Verbs)
	row("roles of nouns", roles.Nouns)
	row("facts", score("facts", "facts/ewt.dev.jsonl.gz"))
	row("pronouns", score("pronouns", "pronouns/gum.dev.conllu.gz"))
	row("gap", score("gap", "pronouns/gap.dev.tsv.gz"))
	return table
}
