package draw

import (
	"cmp"
	"slices"
	"unicode"

	"golang.org/x/text/width"
)

// The diagram's measures, in pixels.
const (
	wordSize    = 15 // of the font
	labelSize   = 11
	phraseSize  = 13
	margin      = 14
	wordGap     = 16
	levelHeight = 22 // between an arc and the one above it
	phraseStep  = 38 // between a phrase and the one above it
	lineHeight  = 18
)

// The widths of characters, in hundredths of the font's size. They are generous,
// since the viewer chooses the font.
const (
	eastAsianWidth = 110
	capitalWidth   = 80
	usualWidth     = 60
)

func textWidth(text string, size int) int {
	hundredths := 0
	for _, r := range text {
		kind := width.LookupRune(r).Kind()
		switch {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			hundredths += eastAsianWidth
		case unicode.Is(unicode.Mn, r): // a combining mark takes no room
		case unicode.IsUpper(r) || r == 'm' || r == 'w':
			hundredths += capitalWidth
		default:
			hundredths += usualWidth
		}
	}
	return hundredths * size / 100
}

// placedArc is an arc with its place in the diagram.
type placedArc struct {
	Arc
	left, right int // word IDs
	level       int // from 1, for the arcs just above the words
	caption     string
}

// placeArcs puts each arc one level above the highest shorter one that it
// shares a stretch with, and the root's above them all.
func placeArcs(s *Sentence) (arcs []placedArc, levels int) {
	arcs = make([]placedArc, len(s.Arcs))
	for i, arc := range s.Arcs {
		arcs[i] = placedArc{
			Arc:     arc,
			left:    min(arc.Head, arc.Dependent),
			right:   max(arc.Head, arc.Dependent),
			caption: arc.Label,
		}
		if arc.Confidence != nil {
			arcs[i].caption += " " + arc.Confidence.Text
		}
	}
	length := func(arc placedArc) int {
		if arc.Head == 0 {
			return len(s.Words)
		}
		return arc.right - arc.left
	}
	slices.SortStableFunc(arcs, func(a, b placedArc) int { return cmp.Compare(length(a), length(b)) })

	skyline := make([]int, len(s.Words)+1) // skyline[i] is the top level between words i and i+1
	for i := range arcs {
		arc := &arcs[i]
		if arc.Head == 0 {
			arc.level = slices.Max(skyline) + 1
		} else {
			arc.level = slices.Max(skyline[arc.left:arc.right]) + 1
			for gap := arc.left; gap < arc.right; gap++ {
				skyline[gap] = arc.level
			}
		}
		levels = max(levels, arc.level)
	}
	return arcs, levels
}

// placeWords returns the centre of each word by its ID, far enough apart for
// the words, their tags and the captions between them, and the width in all.
func placeWords(s *Sentence, arcs []placedArc) (centres []int, total int) {
	endingAt := make([][]*placedArc, len(s.Words)+1)
	for i := range arcs {
		right := arcs[i].right
		endingAt[right] = append(endingAt[right], &arcs[i])
	}
	centres = make([]int, len(s.Words)+1)
	edge := margin // where the next word may start
	for i, word := range s.Words {
		half := max(textWidth(word.Form, wordSize), textWidth(word.Tag, labelSize)) / 2
		centre := edge + half
		for _, arc := range endingAt[i+1] {
			room := textWidth(arc.caption, labelSize)
			if arc.Head == 0 { // its caption stands right above the word
				centre = max(centre, margin+room/2)
				total = max(total, centre+room/2+margin)
			} else {
				centre = max(centre, centres[arc.left]+room+wordGap)
			}
		}
		centres[i+1] = centre
		edge = centre + half + wordGap
	}
	return centres, max(total, edge-wordGap+margin)
}

// height returns the number of phrases on the longest path down from the node.
func (n *Node) height() int {
	height := 0
	for _, child := range n.Children {
		height = max(height, child.height()+1)
	}
	return height
}
