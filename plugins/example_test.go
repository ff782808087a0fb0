package plugins_test

import (
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
)

// chain attaches each word to the one before it.
type chain struct{}

func (chain) Parse(sentence *conll.Sentence, _ conll.Request) (*conll.Analysis, error) {
	analysis := &conll.Analysis{Heads: []int{0}, Labels: []string{"root"}}
	for head := 1; head < len(sentence.Words); head++ {
		analysis.Heads = append(analysis.Heads, head)
		analysis.Labels = append(analysis.Labels, "dep")
	}
	return analysis, nil
}

// This is the whole of a plugin's main function.
func ExampleServe() {
	plugins.Serve(func(plugins.Settings) (plugins.Plugin, error) {
		return plugins.Plugin{
			Info:       plugins.Info{Name: "chain"},
			NewDecoder: func() (plugins.Decoder, error) { return chain{}, nil },
		}, nil
	})
}
