package conll

import "strings"

type tagClass uint8

const (
	otherTag     tagClass = iota
	universalTag          // of Universal Dependencies
	pennTag               // of the Penn Treebank, with the web and OntoNotes additions
	sharedTag             // in both sets
)

func classifyTag(tag string) tagClass {
	switch tag {
	case "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
		"PUNCT", "SCONJ", "VERB", "X":
		return universalTag
	case "CC", "CD", "DT", "EX", "FW", "IN", "JJ", "JJR", "JJS", "LS", "MD", "NN", "NNS", "NNP", "NNPS",
		"PDT", "POS", "PRP", "PRP$", "RB", "RBR", "RBS", "RP", "TO", "UH", "VB", "VBD", "VBG", "VBN",
		"VBP", "VBZ", "WDT", "WP", "WP$", "WRB", "ADD", "AFX", "GW", "HYPH", "NFP", "XX",
		".", ",", ":", "``", "''", "$", "#", "-LRB-", "-RRB-":
		return pennTag
	case "SYM":
		return sharedTag
	}
	return otherTag
}

// tagSpellings gives the standard name of tags that well-known taggers spell
// their own way.
var tagSpellings = map[string]string{
	// NLTK's Penn tags, and its older universal set
	"(": "-LRB-", ")": "-RRB-", "CONJ": "CCONJ", "PRT": "PART",
	// TreeTagger's English
	"NP": "NNP", "NPS": "NNPS", "PP": "PRP", "PP$": "PRP$", "SENT": ".", "IN/THAT": "IN",
	"VV": "VB", "VVD": "VBD", "VVG": "VBG", "VVN": "VBN", "VVP": "VBP", "VVZ": "VBZ",
	"VH": "VB", "VHD": "VBD", "VHG": "VBG", "VHN": "VBN", "VHP": "VBP", "VHZ": "VBZ",
}

// standardTag returns a tag's standard spelling, and any other tag unchanged.
func standardTag(tag string) (string, tagClass) {
	if class := classifyTag(tag); class != otherTag || tag == "" || len(tag) > len("IN/THAT") {
		return tag, class
	}
	upper := strings.ToUpper(tag)
	if standard, found := tagSpellings[upper]; found {
		upper = standard
	}
	if class := classifyTag(upper); class != otherTag {
		return upper, class
	}
	return tag, otherTag
}

// tagCensus counts the tags of one column of one sentence.
type tagCensus struct {
	classes  [sharedTag + 1]int
	total    int
	respelt  int
	stops    int  // the tag "."
	familiar bool // the column holds Penn or universal tags
}

func (c *tagCensus) count(tag string) {
	if tag == "" {
		return
	}
	standard, class := standardTag(tag)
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
	strange := c.classes[otherTag]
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
func (c *tagCensus) standardise(tag string, home tagClass) (string, tagClass) {
	if !c.familiar {
		return tag, otherTag
	}
	majority := home
	if lead := c.classes[universalTag] - c.classes[pennTag]; lead > 0 {
		majority = universalTag
	} else if lead < 0 {
		majority = pennTag
	}
	switch tag, class := standardTag(tag); {
	case class == sharedTag:
		return tag, majority
	case tag == "." && c.classes[universalTag] > 0 && c.stops == c.classes[pennTag]: // the older universal set's
		return "PUNCT", universalTag
	default:
		return tag, class
	}
}

// tagSorter moves Penn tags to XPOS and universal ones to UPOS. It leaves any
// other tag set as it is.
type tagSorter struct{ coarseBalance, fineBalance int }

// sort reports whether any word has a tag.
func (t *tagSorter) sort(words []Word) bool {
	var coarse, fine tagCensus
	for i := range words {
		coarse.count(words[i].UPOS)
		fine.count(words[i].XPOS)
	}
	coarse.judge(&t.coarseBalance)
	fine.judge(&t.fineBalance)
	if coarse.respelt+fine.respelt+coarse.classes[pennTag]+coarse.classes[otherTag]+fine.classes[universalTag] == 0 {
		return coarse.total+fine.total > 0
	}
	truncated := fine.familiar && fine.classes[pennTag] > 0 && coarseTagsArePrefixes(words)
	for i := range words {
		word := &words[i]
		upos, uposClass := coarse.standardise(word.UPOS, universalTag)
		xpos, xposClass := fine.standardise(word.XPOS, pennTag)
		switch {
		case uposClass == pennTag && (xpos == "" || xposClass == universalTag), upos == "" && xposClass == universalTag:
			upos, xpos = xpos, upos
		case xposClass == pennTag && (uposClass == pennTag || truncated):
			upos = ""
		case xposClass == universalTag && upos == xpos:
			xpos = ""
		}
		word.UPOS, word.XPOS = upos, xpos
	}
	return true
}

// coarseTagsArePrefixes recognises the CoNLL-X habit of cutting a Penn tag
// short to make the coarse one.
func coarseTagsArePrefixes(words []Word) bool {
	for i := range words {
		if !strings.HasPrefix(words[i].XPOS, words[i].UPOS) {
			return false
		}
	}
	return true
}
