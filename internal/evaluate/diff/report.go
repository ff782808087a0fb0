package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// maxKinds bounds the memory of a layer whose kinds quote words, as that of lemmas does. A kind
// that first comes later than so many others is rare, and is counted only among the differences.
const maxKinds = 20_000

// Report gathers differences. Its zero value is ready, and only counts.
type Report struct {
	// ListsKinds sorts the differences into kinds of change, and Examples is how many are kept of each.
	ListsKinds bool
	Examples   int

	tallies [layerCount]tally
}

// Counts are those of one layer.
type Counts struct {
	// A and B count each side's items, and Same those that both have alike.
	A    int `json:"a"`
	B    int `json:"b"`
	Same int `json:"same"`
	// Differences counts the changes. One sentence that is split in two makes one.
	Differences int `json:"differences"`
}

type tally struct {
	Counts
	inA, inB bool
	kinds    map[string]*Kind
}

// Kind is one kind of change, such as "nmod → obl".
type Kind struct {
	Name     string    `json:"kind"`
	Count    int       `json:"count"`
	Examples []Example `json:"examples"`
}

// Example is one difference.
type Example struct {
	// Where names the document, the field and the sentence, as far as the annotation does.
	Where string `json:"where"`
	// Text is what the difference is about, and Sentence the one around it, unless the annotation left that out.
	Text     string `json:"text"`
	Sentence string `json:"sentence,omitempty"`
	// A and B say what each side makes of it, and are "" for nothing.
	A string `json:"a"`
	B string `json:"b"`
}

// LayerReport is what was found in a layer that both sides have.
type LayerReport struct {
	Layer string `json:"layer"`
	Counts
	// Kinds has the commonest first.
	Kinds []Kind `json:"kinds"`
}

// Counts returns those of a layer.
func (r *Report) Counts(layer Layer) Counts { return r.tallies[layer].Counts }

// Layers describes the layers that were compared, each with so many kinds of change at most.
// lacking names those that only one side has.
func (r *Report) Layers(mostKinds int) (compared []LayerReport, lacking []string) {
	for layer := range layerCount {
		t := &r.tallies[layer]
		if t.inA != t.inB {
			lacking = append(lacking, layer.String())
		}
		if !t.inA || !t.inB {
			continue
		}
		report := LayerReport{Layer: layer.String(), Counts: t.Counts, Kinds: []Kind{}}
		commonest := slices.SortedFunc(maps.Values(t.kinds), func(a, b *Kind) int {
			return cmp.Or(b.Count-a.Count, cmp.Compare(a.Name, b.Name))
		})
		for _, kind := range commonest[:min(len(commonest), mostKinds)] {
			report.Kinds = append(report.Kinds, *kind)
		}
		compared = append(compared, report)
	}
	return compared, lacking
}

// note counts one difference. Either side may have no item.
func (c *comparison) note(name string, a, b []*item) {
	t := c.tally
	t.Differences++
	if !c.report.ListsKinds {
		return
	}
	if t.kinds[name] == nil && len(t.kinds) < maxKinds {
		if t.kinds == nil {
			t.kinds = map[string]*Kind{}
		}
		t.kinds[name] = &Kind{Name: name, Examples: []Example{}}
	}
	kind := t.kinds[name]
	if kind == nil {
		return
	}
	kind.Count++
	if len(kind.Examples) < c.report.Examples {
		kind.Examples = append(kind.Examples, c.example(a, b))
	}
}

func (c *comparison) example(a, b []*item) Example {
	show := func(items []*item) string {
		shown := make([]string, len(items))
		for i := range items {
			shown[i] = items[i].show(c.layer)
		}
		return strings.Join(shown, " | ")
	}
	first := slices.Concat(a, b)[0]
	example := Example{Text: first.text, A: show(a), B: show(b)}
	where := []string{c.of.where}
	if c.of.id != "" {
		where = append(where, "id "+c.of.id)
	}
	if s := first.within; s != nil {
		example.Sentence = s.shown()
		where = append(where, s.name())
		if s.ID != nil {
			where = append(where, fmt.Sprint("sentence ", s.ID))
		}
	} else {
		where = append(where, first.field)
	}
	example.Where = strings.Join(slices.DeleteFunc(where, func(part string) bool { return part == "" }), ", ")
	return example
}
