package phrase

import "github.com/arcstream/arcstream/internal/kernel"

// Latent refines a Grammar with latent annotations (Matsuzaki et al. 2005; Petrov
// et al. 2006): each symbol has substates, and each rule a tensor of weights.
type Latent struct {
	// Weights holds all the tensors, one after another.
	Weights []float32

	rules     []Rule
	substates []int
	offsets   []int
}

// Shape describes the tensor of a rule: the weight of the substates a → b c is at
// Offset + (a·Left + b)·Stride + c. A unary rule has one left substate. The
// entries from Right up to Stride are padding, and stay 0.
type Shape struct {
	Offset, Parent, Left, Right, Stride int
}

// Size is the length of the tensor, with its padding.
func (s Shape) Size() int { return s.Parent * s.Left * s.Stride }

// NewLatent returns a refinement of g, with all its weights 0, in which symbol s
// has substates[s] substates, one or more.
func NewLatent(g *Grammar, substates []int) *Latent {
	l := &Latent{rules: g.rules, substates: substates, offsets: make([]int, len(g.rules))}
	size := 0
	for r := range g.rules {
		l.offsets[r] = size
		size += l.Shape(int32(r)).Size()
	}
	l.Weights = make([]float32, size)
	return l
}

// Substates returns the number of substates of each symbol. Do not change it.
func (l *Latent) Substates() []int { return l.substates }

// Shape returns the layout of a rule's tensor.
func (l *Latent) Shape(r int32) Shape {
	rule := l.rules[r]
	shape := Shape{Offset: l.offsets[r], Parent: l.substates[rule.Parent], Left: 1, Right: l.substates[rule.Right]}
	shape.Stride = kernel.Pad(shape.Right)
	if rule.Left != None {
		shape.Left = l.substates[rule.Left]
	}
	return shape
}

// Refiner runs inside-outside over a forest under a latent grammar. The edges of
// one rule at one node share a single pass over the rule's tensor.
type Refiner struct {
	latent *Latent
	forest *Forest
	// Each node's substates are at offsets[node] in inside and outside. Outside
	// scores are scaled so that outside times inside is a posterior.
	offsets         []int
	inside, outside []float32
	exponents       []int32
	pairs, partial  []float32
}

var unitVector = []float32{1}

// Refine sets the posterior of every edge, and reports whether the grammar derives
// anything in the forest. If not, the posteriors stay as they were. words[i][x] is
// the weight of word i under substate x of its tag.
//
// If gradient is not nil, it has the layout of l.Weights, and Refine adds to it the
// derivative of the sentence's log weight. Times the weights, that is EM's expected
// counts.
func (r *Refiner) Refine(f *Forest, l *Latent, words [][]float32, gradient []float32) bool {
	r.latent, r.forest = l, f
	r.offsets, r.exponents = cleared(r.offsets, len(f.Nodes)+1), cleared(r.exponents, len(f.Nodes))
	for n, node := range f.Nodes {
		r.offsets[n+1] = r.offsets[n] + kernel.Pad(l.substates[node.Symbol])
	}
	r.inside, r.outside = cleared(r.inside, r.offsets[len(f.Nodes)]), cleared(r.outside, r.offsets[len(f.Nodes)])
	for n, node := range f.Nodes {
		if node.First == node.Last {
			copy(r.Inside(int32(n)), words[node.Start])
		} else {
			r.insideNode(int32(n))
		}
	}
	root := f.Root()
	total := r.Inside(root)[0]
	if !(total > 0) {
		return false
	}
	r.Outside(root)[0] = 1 / total
	for n := root; n >= 0; n-- {
		r.outsideNode(n, gradient)
	}
	return true
}

// Inside returns a node's inside scores by substate, scaled.
func (r *Refiner) Inside(node int32) []float32 { return r.substatesOf(r.inside, node) }

// Outside returns the scores that, times Inside, are the posteriors of a node's substates.
func (r *Refiner) Outside(node int32) []float32 { return r.substatesOf(r.outside, node) }

func (r *Refiner) substatesOf(scores []float32, node int32) []float32 {
	return scores[r.offsets[node]:][:r.latent.substates[r.forest.Nodes[node].Symbol]]
}

func (r *Refiner) padded(scores []float32, node int32) []float32 {
	return scores[r.offsets[node]:r.offsets[node+1]]
}

func (r *Refiner) leftInside(edge *Edge) []float32 {
	if edge.Left == None {
		return unitVector
	}
	return r.Inside(edge.Left)
}

func (r *Refiner) edgeExponent(edge *Edge) int32 {
	if edge.Left == None {
		return r.exponents[edge.Right]
	}
	return r.exponents[edge.Left] + r.exponents[edge.Right]
}

// cutRule parts the edges of the first rule from the rest.
func cutRule(edges []Edge) (same, rest []Edge) {
	count := 1
	for count < len(edges) && edges[count].Rule == edges[0].Rule {
		count++
	}
	return edges[:count], edges[count:]
}

// sumPairs sets pairs[b][c] = Σ over the edges of inside(left, b) · inside(right, c).
func (r *Refiner) sumPairs(edges []Edge, shape Shape, exponent int32) {
	r.pairs = cleared(r.pairs, shape.Left*shape.Stride)
	for i := range edges {
		edge := &edges[i]
		kernel.Outer(r.pairs, r.leftInside(edge), r.padded(r.inside, edge.Right), power(r.edgeExponent(edge)-exponent))
	}
}

// inside(node, a) = Σ over rules, b and c of weight(a → b c) · pairs[b][c]
func (r *Refiner) insideNode(n int32) {
	edges, inside := r.forest.edgesOf(n), r.Inside(n)
	exponent := int32(2 * noExponent)
	for i := range edges {
		exponent = max(exponent, r.edgeExponent(&edges[i]))
	}
	for len(edges) > 0 {
		var same []Edge
		same, edges = cutRule(edges)
		if same[0].Rule == None {
			factor := power(r.edgeExponent(&same[0]) - exponent)
			kernel.Combine(r.padded(r.inside, n), unitVector, r.padded(r.inside, same[0].Right), factor)
			continue
		}
		shape := r.latent.Shape(same[0].Rule)
		r.sumPairs(same, shape, exponent)
		kernel.RowDots(inside, r.latent.Weights[shape.Offset:], r.pairs)
	}
	r.exponents[n] = max(noExponent, exponent+rescale(inside))
}

// pairs[b][c]       = Σ over a of outside(node, a) · weight(a → b c)
// outside(left, b)  += Σ over c of pairs[b][c] · inside(right, c), and the mirror image
func (r *Refiner) outsideNode(n int32, gradient []float32) {
	edges, outside := r.forest.edgesOf(n), r.Outside(n)
	if len(edges) == 0 {
		return
	}
	for a, inside := range r.Inside(n) {
		if outside[a]*inside < 1e-12 { // A substate this unlikely is not worth a row of each tensor.
			outside[a] = 0
		}
	}
	for len(edges) > 0 {
		var same []Edge
		same, edges = cutRule(edges)
		if same[0].Rule == None {
			factor := power(r.edgeExponent(&same[0]) - r.exponents[n])
			kernel.Combine(r.padded(r.outside, same[0].Right), unitVector, r.padded(r.outside, n), factor)
			same[0].Posterior = factor * dot(outside, r.Inside(same[0].Right))
			continue
		}
		shape := r.latent.Shape(same[0].Rule)
		if gradient != nil {
			r.sumPairs(same, shape, r.exponents[n])
			kernel.Outer(gradient[shape.Offset:], outside, r.pairs, 1)
		}
		r.pairs = cleared(r.pairs, shape.Left*shape.Stride)
		kernel.Combine(r.pairs, outside, r.latent.Weights[shape.Offset:], 1)
		for i := range same {
			r.outsideEdge(&same[i], power(r.edgeExponent(&same[i])-r.exponents[n]))
		}
	}
}

func (r *Refiner) outsideEdge(edge *Edge, factor float32) {
	left := r.leftInside(edge)
	r.partial = cleared(r.partial, kernel.Pad(len(left)))
	kernel.RowDots(r.partial[:len(left)], r.pairs, r.padded(r.inside, edge.Right))
	edge.Posterior = factor * dot(left, r.partial)
	kernel.Combine(r.padded(r.outside, edge.Right), left, r.pairs, factor)
	if edge.Left != None {
		kernel.Combine(r.padded(r.outside, edge.Left), unitVector, r.partial, factor)
	}
}

func dot(a, b []float32) (sum float32) {
	b = b[:len(a)]
	for i := range a {
		sum += float32(a[i] * b[i])
	}
	return sum
}
