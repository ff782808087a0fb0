package enhance

import (
	"testing"

	"github.com/arcstream/arcstream/internal/meaning/en"
)

func TestAnOpenComplementGetsItsSubject(t *testing.T) {
	checkRules(t, en.Lexicon(), []rule{
		{
			"a chain of control",
			"We/PRP/2/nsubj asked/VBD/0/root Ada/NNP/2/iobj to/TO/5/mark try/VB/2/xcomp to/TO/7/mark sell/VB/5/xcomp",
			"Ada=2:iobj|5:nsubj:xsubj|7:nsubj:xsubj",
		},
		{
			"an object",
			"We/PRP/2/nsubj made/VBD/0/root Ada/NNP/2/obj sell/VB/2/xcomp",
			"Ada=2:obj|4:nsubj:xsubj",
		},
		{
			"a promise",
			"We/PRP/2/nsubj promised/VBD/0/root Ada/NNP/2/iobj to/TO/5/mark sell/VB/2/xcomp",
			"We=2:nsubj|5:nsubj:xsubj",
		},
		{
			"a clause as the subject",
			"Rowing/VBG/2/csubj seems/VBZ/0/root easy/JJ/2/xcomp",
			"Rowing=2:csubj|3:csubj:xsubj",
		},
		{
			"a subject of its own",
			"We/PRP/2/nsubj want/VBP/0/root Ada/NNP/5/nsubj to/TO/5/mark sell/VB/2/xcomp",
			"",
		},
		{
			"not the subject of an outer clause",
			"Plan/NN/4/nsubj:outer is/VBZ/4/cop we/PRP/4/nsubj try/VBP/0/root to/TO/6/mark sell/VB/4/xcomp",
			"we=4:nsubj|6:nsubj:xsubj",
		},
	})
}
