package conll

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

// entitiesIn lists the entities of each sentence, with their words.
func entitiesIn(sentences []*Sentence) string {
	var all []string
	for _, s := range sentences {
		entities, _ := s.MarkedEntities()
		var own []string
		for i, text := range s.TextsOf(entities) {
			own = append(own, entities[i].Type+":"+text)
		}
		all = append(all, fmt.Sprint(len(s.Words), own))
	}
	return strings.Join(all, " ")
}

var iobFiles = map[string]string{
	"two columns": "Ada B-PER\nLim I-PER\nmet O\nBo B-PER\n\n# O\nOslo B-LOC\n",
	"tabs, CRLF, a byte-order mark and no last line break": "\ufeffAda\tB-PER\r\nLim\tI-PER \r\nmet\tO\r\n" +
		"Bo\tB-PER\r\n\t\r\n\r\n#\tO\r\nOslo\tB-LOC",
	"CoNLL-2003, in IOB1": "-DOCSTART- -X- -X- O\n\nAda NNP I-NP I-PER\nLim NNP I-NP I-PER\nmet VBD I-VP O\n" +
		"Bo NNP I-NP I-PER\n\n# # O O\nOslo NNP I-NP I-LOC\n",
	"Universal NER": "# sent_id = O\n# text = Ada Lim met Bo\n1\tAda\tB-PER\t-\tx\n2\tLim\tI-PER\t-\tx\n" +
		"3\tmet\tO\t-\t-\n4\tBo\tB-PER\t-\tx\n\n1\t#\tO\t-\t-\n2\tOslo\tB-LOC\t-\tx\n",
	"nested": "#\tsource\n1\tAda\tB-PER\tO\n2\tLim\tI-PER\tB-LOC\n3\tmet\tO\tO\n4\tBo\tB-PER\tO\n\n" +
		"1\t#\tO\tO\n2\tOslo\tB-LOC\tO\n",
	"BIOES": "Ada B-PER\nLim E-PER\nmet O\nBo S-PER\n\n# O\nOslo S-LOC\n",
	"BILOU": "Ada B_PER\nLim L_PER\nmet O\nBo U_PER\n\n# O\nOslo U_LOC\n",
}

func TestIOBFilesAreReadInEveryUsualLayout(t *testing.T) {
	for name, file := range iobFiles {
		sentences, err := ReadIOB(strings.NewReader(file))
		if got := entitiesIn(sentences); err != nil || got != "4 [PER:Ada Lim PER:Bo] 2 [LOC:Oslo]" {
			t.Errorf("%s: got %s and the error %v", name, got, err)
		}
	}
}

func TestNeighbouringEntitiesStayApart(t *testing.T) {
	for tags, want := range map[string]string{
		"I-A I-A B-A": "3 [A:w w A:w]", "I-A I-B I-B": "3 [A:w B:w w]", "S-A S-A I-A": "3 [A:w A:w A:w]",
		"B-A E-A E-A": "3 [A:w w A:w]", "B-A O I-A": "3 [A:w A:w]", "PERSON PERSON O": "3 [PERSON:w w]",
		"B-work-of-art I-work-of-art _": "3 [work-of-art:w w]",
	} {
		s := &Sentence{}
		for tag := range strings.FieldsSeq(tags) {
			s.Words = append(s.Words, Word{Form: "w", Misc: "A=b|NER=" + tag})
		}
		if got := entitiesIn([]*Sentence{s}); got != want {
			t.Errorf("%s: got %s, want %s", tags, got, want)
		}
	}
}

func TestABadIOBFileIsRefusedWithItsLine(t *testing.T) {
	for _, file := range []string{"", "Dogs NNS\nbark VBP\n", "Dogs bark.\n", "Dogs NNS B-NP\nbark VBP B-VP\n"} {
		if _, err := ReadIOB(strings.NewReader(file)); !errors.Is(err, ErrNoEntities) {
			t.Errorf("%q gave the error %v", file, err)
		}
	}
	for file, want := range map[string]string{
		"Ada B-PER\nmet O\nBo\n":                   `line 3: "Bo" lacks a tag`,
		"Ada B-PER\nmet O\nNew York B-LOC\n":       `line 3: "New York B-LOC" lacks a tag`,
		strings.Repeat("a O\n", DefaultMaxWords+1): "line 1: the sentence is longer than the limit",
	} {
		if _, err := ReadIOB(strings.NewReader(file)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got the error %v, want %s", err, want)
		}
	}
}

func FuzzReadIOB(f *testing.F) {
	for _, file := range iobFiles {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		sentences, err := ReadIOB(strings.NewReader(file))
		if err != nil || len(sentences) == 0 {
			return
		}
		scores, err := EvaluateEntities(sentences, sentences)
		if err != nil || scores.All.Correct != scores.All.Gold {
			t.Errorf("against itself it scores %+v, with the error %v", scores, err)
		}
	})
}

func TestEntitiesAreScoredAcrossDifferentWordsAndSentences(t *testing.T) {
	gold, _ := ReadIOB(strings.NewReader("Ada B-PER\n's O\nLe B-LOC\nMans I-LOC\n\nAcme B-ORG\nBo B-PER\n"))
	predicted, err := ReadRecord([]byte(strings.ReplaceAll(`1-2 Ada's _ _ _ _ _ _ _ _
1 Ada _ X _ _ _ _ _ NER=B-PER
2 's _ X _ _ _ _ _ _
3 Le _ X _ _ _ _ _ _
4 Mans _ X _ _ _ _ _ NER=B-LOC
5 Acme _ X _ _ _ _ _ NER=B-PER
6 Bo _ X _ _ _ _ _ NER=B-PER
`, " ", "\t")), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := EvaluateEntities(gold, predicted)
	const want = "{2 4 4} {3 4 4} [{PER {2 2 3}} {LOC {0 1 1}} {ORG {0 1 0}}] [{1 2 2} {1 2 2}]"
	if err != nil || fmt.Sprint(got.All, got.Untyped, got.ByType, got.BySentence) != want {
		t.Errorf("got %+v and the error %v", got, err)
	}
	if _, err := EvaluateEntities(gold[:1], predicted); err == nil {
		t.Error("different texts were scored")
	}
}

func TestEveryFormatWritesEntitiesInPlaceOfTheOld(t *testing.T) {
	s := &Sentence{Words: []Word{
		{Form: "Coca", Head: 0, Misc: "SpaceAfter=No"}, {Form: "-", Head: 1, Misc: "SpaceAfter=No"},
		{Form: "Cola", Head: 1}, {Form: "won", Head: 1, Misc: "NER=B-OLD"},
	}}
	d := &document.Document{Sentences: []*Sentence{s}}
	d.AddSpan(document.EntityLayer, document.Span{First: 1, Last: 3, Type: "ORG"})
	for format, wants := range map[Format][]string{
		CoNLLU: {"\tSpaceAfter=No|NER=B-ORG\n", "\tNER=I-ORG\n4\t"},
		CoNLLX: {"\t_\tNER=B-ORG\n", "\tNER=I-ORG\n4\t"},
		JSON: {
			`"entities":[{"type":"ORG","text":"Coca-Cola","start":0,"end":9,"sentence":0}]`, `"entity-ORG-coca_cola"]`,
			`"misc":"SpaceAfter=No",`,
		},
		Tree: {"\nORG: Coca-Cola\n"},
		SVG:  {"ORG: Coca-Cola<"},
	} {
		encoder := NewEncoder(WriteOptions{Format: format, Terms: true})
		encoder.SetLayers([]string{document.EntityLayer})
		written, err := encoder.AppendDocument(nil, d)
		got := string(encoder.AppendEnd(written))
		for _, want := range wants {
			if err != nil || !strings.Contains(got, want) || strings.Contains(got, "OLD") {
				t.Errorf("%s: want %q in\n%s\nThe error is %v", format, want, got, err)
			}
		}
	}
	unasked, _ := AppendRecord(nil, d.Sentences, WriteOptions{})
	if !strings.Contains(string(unasked), "\tNER=B-OLD\n") {
		t.Errorf("unasked, the input's own marks must come through:\n%s", unasked)
	}
}
