// Package es holds the words of Spanish, as tables that fill a lexicon.
// The type [lexicon.Lexicon] says what each table is for.
package es

import (
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

const (
	actors = `hombre mujer niño niña joven chico chica persona gente pueblo familia grupo empresa compañía firma banco
		estado país ciudad ayuntamiento gobierno partido policía ejército tropa tribunal juez jueza fiscal fiscalía
		ministerio parlamento congreso senado consejo comisión comité sindicato club equipo banda iglesia oposición
		organización asociación autoridad presidente presidenta ministro ministra alcalde alcaldesa diputado diputada
		portavoz líder jefe jefa rey reina papa autor autora actor actriz cantante médico abogado testigo víctima
		cliente padre madre hijo hija hermano hermana amigo pareja experto ciudadano vecino alumno estudiante soldado
		señor señora fuente agencia diario periódico usuario miembro candidato director directora profesor profesora
		escritor escritora secretario secretaria`
	actorEndings = "ista ólogo óloga jador jadora gador gadora nador nadora"

	unaccusatives = `nacer morir fallecer llegar venir ocurrir suceder surgir aparecer desaparecer existir caer crecer
		faltar acontecer permanecer`
	pronominalVerbs = `producir encontrar hallar tratar quedar convertir volver hacer poner ir marchar mantener situar
		ubicar deber basar referir quejar negar atrever arrepentir dedicar comprometer oponer unir reunir casar enfrentar
		acercar alejar dirigir trasladar mudar mover extender caracterizar componer sumar incorporar llamar sentir mostrar
		elevar disparar desplomar hundir centrar limitar parecer remontar desarrollar celebrar dar ver suicidar retirar
		escapar rendir esforzar encargar ocupar preocupar preguntar disponer apoderar especializar graduar`
	dativeControlVerbs = "ordenar mandar permitir prohibir impedir recomendar aconsejar pedir exigir"
)

// Lexicon returns Spanish.
var Lexicon = sync.OnceValue(func() *lexicon.Lexicon {
	return &lexicon.Lexicon{
		Labels: lexicon.Labels{
			MarkersKeepForms: true,
			LabelsOmitCase:   true,
		},
		Clauses: lexicon.Clauses{
			RelativeWords:       lexicon.Words("que quien quienes cual cuales cuyo cuya cuyos cuyas donde"),
			PronTypeIsAmbiguous: true,
			// The treebank takes most uses of the relative "que" for a conjunction.
			DropsRelativePronouns:  true,
			LabelsRelativeClauses:  true,
			AdverbialNouns:         lexicon.Words("día año vez momento mes semana noche época tiempo manera forma modo"),
			SubjectControlVerbs:    lexicon.Words("prometer jurar ofrecer amenazar"),
			AdverbialsShareSubject: true,
			VoiceIsAmbiguous:       true,
			NamesKeepForms:         true,
			UsesEntities:           true,
			FirstPersons:           lexicon.Words("yo nosotros"),
		},
		Verbs: lexicon.Verbs{
			ModalVerbs:            lexicon.Words("poder deber ir soler tener haber acabar"),
			PassiveAuxiliaries:    lexicon.Words("ser"),
			ComplementMarkers:     lexicon.Words("de a por"),
			SpeakersComeLast:      true,
			Unaccusatives:         lexicon.Words(unaccusatives),
			DativeControlVerbs:    lexicon.Words(dativeControlVerbs),
			Reflexives:            lexicon.Words("se"),
			ReflexivesMakePassive: true,
			PronominalVerbs:       lexicon.Words(pronominalVerbs),
			DropsSubjects:         true,
			Subjectless:           lexicon.Words("haber hacer llover nevar tratar parecer bastar"),
		},
		Polarity: lexicon.Polarity{
			Negations:          lexicon.Words("no nunca jamás tampoco ni"),
			ListsAllNegations:  true,
			NegativeNouns:      lexicon.Words("nadie nada ninguno ningún ninguna ni"),
			NegativeMarkers:    lexicon.Words("sin"),
			CancelNegation:     lexicon.Words("solo sólo solamente únicamente obstante"),
			Contrasts:          lexicon.Words("pero sino"),
			NegativeAdverbials: lexicon.Pairs("en:momento,caso de:manera,modo,forma bajo:concepto,circunstancia"),
			Alternatives:       lexicon.Words("en_vez_de en_lugar_de lejos_de"),
			NearMisses:         lexicon.Words("casi"),
			Limits:             lexicon.Words("más salvo excepto"),
			TimeLimits:         lexicon.Words("hasta"),
		},
		Modality: lexicon.Modality{
			Modals:         lexicon.Words("poder deber querer ir"),
			DenyingModals:  lexicon.Words("poder querer ir"),
			Obligations:    lexicon.Words("tener ir"),
			Conditionals:   lexicon.Words("si como_si a_menos_que en_caso_de siempre_que"),
			PurposeMarkers: lexicon.Words("para"),
			Adverbs: lexicon.Table(map[lexicon.Effect]string{
				lexicon.Opens:   "quizá quizás acaso posiblemente probablemente seguramente previsiblemente ojalá mañana",
				lexicon.Alleges: "presuntamente supuestamente pretendidamente",
				lexicon.Reports: "aparentemente",
			}),
			SourceMarkers: lexicon.Words("según de_acuerdo_con de_acuerdo_a"),
			SourceNouns:   lexicon.Pairs("de:acuerdo a:juicio en:opinión,palabra"),
			SpeechMarkers: lexicon.Words("según como"),
			Inflections: map[string]lexicon.Inflection{
				"Tense=Fut": lexicon.Future,
				"Mood=Cnd":  lexicon.Conditional,
				"Mood=Sub":  lexicon.Subjunctive,
			},
			Cautious:     true,
			Conditions:   lexicon.Words("si a_menos_que en_caso_de siempre_que"),
			FactMarkers:  lexicon.Words("tras después luego al a_el aunque pese a_pesar_de tras_de después_de"),
			Implications: lexicon.NewImplications(implications),
		},
		References: lexicon.NamesAlone(actors, actorEndings, lexicon.Words("S.A. SA S.L. SL")),
	}
})
