package model

import (
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/network"
)

// reading is a sentence as the stages of the cascade see it.
type reading struct {
	words    []features.Word
	input    network.Input
	runner   *network.Runner
	sentence features.Sentence
	groups   features.Groups // what sentence was last reset to give, or 0
}

// read runs the network over r.words.
func (r *reading) read() {
	fillInput(&r.input, r.words)
	r.run()
}

func (r *reading) run() {
	r.runner.Read(&r.input)
	r.groups = 0
}

func fillInput(in *network.Input, words []features.Word) {
	in.Keys, in.Ends = in.Keys[:0], in.Ends[:0]
	for i := range words {
		in.Keys = features.AppendInputs(in.Keys, &words[i])
		in.Ends = append(in.Ends, len(in.Keys))
	}
}

// features prepares the templates only when a stage asks: in a plain sentence none does.
func (r *reading) features(groups features.Groups) *features.Sentence {
	if r.groups != groups {
		r.groups = groups
		r.sentence.Reset(r.words, groups)
	}
	return &r.sentence
}

// foreignWords is how many words a sentence needs before it can seem to be of another language.
const foreignWords = 8

// foreign warns of a sentence whose tags may be known, as UPOS always is, but whose words are not.
func (r *reading) foreign(net *network.Network) (conll.Warning, bool) {
	known, unknown, start := 0, 0, 0
	for i, end := range r.input.Ends {
		if r.words[i].Lowercase {
			if !net.Knows(r.input.Keys[start]) {
				unknown++
			} else if known++; 4*known > len(r.words) {
				break
			}
		}
		start = end
	}
	if 4*known > len(r.words) || known+unknown < foreignWords || unknown < 3*known {
		return conll.Warning{}, false
	}
	return conll.Warning{Code: conll.WarnUnknownWords, Message: fmt.Sprintf(
		"the model does not know %d of %d lower-case words. Is this another language?", unknown, known+unknown)}, true
}
