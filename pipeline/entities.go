package pipeline

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/names"
)

// Entities is the layer of named entities.
const Entities = document.EntityLayer

// entityStage gathers what the annotator has found in each sentence, under [RequestFor].
var entityStage = Stage{
	Adds:  Entities,
	Usage: "add named entities, such as people, organisations, places and dates",
	Start: startEntities,
}

func startEntities() StageFunc {
	var earlier names.Memory
	return func(d *document.Document) error {
		if !d.Continues {
			earlier.Forget()
		}
		for i, sentence := range d.Sentences {
			found, language := slices.Clone(sentence.Analysis.Entities), meaning.LexiconOf(sentence)
			sentence.Entities = names.Mend(sentence.Words, found, language)
			for j := range sentence.Entities {
				entity := &sentence.Entities[j]
				entity.Sentence = i
				earlier.NoteSpeaker(sentence.Words, *entity, language)
				entity.Type = earlier.TypeOf(sentence.Words[entity.First-1:entity.Last], entity.Type)
				d.AddSpan(Entities, *entity)
			}
		}
		return nil
	}
}

// RequestFor returns the request, with what else the annotator must find for these outputs.
func RequestFor(request document.Request, outputs ...Output) document.Request {
	stages, _ := plan(outputs...) // An unknown layer is refused when the stages run.
	request.Entities = request.Entities || slices.ContainsFunc(stages, func(s Stage) bool { return s.Adds == Entities })
	return request
}
