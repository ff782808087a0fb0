package conll

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"unicode"

	"golang.org/x/text/width"
)

// maxPictured bounds a picture, which is held in memory until its size is known.
const maxPictured = 1000

// The picture's measures, in pixels, and its colours.
const (
	wordSize    = 15
	labelSize   = 11
	margin      = 14
	wordGap     = 16
	levelHeight = 22
	phraseStep  = 38
	lineHeight  = 18

	inkColour   = "#1c2430"
	mutedColour = "#5b6675"
	arcColour   = "#2457a6"
)

// picture stacks the diagrams of sentences in one SVG document. It uses classes
// and attributes but no style sheet, so that a page can restyle it.
type picture struct {
	body          []byte
	width, height int
	sentences     int
}

func (p *picture) printf(format string, args ...any) { p.body = fmt.Appendf(p.body, format, args...) }

func (p *picture) text(class string, x, y, size int, colour, text string) {
	p.printf(`<text class="%s" x="%d" y="%d" font-size="%d" fill="%s">%s</text>`, class, x, y, size, colour, html.EscapeString(text))
}

func (p *picture) appendTo(dst []byte) []byte {
	w, h := max(p.width, 2*margin), max(p.height, 2*margin)
	dst = fmt.Appendf(dst, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="system-ui, Helvetica, Arial, sans-serif" text-anchor="middle">`+"\n"+
		`<rect class="paper" width="100%%" height="100%%" fill="#fff"/>`+"\n", w, h)
	return append(append(dst, p.body...), "</svg>\n"...)
}

// textWidth estimates generously, since the viewer chooses the font.
func textWidth(text string, size int) int {
	hundredths := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			hundredths += 110
		case unicode.Is(unicode.Mn, r):
		case unicode.IsUpper(r) || r == 'm' || r == 'w':
			hundredths += 80
		default:
			hundredths += 60
		}
	}
	return hundredths * size / 100
}

// placedArc is an arc with its place in the diagram.
type placedArc struct {
	arc
	left, right int // word IDs
	level       int
	caption     string
	confidence  float32
}

// placeArcs puts each arc one level above the highest shorter one that it
// shares a stretch with, and the root's above them all.
func placeArcs(s *Sentence) (arcs []placedArc, levels int) {
	for _, a := range s.arcs() {
		placed := placedArc{arc: a, left: min(a.head, a.dependent), right: max(a.head, a.dependent), caption: visible(a.label), confidence: noConfidence}
		if p := s.confidence(a.dependent - 1); p != noConfidence && !a.extra {
			placed.confidence = p
			placed.caption += " " + string(appendConfidence(nil, p))
		}
		arcs = append(arcs, placed)
	}
	length := func(a placedArc) int {
		if a.head == 0 {
			return len(s.Words)
		}
		return a.right - a.left
	}
	slices.SortStableFunc(arcs, func(a, b placedArc) int { return cmp.Compare(length(a), length(b)) })
	skyline := make([]int, len(s.Words)+1) // skyline[i] is the top level between words i and i+1
	for i := range arcs {
		a := &arcs[i]
		if a.head == 0 {
			a.level = slices.Max(skyline) + 1
		} else {
			a.level = slices.Max(skyline[a.left:a.right]) + 1
			for gap := a.left; gap < a.right; gap++ {
				skyline[gap] = a.level
			}
		}
		levels = max(levels, a.level)
	}
	return arcs, levels
}

// placeWords returns the centre of each word by its ID, far enough apart for
// the words, their tags and the captions between them, and the width in all.
func placeWords(s *Sentence, arcs []placedArc) (centres []int, total int) {
	endingAt := make([][]placedArc, len(s.Words)+1)
	for _, a := range arcs {
		endingAt[a.right] = append(endingAt[a.right], a)
	}
	centres = make([]int, len(s.Words)+1)
	edge := margin
	for i := range s.Words {
		half := max(textWidth(visible(s.Words[i].Form), wordSize), textWidth(shownTag(&s.Words[i]), labelSize)) / 2
		centre := edge + half
		for _, a := range endingAt[i+1] {
			if room := textWidth(a.caption, labelSize); a.head == 0 {
				centre, total = max(centre, margin+room/2), max(total, max(centre, margin+room/2)+room/2+margin)
			} else {
				centre = max(centre, centres[a.left]+room+wordGap)
			}
		}
		centres[i+1], edge = centre, centre+half+wordGap
	}
	return centres, max(total, edge-wordGap+margin)
}

func (p *picture) add(s *Sentence) error {
	if p.sentences++; p.sentences > maxPictured {
		return fmt.Errorf("one SVG picture holds at most %d sentences", maxPictured)
	}
	arcs, levels := placeArcs(s)
	centres, total := placeWords(s, arcs)
	start := len(p.body)
	p.printf("<title>%s</title>\n", html.EscapeString(visible(s.Text())))
	base := margin + 8 + levels*levelHeight
	for _, a := range arcs {
		p.drawArc(a, centres, base)
	}
	y := base + lineHeight
	for i := range s.Words {
		p.printf(`<g class="word" data-id="%d">`, i+1)
		p.text("form", centres[i+1], y, wordSize, inkColour, visible(s.Words[i].Form))
		p.text("tag", centres[i+1], y+lineHeight-2, labelSize, mutedColour, shownTag(&s.Words[i]))
		p.printf("</g>\n")
	}
	y += lineHeight
	if s.Constituents != nil {
		y += (phraseHeight(s.Constituents) + 1) * phraseStep
		p.printf(`<g class="constituents">`)
		p.drawPhrase(s, s.Constituents, centres, y)
		p.printf("</g>\n")
		y += lineHeight
	}
	for _, note := range s.notes() {
		y += lineHeight
		p.printf("<text class=\"note\" x=\"%d\" y=\"%d\" font-size=\"%d\" fill=\"%s\" text-anchor=\"start\">%s</text>\n",
			margin, y, labelSize, mutedColour, html.EscapeString(note))
		total = max(total, 2*margin+textWidth(note, labelSize))
	}
	p.printf("</g>\n")
	p.body = slices.Insert(p.body, start, fmt.Appendf(nil,
		`<g class="sentence" transform="translate(0 %d)" data-width="%d" data-height="%d">`, p.height, total, y+margin)...)
	p.width, p.height = max(p.width, total), p.height+y+margin
	return nil
}

func (p *picture) drawArc(a placedArc, centres []int, base int) {
	class, dashes := "arc", ""
	if a.extra {
		class, dashes = "arc extra", ` stroke-dasharray="4 3"`
	}
	p.printf(`<g class="%s" data-dependent="%d" data-head="%d" data-label="%s"`, class, a.dependent, a.head, html.EscapeString(visible(a.label)))
	if a.confidence != noConfidence {
		p.printf(` data-confidence="%s" opacity="%.2f"`, appendConfidence(nil, a.confidence), 0.3+0.7*a.confidence*a.confidence)
	}
	to, top := centres[a.dependent], base-a.level*levelHeight
	middle := to
	if a.head == 0 {
		p.printf(`><path class="line" d="M%d %dV%d"`, to, top, base-5)
	} else {
		// An arc leaves its head beside the centre, where the arrow into the head arrives.
		const corner, aside = 7, 6
		direction := cmp.Compare(a.dependent, a.head)
		from, bend := centres[a.head]+direction*aside, direction*corner
		middle = (from + to) / 2
		p.printf(`><path class="line" d="M%d %dV%dq0 %d %d %[4]dH%[6]dq%[5]d 0 %[5]d %[7]dV%[8]d"`,
			from, base, top+corner, -corner, bend, to-bend, corner, base-5)
	}
	p.printf(` fill="none" stroke="%s" stroke-width="1.3"%s/><path class="tip" d="M%d %dl-3.5-7h7z" fill="%[1]s"/>`, arcColour, dashes, to, base)
	p.text("label", middle, top-4, labelSize, arcColour, a.caption)
	p.printf("</g>\n")
}

func phraseHeight(phrase *Constituent) int {
	height := 0
	for _, child := range phrase.Children {
		height = max(height, phraseHeight(child))
	}
	return height + 1
}

// drawPhrase draws a phrase above its words, which stand again on the line
// base, and returns where its label is and how many levels up.
func (p *picture) drawPhrase(s *Sentence, phrase *Constituent, centres []int, base int) (x, level int) {
	type point struct{ x, level int }
	var below []point
	for word, child := range phrase.parts {
		part := point{x: centres[word+1]}
		if child != nil {
			part.x, part.level = p.drawPhrase(s, child, centres, base)
		} else {
			p.text("tag", part.x, base, labelSize, mutedColour, visible(bracketTag(&s.Words[word])))
			p.text("form", part.x, base+lineHeight, wordSize, inkColour, visible(s.Words[word].Form))
		}
		below, level = append(below, part), max(level, part.level+1)
	}
	x = (below[0].x + below[len(below)-1].x) / 2
	y := base - level*phraseStep
	// Square branches cannot cross, however uneven the tree.
	p.printf(`<path class="branch" d="M%d %dv7M%d %dH%d`, x, y+4, below[0].x, y+11, below[len(below)-1].x)
	for _, part := range below {
		p.printf("M%d %dV%d", part.x, y+11, base-part.level*phraseStep-14)
	}
	p.printf(`" fill="none" stroke="%s"/>`, mutedColour)
	p.text("phrase", x, y, labelSize+2, arcColour, visible(phrase.Label))
	return x, level
}
