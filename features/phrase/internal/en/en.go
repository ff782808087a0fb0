// Package en holds what finding the heads of phrases needs to know of English,
// in the categories of the Penn Treebank. Stored models depend on all of it.
//
// A head rule is a list of searches, tried in turn. A search takes the first child
// from the left (<) or the right (>) that has any of its categories.
package en

// ContentHeads choose content words, as Universal Dependencies does: the noun over its
// preposition, the main verb over its auxiliary, the predicate over its copula,
// and the first of several conjuncts.
var ContentHeads = map[string]string{
	"ADJP":   "> JJ JJR JJS VBN VBG; < ADJP; > NN NNS NNP NML; > $ CD QP; > RB RBR RBS ADVP; < NP",
	"ADVP":   "> RB RBR RBS WRB; < ADVP; > JJ JJR JJS; > NP NN; > IN RP",
	"CONJP":  "< CC RB IN",
	"FRAG":   "< VP S FRAG; < NP ADJP; < PP SBAR ADVP",
	"LST":    "< LS CD",
	"NAC":    "> NN NNS NNP NNPS; < NP NAC",
	"NML":    nounRule,
	"NP":     nounRule,
	"NX":     nounRule,
	"PP":     "< NP WHNP; < S SBAR; < PP ADJP UCP; > ADVP; < IN TO VBG VBN RP",
	"PRT":    "> RP",
	"QP":     "< $; < CD QP; > NN NNS NML",
	"RRC":    "< VP; < ADJP NP PP",
	"S":      "< VP; < S SINV SQ SBARQ; < ADJP UCP; > NP FRAG; > PP SBAR",
	"SBAR":   "< S SQ SINV; < SBAR FRAG",
	"SBARQ":  "< SQ; < S SINV SBARQ FRAG",
	"SINV":   "< VP; < " + VerbTags + " MD; < SINV S ADJP",
	"SQ":     "< VP; < SQ; < " + VerbTags + " MD",
	"VP":     "< VP; < " + VerbTags + "; < MD TO; < ADJP JJ NN NNS NP",
	"WHADJP": "> JJ ADJP",
	"WHADVP": "> RB JJ; > WRB",
	"WHNP":   "> NN NNS NNP NNPS NML; < WHNP NP; > WDT WP WP$",
	"WHPP":   "< WHNP",
}

// FunctionHeads choose the head of traditional syntax, where it is another child.
var FunctionHeads = map[string]string{
	"PP":   "< IN TO VBG VBN RP; < PP",
	"S":    "< VP; < S",
	"SBAR": "< IN WHNP WHPP WHADVP WHADJP DT; < SBAR",
	"SINV": "< MD " + VerbTags,
	"SQ":   "< MD " + VerbTags,
	"VP":   "< TO MD " + VerbTags + "; < VP",
	"WHPP": "< IN TO",
}

const nounRule = "> NN NNS NNP NNPS NML NX; < NP; > $ PRP EX FW; > CD QP; > JJ JJR JJS ADJP; > SYM DT"

// These are lists of categories.
const (
	VerbTags     = "VB VBD VBG VBN VBP VBZ"
	VerbPhrases  = "VP"
	Coordinators = "CC CONJP"
	// Separators stand between conjuncts that have no conjunction.
	Separators  = ", :"
	Punctuation = ", : . `` '' -LRB- -RRB- HYPH NFP PUNCT"
	// Asides head a phrase only if it has nothing else but punctuation.
	Asides = "PRN LST CC CONJP"
	// Predicates are what a copula can link its subject to, in one of the CopularClauses.
	Predicates     = "ADJP NP PP UCP"
	CopularClauses = "VP SQ SINV"
)

// Copulas are the forms of "be", in lower case.
var Copulas = []string{
	"be", "been", "being",
	"am", "is", "are", "was", "were",
	"'m", "'s", "'re",
	"’m", "’s", "’re",
}
