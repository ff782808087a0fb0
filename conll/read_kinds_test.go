package conll_test

import (
	"strings"
	"testing"
)

func TestTagsOfAnotherSetKeepTheirColumn(t *testing.T) {
	expectReadings(t, []readCase{
		{
			"labels that look more like tags than the tags do",
			"1\tGatos\tgato\tn\tn\tM|P\t2\tSUBJ\n2\tdormem\tdormir\tv\tv-fin\tPR|3P\t0\tSTA\n",
			"Gatos·gato·n·n·M|P·2·SUBJ dormem·dormir·v·v-fin·PR|3P·0·STA",
		},
		{
			"CoNLL between spaces",
			"1 Katte kat NC NCCPU==I\n2 sover sove VA VADR=----A-\n",
			"Katte·kat·NC·NCCPU==I sover·sove·VA·VADR=----A-",
		},
		{"a lemma that is also a tag", "To\tAC\tto\nkatte\tNC\tkat\n", "To·to·AC katte·kat·NC"},
		{"a word and a full stop", "Lisboa\tprop\n.\tpunc\n", "Lisboa·prop .·punc"},
	}, anyInput)
}

func TestAnAddressAloneKeepsItsTag(t *testing.T) {
	expectReadings(t, []readCase{
		{"slash", "http://example.com/owls.html/PROPN", "http://example.com/owls.html·PROPN"},
		{"underscore", "www.example.com_NNP", "www.example.com·NNP"},
	}, anyInput)
}

func TestNAIsAnEmptyCell(t *testing.T) {
	input := "token,lemma,xpos,feats,misc\nNA,NA,NNP,NA,NA\nmeets,NA,VBZ,Tense=Pres,NA\n"
	expectReadings(t, []readCase{{"from R", input, "NA·NA·NNP meets·VBZ·Tense=Pres"}}, anyInput)
}

func TestAStopAfterANumberOrATitleEndsNothing(t *testing.T) {
	expectReadings(t, []readCase{
		{"number", "2\tLS\n.\t.\nStir\tVB\n.\t.\nServe\tVB\n", "2·LS .·. Stir·VB .·. | Serve·VB"},
		{"title", "Ask\tVB\nDr\tNNP\n.\t.\nLee\tNNP\n.\t.\nGo\tVB\n", "Ask·VB Dr·NNP .·. Lee·NNP .·. | Go·VB"},
	}, anyInput)
}

func TestATableOfTextsIsNoProse(t *testing.T) {
	const rows = "id,review,stars\n1,The soup was far too cold.,2\n2,\"Slow, but worth the wait.\",4\n"
	const refusal = "[name a column with --field]"
	expectReadings(t, []readCase{
		{"commas", rows, refusal},
		{"semicolons", strings.ReplaceAll(rows, ",", ";"), refusal},
		{"tabs", "Nr\tKommentar\n1\tDie Suppe war zu kalt.\n2\tWir kommen gern wieder her.\n", refusal},
	}, anyInput)
}

func TestTagsAfterMuchProseAreNoProse(t *testing.T) {
	opening := strings.Repeat("The tide came in over the flats. ", 10)
	for _, tagged := range []string{
		"\n\nOwls/NNS hunt/VBP ./.",
		"\n\nDie/ART Eulen/NN jagen/VVFIN ./$.",
		"\n\nOwls\tNNS\nhunt\tVBP",
		"\n\n1\tOwls\t_\tn\t_\t_\t0\troot\t_\t_",
		"\nOwls/NNS hunt/VBP ./.",
	} {
		text, err := asProse(strings.NewReader(opening + tagged))
		if err == nil || strings.Contains(text, "Owls") || strings.Contains(text, "Eulen") {
			t.Errorf("%q gave the text %q and %v", tagged, text, err)
		}
	}
	text, _ := asProse(strings.NewReader(opening + "\n\nOwls/NNS hunt/VBP ./.\n\nIt went out again."))
	if !strings.HasSuffix(text, "It went out again.") {
		t.Errorf("the prose after a tagged paragraph is lost: %q", text)
	}
}

func TestAHashtagInAWideTableIsAWord(t *testing.T) {
	input := "word,lemma,ner,score,tag\nLove,love,O,0.9,VB\n#owls,#owl,O,0.8,NNS\n#a remark\n!,!,O,0.9,.\n"
	expectReadings(t, []readCase{{"commas", input, "Love·love·VB #owls·#owl·NNS !·!·."}}, anyInput)
}
