package pipeline

import (
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// namingParser takes the first two words of a sentence for a person, and a lone word for a place.
type namingParser struct{ textParser }

func (p namingParser) Parse(sentence *document.Sentence, request document.Request) (*document.Analysis, error) {
	analysis, err := p.textParser.Parse(sentence, request)
	if request.Entities && sentence.Words[0].Form != "Filler" {
		last := min(2, len(sentence.Words))
		analysis.Entities = []document.Span{{First: 1, Last: last, Type: [...]string{1: "GPE", 2: "PERSON"}[last]}}
	}
	return analysis, err
}

func TestANameKeepsItsTypeAcrossChunksAndNotAcrossDocuments(t *testing.T) {
	filler := strings.Repeat(`Filler text.\n\n`, jobWords)
	p := New(namingParser{newTextParser()}, Entities)
	p.Input.Fields, p.Output.Format, p.Output.Omit = []string{"a"}, document.JSON, "sentences"
	got := annotateText(t, p, strings.NewReader(`{"a":"Ines Harbour\n\n`+filler+`Harbour"} {"a":"Harbour"}`))
	first, second, _ := strings.Cut(got, "\n")
	if !strings.Contains(first, `{"type":"PERSON","text":"Harbour",`) || !strings.Contains(second, `"type":"GPE"`) {
		t.Errorf("got %s and %s", first[strings.Index(first, `"entities"`):], second)
	}
	expectSchema(t, got)
}

func TestAStageThatNeedsEntitiesHasThemFound(t *testing.T) {
	t.Cleanup(Register(stageOf("people", nil, Entities)))
	for layer, want := range map[string]bool{"people": true, Entities: true, Relations: true, Enhanced: false} {
		if got := RequestFor(document.Request{}, Output{}, Output{Layers: []string{layer}}); got.Entities != want {
			t.Errorf("%s: the request is %+v", layer, got)
		}
	}
}
