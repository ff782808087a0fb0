package pt

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// implications lists verbs, nouns and adjectives, with the links by which they take a clause: see [lexicon.Frame].
// An infinitive's own preposition does not count.
var implications = map[lexicon.Implication]string{
	{Effect: lexicon.Entails}: `conseguir:inf,that começar:inf,ing voltar:inf acabar:inf,ing,ed terminar:ing,inf
		continuar:inf,ing,ed chegar:inf passar:inf atrever:inf ousar:inf costumar:inf estar:inf,ing vir:ing,inf ir:ing
		andar:inf,ing ficar:ed,ing,inf dedicar:inf limitar:inf tornar:inf acontecer:that verdade:that certo:that`,
	{Effect: lexicon.Causes}: `fazer:inf,that provocar:that ver:inf,ing ouvir:inf deixar:ed claro:that evidente:that
		óbvio:that contribuir:inf`,
	{Effect: lexicon.Causes, ObjectDoes: true}: "obrigar:inf forçar:inf levar:inf ajudar:inf convencer:inf",
	{Effect: lexicon.Fails}:                    "esquecer:inf evitar:inf,that abster:inf falhar:inf incapaz:inf",
	{Effect: lexicon.Prevents}: `recusar:inf desistir:inf renunciar:inf deixar:inf parar:inf descartar:inf,that
		fingir:inf,that impedir:that proibir:that impossível:inf,that falso:that`,
	{Effect: lexicon.Prevents, ObjectDoes: true}: "impedir:inf proibir:inf",
	{Effect: lexicon.Presupposes}: `saber:that lamentar:that,inf descobrir:that esquecer:that ver:that perceber:that
		notar:that constatar:that verificar:that agradecer:that,inf arrepender:inf surpreender:that fato:that,inf
		facto:that,inf consciente:that culpado:inf responsável:inf`,
	{Effect: lexicon.Presupposes, ObjectDoes: true}: "multar:inf punir:inf felicitar:inf",
	{Effect: lexicon.Reports}: `dizer:that,inf afirmar:that,inf garantir:that,inf assegurar:that,inf declarar:that,inf
		anunciar:that informar:that,inf explicar:that indicar:that acrescentar:that comentar:that contar:that
		confirmar:that,inf admitir:that,inf reconhecer:that,inf confessar:that,inf revelar:that,inf destacar:that
		sublinhar:that salientar:that ressaltar:that frisar:that lembrar:that recordar:that advertir:that alertar:that
		avisar:that insistir:that sustentar:that apontar:that referir:that adiantar:that responder:that escrever:that
		concluir:that esclarecer:that reiterar:that argumentar:that relatar:that,inf comunicar:that divulgar:that
		noticiar:that mostrar:that demonstrar:that estimar:that calcular:that observar:that notícia:that`,
	{Effect: lexicon.Believes}: `acreditar:that,inf crer:that achar:that pensar:that considerar:that,inf julgar:that
		parecer:that,inf entender:that sugerir:that significar:that defender:that`,
	{Effect: lexicon.Alleges}: `alegar:that,inf denunciar:that suspeitar:that supor:that temer:that especular:that
		rumor:that boato:that suspeita:that,inf acusação:that,inf ideia:that teoria:that suspeito:inf`,
	{Effect: lexicon.Alleges, ObjectDoes: true}: `acusar:inf culpar:inf indiciar:inf investigar:inf prender:inf deter:inf
		denunciar:inf processar:inf criticar:inf`,
	{Effect: lexicon.Denies}: "negar:that,inf desmentir:that,inf",
	{Effect: lexicon.Opens}: `querer:inf,that poder:inf dever:inf ir:inf ter:inf haver:inf planejar:inf planear:inf
		pretender:inf,that tencionar:inf tentar:inf procurar:inf buscar:inf visar:inf esperar:inf,that desejar:inf,that
		pensar:inf prever:inf,that decidir:inf resolver:inf concordar:inf prometer:inf,that ameaçar:inf propor:inf,that
		precisar:inf,that preferir:inf,that comprometer:inf estudar:inf aceitar:inf pedir:that exigir:that duvidar:that
		possível:inf,that provável:that necessário:inf,that preciso:inf,that disposto:inf plano:inf intenção:inf
		tentativa:inf objetivo:inf objectivo:inf proposta:inf`,
	{Effect: lexicon.Opens, ObjectDoes: true}: `pedir:inf exigir:inf ordenar:inf mandar:inf permitir:inf convidar:inf
		incentivar:inf recomendar:inf aconselhar:inf autorizar:inf`,
}
