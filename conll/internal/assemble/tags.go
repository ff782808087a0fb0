package assemble

import (
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/tagset"
)

// tagCensus counts the tags of one column of one sentence.
type tagCensus struct {
	classes  [tagset.Shared + 1]int
	total    int
	respelt  int
	stops    int  // the tag "."
	familiar bool // the column holds Penn or universal tags
}

func (c *tagCensus) count(tag string) {
	if tag == "" {
		return
	}
	standard, class := tagset.Standard(tag)
	c.total++
	c.classes[class]++
	if standard != tag {
		c.respelt++
	}
	if tag == "." {
		c.stops++
	}
}

// judge decides whether the column is familiar. Other tag sets share names with
// ours ("CC", "adv", "NP"), so respelling takes stronger evidence, and a short
// sentence follows the ones before it, whose lead of strange tags is in balance.
func (c *tagCensus) judge(balance *int) {
	const shortSentence = 6
	strange := c.classes[tagset.Other]
	if c.respelt > 0 {
		c.familiar = strange*8 <= c.total
	} else {
		c.familiar = strange*2 < c.total
	}
	if c.total < shortSentence && *balance > 0 {
		c.familiar = false
	}
	if c.familiar {
		*balance -= c.total
	} else {
		*balance += c.total
	}
}

// standardise returns a tag of the column in its standard spelling, with the
// set that it belongs to here. A tie goes to the set whose home the column is.
func (c *tagCensus) standardise(tag string, home tagset.Class) (string, tagset.Class) {
	if !c.familiar {
		return tag, tagset.Other
	}
	majority := home
	lead := c.classes[tagset.Universal] - c.classes[tagset.Penn]
	if lead > 0 {
		majority = tagset.Universal
	} else if lead < 0 {
		majority = tagset.Penn
	}
	tag, class := tagset.Standard(tag)
	switch {
	case class == tagset.Shared:
		return tag, majority
	case tag == "." && c.classes[tagset.Universal] > 0 && c.stops == c.classes[tagset.Penn]:
		return "PUNCT", tagset.Universal // as the older universal set has "."
	default:
		return tag, class
	}
}

// TagSorter moves Penn tags to XPOS and universal ones to UPOS. It leaves any
// other tag set as it is.
type TagSorter struct{ coarseBalance, fineBalance int }

// Sort reports whether any word has a tag.
func (t *TagSorter) Sort(words []document.Word) bool {
	var coarse, fine tagCensus
	for i := range words {
		coarse.count(words[i].UPOS)
		fine.count(words[i].XPOS)
	}
	coarse.judge(&t.coarseBalance)
	fine.judge(&t.fineBalance)
	misplaced := coarse.classes[tagset.Penn] + coarse.classes[tagset.Other] + fine.classes[tagset.Universal]
	if coarse.respelt+fine.respelt+misplaced == 0 {
		return coarse.total+fine.total > 0
	}
	truncated := fine.familiar && fine.classes[tagset.Penn] > 0 && coarseTagsArePrefixes(words)
	for i := range words {
		word := &words[i]
		upos, uposClass := coarse.standardise(word.UPOS, tagset.Universal)
		xpos, xposClass := fine.standardise(word.XPOS, tagset.Penn)
		switch {
		case uposClass == tagset.Penn && (xpos == "" || xposClass == tagset.Universal),
			upos == "" && xposClass == tagset.Universal:
			upos, xpos = xpos, upos
		case xposClass == tagset.Penn && (uposClass == tagset.Penn || truncated):
			upos = ""
		case xposClass == tagset.Universal && upos == xpos:
			xpos = ""
		}
		word.UPOS, word.XPOS = upos, xpos
	}
	return true
}

// coarseTagsArePrefixes recognises the CoNLL-X habit of cutting a Penn tag
// short to make the coarse one.
func coarseTagsArePrefixes(words []document.Word) bool {
	for i := range words {
		if !strings.HasPrefix(words[i].XPOS, words[i].UPOS) {
			return false
		}
	}
	return true
}
