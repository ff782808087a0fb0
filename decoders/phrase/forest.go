package phrase

import "math"

// Forest packs derivations of one sentence. Children come before their parents,
// and the root is last. A forest with one edge to a node is a single derivation.
type Forest struct {
	Nodes []Node
	Edges []Edge

	copies []int32   // while copying: 1 + each node's index in the copy
	inside []float32 // each node's best score
}

// Node is a symbol over the words [Start, End). Its alternatives are
// Edges[First:Last], among which those of one rule are adjacent. A tag has none.
type Node struct {
	Symbol      int32
	Start, End  int32
	First, Last int32
}

// Edge is an anchored rule. Left and Right are nodes, and Left is None for a
// unary rule. An edge whose Rule is None takes no unary rule where its siblings
// take one: Right has the same symbol and span.
type Edge struct {
	Rule, Left, Right int32
	// Posterior is the probability of the edge under the latest grammar.
	Posterior float32
	// Score is the sum of the log posteriors that Vote has added.
	Score float32
}

// Root returns the index of the root.
func (f *Forest) Root() int32 { return int32(len(f.Nodes) - 1) }

// Add appends a node with the given edges, and returns its index.
func (f *Forest) Add(symbol, start, end int32, edges ...Edge) int32 {
	first := int32(len(f.Edges))
	f.Edges = append(f.Edges, edges...)
	f.Nodes = append(f.Nodes, Node{symbol, start, end, first, int32(len(f.Edges))})
	return f.Root()
}

// Reset empties the forest and keeps its memory.
func (f *Forest) Reset() { f.Nodes, f.Edges = f.Nodes[:0], f.Edges[:0] }

func (f *Forest) edgesOf(node int32) []Edge { return f.Edges[f.Nodes[node].First:f.Nodes[node].Last] }

// SpanPosterior is the expected number of times that a derivation rewrites
// symbol over [start, end): the probability of that phrase, unless a unary rule
// can stack it on itself.
func (f *Forest) SpanPosterior(symbol, start, end int32) float64 {
	sum := 0.0
	for n, node := range f.Nodes {
		if node.Symbol == symbol && node.Start == start && node.End == end {
			for _, edge := range f.edgesOf(int32(n)) {
				if edge.Rule != None {
					sum += float64(edge.Posterior)
				}
			}
		}
	}
	return sum
}

// Prune writes to dst the forest without the edges whose posterior is below
// threshold. A node that is still reached keeps its likeliest edge, so that a
// derivation always survives.
func (f *Forest) Prune(dst *Forest, threshold float32) {
	f.copyFrom(f.Root(), dst, threshold)
}

func (f *Forest) copyFrom(root int32, dst *Forest, threshold float32) {
	dst.Reset()
	f.copies = cleared(f.copies, len(f.Nodes))
	f.copyNode(root, dst, threshold)
}

func (f *Forest) copyNode(n int32, dst *Forest, threshold float32) {
	if n == None || f.copies[n] != 0 {
		return
	}
	node, edges := f.Nodes[n], f.edgesOf(n)
	var likeliest float32
	for i := range edges {
		if edges[i].Posterior > likeliest {
			likeliest = edges[i].Posterior
		}
	}
	limit := min(threshold, likeliest)
	for i := range edges {
		if edge := &edges[i]; !(edge.Posterior < limit) {
			f.copyNode(edge.Left, dst, threshold)
			f.copyNode(edge.Right, dst, threshold)
		}
	}
	node.First = int32(len(dst.Edges))
	for _, edge := range edges {
		if !(edge.Posterior < limit) {
			if edge.Left != None {
				edge.Left = f.copies[edge.Left] - 1
			}
			edge.Right = f.copies[edge.Right] - 1
			dst.Edges = append(dst.Edges, edge)
		}
	}
	node.Last = int32(len(dst.Edges))
	if kept := dst.Edges[node.First:]; len(kept) == 1 && kept[0].Rule == None {
		f.copies[n], dst.Edges = kept[0].Right+1, dst.Edges[:node.First]
		return
	}
	dst.Nodes = append(dst.Nodes, node)
	f.copies[n] = int32(len(dst.Nodes))
}

// Vote adds weight times the log posterior to the score of every edge. After one
// vote, Best is max-rule-product decoding (Petrov and Klein 2007); after one from
// each of several grammars, it decodes their product (Petrov 2010).
//
// Taking no unary rule is scored by its probability given the node. Were it free,
// unary rules would be chosen too seldom.
func (f *Forest) Vote(weight float32) {
	const floor = 1e-20 // No grammar has a veto.
	for n := range f.Nodes {
		edges := f.edgesOf(int32(n))
		var total float32
		for i := range edges {
			total += edges[i].Posterior
		}
		for i := range edges {
			posterior := edges[i].Posterior
			if edges[i].Rule == None {
				posterior /= total
			}
			if !(posterior > floor) {
				posterior = floor
			}
			edges[i].Score += float32(weight * float32(math.Log(float64(min(posterior, 1)))))
		}
	}
}

// through is the score of the best derivation that starts with edge.
func (f *Forest) through(edge *Edge) float32 {
	score := edge.Score + f.inside[edge.Right]
	if edge.Left != None {
		score += f.inside[edge.Left]
	}
	return score
}

// bestEdge needs the inside scores of the node's children.
func (f *Forest) bestEdge(node int32) *Edge {
	var best *Edge
	edges := f.edgesOf(node)
	for i := range edges {
		if best == nil || f.through(&edges[i]) > f.through(best) {
			best = &edges[i]
		}
	}
	return best
}

func (f *Forest) viterbi() {
	f.inside = cleared(f.inside, len(f.Nodes))
	for n := range f.Nodes {
		if best := f.bestEdge(int32(n)); best != nil {
			f.inside[n] = f.through(best)
		}
	}
}

// Best writes to dst the derivation with the highest sum of edge scores.
func (f *Forest) Best(dst *Forest) {
	f.viterbi()
	dst.Reset()
	f.copyBest(f.Root(), dst)
}

func (f *Forest) copyBest(n int32, dst *Forest) int32 {
	if n == None {
		return None
	}
	node, best := f.Nodes[n], f.bestEdge(n)
	if best == nil {
		return dst.Add(node.Symbol, node.Start, node.End)
	}
	edge := *best
	edge.Left, edge.Right = f.copyBest(edge.Left, dst), f.copyBest(edge.Right, dst)
	return dst.Add(node.Symbol, node.Start, node.End, edge)
}
