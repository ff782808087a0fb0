package decoders

import "slices"

// Algorithm is a way to factor trees into parts, and to search them.
type Algorithm struct {
	Name    string
	Summary string
	// Parts are the kinds of part that are scored. Clear some for an ablation.
	Parts Kind

	complete completeFunc // the projective chart; nil for a spanning tree
	greedy   bool         // re-attachment follows the chart
	// outerGrandchildren says that only a side's last modifiers see the grandparent.
	outerGrandchildren bool
}

const (
	siblingParts = Dependency | Sibling | Outermost
	model1Parts  = siblingParts | Grandchild | GrandSibling
	model2Parts  = model1Parts | TriSibling | InnerGrandchild
)

var algorithms = []Algorithm{
	{
		Name:    "mst",
		Summary: "first order, non-projective: Chu-Liu-Edmonds",
		Parts:   Dependency,
	},
	{
		Name:     "second-order",
		Summary:  "McDonald and Pereira: exact projective siblings, then greedy re-attachment",
		Parts:    siblingParts,
		complete: siblingComplete,
		greedy:   true,
	},
	{
		Name:     "third-order",
		Summary:  "Koo and Collins Model 1: grand-siblings, projective",
		Parts:    model1Parts,
		complete: grandSiblingComplete,
	},
	{
		Name:     "eisner",
		Summary:  "first order, projective",
		Parts:    Dependency,
		complete: eisnerComplete,
	},
	{
		Name:     "second-order-projective",
		Summary:  "siblings, projective",
		Parts:    siblingParts,
		complete: siblingComplete,
	},
	{
		Name:     "grandchild",
		Summary:  "Koo and Collins Model 0: grandchildren, projective",
		Parts:    Dependency | Grandchild,
		complete: grandchildComplete,
	},
	{
		Name:               "tri-sibling",
		Summary:            "Koo and Collins Model 2: grand-siblings and tri-siblings, projective",
		Parts:              model2Parts,
		complete:           triSiblingComplete,
		outerGrandchildren: true,
	},
	{
		Name:     "third-order-nonprojective",
		Summary:  "Model 1, then greedy re-attachment under third-order scores",
		Parts:    model1Parts,
		complete: grandSiblingComplete,
		greedy:   true,
	},
	{
		Name:     "multi-parent",
		Summary:  "McDonald and Pereira: second order, with several parents a word",
		Parts:    siblingParts | ExtraParent,
		complete: siblingComplete,
		greedy:   true,
	},
}

// Algorithms returns every algorithm.
func Algorithms() []Algorithm { return slices.Clone(algorithms) }

// Lookup returns the algorithm that has a name.
func Lookup(name string) (Algorithm, bool) {
	for _, a := range algorithms {
		if a.Name == name {
			return a, true
		}
	}
	return Algorithm{}, false
}

// Projective reports whether the algorithm never gives crossing arcs.
func (a *Algorithm) Projective() bool { return a.complete != nil && !a.greedy }

// Exact reports whether the algorithm always finds the best of the trees that it can give.
func (a *Algorithm) Exact() bool { return !a.greedy }

// AppendParts appends the parts whose scores add up to the tree's.
func (a *Algorithm) AppendParts(parts []Part, tree Tree) []Part {
	n := len(tree.Heads)
	var mods bitTable
	mods.reset(n + 1)
	add := func(p Part) {
		if a.Parts&p.Kind != 0 {
			parts = append(parts, p)
		}
	}
	for i, head := range tree.Heads {
		mods.set(head, i+1)
		add(part(Dependency, head, i+1, 0, 0))
	}
	for _, arc := range tree.Extra {
		mods.set(arc.Head, arc.Mod)
		add(part(ExtraParent, arc.Head, arc.Mod, 0, tree.Heads[arc.Mod-1]))
	}
	for head := 1; head <= n; head++ {
		grand := tree.Heads[head-1]
		for _, out := range [...]int{-1, 1} {
			inner, sib := head, head
			for mod := mods.beyond(head, head, out, n); mod != 0; {
				next := mods.beyond(head, mod, out, n)
				add(part(Sibling, head, mod, sib, 0))
				if !a.outerGrandchildren || next == 0 {
					add(part(Grandchild, head, mod, 0, grand))
					add(part(GrandSibling, head, mod, sib, grand))
				}
				if sib != head {
					add(part(TriSibling, head, mod, sib, inner))
					if next == 0 {
						add(part(InnerGrandchild, head, sib, 0, grand))
					}
				}
				inner, sib, mod = sib, mod, next
			}
			add(outermost(head, sib, out))
		}
	}
	return parts
}
