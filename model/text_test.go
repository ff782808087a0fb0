package model

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// toyLanguage makes a treebank with all that plain text needs. A plural noun ends in "-en" and a verb in
// "-ix", "-kwe" is a clitic, "zum" stands for "zu dem", and the dot of "Hr." ends no sentence.
func toyLanguage(sentences int, seed uint64, stems string) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	stem := func() string { return fmt.Sprintf("%ca%c", stems[rng.IntN(len(stems))], "lmrt"[rng.IntN(4)]) }
	var out strings.Builder
	for range sentences {
		id := 0
		word := func(form, lemma, tag, feats string, head int, label, misc string) {
			id++
			fmt.Fprintf(&out, "%d\t%s\t%s\t%s\t_\t%s\t%d\t%s\t_\t%s\n", id, form, lemma, tag, feats, head, label, misc)
		}
		token := func(form, misc string) {
			fmt.Fprintf(&out, "%d-%d\t%s\t_\t_\t_\t_\t_\t_\t_\t%s\n", id+1, id+2, form, misc)
		}
		const verb = 3
		subject, action, object := stem(), stem(), stem()
		word("Hr.", "hr.", "TITLE", "_", 2, "title", "_")
		word(subject+"en", subject, "NOUN", "Number=Plur", verb, "subj", "_")
		word(action+"ix", action+"o", "VERB", "_", 0, "root", "_")
		if rng.IntN(2) == 0 {
			token("zum", "_")
			word("zu", "zu", "ADP", "_", id+3, "case", "_")
			word("dem", "der", "DET", "_", id+2, "det", "_")
			word(object, object, "NOUN", "Number=Sing", verb, "goal", "SpaceAfter=No")
		} else {
			token(object+"kwe", "SpaceAfter=No")
			word(object, object, "NOUN", "Number=Sing", verb, "obj", "_")
			word("kwe", "kwe", "PART", "_", id, "too", "_")
		}
		word(".", ".", "PUNCT", "_", verb, "punct", "_")
		out.WriteString("\n")
	}
	return out.String()
}

func segmentText(t testing.TB, p *Parser, text string) (sentences []*conll.Sentence) {
	passage := &conll.Passage{Text: text, Format: conll.Text}
	segments, err := p.Segment(*passage)
	if err := errors.Join(err, passage.Check(segments)); err != nil {
		t.Fatal(err)
	}
	for _, segment := range segments {
		s := &conll.Sentence{Words: make([]conll.Word, 0, len(segment.Tokens))}
		for _, token := range segment.Tokens {
			if token.Words == nil {
				token.Words = []string{text[token.Start:token.End]}
			}
			for _, form := range token.Words {
				s.Words = append(s.Words, conll.Word{Form: form})
			}
		}
		sentences = append(sentences, s)
	}
	return sentences
}

// annotateText returns a line for each word.
func annotateText(t *testing.T, p *Parser, text string) (lines []string) {
	t.Helper()
	for _, s := range segmentText(t, p, text) {
		s.Apply(mustParse(t, p, s, conll.Request{}))
		lines = append(lines, wordLines(s)...)
	}
	return lines
}

func wordLines(s *conll.Sentence) (lines []string) {
	for _, w := range s.Words {
		lines = append(lines, fmt.Sprintln(w.Form, w.Lemma, w.UPOS, w.Feats, w.Head, w.Deprel))
	}
	return lines
}

func checkReadsToyText(t *testing.T, m *Model, stems string) {
	t.Helper()
	var text string
	var want []string
	for _, s := range treebankOf(t, toyLanguage(12, 2, stems)).Sentences {
		text += s.Text() + " "
		want = append(want, wordLines(s)...)
	}
	if got := annotateText(t, newTestParser(t, m, "mst"), text); !slices.Equal(got, want) {
		t.Errorf("%s\n got %q\nwant %q", text, got, want)
	}
}

func TestEveryStageOfPlainTextIsLearnedFromATreebank(t *testing.T) {
	options := toyOptions("mst")
	options.PrunerEpochs = 30
	m, err := Train(t.Context(), treebankOf(t, toyLanguage(200, 1, "bcdfghjklmnpqrst")), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	checkReadsToyText(t, m, "vwx") // No noun or verb of these was seen.
}

func TestModelLabelledTreesTeachWhatTheTreebankLacks(t *testing.T) {
	// Two words of one shape, of which only the model-labelled trees tell which is the head.
	pair := func(first, second string, firstIsHead bool) string {
		heads := map[bool][2]string{true: {"0\troot", "1\tdep"}, false: {"2\tdep", "0\troot"}}[firstIsHead]
		return fmt.Sprintf("1\t%s\t_\tX\t_\t_\t%s\t_\t_\n2\t%s\t_\tX\t_\t_\t%s\t_\t_\n\n", first, heads[0], second, heads[1])
	}
	both := func(first, second string) string {
		return strings.Repeat(pair(first, "x", true)+pair(second, "x", false), 60)
	}
	options := toyOptions("mst")
	options.Labelled, options.GoldShare = new(Labelled), 0.5
	source, report, err := options.Labelled.Read("more.conllu", strings.NewReader(both("c", "d")+"1\te\t_\tX\t_\t_\t1\tdep\t_\t_\n"))
	if err != nil || len(report.Broken) != 1 || source.Sentences != 120 {
		t.Fatal(source, report, err)
	}
	m, err := Train(t.Context(), treebankOf(t, both("a", "b")), nil, options)
	if err != nil {
		t.Fatal(err)
	}
	p := newTestParser(t, m, "mst")
	for text, want := range map[string][]int{"c/X x/X": {0, 1}, "d/X x/X": {2, 0}} {
		if got := mustParse(t, p, tagged(t, text), conll.Request{}).Heads; !slices.Equal(got, want) {
			t.Errorf("%s has the heads %v, want %v", text, got, want)
		}
	}
	if !slices.Contains(m.Describe().Data, source) || source.Role != "model-labelled" {
		t.Errorf("the model records %+v", m.Describe().Data)
	}
}

func TestAVersion1ModelSaysWhatItLacks(t *testing.T) {
	m, err := Load("testdata/release/dependency.model")
	if err != nil {
		t.Fatal(err)
	}
	p, s := newTestParser(t, m, "mst"), tagged(t, "Owls/NOUN hunt/VERB")
	_, segmentErr := p.Segment(conll.Passage{Text: "Owls hunt"})
	_, tagErr := p.Tag(s)
	_, retagErr := p.Parse(s, conll.Request{Retag: true})
	for _, err := range []error{segmentErr, tagErr, retagErr} {
		if p.ReadsText() || !errors.Is(err, ErrTaggedOnly) || !strings.Contains(err.Error(), "dependency.model") {
			t.Error(err)
		}
	}
}

func TestSegmentsCoverAnyText(t *testing.T) {
	pieces := strings.Split("a|Word|n't|.|...|1|,|'|“|-|/|@|#|_|http://|www.|é|e\u0301|\u0301|語|。|👍🏽|\u200d|\ufe0f|\u00ad|"+
		" | | |\n|\r\n|\n\n|\t|\u00a0|\u200b|\x00|\u2029|\ufffd|zum|- |1. ", "|")
	p, rng := newTestParser(t, toyModel(t), "mst"), rand.New(rand.NewPCG(1, 1))
	for range 1500 {
		passage := conll.Passage{
			Format:   []conll.Format{conll.Text, conll.Lines, conll.Tokens}[rng.IntN(3)],
			MaxWords: []int{0, 1, 5}[rng.IntN(3)],
		}
		for range rng.IntN(40) {
			passage.Text += strings.Repeat(pieces[rng.IntN(len(pieces))], 1+rng.IntN(100)/99*1500)
		}
		segments, err := p.Segment(passage)
		if err := errors.Join(err, passage.Check(segments)); err != nil {
			t.Fatalf("%+.200q as %s: %v", passage.Text, passage.Format, err)
		}
	}
}

func TestNoHeadGetsTwoOfALabelThatNeverRepeats(t *testing.T) {
	// A verb has one object, "it", among any number of adverbials, "so".
	var treebank strings.Builder
	for i := range 150 {
		treebank.WriteString("1\tdo\t_\tV\t_\t_\t0\troot\t_\t_\n")
		for position := range 1 + i%4 {
			form, label := "so", "adv"
			if position == i/4%(1+i%4) {
				form, label = "it", "obj"
			}
			fmt.Fprintf(&treebank, "%d\t%s\t_\tW\t_\t_\t1\t%s\t_\t_\n", position+2, form, label)
		}
		treebank.WriteString("\n")
	}
	m, err := Train(t.Context(), treebankOf(t, treebank.String()), nil, toyOptions("mst"))
	if err != nil {
		t.Fatal(err)
	}
	objects := func() int {
		labels := newTestParser(t, m, "mst").Label(tagged(t, "do/V it/W so/W it/W it/W"), []int{0, 1, 1, 1, 1}).Labels
		return strings.Count(strings.Join(labels, " "), "obj")
	}
	constrained := objects()
	m.cascade.Constraints = nil
	if free := objects(); constrained != 1 || free < 2 {
		t.Errorf("%d objects with the constraints, and %d without", constrained, free)
	}
}
