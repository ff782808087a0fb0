package constituency

import (
	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

// NewAblation returns a function, for one goroutine, that gives what the cube decoder
// finds under each combination of its sets, and the "oracle" if gold is not nil. The
// first stage takes most of the time, and runs once. The model must have HasCube.
func (m *Model) NewAblation() func(words []document.Word, gold *document.Constituent) map[string]Result {
	parsers := map[string]*Parser{}
	for sets := range rerank.AllSets {
		if p, err := m.NewCubeParser(sets+1, 0); err == nil {
			parsers[(sets + 1).String()] = p
		}
	}
	first := m.NewParser()
	return func(words []document.Word, gold *document.Constituent) map[string]Result {
		results := map[string]Result{}
		forest, guesses := first.Forest(words)
		if forest == nil {
			for name, p := range parsers {
				results[name] = p.Parse(words)
			}
			if gold != nil {
				results["oracle"] = first.Parse(words)
			}
			return results
		}
		add := func(name string, root *document.Constituent) {
			results[name] = Result{Root: root, Heads: features.Heads(forest.Sentence, root), GuessedTags: guesses}
		}
		for name, p := range parsers {
			add(name, p.second.Best(forest))
		}
		if gold != nil {
			add("oracle", forest.Oracle(gold))
		}
		return results
	}
}
