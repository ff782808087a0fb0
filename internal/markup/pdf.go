package markup

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A PDF extractor gives a page's lines as they were set, and a form feed after each page.

// line is one that is not blank, without the white space around it.
type line struct {
	start, end int
	page       int
	// afterBlank says that a blank line or a page break stands before it.
	afterBlank bool
	// isMargin is for a running head, a footer or a page number.
	isMargin bool
}

const (
	// marginLines is how many lines at each end of a page can be in its margin.
	marginLines = 3
	// longestMargin is in bytes.
	longestMargin = 120
)

var (
	pageNumber = regexp.MustCompile(
		`^(?i)[-–—\[( ]*(\pL{1,6}\.? )?\d{1,3}( ?(/|\pL{2,3}) ?\d{1,4})?[-–—\]) ]*$|^[ivx]{1,6}$`)
	digits = regexp.MustCompile(`[\d\s]+`)
)

type pdfText struct {
	*builder
	lines []line
}

func (b *builder) addPDF() {
	p := pdfText{builder: b}
	p.findLines()
	p.findMargins()
	hyphens := newHyphens(b.source)
	var previous *line
	isParted := false
	for i := range p.lines {
		l := &p.lines[i]
		if isParted = isParted || l.afterBlank; l.isMargin {
			continue
		}
		if previous != nil {
			p.addLine(previous, l, isParted, hyphens)
		}
		previous, isParted = l, false
	}
	if previous != nil {
		b.keep(previous.start, previous.end)
	}
}

func (p *pdfText) text(l *line) string { return p.source[l.start:l.end] }

func (p *pdfText) findLines() {
	page, afterBlank := 0, false
	for at := 0; at < len(p.source); {
		length := strings.IndexAny(p.source[at:], "\r\n\f")
		if length < 0 {
			length = len(p.source) - at
		}
		whole := p.source[at : at+length]
		content := strings.TrimSpace(whole)
		if content != "" {
			start := at + strings.Index(whole, content)
			p.lines = append(p.lines, line{start: start, end: start + len(content), page: page, afterBlank: afterBlank})
		}
		afterBlank = content == ""
		if at += length; strings.HasPrefix(p.source[at:], "\f") {
			page, afterBlank = page+1, true
		} else if strings.HasPrefix(p.source[at:], "\r\n") {
			at++
		}
		at++
	}
}

// isAtEdge reports whether a line is among the first or the last of its page.
func (p *pdfText) isAtEdge(i int) bool {
	page := p.lines[i].page
	return i < marginLines || p.lines[i-marginLines].page != page ||
		i+marginLines >= len(p.lines) || p.lines[i+marginLines].page != page
}

// findMargins marks the page numbers, and what else stands at the edge of several pages, but for its digits.
func (p *pdfText) findMargins() {
	if !strings.Contains(p.source, "\f") {
		return
	}
	type seen struct{ lastPage, pages int }
	counts, keys := map[string]seen{}, map[int]string{}
	for i := range p.lines {
		if l := &p.lines[i]; p.isAtEdge(i) && l.end-l.start <= longestMargin {
			if keys[i] = p.text(l); !endsSentence(keys[i]) { // Sentences that differ in a figure are content.
				keys[i] = digits.ReplaceAllString(keys[i], "")
			}
			if before, found := counts[keys[i]]; !found || before.lastPage != l.page {
				counts[keys[i]] = seen{l.page, before.pages + 1}
			}
		}
	}
	// A margin has nothing but margin between it and the edge, so each page is read from both its ends.
	mark := func(i, outer int) {
		key, isShort := keys[i]
		l, isOutermost := &p.lines[i], outer < 0 || outer == len(p.lines) || p.lines[outer].page != p.lines[i].page
		repeats := counts[key].pages > 1 && !startsLower(p.text(l)) &&
			(!endsSentence(p.text(l)) || counts[key].pages > 2)
		if isShort && (isOutermost || p.lines[outer].isMargin) && (repeats || p.isPageNumber(i)) {
			l.isMargin = true
		}
	}
	for i := range p.lines {
		mark(i, i-1)
	}
	for i := len(p.lines) - 1; i >= 0; i-- {
		mark(i, i+1)
	}
	p.findInterruptions()
}

// isPageNumber takes "Page 3" only where it stands apart, since "in 1990" may be a paragraph's last line.
func (p *pdfText) isPageNumber(i int) bool {
	text := p.text(&p.lines[i])
	return pageNumber.MatchString(text) && (p.standsApart(i) || !strings.ContainsFunc(text, unicode.IsLetter))
}

func (p *pdfText) standsApart(i int) bool {
	return (i == 0 || p.lines[i].afterBlank) && (i+1 == len(p.lines) || p.lines[i+1].afterBlank)
}

// findInterruptions marks a head that is seen only once, by its standing at a page break inside a sentence.
func (p *pdfText) findInterruptions() {
	for before := range p.lines {
		if p.lines[before].isMargin || !goesOn(p.text(&p.lines[before])) {
			continue
		}
		after := before + 1
		for after < len(p.lines) && after <= before+2*marginLines && p.mayInterrupt(after) {
			after++
		}
		if after == len(p.lines) || p.lines[after].page == p.lines[before].page ||
			!startsLower(p.text(&p.lines[after])) {
			continue
		}
		for i := before + 1; i < after; i++ {
			p.lines[i].isMargin = true
		}
	}
}

func (p *pdfText) mayInterrupt(i int) bool {
	const longestHead = 50 // where it is not set off by a blank line
	l := &p.lines[i]
	text := p.text(l)
	isHead := len(text) <= longestHead && l.page != p.lines[i-1].page && !goesOn(text)
	return l.isMargin || !startsLower(text) && !endsSentence(text) &&
		(isHead || p.standsApart(i) && len(text) <= longestMargin)
}

// addLine adds a line, and asks for the gap between it and the next.
func (p *pdfText) addLine(l, next *line, isParted bool, hyphens *hyphens) {
	text, following := p.text(l), p.text(next)
	isNewPage := next.page != l.page
	stem, hyphen := cutHyphen(text)
	switch {
	case hyphen != "" && (startsLower(following) || isCapitals(stem) && isCapitals(following)) &&
		!hyphens.belongs(stem, hyphen, following):
		p.keep(l.start, l.end-len(hyphen))
		return
	case hyphen != "" && (!isParted || isNewPage || startsLower(following)):
		p.keep(l.start, l.end)
		if hyphens.isSuspended(following) {
			p.part(space)
		}
		return
	}
	p.keep(l.start, l.end)
	switch {
	case !endsSentence(text) && (startsLower(following) || isNewPage && goesOn(text)):
		p.part(space)
	case isParted:
		p.part(blockBreak)
	default:
		p.part(lineBreak) // The segmenter judges it, by the length of the line.
	}
}

// startsLower rules out the "a)" of a list and the "mRNA" of a new sentence.
func startsLower(text string) bool {
	word, _, _ := strings.Cut(text, " ")
	first, size := utf8.DecodeRuneInString(word)
	second, _ := utf8.DecodeRuneInString(word[size:])
	return unicode.IsLower(first) && second != ')' && !unicode.IsUpper(second)
}

func isCapitals(text string) bool {
	return text == strings.ToUpper(text) && text != strings.ToLower(text)
}

func endsSentence(text string) bool { return endsInStop(text) && !strings.HasSuffix(text, ":") }

// goesOn reports whether a line ends as no heading does: in a word in lower case, a comma or a hyphen.
func goesOn(text string) bool {
	last := text[strings.LastIndexByte(text, ' ')+1:]
	return !endsInStop(text) && (startsLower(last) || strings.TrimRight(last, ",;-\u00ad") != last)
}
