package draw

import (
	"cmp"
	"fmt"
	"html"
	"slices"
)

// maxSentences bounds a picture, which is held in memory until its size is known.
const maxSentences = 1000

const (
	inkColour   = "#1c2430"
	mutedColour = "#5b6675"
	arcColour   = "#2457a6"
)

// Picture stacks the diagrams of sentences in one SVG document. It uses classes
// and attributes but no style sheet, so that a page can restyle it. The zero
// Picture is empty.
type Picture struct {
	body          []byte
	width, height int
	sentences     int
}

func (p *Picture) printf(format string, args ...any) { p.body = fmt.Appendf(p.body, format, args...) }

func (p *Picture) text(class string, x, y, size int, colour, text string) {
	p.printf(`<text class="%s" x="%d" y="%d" font-size="%d" fill="%s">%s</text>`,
		class, x, y, size, colour, html.EscapeString(text))
}

// AppendTo appends the SVG document.
func (p *Picture) AppendTo(dst []byte) []byte {
	width, height := max(p.width, 2*margin), max(p.height, 2*margin)
	dst = fmt.Appendf(dst, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="system-ui, Helvetica, Arial, sans-serif" text-anchor="middle">`+"\n"+
		`<rect class="paper" width="100%%" height="100%%" fill="#fff"/>`+"\n", width, height)
	dst = append(dst, p.body...)
	return append(dst, "</svg>\n"...)
}

// Add draws a sentence below the others: its arcs, its words, its phrases and its notes.
func (p *Picture) Add(s *Sentence) error {
	p.sentences++
	if p.sentences > maxSentences {
		return fmt.Errorf("one SVG picture holds at most %d sentences", maxSentences)
	}
	arcs, levels := placeArcs(s)
	centres, width := placeWords(s, arcs)
	start := len(p.body)
	p.printf("<title>%s</title>\n", html.EscapeString(s.Text))

	const topCaption = 8 // room for the caption of the highest arc
	y := margin + topCaption + levels*levelHeight
	for i := range arcs {
		p.drawArc(&arcs[i], centres, y)
	}
	y += lineHeight
	for i, word := range s.Words {
		p.printf(`<g class="word" data-id="%d">`, i+1)
		p.text("form", centres[i+1], y, wordSize, inkColour, word.Form)
		p.text("tag", centres[i+1], y+lineHeight-2, labelSize, mutedColour, word.Tag)
		p.printf("</g>\n")
	}
	y += lineHeight
	if s.Phrases != nil {
		y += (s.Phrases.height() + 1) * phraseStep
		p.printf(`<g class="constituents">`)
		p.drawNode(s, s.Phrases, centres, y)
		p.printf("</g>\n")
		y += lineHeight
	}
	for _, note := range s.Notes {
		y += lineHeight
		p.printf(`<text class="note" x="%d" y="%d" font-size="%d" fill="%s" text-anchor="start">%s</text>`+"\n",
			margin, y, labelSize, mutedColour, html.EscapeString(note))
		width = max(width, 2*margin+textWidth(note, labelSize))
	}
	p.printf("</g>\n")

	// The group's opening tag holds its size, which is known only now.
	height := y + margin
	opening := fmt.Appendf(nil, `<g class="sentence" transform="translate(0 %d)" data-width="%d" data-height="%d">`,
		p.height, width, height)
	p.body = slices.Insert(p.body, start, opening...)
	p.width = max(p.width, width)
	p.height += height
	return nil
}

// drawArc draws an arrow that starts and ends on the line base.
func (p *Picture) drawArc(arc *placedArc, centres []int, base int) {
	const (
		corner       = 7   // the radius of a bend
		aside        = 6   // an arc leaves its head so far from the centre, where the arrow into the head arrives
		tip          = 5   // the line stops so far short of the arrow's point
		captionGap   = 4   // between the line and its caption
		leastOpacity = 0.3 // of an arc with no confidence at all
	)
	class, dashes := "arc", ""
	if arc.Extra {
		class, dashes = "arc extra", ` stroke-dasharray="4 3"`
	}
	p.printf(`<g class="%s" data-dependent="%d" data-head="%d" data-label="%s"`,
		class, arc.Dependent, arc.Head, html.EscapeString(arc.Label))
	if arc.Confidence != nil {
		sure := arc.Confidence.Probability
		p.printf(` data-confidence="%s" opacity="%.2f"`, arc.Confidence.Text, leastOpacity+(1-leastOpacity)*sure*sure)
	}
	to, top := centres[arc.Dependent], base-arc.level*levelHeight
	middle := to
	if arc.Head == 0 {
		p.printf(`><path class="line" d="M%d %dV%d"`, to, top, base-tip)
	} else {
		direction := cmp.Compare(arc.Dependent, arc.Head)
		from, bend := centres[arc.Head]+direction*aside, direction*corner
		middle = (from + to) / 2
		p.printf(`><path class="line" d="M%d %dV%dq0 %d %d %[4]dH%[6]dq%[5]d 0 %[5]d %[7]dV%[8]d"`,
			from, base, top+corner, -corner, bend, to-bend, corner, base-tip)
	}
	p.printf(` fill="none" stroke="%s" stroke-width="1.3"%s/><path class="tip" d="M%d %dl-3.5-7h7z" fill="%[1]s"/>`,
		arcColour, dashes, to, base)
	p.text("label", middle, top-captionGap, labelSize, arcColour, arc.caption)
	p.printf("</g>\n")
}

// nodePlace is where a node's label stands. Words are on level 0.
type nodePlace struct{ x, level int }

// drawNode draws a phrase above its words, which stand again on the line base.
func (p *Picture) drawNode(s *Sentence, node *Node, centres []int, base int) nodePlace {
	const (
		stemTop    = 4 // below the baseline of the phrase's label
		stemLength = 7
		childGap   = 14 // above the baseline of a child's label
	)
	if len(node.Children) == 0 {
		x := centres[node.Word]
		p.text("tag", x, base, labelSize, mutedColour, node.Tag)
		p.text("form", x, base+lineHeight, wordSize, inkColour, s.Words[node.Word-1].Form)
		return nodePlace{x: x}
	}
	var place nodePlace
	children := make([]nodePlace, len(node.Children))
	for i, child := range node.Children {
		children[i] = p.drawNode(s, child, centres, base)
		place.level = max(place.level, children[i].level+1)
	}
	left, right := children[0].x, children[len(children)-1].x
	place.x = (left + right) / 2
	y := base - place.level*phraseStep

	// Square branches cannot cross, however uneven the tree.
	bar := y + stemTop + stemLength
	p.printf(`<path class="branch" d="M%d %dv%dM%d %dH%d`, place.x, y+stemTop, stemLength, left, bar, right)
	for _, child := range children {
		p.printf("M%d %dV%d", child.x, bar, base-child.level*phraseStep-childGap)
	}
	p.printf(`" fill="none" stroke="%s"/>`, mutedColour)
	p.text("phrase", place.x, y, phraseSize, arcColour, node.Label)
	return place
}
