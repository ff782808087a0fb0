package en

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// The lists of verbs and nouns hold inflected forms too, for input that has no lemmas.
const (
	adverbialNouns = `time times way ways day days reason reasons moment year years week month night
		minute place everywhere anywhere`
	subjectControlVerbs = `promise promises promised promising strike strikes struck`
	intransitiveVerbs   = `go goes went gone going come comes came coming try tries tried trying sit sits sat
		stand stood stop stops stopped wait waited stay stayed arrive arrived return returned leave left call called
		turn turned run ran walk walked look looked smile smiled laugh laughed agree agreed listen listened relax
		die died fail failed rise rose fall fell grow grew work worked live lived hurry sleep slept`
)

var clauses = lexicon.Clauses{
	RelativeWords:          lexicon.Words("who whom whose which where when why whereby wherein"),
	RelativeDemonstratives: lexicon.Words("that"),
	PronTypeIsAmbiguous:    true,
	LabelsRelativeClauses:  true,
	DropsRelativePronouns:  true,
	AdverbialNouns:         lexicon.Words(adverbialNouns),

	SubjectControlVerbs:    lexicon.Words(subjectControlVerbs),
	AdverbialsShareSubject: true,
	NeverDropsSubjects:     true,

	VerbsShareLastObject: true,
	IntransitiveVerbs:    lexicon.Words(intransitiveVerbs),

	VoiceIsAmbiguous: true,
	NamesKeepForms:   true,
	UsesEntities:     true,
	NameEdges:        lexicon.Words("the 's ’s ' ’"),

	SemiAuxiliaries:     lexicon.Words("go going gon have has had use used"),
	ParticiplesDescribe: true,
	AdjectivalParticiples: lexicon.Words(`leading following known existing remaining outstanding ongoing coming related
		united advanced limited given so-called called based detailed mixed varied continued continuing governing ruling
		acting working living opening closing missing`),
	GerundVerbs: lexicon.Words(`deny admit confess acknowledge regret recall avoid consider contemplate propose
		suggest recommend stop quit finish resume keep begin start continue`),
	TrendVerbs: lexicon.Words("rise fall grow mount soar increase decline dwindle worsen linger escalate"),
	RaisingPassives: lexicon.Words(`expect say believe think report allege suppose rumour rumor understand estimate
		project forecast predict schedule slate set plan mean intend`),
	FirstPersons:       lexicon.Words("i we my our"),
	VerbalPrepositions: lexicon.Words("include including"),
	Manners: lexicon.Words(`mistake accident chance design default force hand surprise post mail email phone
		telephone air sea road rail car bus train boat plane helicopter`),
	RaisingVerbs:   lexicon.Words("seem appear look sound happen turn emerge follow"),
	SubjectMarkers: lexicon.Words("for"),
	ReasonMarkers:  lexicon.Words("for from of into"),
}
