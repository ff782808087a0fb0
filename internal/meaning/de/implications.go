package de

import "github.com/arcstream/arcstream/internal/meaning/lexicon"

// implications lists verbs, nouns and adjectives, with the links by which they take a clause: see [lexicon.Frame].
var implications = map[lexicon.Implication]string{
	{Effect: lexicon.Entails}: `schaffen:inf wagen:inf beginnen:inf anfangen:inf fortfahren:inf vermögen:inf bleiben:inf
		herausstellen:that stimmen:that kommen:that`,
	{Effect: lexicon.Entails, ObjectDoes: true}: "gelingen:inf",
	{Effect: lexicon.Causes}: `lassen:inf sehen:inf hören:inf führen:that bewirken:that sorgen:that klar:that
		sicher:that deutlich:that offensichtlich:that`,
	{Effect: lexicon.Causes, ObjectDoes: true}: "zwingen:inf veranlassen:inf überreden:inf bringen:inf helfen:inf",
	{Effect: lexicon.Fails}:                    "versäumen:inf vergessen:inf unterlassen:inf vermeiden:inf,that verpassen:inf",
	{Effect: lexicon.Prevents}: `weigern:inf ablehnen:inf verzichten:inf aufhören:inf verhindern:that scheitern:inf
		vorgeben:inf,that unmöglich:inf,that`,
	{Effect: lexicon.Prevents, ObjectDoes: true}: "hindern:inf verbieten:inf untersagen:inf abhalten:inf",
	{Effect: lexicon.Presupposes}: `wissen:that bedauern:that,inf bereuen:that,inf erfahren:that erkennen:that
		merken:that bemerken:that entdecken:that vergessen:that erinnern:that sehen:that freuen:that begrüßen:that
		froh:that,inf stolz:that,inf bewusst:that bekannt:that tatsache:that umstand:that`,
	{Effect: lexicon.Reports}: `sagen:that erklären:that,inf mitteilen:that,inf berichten:that,inf melden:that
		schreiben:that betonen:that,inf bestätigen:that,inf bekanntgeben:that angeben:that,inf zugeben:that,inf
		einräumen:that,inf gestehen:that,inf erzählen:that hinzufügen:that ergänzen:that antworten:that erwidern:that
		entgegnen:that äußern:that feststellen:that verkünden:that ankündigen:that versichern:that,inf warnen:that
		klagen:that beklagen:that kritisieren:that argumentieren:that erläutern:that unterstreichen:that
		hinweisen:that verweisen:that zeigen:that ergeben:that belegen:that beweisen:that herausfinden:that
		schätzen:that heißen:that rufen:that urteilen:that aussagen:that twittern:that informieren:that
		nachricht:that mitteilung:that aussage:that begründung:that hinweis:that`,
	{Effect: lexicon.Believes}: `glauben:that,inf meinen:that,inf denken:that finden:that ausgehen:that scheinen:that,inf
		bedeuten:that überzeugt:that ansicht:that meinung:that auffassung:that`,
	{Effect: lexicon.Alleges}: `behaupten:that,inf vermuten:that annehmen:that befürchten:that fürchten:that
		spekulieren:that mutmaßen:that vorwurf:that,inf verdacht:that,inf behauptung:that gerücht:that annahme:that
		vermutung:that these:that`,
	{Effect: lexicon.Alleges, ObjectDoes: true}: `vorwerfen:inf,that beschuldigen:inf verdächtigen:inf bezichtigen:inf
		anklagen:inf unterstellen:inf,that`,
	{Effect: lexicon.Denies}: "bestreiten:that,inf leugnen:that,inf dementieren:that,inf abstreiten:that,inf verneinen:that",
	{Effect: lexicon.Opens}: `wollen:inf,that können:inf müssen:inf sollen:inf dürfen:inf mögen:inf planen:inf vorhaben:inf
		beabsichtigen:inf versuchen:inf hoffen:inf,that wünschen:inf,that erwägen:inf beschließen:inf,that
		entscheiden:inf versprechen:inf,that drohen:inf ankündigen:inf zusagen:inf anbieten:inf vereinbaren:inf,that
		erwarten:inf,that fordern:inf,that verlangen:inf,that vorsehen:inf,that bemühen:inf verpflichten:inf brauchen:inf
		haben:inf bereit:inf möglich:inf,that bezweifeln:that plan:inf absicht:inf versuch:inf ziel:inf angebot:inf`,
	{Effect: lexicon.Opens, ObjectDoes: true}: `bitten:inf auffordern:inf aufrufen:inf drängen:inf befehlen:inf
		empfehlen:inf raten:inf vorschlagen:inf erlauben:inf gestatten:inf ermöglichen:inf beauftragen:inf anweisen:inf`,
}
