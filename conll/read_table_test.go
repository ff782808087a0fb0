package conll_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/arcstream/arcstream/conll"
)

// describe reads input to its end, and shows each word's filled columns, each
// multiword token and each error.
func describe(input io.Reader, options conll.ReadOptions) string {
	var parts []string
	for reader := conll.NewReader(input, options); ; {
		s, err := reader.Read()
		switch {
		case err == nil && s.Passage != nil:
			parts = append(parts, fmt.Sprintf("%s %q", s.Passage.Format, s.Passage.Text))
		case err == nil:
			parts = append(parts, describeSentence(s))
		case strings.HasSuffix(err.Error(), io.EOF.Error()):
			return strings.Join(parts, " | ")
		default:
			parts = append(parts, "["+err.Error()+"]")
		}
	}
}

func describeSentence(s *conll.Sentence) string {
	var words []string
	for _, m := range s.MultiwordTokens {
		words = append(words, fmt.Sprintf("%s=%d-%d", m.Form, m.First, m.Last))
	}
	for _, w := range s.Words {
		fields := []string{w.Form, w.Lemma, w.UPOS, w.XPOS, w.Feats, strconv.Itoa(w.Head), w.Deprel}
		fields = slices.DeleteFunc(fields, func(field string) bool { return field == "" || field == "-1" })
		words = append(words, strings.Join(fields, "·"))
	}
	return strings.Join(words, " ")
}

type readCase struct{ name, input, want string }

// expectReadings takes a want in brackets for a part of the only error.
func expectReadings(t *testing.T, cases []readCase, options conll.ReadOptions) {
	t.Helper()
	for _, c := range cases {
		inputs := []io.Reader{strings.NewReader(c.input), strings.NewReader(strings.ReplaceAll(c.input, "\n", "\r\n"))}
		if !strings.Contains(c.name, "token a line") { // which is told from what has arrived
			inputs = append(inputs, iotest.OneByteReader(strings.NewReader(c.input)))
		}
		for _, input := range inputs {
			got := describe(input, options)
			cause, isRefusal := strings.CutPrefix(c.want, "[")
			if got != c.want && (!isRefusal || !strings.HasPrefix(got, "[") || !strings.Contains(got, cause[:len(cause)-1])) {
				t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
				break
			}
		}
	}
}

const (
	owls       = "Owls·NNS hunt·VBP .·."
	owlsLemmas = "Owls·owl·NNS hunt·hunt·VBP .·.·."
	owlsAndGo  = owls + " | Go·VB !·."
)

var tables = []readCase{
	{"header in any order", "POS\tLemma\tToken\nNNS\towl\tOwls\nVBP\thunt\thunt\n.\t.\t.", owlsLemmas},
	{"header in another language", "Wort;Wortart\nOwls;NNS\nhunt;VBP\n.;.", owls},
	{"header of letters", "a\tb\nOwls\tNNS\nhunt\tVBP\n.\t.", owls},
	{"pipes", "id|word|tag\n1|Owls|NNS\n2|hunt|VBP\n3|.|.", owls},
	{"code fence", "```csv\nOwls,NNS\nhunt,VBP\n.,.\n```", owls},
	{"blank lines only at the end", "Owls\tNNS\nhunt\tVBP\n.\t.\nGo\tVB\n!\t.\n\n\n", owlsAndGo},
	{"made-up header", "V1,V2\nOwls,NNS\nhunt,VBP\n.,.", owls},
	{"header again", "word,pos\nOwls,NNS\nhunt,VBP\n.,.\n\nword,pos\nGo,VB\n!,.", owlsAndGo},
	{"header and a blank line", "word\tpos\n\nOwls\tNNS\nhunt\tVBP\n.\t.", owls},
	{"title and sep", "sep=;\nBirds;\nword;tag\nOwls;NNS\nhunt;VBP\n.;.\n;\nGo;VB\n!;.", owlsAndGo},
	{"R", "\"word\" \"tag\"\n\"1\" \"Owls\" \"NNS\"\n\"2\" \"hunt\" \"VBP\"\n\"3\" \".\" \".\"", owls},
	{"printed data frame", "   word  tag\n0  Owls  NNS\n1  hunt  VBP\n2     .    .", owls},
	{"filtered index", ",word,tag\n3,Owls,NNS\n7,hunt,VBP\n8,.,.", owls},
	{"Markdown", "| word | tag |\n|---|---|\n| Owls | NNS |\n| hunt | VBP |\n| . | . |", owls},
	{"entities under tag", "token,tag,pos\nOwls,B-ani,NNS\nhunt,O,VBP\n.,O,.", owls},
	{"tags under another name", "token,tag,label\nOwls,3,NNS\nhunt,0,VBP\n.,0,.", owls},
	{"id of the sentence", "id,word,pos\n7,Owls,NNS\n7,hunt,VBP\n7,.,.\n8,Go,VB\n8,!,.", owlsAndGo},
	{"text beside the words", "text,token,pos\nOwls hunt.,Owls,NNS\nOwls hunt.,hunt,VBP\nOwls hunt.,.,.", owls},
	{"a stop inside a named sentence", "sent,word,pos\n1,No,UH\n1,.,.\n1,Go,VB", "No·UH .·. Go·VB"},
	{"a stop inside a marked sentence", "No\tUH\n.\t.\nGo\tVB\n\nGo\tVB", "No·UH .·. Go·VB | Go·VB"},
	{"quotes after a stop", "\"\t``\nGo\tVB\n.\t.\n\"\t''\nGo\tVB", "\"·`` Go·VB .·. \"·'' | Go·VB"},
	{"commas, quoted or not", "Owls,NNS\n\",\",\",\"\n,,,\n1,000,CD\n\"\"\"\",''", `Owls·NNS ,·, ,·, 1,000·CD "·''`},
	{"lemma first", "owl\tOwls\tNNS\nhunt\thunted\tVBD\n.\t.\t.", "Owls·owl·NNS hunted·hunt·VBD .·.·."},
	{"tag first", "NNS\tOwls\nVBP\thunt\n.\t.", owls},
	{"offsets first", "0\t4\tOwls\tNNS\n5\t9\thunt\tVBP\n9\t10\t.\t.", owls},
	{"shapes are no lemmas", "Owls\tNNS\tXxxx\nhunt\tVBP\txxxx\nmice\tNNS\txxxx", "Owls·NNS hunt·VBP mice·NNS"},
	{"lemmas from the second sentence", "Go\tVB\n\nOwls\tNNS\towl", "Go·VB | Owls·owl·NNS"},
	{"Malt-TAB", "Owls\tNNS\t2\tnsubj\nhunt\tVBP\t0\troot", "Owls·NNS·2·nsubj hunt·VBP·0·root"},
	{"spaCy's heads", "i,text,tag_,head,dep_\n4,Owls,NNS,5,nsubj\n5,hunt,VBP,5,ROOT", "Owls·NNS·2·nsubj hunt·VBP·0·ROOT"},
	{"another tag set", "1\tEulen\tNN\n2\tjagen\tVVFIN\n3\tnachts\tADV2", "Eulen·NN jagen·VVFIN nachts·ADV2"},
	{
		"CoNLL-2009", "1 Owls owl owl NNS NN _ _ 2 2 SBJ SBJ _ _ A0\n2 hunt hunt hunt VBP VB _ _ 0 0 ROOT ROOT Y hunt.01 _\n\n" +
			"1 Go go go VB VB _ _ 0 0 ROOT ROOT Y go.01 _ _",
		"Owls·owl·NNS·2·SBJ hunt·hunt·VBP·0·ROOT | Go·go·VB·0·ROOT",
	},
	{
		"CoNLL-U Plus", "# global.columns = FORM ID X:Y UPOS\ndon't\t1-2\t*\t_\ndo\t1\t*\tAUX\nn't\t2\t*\tPART\nx\t2.1\t*\tX",
		"don't=1-2 do·AUX n't·PART",
	},
	{
		"CoNLL-U with no blank lines",
		"1\tGo\t_\tVERB\n2\ton\t_\tADV\n# text = Go\n1\tGo\t_\tVERB\n1\tStop\t_\tVERB", "Go·VERB on·ADV | Go·VERB | Stop·VERB",
	},
	{
		"CoNLL-U with a space for a tab",
		"1\tOwls\t_\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\thunt\t_\tVERB VBP\t_\t0\troot\t_\t_",
		"Owls·NOUN·NNS·2·nsubj hunt·VERB·VBP·0·root",
	},
	{
		"CoNLL-U with a column lost",
		"1\tOwls\t_\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\thunt\tVERB\tVBP\t_\t0\troot\t_\t_", "[line 2: 9 columns]",
	},

	{"CoNLL-X that starts with a number", "1\t2007\t2007\tC\tC=\t_\t0\tExD\t_\t_", "2007·2007·C·C=·0·ExD"},
	{"ten other columns", "1\t1\tGo\tgo\tVB\t_\t_\t_\t_\t_\n1\t2\ton\ton\tRB\t_\t_\t_\t_\t_", "Go·go·VB on·on·RB"},
	{"a comment with a tab", "#id\t7\n#\tSource\n1\tGo\t_\tVERB\tVB", "Go·VERB·VB"},
	{"a first sentence of one word", "1 Go _ VERB _ _ 0 root\n\n1 Go _ VERB _ _ 0 root\n2 on _ ADV _ _ 1 x", "Go·VERB·0·root | Go·VERB·0·root on·ADV·1·x"},
	{"white space in CoNLL-U", "1\t \t \tSPACE\t_SP\t_\t3\tdep\n2\tOwls\t_\t_\tNNS\t_\t3\tx\n3\thunt\t_\t_\tVBP\t_\t0\ty", "Owls·NNS·2·x hunt·VBP·0·y"},
	{"white space between tabs", "Owls\tNNS\n \t_SP\nhunt\tVBP\n\u00a0\tNN\n.\t.\n\n \t_SP\n", owls},
	{"white space between spaces", "Owls NNS\n  _SP\nhunt VBP\n. .", owls},
	{"white space in CSV", "text,tag,lemma\nOwls,NNS,owl\n\"\n\n\",_SP,\"\n\n\"\nhunt,VBP,hunt\n ,_SP, \n.,.,.", owlsLemmas},
	{"white space among joined tokens", "Owls/NNS  /_SP hunt/VBP ./.", owls},

	{"no tags, a header", "sentence_id,word\n1,Owls\n1,hunt\n2,Go", "Owls hunt | Go"},
	{"no tags, IDs", "1\tOwls\n2\thunt\n\n1\tGo", "Owls hunt | Go"},
	{"no tags, entities", "Owls O\nhunt O\nin O\nOslo B-LOC", "Owls hunt in Oslo"},

	{"two columns of tags", "Owls\tNNS\tNNP\nhunt\tVBP\tNN\n.\t.\t.", "[--columns form,xpos,_ or --columns form,_,xpos]"},
	{"two columns of words", "Eulen\tOwls\tNNS\njagen\thunt\tVBP\nnachts\tlate\tRB", "[--columns form,_,xpos or --columns _,form,xpos]"},
	{"numbers for tags", "word,pos\nOwls,24\nhunt,41", "[has numbers where its tags should be]"},
	{"a row is missing", "1\tOwls\tNNS\n2\thunt\tVBP\n4\tmice\tNNS\n5\t.\t.", "[line 3: the word has the ID 4 where 3 should come]"},
	{"a cell is missing", "Owls\towl\tNNS\t0.9\nhunt\tVBP\t0.9\n.\t.\t.\t0.9", "[line 2: a column is missing or misplaced]"},
	{"two rows on a line", "word,pos\nOwls,NNS\nhunt,VBP,mice,NNS", "[line 3: 4 columns, where the table has 2]"},

	{"joined, lemma second", "Owls|owl|NNS hunt|hunt|VBP .|.|.", owlsLemmas},
	{"joined, lemma last", "Owls/NNS/owl hunt/VBP/hunt ././.\nis/VBZ/be", owlsLemmas + " | is·be·VBZ"},
	{"joined, four fields", "Owls_owl_NOUN_NNS a_b_a_b_X_FW go_go_VERB_VB", "Owls·owl·NOUN·NNS a_b·a_b·X·FW go·go·VERB·VB"},
	{"joined, separators as words", "Add/add/VB 1/2/1/2/CD ////SYM", "Add·add·VB 1/2·1/2·CD /·/·SYM"},
	{"joined, with entities", "Owls/NNS/B-NP hunt/VBP/O ././O", owls},
	{"joined, with scores", "Owls_NNS_0.9 hunt_VBP_0.75 ._._1.0", owls},
	{"joined, tag first", "NNS/Owls VBP/hunt ./.", owls},
	{"joined, every word with a slash", "and/or/CC his/her/PRP$", "and/or·CC his/her·PRP$"},
	{"joined, a field lost", "Owls/owl/NNS hunt/VBP the/the/DT mice/mouse/NNS ././.", `["hunt/VBP" lacks its tag]`},
	{"joined, in chunks", "[NP Owls_NNS ] [VP hunt_VBP] ._.", owls},
	{"one word in capitals", "OK/UH", "OK·UH"},
	{"sentences of one word, as the first release read them", "Yes/UH\nThanks/NNS\nGo/VB\nNo/UH\n", "Yes·UH | Thanks·NNS | Go·VB | No·UH"},
	{"a token a line", "Owls_owl_NNS\nhunt_hunt_VBP\n._._.\n\nGo_go_VB\nGo_go_VB on_on_RB", owlsLemmas + " | Go·go·VB | Go·go·VB on·on·RB"},
	{"sentences of one word", "Yes/UH\nNo/UH", "Yes·UH | No·UH"},
}

func TestTablesAndJoinedTokens(t *testing.T) { expectReadings(t, tables, anyInput) }

func TestNamedColumnsOverruleTheContent(t *testing.T) {
	for columns, cases := range map[string][]readCase{
		"form,_,xpos": {
			{"tabs", "Owls\tNNP\tNNS\nhunt\tNN\tVBP\n.\t.\t.", owls},
			{"a header", "word,tag,guess\nOwls,NNP,NNS\nhunt,NN,VBP\n.,.,.", owls},
			{"more columns", "Owls x NNS 1 a\nhunt y VBP 2 b\n. z . 3 c", owls},
			{"joined", "Owls/NNP/NNS hunt/NN/VBP ././.", owls},
			{"JSON", `[["Owls", "NNS"], ["hunt", "VBP"], [".", "."]]`, owls},
			{"too few columns", "Owls\tNNS", `[has no tag; the table's columns are form,_,xpos]`},
		},
		"XPOS, Form":  {{"a strange tag set", "n;Owls\nv;hunt", "Owls·n hunt·v"}},
		"form":        {{"words alone", "word\nOwls\nhunt\n\nNew York", "Owls hunt | New York"}},
		"form,colour": {{"a wrong name", "Owls\tNNS", `["colour" is not a column]`}},
		"lemma,xpos":  {{"no form", "Owls\tNNS", "[no column is form]"}},
	} {
		options := anyInput
		options.Columns = columns
		expectReadings(t, cases, options)
	}
}

// exportedColumn is a column that a tool might write.
type exportedColumn struct {
	names []string
	cell  func(sentence, id int, w conll.Word) string
}

var (
	sentenceColumn = exportedColumn{[]string{"sentence_id", "Sentence #", "sent"},
		func(sentence, _ int, _ conll.Word) string { return strconv.Itoa(sentence) }}
	idColumn = exportedColumn{[]string{"id", "token_id"},
		func(_, id int, _ conll.Word) string { return strconv.Itoa(id) }}
	formColumn = exportedColumn{[]string{"word", "Token", "FORM", "text"},
		func(_, _ int, w conll.Word) string { return w.Form }}
	xposColumn = exportedColumn{[]string{"tag", "xpos", "pos_tag"},
		func(_, _ int, w conll.Word) string { return w.XPOS }}
	optionalColumns = []exportedColumn{
		{[]string{"lemma", "lemma_"}, func(_, _ int, w conll.Word) string { return w.Lemma }},
		{[]string{"upos", "pos"}, func(_, _ int, w conll.Word) string { return w.UPOS }},
		{[]string{"score"}, func(_, id int, _ conll.Word) string { return fmt.Sprintf("0.9%d", id) }},
		{[]string{"ner"}, func(_, id int, _ conll.Word) string { return []string{"O", "O", "B-ORG"}[id%3] }},
		{[]string{"dep"}, func(_, _ int, w conll.Word) string { return w.Deprel }},
		{[]string{"is_stop"}, func(_, id int, _ conll.Word) string { return []string{"True", "False"}[id%2] }},
	}
)

// exportTable writes sentences in a layout chosen at random, and returns the words that should be read from it.
func exportTable(sentences []*conll.Sentence, random *rand.Rand) (text, want string) {
	columns := []exportedColumn{xposColumn}
	has := map[string]bool{}
	for _, column := range optionalColumns {
		if random.IntN(3) == 0 {
			columns, has[column.names[0]] = append(columns, column), true
		}
	}
	shuffle := func() {
		random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	}
	shuffle()
	counters := [][]exportedColumn{nil, {idColumn}, {sentenceColumn}, {sentenceColumn, idColumn}}[random.IntN(4)]
	columns = slices.Concat(counters, []exportedColumn{formColumn}, columns)
	separator := []string{"\t", " ", ",", ";"}[random.IntN(4)]
	blankLines := counters == nil || random.IntN(2) == 0
	var lines, wanted []string
	addRow := func(cell func(exportedColumn) string) {
		var cells []string
		for _, column := range columns {
			text := cell(column)
			if separator == " " {
				text = strings.ReplaceAll(text, " ", "")
			} else if strings.ContainsAny(text, separator+`"`) {
				text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
			}
			cells = append(cells, text)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	if random.IntN(2) == 0 {
		shuffle()
		addRow(func(column exportedColumn) string { return column.names[random.IntN(len(column.names))] })
	}
	for i, s := range sentences {
		var read conll.Sentence
		for j, w := range s.Words {
			addRow(func(column exportedColumn) string { return column.cell(i+1, j+1, w) })
			word := conll.Word{Form: w.Form, XPOS: w.XPOS, Head: conll.NoHead}
			for name, field := range map[string][2]*string{
				"lemma": {&word.Lemma, &w.Lemma}, "upos": {&word.UPOS, &w.UPOS}, "dep": {&word.Deprel, &w.Deprel},
			} {
				if has[name] {
					*field[0] = *field[1]
				}
			}
			read.Words = append(read.Words, word)
		}
		wanted = append(wanted, describeSentence(&read))
		if blankLines {
			lines = append(lines, "")
		}
	}
	return strings.Join(lines, "\n"), strings.Join(wanted, " | ")
}

// The layout is found from the first sentence, so each takes its turn as the first.
func TestTreebankInRandomLayouts(t *testing.T) {
	t.Parallel()
	const (
		run            = 3
		tablesPerFault = 100
	)
	random := rand.New(rand.NewPCG(3, 4))
	sentences := mustRead(t, string(readData(t, "treebanks/en_ewt/dev.conllu")))
	tried, refused, misread := 0, 0, 0
	for i := range len(sentences) - run {
		text, want := exportTable(sentences[i:i+run], random)
		got := describe(strings.NewReader(text), anyInput)
		tried++
		switch {
		case got == want:
			continue
		case strings.Contains(got, "[line"):
			refused++
		default:
			misread++
		}
		t.Logf("%.110q\n got %.130s\nwant %.130s", text, got, want)
	}
	t.Logf("of %d tables, %d were refused and %d misread", tried, refused, misread)
	if (refused+misread)*tablesPerFault > tried {
		t.Fail()
	}
}

func TestOtherTagSetsAreNoProse(t *testing.T) {
	t.Parallel()
	for _, path := range []string{"cs_mix/test.conllu", "da_cdt/test.conllu", "la_perseus/test.conllu", "pt_short/test.conll"} {
		for _, layout := range []string{"%s/%s ", "%s_%s ", "%s\t%s\n", "%s %s\n"} {
			tried, missed := 0, 0
			for _, s := range mustRead(t, string(readData(t, "treebanks/"+path))) {
				var input strings.Builder
				for _, word := range s.Words {
					fmt.Fprintf(&input, layout, word.Form, word.XPOS)
				}
				text, _ := asProse(strings.NewReader(input.String()))
				tried++
				if text != "" && len(s.Words) > 3 {
					missed++
					if missed < 3 {
						t.Logf("%.100q", text)
					}
				}
			}
			const sentencesPerMiss = 50 // tags in lower case, with no full stop, look like words
			if missed*sentencesPerMiss > tried {
				t.Errorf("%s as %q: %d of %d sentences were taken for prose", path, layout, missed, tried)
			}
		}
	}
}
