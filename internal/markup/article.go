package markup

import "slices"

// An article is the part of a page that has most of its prose, and little else. The names of
// elements help, but a site may as well call the box around everything "has-sidebar". So a name
// counts only for a part that holds less than half of the prose.

const (
	// A paragraph is prose from so many bytes on, or from fewer if it ends as a sentence does.
	proseBytes, sentenceBytes = 80, 25
	// scrapCost is what any other paragraph takes from the weight of its section.
	scrapCost = 10
	// leastHiddenArticle is in bytes. Less than that is a mail's preview, or a message that waits for its turn.
	leastHiddenArticle = 200
	// A section is taken for the article in the place of a larger one, if it has this share of the weight.
	innerPercent = 92
)

func (p *paragraph) isLinks() bool {
	// A sentence may be mostly a link, but then it ends as one, and has some words of its own.
	isSentence := p.endsInStop && p.bytes-p.linked >= sentenceBytes/2
	return 2*p.linked > p.bytes && !isSentence
}

// weight is above 0 for prose.
func (p *paragraph) weight() int {
	switch {
	case p.dropped:
		return 0
	case p.isLinks():
		return -p.bytes
	case p.bytes >= proseBytes || p.bytes >= sentenceBytes && p.endsInStop:
		return p.bytes - p.linked
	}
	return -scrapCost
}

// totals holds, for each paragraph, the sum of some measure over those before it.
type totals []int

func (l *layout) sum(measure func(index int) int) totals {
	sums := make(totals, len(l.paragraphs)+1)
	for i := range l.paragraphs {
		sums[i+1] = sums[i] + measure(i)
	}
	return sums
}

func (t totals) of(s section) int { return t[s.end] - t[s.first] }
func (t totals) all() int         { return t[len(t)-1] }

func (l *layout) prose() totals {
	return l.sum(func(i int) int { return max(l.paragraphs[i].weight(), 0) })
}

// dropSections takes time in step with the page, however deep the sections lie within each other.
func (l *layout) dropSections(drops func(section) bool) {
	depths := make([]int, len(l.paragraphs)+1)
	for _, s := range l.sections {
		if drops(s) {
			depths[s.first]++
			depths[s.end]--
		}
	}
	depth := 0
	for i := range l.paragraphs {
		depth += depths[i]
		l.paragraphs[i].dropped = l.paragraphs[i].dropped || depth > 0
	}
}

// keepArticle drops all other paragraphs, but for the headline.
func (l *layout) keepArticle() {
	// A box with the headline or the main content in it is more than comments, whatever its name.
	landmarks := make([]int, len(l.paragraphs))
	for _, s := range l.sections {
		if s.is&mainContent != 0 || l.paragraphs[s.first].isTitle {
			landmarks[s.first] = 1
		}
	}
	held, prose := l.sum(func(i int) int { return landmarks[i] }), l.prose()
	// Comments come after their article.
	l.dropSections(func(s section) bool {
		return s.is&comments != 0 && held.of(s) == 0 && prose[s.first] >= proseBytes
	})
	prose = l.prose()
	l.dropSections(func(s section) bool {
		isMost := 2*prose.of(s) > prose.all()
		if s.is&hidden != 0 {
			return !isMost || prose.of(s) < leastHiddenArticle
		}
		// The <header> of an article has its headline, and often a summary.
		return s.is&(furniture|comments) != 0 && s.is&mainContent == 0 && !isMost && !l.paragraphs[s.first].isTitle
	})

	article, title := l.bestSection(), -1
	for i := range l.paragraphs {
		p := &l.paragraphs[i]
		isLead := i <= article.first || title < 0 && i < article.end
		if p.isTitle && isLead && (!p.isLinks() || title < 0 && p.bytes >= sentenceBytes/2) {
			title = i
		}
		p.dropped = p.dropped || i < article.first || i >= article.end || p.isLinks()
	}
	if title >= 0 {
		l.paragraphs[title].dropped = false
	}
}

// bestSection returns the whole page if that has no prose.
func (l *layout) bestSection() section {
	weights := l.sum(func(i int) int { return l.paragraphs[i].weight() })
	whole := section{end: len(l.paragraphs)}
	// With no menu and no list of links, this is a letter or a document, and no page of a site.
	hasFurniture := slices.ContainsFunc(l.sections, func(s section) bool { return s.is&(furniture|comments) != 0 })
	if !hasFurniture && !slices.ContainsFunc(l.paragraphs, func(p paragraph) bool { return p.isLinks() }) {
		return whole
	}
	// One paragraph is never taken alone, since a short article has short paragraphs beside it.
	most := 0
	for _, s := range l.sections {
		if s.end-s.first > 1 {
			most = max(most, weights.of(s))
		}
	}
	for _, s := range l.sections {
		if most > 0 && s.end-s.first > 1 && 100*weights.of(s) >= innerPercent*most {
			return s
		}
	}
	return whole
}
