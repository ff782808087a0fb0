package es

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// implications lists verbs, nouns and adjectives, with the links by which they take a clause: see [lexicon.Frame].
// An infinitive's own preposition does not count.
var implications = map[lexicon.Implication]string{
	{Effect: lexicon.Entails}: `lograr:inf,that conseguir:inf,that empezar:inf,ing comenzar:inf,ing volver:inf
		acabar:inf,ing terminar:inf,ing seguir:ing,ed continuar:ing llegar:inf pasar:inf atrever:inf soler:inf
		llevar:ing ir:ing venir:ing,inf andar:ing quedar:ed,ing resultar:ed,that dedicar:inf limitar:inf poner:inf
		encargar:inf ocurrir:that suceder:that cierto:that verdad:that`,
	{Effect: lexicon.Causes}: `hacer:inf,that provocar:that causar:that ver:inf,ing oír:inf dejar:ed claro:that
		evidente:that obvio:that contribuir:inf`,
	{Effect: lexicon.Causes, ObjectDoes: true}: "obligar:inf forzar:inf llevar:inf ayudar:inf convencer:inf",
	{Effect: lexicon.Fails}:                    "olvidar:inf evitar:inf,that omitir:inf abstener:inf incapaz:inf",
	{Effect: lexicon.Prevents}: `negar:inf rehusar:inf rechazar:inf renunciar:inf dejar:inf descartar:inf,that
		fingir:inf,that impedir:that prohibir:that imposible:inf,that falso:that`,
	{Effect: lexicon.Prevents, ObjectDoes: true}: "impedir:inf prohibir:inf",
	{Effect: lexicon.Presupposes}: `saber:that lamentar:that,inf descubrir:that recordar:inf olvidar:that ver:that
		comprobar:that notar:that enterar:that alegrar:that,inf celebrar:that agradecer:that,inf arrepentir:inf
		sorprender:that hecho:that cuenta:that consciente:that culpable:inf`,
	{Effect: lexicon.Presupposes, ObjectDoes: true}: "multar:inf sancionar:inf felicitar:inf",
	{Effect: lexicon.Reports}: `decir:that,inf afirmar:that,inf asegurar:that,inf declarar:that,inf anunciar:that
		informar:that explicar:that señalar:that indicar:that añadir:that agregar:that comentar:that contar:that
		confirmar:that,inf admitir:that,inf reconocer:that,inf confesar:that,inf revelar:that destacar:that
		subrayar:that recordar:that advertir:that insistir:that manifestar:that sostener:that precisar:that apuntar:that
		responder:that contestar:that escribir:that concluir:that aclarar:that reiterar:that argumentar:that
		expresar:that detallar:that relatar:that comunicar:that publicar:that reportar:that mostrar:that
		demostrar:that estimar:that calcular:that determinar:that observar:that recalcar:that encontrar:that
		establecer:that noticia:that`,
	{Effect: lexicon.Believes}: `creer:that,inf pensar:that considerar:that opinar:that parecer:that,inf entender:that
		sugerir:that significar:that sentir:that`,
	{Effect: lexicon.Alleges}: `alegar:that,inf denunciar:that sospechar:that suponer:that temer:that rumorear:that
		especular:that predecir:that rumor:that sospecha:that acusación:that,inf idea:that teoría:that sospechoso:inf`,
	{Effect: lexicon.Alleges, ObjectDoes: true}: `acusar:inf culpar:inf imputar:inf investigar:inf detener:inf
		denunciar:inf procesar:inf criticar:inf demandar:inf`,
	{Effect: lexicon.Denies}: "negar:that desmentir:that,inf rechazar:that",
	{Effect: lexicon.Opens}: `querer:inf,that poder:inf,that deber:inf ir:inf tener:inf haber:inf planear:inf
		pretender:inf,that intentar:inf tratar:inf procurar:inf buscar:inf esperar:inf,that desear:inf,that pensar:inf
		prever:inf,that decidir:inf acordar:inf prometer:inf,that amenazar:inf proponer:inf,that ofrecer:inf
		necesitar:inf,that preferir:inf,that aspirar:inf comprometer:inf estudiar:inf aceptar:inf pedir:that exigir:that
		dudar:that posible:inf,that probable:that necesario:inf,that dispuesto:inf previsto:inf,that plan:inf
		intención:inf intento:inf objetivo:inf oferta:inf`,
	{Effect: lexicon.Opens, ObjectDoes: true}: `pedir:inf exigir:inf ordenar:inf mandar:inf permitir:inf instar:inf
		invitar:inf animar:inf recomendar:inf aconsejar:inf autorizar:inf`,
}
