// Package fr holds the words of French, as tables that fill a lexicon.
// The type [lexicon.Lexicon] says what each table is for.
package fr

import (
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

const (
	actors = `homme femme enfant jeune garçon fille personne gens peuple famille groupe entreprise société compagnie
		firme banque état pays ville commune mairie gouvernement parti police armée troupe tribunal cour juge parquet
		ministère parlement assemblée sénat conseil commission comité syndicat club équipe église opposition
		organisation association autorité président présidente ministre maire député députée porte-parole chef dirigeant
		roi reine pape auteur médecin avocat témoin victime client père mère fils frère sœur ami couple expert citoyen
		habitant élève étudiant source agence journal soldat policier monsieur madame membre candidat directeur
		directrice professeur chercheur joueur secrétaire`
	actorEndings = "iste logue icien icienne"

	unaccusatives = `naître mourir décéder arriver venir aller partir rester devenir tomber survenir apparaître disparaître
		intervenir parvenir revenir`
	partitiveVerbs = `abuser accoucher attester bénéficier changer convenir débattre décider découler démissionner dépendre
		dériver descendre différer discuter disposer douter émaner émerger hériter jaillir jouer jouir manquer parler participer
		procéder profiter provenir raffoler redoubler regorger relever rentrer répondre ressortir résulter rêver rire sortir
		souffrir surgir témoigner traiter triompher user varier vivre`
	dativeControlVerbs = `demander ordonner permettre interdire conseiller recommander reprocher imposer suggérer dire`
)

// Lexicon returns French.
var Lexicon = sync.OnceValue(func() *lexicon.Lexicon {
	return &lexicon.Lexicon{
		Labels: lexicon.Labels{
			MarkerSpellings: map[string]string{
				"d'_après":   "d_après",
				"d’_après":   "d_après",
				"jusqu'_à":   "jusque_à",
				"jusqu’_à":   "jusque_à",
				"parce_qu'":  "parce_que",
				"parce_qu’":  "parce_que",
				"bien_qu'":   "bien_que",
				"bien_qu’":   "bien_que",
				"alors_qu'":  "alors_que",
				"alors_qu’":  "alors_que",
				"tandis_qu'": "tandis_que",
				"tandis_qu’": "tandis_que",
			},
			LabelsOmitCase: true,
		},
		Clauses: lexicon.Clauses{
			RelativeWords:          lexicon.Words("qui que qu' qu’ dont où lequel laquelle lesquels lesquelles"),
			PronTypeIsAmbiguous:    true,
			LabelsRelativeClauses:  true,
			SubjectControlVerbs:    lexicon.Words("promettre jurer offrir menacer proposer"),
			AdverbialsShareSubject: true,
			NeverDropsSubjects:     true,
			VoiceIsAmbiguous:       true,
			NamesKeepForms:         true,
			UsesEntities:           true,
			FirstPersons:           lexicon.Words("je moi nous"),
		},
		Verbs: lexicon.Verbs{
			ModalVerbs:         lexicon.Words("pouvoir devoir aller venir falloir"),
			ComplementMarkers:  lexicon.Words("de à"),
			SpeakersComeLast:   true,
			Unaccusatives:      lexicon.Words(unaccusatives),
			DativeControlVerbs: lexicon.Words(dativeControlVerbs),
			Partitives:         lexicon.Words("des"),
			PartitiveVerbs:     lexicon.Words(partitiveVerbs),
			// The treebank tells the passive "se" from the others by its label.
			Reflexives: lexicon.Words("se s'"),
		},
		Polarity: lexicon.Polarity{
			Negations:          lexicon.Words("pas guère nullement aucunement ni non"),
			HalfNegations:      lexicon.Words("ne n'"),
			Restrictions:       lexicon.Words("que qu'"),
			ListsAllNegations:  true,
			NegationFloats:     true,
			NegationCarriers:   lexicon.Words("encore toujours plus jamais"),
			NegativeNouns:      lexicon.Words("aucun aucune nul personne rien ni"),
			NegativeMarkers:    lexicon.Words("sans"),
			CancelNegation:     lexicon.Words("seulement uniquement moins"),
			Contrasts:          lexicon.Words("mais"),
			NegativeAdverbials: lexicon.Pairs("en:cas,façon à:moment"),
			Alternatives:       lexicon.Words("à_le_lieu_de plutôt_que loin_de"),
		},
		Modality: lexicon.Modality{
			Modals:         lexicon.Words("pouvoir devoir"),
			DenyingModals:  lexicon.Words("pouvoir"),
			Conditionals:   lexicon.Words("si comme_si à_moins_que à_condition_que"),
			PurposeMarkers: lexicon.Words("pour afin"),
			Adverbs: lexicon.Table(map[lexicon.Effect]string{
				lexicon.Opens:   "peut-être probablement vraisemblablement éventuellement possiblement demain prochainement",
				lexicon.Alleges: "prétendument soi-disant supposément",
				lexicon.Reports: "apparemment",
			}),
			SourceMarkers: lexicon.Words("selon d_après"),
			SpeechMarkers: lexicon.Words("comme"),
			Inflections: map[string]lexicon.Inflection{
				"Tense=Fut": lexicon.Future,
				"Mood=Cnd":  lexicon.Conditional,
				"Mood=Sub":  lexicon.Subjunctive,
			},
			Cautious:     true,
			Conditions:   lexicon.Words("si à_moins_que à_condition_que"),
			FactMarkers:  lexicon.Words("après bien_que quoique même_si"),
			Implications: lexicon.NewImplications(implications),
		},
		References: lexicon.NamesAlone(actors, actorEndings, lexicon.Words("SA S.A. SARL SAS")),
	}
})
