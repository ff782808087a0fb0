// Package pt holds the words of Portuguese, as tables that fill a lexicon.
// The type [lexicon.Lexicon] says what each table is for. They have the spellings of Brazil and of Portugal.
package pt

import (
	"sync"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
)

// The markers that the validator allows in Portuguese labels, by what they can introduce.
const (
	generalMarkers = `a após assim_como até com como conforme contra de desde em exceto fora menos para por quanto
		quanto_a que sem sob tal_e_qual`
	nounMarkers = `ante de_entre durante em_cima_de em_meio_a entre frente_a mediante perante por_cima_de por_volta_de
		segundo sobre tal_como via`
	clauseMarkers    = "a_o ainda_que antes_que de_que mesmo_que para_que uma_vez"
	adverbialMarkers = `a_não_ser_que assim_que até_que cada_vez_que caso como_se dado_que depois_que desde_que embora
		enquanto já_que logo_que pois por_mais_que porque quando se segundo sem_que sempre_que tal_como uma_vez_que
		visto_que`
	conjunctions = "bem_como como e mas nem ora ou ou_seja quanto seja senão"
)

const (
	actors = `homem mulher criança jovem menino menina rapaz pessoa gente povo família grupo empresa companhia firma
		banco estado país cidade prefeitura câmara governo partido polícia exército tropa tribunal juiz juíza ministério
		parlamento congresso senado conselho comissão sindicato clube equipe equipa time banda igreja oposição
		organização associação autoridade presidente ministro ministra prefeito prefeita deputado deputada porta-voz
		líder chefe rei rainha papa autor autora ator actor atriz cantor cantora médico advogado testemunha vítima
		cliente pai mãe filho filha irmão irmã amigo casal cidadão aluno estudante soldado senhor senhora usuário membro
		candidato diretor fonte agência jornal director diretora professor professora escritor escritora secretário
		secretária`
	actorEndings = "ista ólogo óloga lhador lhadora gador gadora nador nadora"

	unaccusatives = `nascer morrer falecer chegar vir ocorrer acontecer surgir aparecer desaparecer existir cair crescer
		faltar permanecer`
	pronominalVerbs = `tornar encontrar tratar manter situar localizar dever basear referir queixar recusar negar atrever
		arrepender dedicar comprometer opor unir juntar reunir casar aproximar afastar dirigir mudar mover deslocar
		estender caracterizar transformar chamar sentir mostrar elevar limitar parecer desenvolver dar ver suicidar
		retirar render esforçar encarregar preocupar destacar espalhar seguir passar formar especializar revelar`
	dativeControlVerbs = "ordenar mandar permitir recomendar pedir exigir"
)

// Lexicon returns Portuguese.
var Lexicon = sync.OnceValue(func() *lexicon.Lexicon {
	return &lexicon.Lexicon{
		Labels: lexicon.Labels{
			Markers: map[string]lexicon.Set{
				"nmod":  lexicon.Words(generalMarkers, nounMarkers),
				"obl":   lexicon.Words(generalMarkers, nounMarkers),
				"acl":   lexicon.Words(generalMarkers, clauseMarkers, "entre sobre"),
				"advcl": lexicon.Words(generalMarkers, clauseMarkers, adverbialMarkers),
				"conj":  lexicon.Words(conjunctions),
			},
			MarkersKeepForms: true,
			LabelsOmitCase:   true,
		},
		Clauses: lexicon.Clauses{
			RelativeWords:          lexicon.Words("que quem qual quais cujo cuja cujos cujas onde"),
			PronTypeIsAmbiguous:    true,
			LabelsRelativeClauses:  true,
			SubjectControlVerbs:    lexicon.Words("prometer jurar oferecer ameaçar"),
			AdverbialsShareSubject: true,
			VoiceIsAmbiguous:       true,
			NamesKeepForms:         true,
			UsesEntities:           true,
			FirstPersons:           lexicon.Words("eu nós"),
		},
		Verbs: lexicon.Verbs{
			ModalVerbs:            lexicon.Words("poder dever ir costumar ter haver acabar estar vir"),
			PassiveAuxiliaries:    lexicon.Words("ser"),
			ComplementMarkers:     lexicon.Words("de a por"),
			SpeakersComeLast:      true,
			Unaccusatives:         lexicon.Words(unaccusatives),
			DativeControlVerbs:    lexicon.Words(dativeControlVerbs),
			Reflexives:            lexicon.Words("se"),
			ReflexivesMakePassive: true,
			PronominalVerbs:       lexicon.Words(pronominalVerbs),
			DropsSubjects:         true,
			Subjectless:           lexicon.Words("haver chover nevar tratar parecer bastar"),
		},
		Polarity: lexicon.Polarity{
			Negations:          lexicon.Words("não nunca jamais tampouco nem"),
			ListsAllNegations:  true,
			NegativeNouns:      lexicon.Words("ninguém nada nenhum nenhuma nem"),
			NegativeMarkers:    lexicon.Words("sem"),
			NegationFloats:     true,
			NegationCarriers:   lexicon.Words("mais já ainda"),
			CancelNegation:     lexicon.Words("só apenas somente obstante"),
			Contrasts:          lexicon.Words("mas senão"),
			NegativeAdverbials: lexicon.Pairs("em:momento,caso,hipótese de:maneira,modo,forma"),
			Alternatives:       lexicon.Words("em_vez_de em_lugar_de longe_de"),
			NearMisses:         lexicon.Words("quase"),
			Limits:             lexicon.Words("além senão exceto"),
		},
		Modality: lexicon.Modality{
			Modals:         lexicon.Words("poder dever ir"),
			DenyingModals:  lexicon.Words("poder ir"),
			Obligations:    lexicon.Words("ter ir"),
			Conditionals:   lexicon.Words("se caso como_se a_menos_que a_não_ser_que"),
			PurposeMarkers: lexicon.Words("para"),
			Adverbs: lexicon.Table(map[lexicon.Effect]string{
				lexicon.Opens:   "talvez possivelmente provavelmente eventualmente porventura oxalá amanhã",
				lexicon.Alleges: "supostamente alegadamente presumivelmente pretensamente",
				lexicon.Reports: "aparentemente",
			}),
			SourceMarkers: lexicon.Words("segundo conforme de_acordo_com"),
			SourceNouns:   lexicon.Pairs("de:acordo em:opinião,palavra"),
			SpeechMarkers: lexicon.Words("segundo conforme como"),
			Inflections: map[string]lexicon.Inflection{
				"Tense=Fut": lexicon.Future,
				"Mood=Cnd":  lexicon.Conditional,
				"Mood=Sub":  lexicon.Subjunctive,
			},
			Cautious:     true,
			Conditions:   lexicon.Words("se caso a_menos_que a_não_ser_que"),
			FactMarkers:  lexicon.Words("após depois ao a_o embora apesar apesar_de depois_de"),
			Implications: lexicon.NewImplications(implications),
		},
		References: lexicon.NamesAlone(actors, actorEndings, lexicon.Words("S.A. SA Ltda Ltda. Lda")),
	}
})
