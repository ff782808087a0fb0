package fr

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// implications lists verbs, nouns and adjectives, with the links by which they take a clause: see [lexicon.Frame].
// An infinitive's own preposition does not count.
var implications = map[lexicon.Implication]string{
	{Effect: lexicon.Entails}: `réussir:inf parvenir:inf arriver:inf,that commencer:inf continuer:inf finir:inf venir:inf
		mettre:inf oser:inf contenter:inf achever:inf rester:ed trouver:ed,inf avérer:that,inf vrai:that train:inf`,
	{Effect: lexicon.Causes}: `faire:inf,that laisser:inf voir:inf,ed entendre:inf contribuer:inf clair:that évident:that
		certain:that`,
	{Effect: lexicon.Causes, ObjectDoes: true}: `obliger:inf forcer:inf contraindre:inf amener:inf conduire:inf aider:inf
		convaincre:inf pousser:inf`,
	{Effect: lexicon.Fails}: "oublier:inf éviter:inf,that omettre:inf négliger:inf abstenir:inf échouer:inf incapable:inf",
	{Effect: lexicon.Prevents}: `refuser:inf,that renoncer:inf cesser:inf arrêter:inf faillir:inf exclure:inf,that
		feindre:inf empêcher:that impossible:inf,that faux:that refus:inf`,
	{Effect: lexicon.Prevents, ObjectDoes: true}: "empêcher:inf interdire:inf dissuader:inf",
	{Effect: lexicon.Presupposes}: `savoir:that regretter:that,inf déplorer:that découvrir:that apprendre:that oublier:that
		voir:that comprendre:that constater:that remarquer:that apercevoir:that ignorer:that réjouir:that,inf
		féliciter:that étonner:that souvenir:that,inf fait:that compte:that conscient:that heureux:that,inf coupable:inf`,
	{Effect: lexicon.Presupposes, ObjectDoes: true}: "sanctionner:inf remercier:inf féliciter:inf",
	{Effect: lexicon.Reports}: `dire:that affirmer:that,inf assurer:that,inf déclarer:that,inf annoncer:that,inf
		indiquer:that,inf expliquer:that,inf préciser:that,inf ajouter:that souligner:that rappeler:that confirmer:that,inf
		admettre:that,inf reconnaître:that,inf avouer:that,inf révéler:that,inf rapporter:that raconter:that,inf
		écrire:that répondre:that conclure:that noter:that observer:that signaler:that informer:that avertir:that
		prévenir:that insister:that soutenir:that confier:that,inf commenter:that poursuivre:that lancer:that
		montrer:that démontrer:that prouver:that établir:that nouvelle:that annonce:that`,
	{Effect: lexicon.Believes}: `croire:that,inf penser:that estimer:that,inf considérer:that juger:that trouver:that
		sembler:that,inf paraître:that,inf suggérer:that signifier:that dire:inf`,
	{Effect: lexicon.Alleges}: `prétendre:that,inf alléguer:that soupçonner:that supposer:that craindre:that prédire:that
		rumeur:that idée:that hypothèse:that soupçon:that`,
	{Effect: lexicon.Alleges, ObjectDoes: true}: `accuser:inf soupçonner:inf suspecter:inf reprocher:inf inculper:inf
		poursuivre:inf critiquer:inf`,
	{Effect: lexicon.Denies}: "nier:that,inf démentir:that,inf contester:that,inf défendre:inf",
	{Effect: lexicon.Opens}: `vouloir:inf,that pouvoir:inf,that devoir:inf aller:inf falloir:inf,that compter:inf
		prévoir:inf,that envisager:inf projeter:inf essayer:inf tenter:inf chercher:inf viser:inf espérer:inf,that
		souhaiter:inf,that désirer:inf penser:inf décider:inf,that promettre:inf,that menacer:inf proposer:inf,that
		préférer:inf,that engager:inf accepter:inf apprêter:inf risquer:inf demander:that exiger:that douter:that
		attendre:that,inf possible:inf,that probable:that nécessaire:inf,that prêt:inf censé:inf projet:inf intention:inf
		tentative:inf but:inf objectif:inf offre:inf`,
	{Effect: lexicon.Opens, ObjectDoes: true}: `demander:inf ordonner:inf permettre:inf inviter:inf appeler:inf
		encourager:inf inciter:inf recommander:inf conseiller:inf autoriser:inf charger:inf exhorter:inf`,
}
