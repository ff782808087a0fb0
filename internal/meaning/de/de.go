// Package de holds the words of German, as tables that fill a lexicon.
// The type [lexicon.Lexicon] says what each table is for. Nouns stand in lower case, as all keys do.
package de

import (
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

const (
	actors = `mann frau kind mensch person leute volk familie gruppe firma unternehmen konzern betrieb bank staat land stadt
		gemeinde regierung partei polizei armee gericht behörde amt ministerium parlament rat verein verband team
		mannschaft kirche gewerkschaft kommission ausschuss opposition könig kaiser papst autor arzt ärztin anwalt
		richter zeuge täter opfer kunde vater mutter sohn tochter bruder schwester freund experte forscher bürger`
	actorEndings = `erin minister präsident präsidentin kanzler meister sprecher chef chefin leiter führer direktor
		vorsitzende regierung partei behörde gericht ministerium verband gesellschaft anwaltschaft konzern unternehmen`

	unaccusatives = `sterben entstehen geschehen passieren kommen ankommen bleiben verschwinden wachsen steigen sinken
		fallen gelingen scheitern`
	dativeControlVerbs = `befehlen erlauben gestatten verbieten untersagen empfehlen raten vorwerfen vorschlagen helfen
		ermöglichen unterstellen gelingen auftragen`
)

// Lexicon returns German.
var Lexicon = sync.OnceValue(func() *lexicon.Lexicon {
	return &lexicon.Lexicon{
		Labels: lexicon.Labels{
			AgentLabels:    lexicon.Words("obl:von obl:arg:von"),
			LabelsOmitCase: true,
		},
		Clauses: lexicon.Clauses{
			RelativeWords:          lexicon.Words("welcher welche welches welchem welchen dessen deren"),
			SubjectControlVerbs:    lexicon.Words("versprechen drohen zusagen anbieten schwören versichern schaffen"),
			AdverbialsShareSubject: true,
			NeverDropsSubjects:     true,
			NamesKeepForms:         true,
			UsesEntities:           true,
			FirstPersons:           lexicon.Words("ich wir"),
		},
		Verbs: lexicon.Verbs{
			ParticlesPrefix:    true,
			ParticleTag:        "PTKVZ",
			ModalVerbs:         lexicon.Words("können müssen sollen wollen dürfen mögen"),
			PassiveAuxiliaries: lexicon.Words("werden"),
			Unaccusatives:      lexicon.Words(unaccusatives),
			DativeControlVerbs: lexicon.Words(dativeControlVerbs),
			Reflexives:         lexicon.Words("sich"),
		},
		Polarity: lexicon.Polarity{
			Negations:            lexicon.Words("nicht nie niemals keineswegs keinesfalls nirgends nirgendwo weder"),
			NegativeConjunctions: lexicon.Words("noch"),
			ListsAllNegations:    true,
			NegationFloats:       true,
			NegationCarriers:     lexicon.Words("mehr einmal mal länger lange wieder noch gar überhaupt zuvor"),
			NegativeNouns:        lexicon.Words("kein keiner keine keinerlei niemand nichts weder"),
			NegativeMarkers:      lexicon.Words("ohne"),
			CancelNegation:       lexicon.Words("nur bloß allein zuletzt selten"),
			Contrasts:            lexicon.Words("sondern aber doch"),
			NegativeAdverbials:   lexicon.Pairs("auf:fall zu:zeit,zeitpunkt unter:umstand in:weise,fall"),
			Alternatives:         lexicon.Words("statt anstatt"),
			NearMisses:           lexicon.Words("beinahe"),
			Limits:               lexicon.Words("als außer"),
		},
		Modality: lexicon.Modality{
			Modals:            lexicon.Words("können müssen sollen wollen dürfen mögen möchten"),
			DenyingModals:     lexicon.Words("können wollen"),
			InvertsConditions: true,
			Conditionals:      lexicon.Words("wenn falls sofern ob damit bevor ehe"),
			PurposeMarkers:    lexicon.Words("zu um"),
			Adverbs: lexicon.Table(map[lexicon.Effect]string{
				lexicon.Opens: `vielleicht möglicherweise wahrscheinlich vermutlich womöglich eventuell wohl voraussichtlich
					hoffentlich morgen übermorgen künftig demnächst`,
				lexicon.Alleges: "angeblich mutmaßlich vermeintlich",
				lexicon.Reports: "offenbar anscheinend scheinbar demnach",
			}),
			SourceMarkers: lexicon.Words("laut zufolge"),
			SourceNouns:   lexicon.Pairs("nach:angabe,angaben,aussage,information,ansicht,meinung,auffassung,darstellung,wort,bericht"),
			SpeechMarkers: lexicon.Words("wie"),
			Inflections:   map[string]lexicon.Inflection{"Mood=Sub": lexicon.Quotative},
			PastHidesMood: true,
			InflectedForms: lexicon.Table(map[lexicon.Inflection]string{
				lexicon.Quotative: `sei seien habe werde könne müsse solle wolle dürfe gebe gehe komme stehe liege bleibe
					wisse lasse handele handle gelte`,
				lexicon.Subjunctive: `wäre wären hätte hätten gäbe gäben käme kämen ginge bliebe ließe fiele hieße nähme nähmen
					fände fänden läge lägen stünde stünden täte täten wüsste wüssten brächte brächten sähe sähen`,
				lexicon.Conditional: "würde würden",
			}),
			FutureAuxiliaries: lexicon.Words("werden"),
			Cautious:          true,
			Conditions:        lexicon.Words("wenn falls sofern"),
			FactMarkers:       lexicon.Words("nachdem obwohl auch_wenn"),
			Implications:      lexicon.NewImplications(implications),
		},
		References: lexicon.NamesAlone(actors, actorEndings, lexicon.Words("AG GmbH KG SE e.V.")),
	}
})
