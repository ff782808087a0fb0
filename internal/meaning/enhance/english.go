package enhance

import (
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
)

// Lists of verbs and nouns hold inflected forms too, for input that has no lemmas.

func setOf(lists ...string) map[string]bool {
	set := map[string]bool{}
	for _, list := range lists {
		for _, word := range strings.Fields(list) {
			set[word] = true
		}
	}
	return set
}

// isEnglish guesses the language, which a sentence does not state. One word is
// enough: a common one that few other languages have, or one with a Penn tag.
// Treebanks of Chinese borrow those tags, so that word must be in ASCII.
func isEnglish(words []conll.Word) bool {
	for i := range words {
		word := &words[i]
		if pennTags[word.XPOS] && word.Form != "" && word.Form[0] < utf8.RuneSelf {
			return true
		}
		if word.XPOS == "" && commonWords[strings.ToLower(word.Form)] {
			return true
		}
	}
	return false
}

var (
	// pennTags leaves out NN, which German and Swedish tag sets have too.
	pennTags    = setOf("NNS NNP NNPS VBD VBG VBN VBP VBZ MD PRP PRP$ WDT CC RB JJR JJS")
	commonWords = setOf(`the and or with from you she it him his they them their our that this which who
		not n't were been has have would could should to of by`)
)

// The markers that the validator allows in English labels, by what they can introduce.
const (
	nounMarkers = `aboard above according_to across along alongside amid amidst among amongst around as_far_as as_of
		aside astride atop barring because_of below beneath beside circa concerning depending_on depending_upon down
		following from_across from_among from_behind from_below from_outside from_over in_case_of including minus
		near next_to notwithstanding off off_of on_board onto opposite out_of outside per post re regarding round
		sans slash throughout thru underneath unlike unto up up_to via within x`
	// These introduce a noun or an adverbial clause.
	nounOrAdverbialMarkers = `as_for as_in as_opposed_to besides by despite due_to during except except_for excluding
		given in_between out save through till versus whilst without`
	// These introduce a noun or any clause.
	generalMarkers = `about after against along_with as as_to at before behind between beyond but for from in inside
		instead_of into like of on over past prior_to since than to toward towards under until upon with`
	// These introduce any clause.
	clauseMarkers = `about_whether although as_if except_that for_to if in_order_for on_whether once so such_as
		such_that that though when where whether`
	adverbialMarkers = `albeit as_though as_well_as because cause in_case in_order in_order_to in_that insofar_as lest
		provided rather_than so_as_to so_that unless whereas while`
	conjunctions = `and and_or and_yet as_well_as but et for let_alone minus nor not not_to_mention or plus
		rather_than slash so though yet`
)

var englishMarkers = map[string]map[string]bool{
	"nmod":  setOf(nounMarkers, nounOrAdverbialMarkers, generalMarkers, "such_as"),
	"obl":   setOf(nounMarkers, nounOrAdverbialMarkers, generalMarkers, "rather_than"),
	"advcl": setOf(nounOrAdverbialMarkers, generalMarkers, clauseMarkers, adverbialMarkers),
	"acl":   setOf(generalMarkers, clauseMarkers, "concerning including regarding why"),
	"conj":  setOf(conjunctions),
}

var markerSpellings = map[string]string{
	"&": "and", "'n": "and", "n": "and", "+": "plus", "and/or": "and_or", "@": "at",
	"vs": "versus", "vs.": "versus", "v.": "versus", "w/": "with", "w": "with", "w/o": "without",
	"b/c": "because", "til": "till",
}

var (
	subordinatingAdverbs = setOf("when where")
	relativeWords        = setOf("who whom whose which where when why whereby wherein")
	// adverbialNouns are no objects of a relative clause: "the day she left".
	adverbialNouns = setOf(`time times way ways day days reason reasons moment year years week month night
		minute place everywhere anywhere`)
	// subjectControlVerbs pass on their subject though they have an object: "promised her to sell".
	subjectControlVerbs = setOf("promise promises promised promising strike strikes struck")
	// intransitiveVerbs share no object with a verb that follows: "came and bought a kiln".
	intransitiveVerbs = setOf(`go goes went gone going come comes came coming try tries tried trying sit sits sat
		stand stood stop stops stopped wait waited stay stayed arrive arrived return returned leave left call called
		turn turned run ran walk walked look looked smile smiled laugh laughed agree agreed listen listened relax
		die died fail failed rise rose fall fell grow grew work worked live lived hurry sleep slept`)
)

var (
	modals         = setOf("can could may might must shall should will would ought ca wo 'll ’ll")
	modalSpellings = map[string]string{
		"ca": "can", "wo": "will", "'ll": "will", "’ll": "will", "'d": "would", "’d": "would",
	}
	conditionals  = setOf("if unless whether")
	negations     = setOf("not n't n’t nt never neither nor")
	negativeNouns = setOf("no none nobody nothing neither nor")
)
