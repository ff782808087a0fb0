package main

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/internal/language"
)

// devSets are sentences that the table has not learned from, beside the everyday ones.
var devSets = map[string]string{
	"en": "treebanks/en_ewt/dev.conllu",
	"de": "languages/de/dev.conllu.gz",
	"es": "languages/es/dev.conllu.gz",
	"fr": "languages/fr/dev.conllu.gz",
	"pt": "languages/pt/dev.conllu.gz",
	"nl": "languages/de/dutch.conllu.gz",
	"cs": "treebanks/cs_mix/train.conllu",
}

// longBytes is the length from which an everyday sentence is as long as a short one of the web.
const longBytes = 50

// tally counts sentences, and the mistakes among them by the right language and the given one.
type tally struct {
	sentences int
	mistakes  map[string]int
}

func (t *tally) add(reader *language.Reader, code, text string) {
	if t.mistakes == nil {
		t.mistakes = map[string]int{}
	}
	reader.Read(text)
	evidence := reader.Evidence()
	t.sentences++
	if given, _ := evidence.Language(language.English); given != code {
		t.mistakes[code+"→"+given]++
	}
}

func (t *tally) print(name string) {
	const shown = 8
	wrong, commonest := 0, ""
	byCount := func(a, b string) int { return cmp.Or(t.mistakes[b]-t.mistakes[a], cmp.Compare(a, b)) }
	for i, mistake := range slices.SortedFunc(maps.Keys(t.mistakes), byCount) {
		wrong += t.mistakes[mistake]
		if i < shown {
			commonest += fmt.Sprintf(" %s %d", mistake, t.mistakes[mistake])
		}
	}
	fmt.Printf("%-34s %6.2f%% of %5d %s\n", name, 100-100*float64(wrong)/float64(t.sentences), t.sentences, commonest)
}

// score prints how often a sentence on its own gets its language, with English as the default.
func score(data string, table language.Table) error {
	reader := &language.Reader{Table: table}
	everyday, err := readLabelled(filepath.Join(data, "languages/identification/everyday.tsv.gz"))
	if err != nil {
		return err
	}
	var all, long, english tally
	for code, texts := range everyday {
		for _, text := range texts {
			all.add(reader, code, text)
			if len(text) >= longBytes {
				long.add(reader, code, text)
			}
			if code == language.English {
				english.add(reader, code, text)
			}
		}
	}
	all.print("everyday sentences")
	long.print(fmt.Sprintf("those of %d bytes or more", longBytes))
	english.print("the English ones")
	for _, code := range slices.Sorted(maps.Keys(devSets)) {
		texts, err := readText(filepath.Join(data, devSets[code]))
		if err != nil {
			return err
		}
		var own tally
		for _, text := range texts {
			own.add(reader, code, text)
		}
		own.print(devSets[code])
	}
	return nil
}
