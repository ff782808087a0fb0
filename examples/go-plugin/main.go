// Go-plugin is a whole decoder plugin, with rules in place of a model. The first
// verb is the root, a determiner, adjective or the like leans on the next noun,
// and every other word hangs from the root.
//
//	go build -o my-decoder ./examples/go-plugin
//	arcstream plugin test -- ./my-decoder
package main

import (
	"errors"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
)

func main() {
	plugins.Serve(func(plugins.Settings) (plugins.Plugin, error) {
		return plugins.Plugin{
			Info:       plugins.Info{Name: "rules", Summary: "attaches words by their universal tags"},
			NewDecoder: func() (plugins.Decoder, error) { return rules{}, nil },
		}, nil
	})
}

var beforeNoun = map[string]string{"DET": "det", "ADJ": "amod", "NUM": "nummod", "ADP": "case"}

type rules struct{}

func (rules) Parse(sentence *conll.Sentence, _ conll.Request) (*conll.Analysis, error) {
	words := sentence.Words
	if next(words, 0, "") >= 0 {
		// This record becomes a dead letter, and the stream goes on.
		return nil, errors.New("these rules need a universal tag on every word")
	}
	analysis := &conll.Analysis{Heads: make([]int, len(words)), Labels: make([]string, len(words))}
	root := max(next(words, 0, "VERB"), 0)
	for i, word := range words {
		head, label := root, "dep"
		if i == root {
			head, label = -1, "root"
		} else if noun := next(words, i+1, "NOUN"); noun >= 0 && beforeNoun[word.UPOS] != "" {
			head, label = noun, beforeNoun[word.UPOS]
		}
		// Heads count words from 1, and 0 is the root's.
		analysis.Heads[i], analysis.Labels[i] = head+1, label
	}
	return analysis, nil
}

// next returns the index of the first word from start on that has a tag, or -1.
func next(words []conll.Word, start int, tag string) int {
	found := slices.IndexFunc(words[start:], func(word conll.Word) bool { return word.UPOS == tag })
	if found < 0 {
		return -1
	}
	return start + found
}
