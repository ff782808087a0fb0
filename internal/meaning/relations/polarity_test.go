package relations

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestWordsThatNegateAClause(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"not",
			"Ada/NNP/4/nsubj did/VBD/4/aux not/RB/4/advmod pay/VB/0/root",
			"Ada, pay, - NOT",
		},
		{
			"never",
			"Ada/NNP/3/nsubj never/RB/3/advmod paid/VBD/0/root",
			"Ada, paid, - NOT",
		},
		{
			"a contraction with a typographic apostrophe, and no lemma",
			"Ada/NNP/4/nsubj did/VBD/4/aux n’t/RB/4/advmod pay/VB/0/root",
			"Ada, pay, - NOT",
		},
		{
			"a contraction without its apostrophe",
			"Ada/NNP/4/nsubj did/VBD/4/aux nt/RB/4/advmod pay/VB/0/root",
			"Ada, pay, - NOT",
		},
		{
			"a negation as the last word",
			"Ada/NNP/2/nsubj paid/VBD/0/root not/RB/2/advmod",
			"Ada, paid, - NOT",
		},
		{
			"without, which leaves the main clause alone",
			"Ada/NNP/2/nsubj left/VBD/0/root without/IN/4/mark paying/VBG/2/advcl",
			"Ada, left, -; Ada, paying, - NOT",
		},
		{
			"another marker",
			"Ada/NNP/2/nsubj left/VBD/0/root after/IN/4/mark paying/VBG/2/advcl",
			"Ada, left, -; Ada, paying, -",
		},
		{
			"no longer",
			"Ada/NNP/4/nsubj no/RB/3/advmod longer/RBR/4/advmod/long owns/VBZ/0/root/own it/PRP/4/obj",
			"Ada, own, it NOT",
		},
		{
			"longer alone",
			"Ada/NNP/2/nsubj stayed/VBD/0/root longer/RBR/2/advmod/long",
			"Ada, stayed, -",
		},
		{
			"no before another adverb",
			"Ada/NNP/2/nsubj paid/VBD/0/root no/RB/4/advmod sooner/RBR/2/advmod",
			"Ada, paid, -",
		},
		{
			"neither and nor between verbs",
			"Ada/NNP/3/nsubj neither/CC/3/cc:preconj paid/VBD/0/root nor/CC/5/cc left/VBD/3/conj",
			"Ada, paid, - NOT; Ada, left, - NOT",
		},
		{
			"nor after a plain statement",
			"Ada/NNP/2/nsubj refused/VBD/0/root nor/CC/6/cc did/VBD/6/aux Bo/NNP/6/nsubj pay/VB/2/conj",
			"Ada, refused, -; Bo, pay, - NOT",
		},
		{
			"not only",
			"We/PRP/4/nsubj not/RB/4/advmod only/RB/4/advmod sell/VBP/0/root",
			"we, sell, -",
		},
		{
			"not just, before a verb",
			"We/PRP/5/nsubj do/VBP/5/aux not/RB/5/advmod just/RB/5/advmod leave/VB/0/root",
			"we, leave, -",
		},
		{
			"an adverb that only its features call negative",
			"Ada/NNP/3/nsubj hardly/RB/3/advmod/hardly/Polarity=Neg paid/VBD/0/root",
			"Ada, paid, -",
		},
		{
			"a predicate with neither a verb nor a copula",
			"Mill/NN/3/nsubj not/RB/3/advmod ready/JJ/0/root",
			"mill, ready, - NOT",
		},
		{
			"the complement of a copula",
			"It/PRP/4/nsubj is/VBZ/4/cop/be not/RB/4/advmod old/JJ/0/root",
			"it, be, old NOT",
		},
	})
}

func TestNounsThatNegateTheirRelation(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"nobody as the subject",
			"Nobody/NN/2/nsubj paid/VBD/0/root",
			"nobody, paid, - NOT",
		},
		{
			"nothing as the object",
			"Ada/NNP/2/nsubj paid/VBD/0/root nothing/NN/2/obj",
			"Ada, paid, nothing NOT",
		},
		{
			"none",
			"None/NN/2/nsubj paid/VBD/0/root",
			"none, paid, - NOT",
		},
		{
			"no as a determiner",
			"We/PRP/2/nsubj sold/VBD/0/root no/DT/4/det kilns/NNS/2/obj",
			"we, sold, kilns NOT",
		},
		{
			"no in a name",
			"We/PRP/2/nsubj sold/VBD/0/root No/NN/4/compound kilns/NNS/2/obj",
			"we, sold, kilns",
		},
		{
			"no in another argument",
			"We/PRP/2/nsubj left/VBD/0/root in/IN/5/case no/DT/5/det time/NN/2/obl",
			"we, left, - obl:in=time",
		},
		{
			"neither and nor between nouns",
			"Neither/CC/2/cc:preconj Ada/NNP/5/nsubj nor/CC/4/cc Bo/NNP/2/conj paid/VBD/0/root",
			"Ada, paid, - NOT; Bo, paid, - NOT",
		},
		{
			"one object of two",
			"Ada/NNP/2/nsubj sold/VBD/0/root/sell mills/NNS/2/obj but/CC/6/cc not/RB/6/advmod kilns/NNS/3/conj",
			"Ada, sell, mills; Ada, sell, kilns NOT",
		},
		{
			"one subject of two",
			"Ada/NNP/4/nsubj not/RB/3/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, - NOT",
		},
		{
			"not just, before a noun",
			"Ada/NNP/6/nsubj and/CC/5/cc not/RB/5/advmod just/RB/5/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, -",
		},
		{
			"not least",
			"Ada/NNP/6/nsubj and/CC/5/cc not/RB/5/advmod least/RBS/5/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, -",
		},
		{
			"another adverb before a conjunct",
			"Ada/NNP/5/nsubj and/CC/4/cc also/RB/4/advmod Bo/NNP/1/conj won/VBD/0/root/win",
			"Ada, win, -; Bo, win, -",
		},
		{
			"not before a subject",
			"Not/RB/2/advmod everyone/NN/3/nsubj paid/VBD/0/root",
			"everyone, paid, - NOT",
		},
		{
			"not after a conjunct, as the last word",
			"Ada/NNP/2/nsubj sold/VBD/0/root mills/NNS/2/obj or/CC/5/cc kilns/NNS/3/conj not/RB/5/advmod",
			"Ada, sold, mills; Ada, sold, kilns",
		},
	})
}

func TestHowFarANegationReaches(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"into an infinitive",
			"Ada/NNP/3/nsubj never/RB/3/advmod tried/VBD/0/root to/TO/5/mark pay/VB/3/xcomp",
			"Ada, tried, - xcomp=pay NOT; Ada, pay, - NOT [tried]",
		},
		{
			"not out of one",
			"Ada/NNP/2/nsubj tried/VBD/0/root not/RB/5/advmod to/TO/5/mark pay/VB/2/xcomp",
			"Ada, tried, - xcomp=pay; Ada, pay, - NOT [tried]",
		},
		{
			"not into a clause with a subject of its own",
			"Ada/NNP/3/nsubj never/RB/3/advmod said/VBD/0/root Bo/NNP/5/nsubj paid/VBD/3/ccomp",
			"Ada, said, - ccomp=paid NOT; Bo, paid, - [said]",
		},
		{
			"not into an adverbial",
			"Ada/NNP/3/nsubj never/RB/3/advmod left/VBD/0/root after/IN/5/mark paying/VBG/3/advcl",
			"Ada, left, - NOT; Ada, paying, -",
		},
		{
			"to a conjunct that shares the auxiliary",
			"We/PRP/4/nsubj did/VBD/4/aux n't/RB/4/advmod buy/VB/0/root or/CC/6/cc sell/VB/4/conj",
			"we, buy, - NOT; we, sell, - NOT",
		},
		{
			"to a conjunct that shares the copula",
			"It/PRP/4/nsubj is/VBZ/4/cop/be not/RB/4/advmod old/JJ/0/root or/CC/6/cc cold/JJ/4/conj",
			"it, be, old NOT; it, be, cold NOT",
		},
		{
			"not back to the first conjunct",
			"It/PRP/3/nsubj is/VBZ/3/cop/be old/JJ/0/root but/CC/6/cc not/RB/6/advmod cold/JJ/3/conj",
			"it, be, old; it, be, cold NOT",
		},
		{
			"not past but",
			"We/PRP/4/nsubj did/VBD/4/aux not/RB/4/advmod build/VB/0/root but/CC/6/cc buy/VB/4/conj",
			"we, build, - NOT; we, buy, -",
		},
		{
			"not to a conjunct with a tense",
			"We/PRP/3/nsubj never/RB/3/advmod paid/VBD/0/root and/CC/5/cc left/VBD/3/conj",
			"we, paid, - NOT; we, left, -",
		},
		{
			"not to a conjunct in the present tense",
			"We/PRP/3/nsubj never/RB/3/advmod pay/VBP/0/root leave/VBP/3/conj hides/VBZ/3/conj",
			"we, pay, - NOT; we, leave, -; we, hides, -",
		},
		{
			"not to a conjunct that its features call finite",
			"We/pron/3/nsubj never/adv/3/advmod pay/verb/0/root leave/verb/3/conj/leave/VerbForm=Fin",
			"we, pay, - NOT; we, leave, -",
		},
		{
			"not to a conjunct with an auxiliary",
			"We/PRP/3/nsubj never/RB/3/advmod paid/VBD/0/root and/CC/6/cc have/VBP/6/aux left/VBN/3/conj",
			"we, paid, - NOT; we, left, -",
		},
		{
			"not to a conjunct with a copula",
			"We/PRP/3/nsubj never/RB/3/advmod paid/VBD/0/root and/CC/6/cc are/VBP/6/cop/be glad/JJ/3/conj",
			"we, paid, - NOT; we, be, glad",
		},
		{
			"not to a conjunct with a subject",
			"Never/RB/2/advmod pay/VB/0/root Bo/NNP/2/obj and/CC/6/cc you/PRP/6/nsubj wait/VBP/2/conj",
			"-, pay, Bo NOT [!]; you, wait, -",
		},
		{
			"to a whole clause beside a negated infinitive",
			"We/PRP/3/nsubj never/RB/3/advmod hoped/VBD/0/root to/TO/5/mark win/VB/3/xcomp or/CC/8/cc " +
				"be/VB/8/cop rich/JJ/5/conj",
			"we, hoped, - xcomp=win xcomp=rich NOT; we, win, - NOT [hoped]; we, be, rich NOT [hoped]",
		},
	})
}

func TestAnUnknownLanguageNegatesByFeatures(t *testing.T) {
	checkRules(t, unknown, []rule{
		{
			"a negated verb",
			"Eva/propn/2/nsubj nekoupila/verb/0/root/koupit/Polarity=Neg mlýn/noun/2/obj",
			"Eva, koupit, mlýn NOT",
		},
		{
			"a negated auxiliary",
			"Eva/propn/3/nsubj nebude/aux/3/aux/být/Polarity=Neg platit/verb/0/root",
			"Eva, platit, - NOT",
		},
		{
			"a negated copula",
			"Mlýn/noun/3/nsubj není/aux/3/cop/být/Polarity=Neg starý/adj/0/root",
			"mlýn, být, starý NOT",
		},
		{
			"a negative particle",
			"Eva/propn/2/nsubj zahlt/verb/0/root nicht/part/2/advmod/nicht/Polarity=Neg",
			"Eva, zahlt, - NOT",
		},
		{
			"a particle that is not negative",
			"Eva/propn/2/nsubj zahlt/verb/0/root doch/part/2/advmod",
			"Eva, zahlt, -",
		},
		{
			"the label's subtype",
			"Eva/propn/3/nsubj non/adv/3/advmod:neg solvit/verb/0/root",
			"Eva, solvit, - NOT",
		},
		{
			"a negative pronominal adverb",
			"Eva/propn/3/nsubj numquam/adv/3/advmod/numquam/PronType=Neg solvit/verb/0/root",
			"Eva, solvit, - NOT",
		},
		{
			"an adverb with a negative prefix",
			"Eva/propn/2/nsubj platí/verb/0/root nerada/adv/2/advmod/rád/Polarity=Neg",
			"Eva, platí, -",
		},
		{
			"a negative pronoun",
			"Nemo/pron/2/nsubj/nemo/PronType=Neg solvit/verb/0/root",
			"nemo, solvit, - NOT",
		},
		{
			"a word that negates only in English",
			"Eva/propn/2/nsubj mora/verb/0/root no/det/4/det moinho/noun/2/obj",
			"Eva, mora, moinho",
		},
	})
}
