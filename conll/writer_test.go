package conll_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// flatAnalysis hangs every word from the first.
func flatAnalysis(s *conll.Sentence) *conll.Analysis {
	a := &conll.Analysis{}
	for range s.Words {
		a.Heads, a.Labels, a.UPOS = append(a.Heads, 1), append(a.Labels, "dep"), append(a.UPOS, "X")
	}
	a.Heads[0], a.Labels[0] = 0, "root"
	return a
}

// richAnalysis has every optional part, for a sentence of three words.
func richAnalysis() *conll.Analysis {
	heads, labels := []int{2, 0, 2}, []string{"nsubj", "root", "xcomp"}
	return &conll.Analysis{
		Heads: heads, Labels: labels,
		UPOS:         []string{"NOUN", "VERB", "VERB"},
		Confidence:   []float32{0.974, 1, 0.046},
		ExtraParents: [][]conll.Parent{{{Head: 3, Label: "nsubj"}}, nil, nil},
		KBest: []conll.ScoredTree{
			{Heads: heads, Labels: labels, Score: 2.5},
			{Heads: []int{2, 0, 1}, Labels: []string{"nsubj", "root", "acl"}, Score: -1},
		},
		Constituents: &conll.Constituent{Label: "S", End: 3, Children: []*conll.Constituent{{Label: "VP", Start: 1, End: 3}}},
		Warnings:     []conll.Warning{{Code: "doubt", Message: "two\nlines"}},
	}
}

func write(t testing.TB, sentences []*conll.Sentence, options conll.WriteOptions) string {
	t.Helper()
	data, err := conll.AppendRecord(nil, sentences, options)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func parsedFlat(t testing.TB, input string) []*conll.Sentence {
	t.Helper()
	sentences := mustRead(t, input)
	for _, s := range sentences {
		s.Apply(flatAnalysis(s))
	}
	return sentences
}

func expectText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestParseReplacesTheOldTreeAndKeepsTheRest(t *testing.T) {
	input := `# newpar
# kbest_1 = 1.0 2:a 0:b 2:c
1-2	Don't	_	_	_	Typo=Yes	_	_	_	SpaceAfter=No
1	Do	do	AUX	VB	Mood=Imp	99	old	2.1:old	Confidence=0.10|Gloss=do
2	n't	not	_	RB	_	junk	old	_	_
2.1	go	go	VERB	_	_	_	_	0:root	_
3	!	!	PUNCT	.	_	0	root	1	PDEPREL
`
	expectText(t, write(t, parsedFlat(t, input), conll.WriteOptions{Source: "in topic/0/7"}), `# newpar
# sent_id = in-topic-0-7-1
# text = Don't!
1-2	Don't	_	_	_	Typo=Yes	_	_	_	SpaceAfter=No
1	Do	do	AUX	VB	Mood=Imp	0	root	_	Gloss=do
2	n't	not	X	RB	_	1	dep	_	_
3	!	!	PUNCT	.	_	1	dep	_	_

`)
}

func TestEveryFormatCarriesTheWholeAnalysis(t *testing.T) {
	sentences := mustRead(t, "Dogs/NNS keep/VBP barking/VBG")
	if err := richAnalysis().Check(3); err != nil {
		t.Fatal(err)
	}
	sentences[0].Apply(richAnalysis())
	const columns = `# kbest_1 = 2.5000 2:nsubj 0:root 2:xcomp
# kbest_2 = -1.0000 2:nsubj 0:root 1:acl
1	Dogs	_	NOUN	NNS	_	2	nsubj	2:nsubj|3:nsubj	Confidence=0.97
2	keep	_	VERB	VBP	_	0	root	0:root	Confidence=1.00
3	barking	_	VERB	VBG	_	2	xcomp	2:xcomp	Confidence=0.05

`
	const brackets = "( (S (NNS Dogs) (VP (VBP keep) (VBG barking))) )\n"
	for format, want := range map[conll.Format]string{
		conll.CoNLLU: "# sent_id = 1\n# text = Dogs keep barking\n# constituency = " + brackets + "# parser_warning = doubt: two lines\n" + columns,
		conll.CoNLLX: columns,
		conll.PTB:    brackets,
		conll.JSON: `{"sentences":[{"id":"1","text":"Dogs keep barking","words":[` +
			`{"id":1,"form":"Dogs","upos":"NOUN","xpos":"NNS","head":2,"deprel":"nsubj","deps":[{"head":2,"deprel":"nsubj"},{"head":3,"deprel":"nsubj"}],"start":0,"end":4,"confidence":0.97},` +
			`{"id":2,"form":"keep","upos":"VERB","xpos":"VBP","head":0,"deprel":"root","deps":[{"head":0,"deprel":"root"}],"start":5,"end":9,"confidence":1.00},` +
			`{"id":3,"form":"barking","upos":"VERB","xpos":"VBG","head":2,"deprel":"xcomp","deps":[{"head":2,"deprel":"xcomp"}],"start":10,"end":17,"confidence":0.05}],` +
			`"constituents":{"label":"S","first":1,"last":3,"children":[{"label":"VP","first":2,"last":3}]},` +
			`"k_best":[{"score":2.5000,"heads":[2,0,2],"deprels":["nsubj","root","xcomp"]},{"score":-1.0000,"heads":[2,0,1],"deprels":["nsubj","root","acl"]}],` +
			`"warnings":[{"code":"doubt","message":"two\nlines"}],"terms":["keep-nsubj-dogs","barking-nsubj-dogs","keep-xcomp-barking"]}]}` + "\n",
		conll.Tree: `Dogs keep barking
root: keep (2) VERB 1.00
├─ nsubj: Dogs (1) NOUN 0.97, also nsubj of barking (3)
└─ xcomp: barking (3) VERB 0.05
S
├─ NNS Dogs
└─ VP
   ├─ VBP keep
   └─ VBG barking
warning: two lines
tree 1, score 2.50
tree 2, score -1.00: barking (3) ← acl Dogs (1)

`,
	} {
		expectText(t, write(t, sentences, conll.WriteOptions{Format: format, Terms: true}), want)
	}
	svg := write(t, sentences, conll.WriteOptions{Format: conll.SVG})
	for _, want := range []string{`class="arc extra" data-dependent="1" data-head="3"`, ">xcomp 0.05<", `opacity="0.30"`, ">VP<", "tree 2, score -1.00"} {
		if !strings.Contains(svg, want) {
			t.Errorf("the picture lacks %s", want)
		}
	}
}

func TestDocumentsKeepTheirFieldsAndOffsets(t *testing.T) {
	for _, c := range []struct {
		input string
		want  []string
	}{
		{`{"id": 12345678901234567890, "meta": {"a": [1.50, null]}, "sentences": [{"id": 3, "who": "A", "text": "Go!", "words": [["Go", "VB"], ["!", "."]]}]}`,
			[]string{`{"id":12345678901234567890,"meta":{"a":[1.50,null]},"sentences":[{"id":3,"who":"A","text":"Go!",`, `"misc":"SpaceAfter=No","start":0,"end":2`}},
		{`{"features": [0.5], "content": ["a", "b"], "sentences": [{"heads": ["Ann"], "words": [["Go", "VB"]]}]}`,
			[]string{`{"features":[0.5],"content":["a","b"],`, `"heads":["Ann"]`}},
		{spaCyDocument, []string{`{"text":"😀 Dogs\nbark.  Go","ents":[],`, `"text":"😀 Dogs\nbark.","start":0`, `"start":7,"end":11`, `"text":"Go","start":14`}},
		{stanzaDocument, []string{`"text":"I  don't.","start":0`, `"start":5,"end":8`, `{"first":2,"last":3,"form":"don't","misc":"SpaceAfter=No"}`, `"text":"Go","start":10`}},
		{"# newdoc id = d\n# text = ( é\n1\t-LRB-\t_\tPUNCT\n2\té\t_\tX\n3\tlost\t_\tX\n", []string{`{"id":"d",`, `"start":0,"end":1`, `"start":2,"end":3`, `"form":"lost","upos":"X","head":1,"deprel":"dep"}`}},
	} {
		got := write(t, parsedFlat(t, c.input), conll.WriteOptions{Format: conll.JSON})
		for _, want := range c.want {
			if !strings.Contains(got, want) || strings.Count(got, "\n") != 1 {
				t.Errorf("%s\nis not one line with %s", got, want)
			}
		}
		again := write(t, parsedFlat(t, got), conll.WriteOptions{Format: conll.JSON})
		expectText(t, again, got)
	}
}

func TestSpaCyHeadsAreRenumbered(t *testing.T) {
	sentences := mustRead(t, spaCyDocument)
	expectText(t, write(t, sentences, conll.WriteOptions{Format: conll.CoNLLX}), `1	😀	_	SYM	NFP	_	3	dep	_	_
2	Dogs	dog	NOUN	NNS	Number=Plur	3	nsubj	_	_
3	bark	_	VERB	VBP	_	0	ROOT	_	_
4	.	_	PUNCT	.	_	3	punct	_	_

1	Go	_	VERB	VB	_	0	ROOT	_	_

`)
}

func TestJSONLinesFollowDocuments(t *testing.T) {
	const word = "1\ta\t_\tX\n\n"
	for _, c := range []struct {
		input          string
		stream, record int
	}{
		{word + word, 2, 1},
		{word + "# newdoc\n" + word + word + "# newdoc id = 2\n" + word, 3, 1},
		{`[["a","X"]]` + "\n" + `[["a","X"]]`, 2, 1},
		{`[[["a","X"]], [["a","X"]]]`, 1, 1},
		{`{"id":1,"words":[["a","X"]]} {"id":2,"words":[["a","X"]]}`, 2, 2},
	} {
		sentences, options := parsedFlat(t, c.input), conll.WriteOptions{Format: conll.JSON}
		var stream bytes.Buffer
		writer := conll.NewWriter(&stream, options)
		for _, s := range sentences {
			if err := writer.Write(s); err != nil {
				t.Fatal(err)
			}
		}
		if err := writer.Close(); err != nil {
			t.Fatal(err)
		}
		if got := strings.Count(stream.String(), "\n"); got != c.stream || len(mustRead(t, stream.String())) != len(sentences) {
			t.Errorf("%q gave %d lines, want %d:\n%s", c.input, got, c.stream, &stream)
		}
		if got := strings.Count(write(t, sentences, options), "\n"); got != c.record {
			t.Errorf("%q as a record gave %d lines, want %d", c.input, got, c.record)
		}
	}
}

func TestCheckNamesEachFault(t *testing.T) {
	for want, spoil := range map[string]func(*conll.Analysis){
		"2 heads for 3 words":           func(a *conll.Analysis) { a.Heads = a.Heads[:2] },
		"0 labels for 3 words":          func(a *conll.Analysis) { a.Labels = nil },
		"word 1 has the head 4":         func(a *conll.Analysis) { a.Heads[0] = 4 },
		"word 1 has no head":            func(a *conll.Analysis) { a.Heads[0] = conll.NoHead },
		"words 2 and 3 are both roots":  func(a *conll.Analysis) { a.Heads[2] = 0 },
		"no word is the root":           func(a *conll.Analysis) { a.Heads[1] = 1 },
		"word 1 is on a cycle":          func(a *conll.Analysis) { a.Heads = []int{3, 0, 1} },
		`the label "a\tb"`:              func(a *conll.Analysis) { a.Labels[0] = "a\tb" },
		`the label "a\u2028"`:           func(a *conll.Analysis) { a.Labels[0] = "a\u2028" },
		`the label ""`:                  func(a *conll.Analysis) { a.Labels[0] = "" },
		`the UPOS "a b"`:                func(a *conll.Analysis) { a.UPOS[0] = "a b" },
		"1 confidences":                 func(a *conll.Analysis) { a.Confidence = a.Confidence[:1] },
		"not a probability":             func(a *conll.Analysis) { a.Confidence[0] = float32(math.NaN()) },
		"tree 2 of the k best: word 3":  func(a *conll.Analysis) { a.KBest[1].Heads[2] = 3 },
		"has the score +Inf":            func(a *conll.Analysis) { a.KBest[1].Score = math.Inf(1) },
		"the extra parent 1":            func(a *conll.Analysis) { a.ExtraParents[0][0].Head = 1 },
		`the extra label "a|b"`:         func(a *conll.Analysis) { a.ExtraParents[0][0].Label = "a|b" },
		"the constituent VP spans 1 to": func(a *conll.Analysis) { a.Constituents.Children[0].End = 4 },
		"cover all 3 words":             func(a *conll.Analysis) { a.Constituents.Start = 1 },
	} {
		a := richAnalysis()
		spoil(a)
		if err := a.Check(3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
