package en

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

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

var labels = lexicon.Labels{
	Markers: map[string]lexicon.Set{
		"nmod":  lexicon.Words(nounMarkers, nounOrAdverbialMarkers, generalMarkers, "such_as"),
		"obl":   lexicon.Words(nounMarkers, nounOrAdverbialMarkers, generalMarkers, "rather_than"),
		"advcl": lexicon.Words(nounOrAdverbialMarkers, generalMarkers, clauseMarkers, adverbialMarkers),
		"acl":   lexicon.Words(generalMarkers, clauseMarkers, "concerning including regarding why"),
		"conj":  lexicon.Words(conjunctions),
	},
	MarkerSpellings: map[string]string{
		"&":      "and",
		"'n":     "and",
		"n":      "and",
		"+":      "plus",
		"and/or": "and_or",
		"@":      "at",
		"vs":     "versus",
		"vs.":    "versus",
		"v.":     "versus",
		"w/":     "with",
		"w":      "with",
		"w/o":    "without",
		"b/c":    "because",
		"til":    "till",
	},
	SubordinatingAdverbs: lexicon.Words("when where"),
	AgentLabels:          lexicon.Words("obl:by"),
	MarkersKeepForms:     true,
	LabelsOmitCase:       true,
}
