// Package lexicon says what the stages of meaning need to know of a language.
// It holds no words: each language fills a [Lexicon] in a folder of its own.
package lexicon

import (
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/linear"
)

// Lexicon is what the rules know of one language. A word is looked up by its lemma in
// lower case or, if it has none, by its form. The examples here are English.
//
// The zero Lexicon is that of an unknown language: the rules then go by labels and features alone.
type Lexicon struct {
	Labels
	Clauses
	Verbs
	Polarity
	Modality
	Nominals
	References
}

// Labels says how prepositions, conjunctions and cases get into enhanced labels such as "obl:because_of".
type Labels struct {
	// Markers holds, for each universal relation, the markers that the UD validator allows in its label.
	// Without it any one word is allowed, and conjunctions are left out.
	Markers map[string]Set
	// MarkerSpellings gives the usual spelling of a marker: "and" for "&".
	MarkerSpellings map[string]string
	// SubordinatingAdverbs mark a clause though they are labelled as adverbs: "when".
	SubordinatingAdverbs Set
	// AgentLabels are those of a passive's agent in a tree that lacks "obl:agent": "obl:by".
	AgentLabels Set
	// MarkersKeepForms spells a verb or a fixed expression by its form: "including", and not "include".
	MarkersKeepForms bool
	// LabelsOmitCase leaves a noun's morphological case out of its label.
	LabelsOmitCase bool
}

// Clauses says how a clause finds the arguments that the tree does not give it.
type Clauses struct {
	// RelativeWords are the forms of relative pronouns and adverbs: "which", "where".
	RelativeWords Set
	// RelativeDemonstratives are the forms that are relative unless they point at something: "that".
	RelativeDemonstratives Set
	// PronTypeIsAmbiguous lets those two lists count whatever a word's PronType. One form both asks and
	// relates, and a tagger guesses which it does.
	PronTypeIsAmbiguous bool
	// LabelsRelativeClauses says that a relative clause always has the subtype "relcl".
	LabelsRelativeClauses bool
	// DropsRelativePronouns says that a relative clause may lack one: "the mill we bought".
	DropsRelativePronouns bool
	// AdverbialNouns are no objects of such a clause: "the day she left".
	AdverbialNouns Set

	// SubjectControlVerbs pass on their subject though they have an object: "promised her to sell".
	SubjectControlVerbs Set
	// AdverbialsShareSubject gives a participle or an infinitive the subject of the clause that it
	// modifies: "After buying the mill, Contoso shut it".
	AdverbialsShareSubject bool
	// NeverDropsSubjects says that a verb without a subject shares one, whatever its person and number.
	NeverDropsSubjects bool

	// VerbsShareLastObject gives the first of two verbs the object of the second: "built and sold a kiln".
	VerbsShareLastObject bool
	// IntransitiveVerbs are the exceptions to that: "came and bought a kiln".
	IntransitiveVerbs Set

	// VoiceIsAmbiguous ignores the feature Voice. One form is a past tense, a perfect and a passive, so
	// a tagger guesses at its voice, and the tree is the surer sign.
	VoiceIsAmbiguous bool
	// NamesKeepForms says that names are not inflected, so that "Northwind Traders" is its own lemma.
	NamesKeepForms bool
	// UsesEntities says that the recogniser knows the language, so that its spans give whole names.
	UsesEntities bool
	// NameEdges are the words that a recogniser may take into a name, but that are no part of it: "the", "'s".
	NameEdges Set
	// SemiAuxiliaries only give their infinitive a tense or a modality, and have no relation: "is going to".
	SemiAuxiliaries Set
	// ParticiplesDescribe gives a relation to one that stands before its noun: "the stolen van".
	ParticiplesDescribe bool
	// AdjectivalParticiples are the forms that there say no more than an adjective: "the leading maker".
	AdjectivalParticiples Set
	// GerundVerbs take a gerund far more often than a bare noun with a participle: "denied bribing officials".
	// TrendVerbs are the participles that describe their noun all the same: "denied mounting losses".
	GerundVerbs, TrendVerbs Set
	// RaisingPassives in the passive voice say nothing of their subject: "the storm is expected to".
	RaisingPassives Set
	// FirstPersons are the pronouns that, in a quotation, mean its speaker.
	FirstPersons Set
	// VerbalPrepositions are the participles that the tree calls prepositions, but that say something: "including".
	VerbalPrepositions Set
	// Manners are the nouns that, bare and after an agent's preposition, say how and not who: "by mistake".
	Manners Set
	// RaisingVerbs have no subject of their own: "it seems that".
	RaisingVerbs Set
	// SubjectMarkers introduce the subject of an infinitive: "for it to sell".
	SubjectMarkers Set
	// ReasonMarkers introduce a gerund whose doer is the person in the main clause's object: "for".
	ReasonMarkers Set
}

// Verbs says what a language's verbs do that English ones do not. The examples are German and Spanish.
type Verbs struct {
	// ParticlesPrefix joins a verb's particle to the front of its lemma: "kaufte … auf" is "aufkaufen".
	// ParticleTag is the fine tag of such a particle, which shows it where the tree does not.
	ParticlesPrefix bool
	ParticleTag     string
	// ModalVerbs are those that the tree has for the head of their infinitive, and that say nothing of their own.
	ModalVerbs Set
	// PassiveAuxiliaries make a participle passive, whatever their label: "ser".
	PassiveAuxiliaries Set
	// Unaccusatives have neither an object nor a passive: "nacer". So their bare participle is active,
	// and what the tree calls their object is a subject that comes late.
	Unaccusatives Set
	// DativeControlVerbs pass on their dative, and never their subject: "befahl der Firma zu verkaufen".
	DativeControlVerbs Set

	// ComplementMarkers introduce an infinitive that completes a listed verb, though the tree calls it an adverbial: "de".
	ComplementMarkers Set
	// SpeakersComeLast says that a verb of saying after its report has its subject last: "…, informó la policía".
	SpeakersComeLast bool

	// Partitives are the tokens that are an article as well as a preposition with one, and that a tokenizer may
	// split in error: the French "des". After a verb they start its object, unless it is among the PartitiveVerbs,
	// which take that preposition.
	Partitives, PartitiveVerbs Set

	// Reflexives are the forms of the reflexive pronoun in the third person: "sich", "se". It is no object.
	Reflexives Set
	// ReflexivesMakePassive says that a thing before such a verb undergoes it: "se vendió el molino". PronominalVerbs
	// are the exceptions, which have the pronoun as a part of themselves: "se produjo un incendio".
	ReflexivesMakePassive bool
	PronominalVerbs       Set

	// DropsSubjects says that a finite verb leaves out a subject that is known: "dijo que compró el molino".
	// Subjectless are the verbs that never have one: "haber".
	DropsSubjects bool
	Subjectless   Set
}

// Polarity holds the words that negate a relation, and those that keep it from being negated.
type Polarity struct {
	// Negations are adverbs and conjunctions: "not", "nor".
	Negations Set
	// TwoWordNegations gives, for the first word of one, the form of the second: "no longer".
	TwoWordNegations map[string]string
	// NegativeConjunctions negate only as conjunctions: the German "noch", which as an adverb is "still".
	NegativeConjunctions Set
	// HalfNegations are the first of two words, of which the second decides: the French "ne".
	// Restrictions are the second words that negate nothing: "que".
	HalfNegations, Restrictions Set
	// NegationFloats says that a clause's negation may hang from its object, from an oblique or from one of the
	// NegationCarriers: "kaufte nicht die Mühle", "kauft nicht mehr".
	NegationFloats   bool
	NegationCarriers Set
	// ListsAllNegations says that no other adverb or conjunction negates, whatever its features.
	ListsAllNegations bool
	// NegativeNouns negate as a subject or an object, or as the determiner of one: "nobody", "no mill".
	NegativeNouns Set
	// NegativeMarkers negate the clause that they introduce: "without paying".
	NegativeMarkers Set
	// CancelNegation holds the words that undo a negation just before them: "not only".
	CancelNegation Set
	// CancelExclusion holds those that do so only in a list of nouns: "mills and not just kilns".
	CancelExclusion Set
	// Contrasts are the conjunctions at which a negation ends: "will not build but buy".
	Contrasts Set
	// NegativeAdverbials are the nouns that negate their clause if they are negated: "at no point".
	// Each is given with its preposition.
	NegativeAdverbials map[[2]string]bool
	// Alternatives introduce what was not done: "instead of". NearMisses say that it just failed to be: "almost".
	Alternatives, NearMisses Set
	// Limits and TimeLimits end a negation: "nothing but coal" says that there is coal, and
	// "did not sell until May" that it sold.
	Limits, TimeLimits Set
}

// Modality holds the words that make a relation less than a plain statement.
type Modality struct {
	// Modals are auxiliaries: "may".
	Modals Set
	// DenyingModals are those whose negation is a denial: "will not", but not "may not".
	DenyingModals Set
	// Obligations are the verbs that in the past say that their infinitive was done: "had to", "fue a".
	Obligations Set
	// InvertsConditions says that an auxiliary before its subject can stand for "if": "had it sold".
	InvertsConditions bool
	// ModalSpellings gives the full form of a contracted one: "will" for "'ll".
	ModalSpellings map[string]string
	// Conditionals introduce a clause that may not hold: "if".
	Conditionals Set
	// PurposeMarkers introduce an infinitive that gives a purpose or a plan: "a bid to buy".
	PurposeMarkers Set
	// Adverbs gives the effect of those that have one: "perhaps", "allegedly", "reportedly".
	Adverbs map[string]Effect
	// SourceMarkers introduce who says so: "according to".
	SourceMarkers Set
	// SourceNouns has the pairs of a preposition and a noun that do the same: "nach Angaben der Bank".
	SourceNouns map[[2]string]bool
	// SpeechMarkers do so before a verb of saying: "wie die Bank mitteilte".
	SpeechMarkers Set
	// Inflections has the features, and InflectedForms the forms, by which a finite verb is less than a statement.
	Inflections, InflectedForms map[string]Inflection
	// PastHidesMood says that most verbs have one past form for all moods, at which a tagger only guesses: "kaufte".
	PastHidesMood bool
	// FutureAuxiliaries make a future of an infinitive, though not of a participle: "werden".
	FutureAuxiliaries Set
	// Cautious is for a language with no Judge. An infinitive is then a fact only on a clear sign, and a clause
	// under one of the Conditions never. FactMarkers are such signs, for a subjunctive too: "después de", "aunque".
	Cautious                bool
	Conditions, FactMarkers Set
	// Implications says what each verb, noun or adjective implies of the clause that it governs.
	Implications Implications
	// Judge scores how likely a clause is to have happened, where the rules leave a doubt.
	Judge linear.Model
}

// Inflection is a tense or a mood that weakens its clause. It stands in a modality, as a word does.
type Inflection string

// The inflections.
const (
	Future      Inflection = "future"
	Conditional Inflection = "conditional"
	// Subjunctive leaves its clause open, unless that is taken for granted.
	Subjunctive Inflection = "subjunctive"
	// Quotative says that the clause is somebody else's words, as the German first subjunctive does.
	Quotative Inflection = "quotative"
)

// Table gives each word of some lists the value that its list stands under.
func Table[V comparable](lists map[V]string) map[string]V {
	table := map[string]V{}
	for value, list := range lists {
		for word := range strings.FieldsSeq(list) {
			table[word] = value
		}
	}
	return table
}

// Pairs reads a list such as "make:decision,offer take:look".
func Pairs(list string) map[[2]string]bool {
	table := map[[2]string]bool{}
	for item := range strings.FieldsSeq(list) {
		first, seconds, _ := strings.Cut(item, ":")
		for second := range strings.SplitSeq(seconds, ",") {
			table[[2]string{first, second}] = true
		}
	}
	return table
}

// Set is a set of words.
type Set map[string]bool

// Words makes a set of lists in which white space parts the words.
func Words(lists ...string) Set {
	set := Set{}
	for _, list := range lists {
		for word := range strings.FieldsSeq(list) {
			set[word] = true
		}
	}
	return set
}
