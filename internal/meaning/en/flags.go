package en

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

var polarity = lexicon.Polarity{
	Negations:         lexicon.Words("not n't n’t nt never neither nor"),
	TwoWordNegations:  map[string]string{"no": "longer"},
	ListsAllNegations: true,
	NegativeNouns:     lexicon.Words("no none nobody nothing neither nor"),
	NegativeMarkers:   lexicon.Words("without"),
	CancelNegation:    lexicon.Words("only"),
	CancelExclusion:   lexicon.Words("just least"),
	Contrasts:         lexicon.Words("but"),
}

var modality = lexicon.Modality{
	Modals: lexicon.Words("can could may might must shall should will would ought ca wo 'll ’ll"),
	ModalSpellings: map[string]string{
		"ca":  "can",
		"wo":  "will",
		"'ll": "will",
		"’ll": "will",
		"'d":  "would",
		"’d":  "would",
	},
	Conditionals:   lexicon.Words("if unless whether"),
	PurposeMarkers: lexicon.Words("to"),
}
