package decoders

// Kind is a kind of part. Kinds are bits, so a Kind can also be a set of them.
type Kind uint16

// The kinds of part. Each holds the arc from Head to Mod. Sib is the modifier
// of Head that comes just before Mod, going outwards, or Head itself when Mod
// is the first on its side.
const (
	// Dependency is the arc alone.
	Dependency Kind = 1 << iota
	// Sibling adds Sib.
	Sibling
	// Grandchild adds Head's own head, in Other.
	Grandchild
	// GrandSibling adds Sib, and Head's own head in Other.
	GrandSibling
	// TriSibling adds Sib, which is a word, and in Other the modifier before Sib, or Head.
	TriSibling
	// InnerGrandchild is a Grandchild part for the modifier just inside the
	// outermost one, which Model 2 scores and Carreras's parser does not.
	InnerGrandchild
	// Outermost says that Head has no modifier beyond Mod on the side in Other:
	// 0 for left, 1 for right. Mod is Head when that side has no modifier at all.
	Outermost
	// ExtraParent is an arc into a word that already has a head, which is in Other.
	ExtraParent
)

// Part is a piece of a tree that is scored on its own. Fields that its kind does not use are 0.
type Part struct {
	Kind                  Kind
	Head, Mod, Sib, Other uint16
}

func part(kind Kind, head, mod, sib, other int) Part {
	return Part{kind, uint16(head), uint16(mod), uint16(sib), uint16(other)}
}

func outermost(head, mod, side int) Part { return part(Outermost, head, mod, 0, (side+1)/2) }

// Scorer gives parts their scores, which are finite. Higher is better.
type Scorer interface {
	// Score sets scores[i] to the score of parts[i]. Parts come in batches so
	// that a scorer can overlap its reads of memory.
	Score(parts []Part, scores []float64)
}

// ScoreFunc is a Scorer that takes one part at a time.
type ScoreFunc func(Part) float64

// Score implements Scorer.
func (f ScoreFunc) Score(parts []Part, scores []float64) {
	for i, p := range parts {
		scores[i] = f(p)
	}
}

// Arc is an arc from a head to its modifier.
type Arc struct{ Head, Mod int }

// Tree is an analysis of a sentence.
type Tree struct {
	// Heads[i] is the head of word i+1.
	Heads []int
	// Extra holds the further parents that multi-parent found.
	Extra []Arc
	// Score is set by KBest alone: Best skips the parts that all trees share.
	Score float64
}

// side returns the direction from a head to another position.
func side(head, to int) int {
	if to < head {
		return -1
	}
	return 1
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

func zeroed[T any](s []T, n int) []T {
	s = resize(s, n)
	clear(s)
	return s
}
