package en

import (
	_ "embed" // for the weights

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
)

var polarity = lexicon.Polarity{
	Negations:         lexicon.Words("not n't n’t nt 't never nowhere neither nor"),
	TwoWordNegations:  map[string]string{"no": "longer"},
	ListsAllNegations: true,
	NegativeNouns:     lexicon.Words("no none nobody nothing neither nor"),
	NegativeMarkers:   lexicon.Words("without"),
	CancelNegation:    lexicon.Words("only just merely"),
	CancelExclusion:   lexicon.Words("just least"),
	Contrasts:         lexicon.Words("but"),
	NegativeAdverbials: lexicon.Pairs(`at:point,time,stage,moment under:circumstance,circumstances,condition,conditions
		in:way,sense,case,event,circumstance,circumstances,instance by:means,mean on:occasion,account`),
	Alternatives: lexicon.Words("instead_of rather_than as_opposed_to short_of far_from"),
	NearMisses:   lexicon.Words("almost nearly"),
	Limits:       lexicon.Words("but except"),
	TimeLimits:   lexicon.Words("until till"),
}

var modality = lexicon.Modality{
	Modals:            lexicon.Words("can could may might must shall should will would ought ca wo 'll ’ll"),
	DenyingModals:     lexicon.Words("will would can could shall"),
	Obligations:       lexicon.Words("have had"),
	InvertsConditions: true,
	ModalSpellings: map[string]string{
		"ca":  "can",
		"wo":  "will",
		"'ll": "will",
		"’ll": "will",
		"'d":  "would",
		"’d":  "would",
	},
	Conditionals: lexicon.Words(`if unless whether lest provided providing assuming supposing in_case as_if as_though
		so_that in_order in_order_to in_order_for so_as_to`),
	PurposeMarkers: lexicon.Words("to"),
	Adverbs: map[string]lexicon.Effect{
		"maybe":       lexicon.Opens,
		"perhaps":     lexicon.Opens,
		"possibly":    lexicon.Opens,
		"probably":    lexicon.Opens,
		"likely":      lexicon.Opens,
		"potentially": lexicon.Opens,
		"presumably":  lexicon.Opens,
		"conceivably": lexicon.Opens,
		"hopefully":   lexicon.Opens,
		"tomorrow":    lexicon.Opens,
		"allegedly":   lexicon.Alleges,
		"supposedly":  lexicon.Alleges,
		"purportedly": lexicon.Alleges,
		"reputedly":   lexicon.Alleges,
		"ostensibly":  lexicon.Alleges,
		"reportedly":  lexicon.Reports,
		"apparently":  lexicon.Reports,
		"evidently":   lexicon.Reports,
		"seemingly":   lexicon.Reports,
	},
	SourceMarkers: lexicon.Words("according_to"),
	Judge:         linear.Model(judgeWeights),
}

//go:embed factuality.weights
var judgeWeights string
