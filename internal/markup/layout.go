package markup

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// paragraph is the text between two edges of blocks.
type paragraph struct {
	// bytes counts its text, and linked that part of it which is in links.
	bytes, linked int
	endsInStop    bool
	// isTitle is for an <h1>, and isPreformatted for a <pre>.
	isTitle, isPreformatted bool
	dropped                 bool
}

// section is an element with the paragraphs from first to before end.
type section struct {
	first, end int
	is         traits
}

// layout is a page as a list of paragraphs.
type layout struct {
	*page
	paragraphs []paragraph
	// sections are in the order of their end tags, so each comes before any that holds it.
	sections []section
	// isOpen says that the next text goes on with the last paragraph.
	isOpen bool
	// keepsHidden leaves a hidden block to the search for the article, since a script may show the whole page.
	keepsHidden bool
	lastText    string
}

// inside is what a node takes from the elements around it.
type inside struct{ link, title, preformatted bool }

// layOut gives each run its paragraph, or leaves it out.
func (p *page) layOut(tree *html.Node, findsArticle bool) {
	for i := range p.runs {
		p.runs[i].paragraph = leftOut
	}
	l := layout{page: p, keepsHidden: findsArticle}
	l.visit(tree, inside{})
	l.dropCode()
	if findsArticle {
		l.keepArticle()
	}
	for i := range p.runs {
		if r := &p.runs[i]; r.paragraph != leftOut && l.paragraphs[r.paragraph].dropped {
			r.paragraph = leftOut
		}
	}
}

func (l *layout) visit(node *html.Node, in inside) {
	if node.Type == html.TextNode {
		for r := range l.runsOf(node) {
			l.add(r, in)
		}
		return
	}
	is := l.traitsOf(node)
	isHidden := is&hidden != 0 && (is&block == 0 || !l.keepsHidden)
	mayBeMark := node.DataAtom == atom.Sup || is&(footnoteMark|block) == footnoteMark
	if isHidden || is&noProse != 0 || mayBeMark && l.isFootnoteMark(node, in) {
		return
	}
	in.link = in.link || node.DataAtom == atom.A
	in.title = in.title || node.DataAtom == atom.H1
	in.preformatted = in.preformatted || node.DataAtom == atom.Pre
	l.isOpen = l.isOpen && is&block == 0
	first, startsWithin := len(l.paragraphs), l.isOpen
	for child := range node.ChildNodes() {
		l.visit(child, in)
	}
	l.isOpen = l.isOpen && is&block == 0
	if !startsWithin && !l.isOpen && len(l.paragraphs) > first {
		l.sections = append(l.sections, section{first, len(l.paragraphs), is})
	}
}

func (l *layout) add(r *run, in inside) {
	if !l.isOpen {
		l.paragraphs = append(l.paragraphs, paragraph{isTitle: in.title, isPreformatted: in.preformatted})
		l.isOpen = true
	}
	r.paragraph = int32(len(l.paragraphs) - 1)
	if r.isBreak {
		return
	}
	last, text := &l.paragraphs[r.paragraph], strings.Trim(l.source[r.start:r.end], htmlSpace)
	last.bytes += len(text)
	if in.link {
		last.linked += len(text)
	}
	last.endsInStop, l.lastText = endsInStop(text), text
}

// endsInStop looks past closing quotes and brackets.
func endsInStop(text string) bool {
	text = strings.TrimRight(text, `"')]”’»`)
	return strings.TrimRight(text, ".?!…。:") != text
}

// isFootnoteMark tells a raised note, which is short and has a link or brackets or follows a word,
// from the "2" of "m²".
func (l *layout) isFootnoteMark(sup *html.Node, in inside) bool {
	const longest, mostNodes = 40, 16
	text, isLinked, nodes := "", in.link, 0
	for node := range sup.Descendants() {
		if nodes++; nodes > mostNodes {
			return false
		}
		isLinked = isLinked || node.DataAtom == atom.A
		if node.Type != html.TextNode {
			continue
		}
		for r := range l.runsOf(node) {
			if text += strings.TrimSpace(l.source[r.start:r.end]); len(text) > longest {
				return false
			}
		}
	}
	text = html.UnescapeString(text)
	isNumber := !strings.ContainsFunc(text, unicode.IsLetter)
	switch {
	case strings.HasPrefix(text, "["):
		return true
	case sup.DataAtom != atom.Sup, in.link: // Of "1<sup>st</sup>" inside a link, the letters belong to the word.
		return isNumber
	}
	return isLinked || isNumber && endsInWordOrMark.MatchString(l.lastText[max(len(l.lastText)-longest, 0):])
}

// endsInWordOrMark is what a note's number stands after. A power stands after a digit, or a unit as short as "km".
var endsInWordOrMark = regexp.MustCompile(`(\pL{4}|[.,;:!?"”’\]])$`)

// dropCode drops what is preformatted, unless that is all there is, as when a wire story is shown as it came.
func (l *layout) dropCode() {
	const leastProseShare = 20 // one byte in so many
	all, preformatted := 0, 0
	for _, p := range l.paragraphs {
		all += p.bytes - p.linked
		if p.isPreformatted {
			preformatted += p.bytes - p.linked
		}
	}
	if (all-preformatted)*leastProseShare < all && !strings.Contains(l.source, "<code") {
		return
	}
	for i := range l.paragraphs {
		l.paragraphs[i].dropped = l.paragraphs[i].isPreformatted
	}
}
