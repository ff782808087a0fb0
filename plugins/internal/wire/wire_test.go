package wire

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// cross sends a message through its bytes.
func cross[M proto.Message](t rapid.TB, sent, received M) M {
	data, err := proto.Marshal(sent)
	if err = errors.Join(err, proto.Unmarshal(data, received)); err != nil {
		t.Fatal(err)
	}
	return received
}

func TestSentencesCrossUnchanged(t *testing.T) {
	text := rapid.SampledFrom([]string{"", "", "a", "_", "two words", "a\tb\n", "é句🌊"})
	var batch UnpackedRequest
	rapid.Check(t, func(t *rapid.T) {
		request := conll.Request{KeepHeads: rapid.Bool().Draw(t, "keep"), KBest: 3, Confidence: true, Retag: true}
		word := rapid.Custom(func(t *rapid.T) conll.Word {
			word := conll.Word{Head: conll.NoHead}
			for _, column := range []*string{&word.Form, &word.Lemma, &word.UPOS, &word.XPOS, &word.Feats} {
				*column = text.Draw(t, "column")
			}
			if request.KeepHeads {
				word.Head, word.Deprel = rapid.IntRange(-1, 300).Draw(t, "head"), text.Draw(t, "label")
			}
			return word
		})
		var sentences []*conll.Sentence
		for _, words := range rapid.SliceOfN(rapid.SliceOfN(word, 1, 3), 0, 4).Draw(t, "sentences") {
			sentences = append(sentences, &conll.Sentence{Words: words})
		}
		if err := batch.Unpack(cross(t, PackRequest(sentences, request), &pb.ParseRequest{})); err != nil {
			t.Fatal(err)
		}
		if batch.Request != request || len(batch.Sentences) != len(sentences) {
			t.Fatalf("%+v", batch)
		}
		for i, sentence := range sentences {
			if !reflect.DeepEqual(batch.Sentences[i].Words, sentence.Words) {
				t.Fatalf("sentence %d: %+v", i, batch.Sentences[i].Words)
			}
		}
	})
}

func TestWhatAColumnCannotHoldIsReplaced(t *testing.T) {
	sentence := &conll.Sentence{Words: []conll.Word{{Form: "a\x00b", Head: 2, Deprel: "gold"}, {Form: "\xff"}}}
	var batch UnpackedRequest
	if err := batch.Unpack(cross(t, PackRequest([]*conll.Sentence{sentence}, conll.Request{}), &pb.ParseRequest{})); err != nil {
		t.Fatal(err)
	}
	want := []conll.Word{{Form: "a\uFFFDb", Head: conll.NoHead}, {Form: "\uFFFD", Head: conll.NoHead}}
	if got := batch.Sentences[0].Words; !reflect.DeepEqual(got, want) {
		t.Errorf("%+v", got)
	}
}

func everything() []Answer {
	heads, labels := []int{2, 0, 2}, []string{"nsubj", "root", "obj"}
	return []Answer{
		{Analysis: &conll.Analysis{Heads: []int{0}, Labels: []string{"root"}, Confidence: []float32{1}}},
		{Err: Refusal("too odd")},
		{Analysis: &conll.Analysis{
			Heads: heads, Labels: labels, Confidence: []float32{0.5, 1, 0.25}, UPOS: []string{"", "VERB", ""},
			Tags:         []conll.Tags{{Lemma: "a b", UPOS: "X"}, {XPOS: "A|1", Feats: "B=2"}, {}},
			KBest:        []conll.ScoredTree{{Heads: heads, Labels: labels, Score: 2.5}, {Heads: []int{0, 1, 2}, Labels: labels, Score: -1}},
			ExtraParents: [][]conll.Parent{{{Head: 3, Label: "conj"}}, nil, nil},
			Entities:     []document.Span{{First: 1, Last: 1, Type: "ORG"}, {First: 2, Last: 3, Type: "DATE"}},
			Warnings:     []conll.Warning{{Code: conll.WarnFallback, Message: "no parse"}},
			Constituents: &conll.Constituent{Label: "S", End: 3, Children: []*conll.Constituent{
				{Label: "NP", End: 1, Children: []*conll.Constituent{{Label: "NX", End: 1}}},
				{Label: "VP", Start: 1, End: 3, Children: []*conll.Constituent{{Label: "NP", Start: 2, End: 3}}},
			}},
		}},
	}
}

var sentForEverything = &pb.ParseRequest{Lengths: []uint32{1, 4, 3}, Confidence: true, Layers: PackLayerNames(true)}

func TestEveryFieldOfAnAnalysisCrosses(t *testing.T) {
	answers := everything()
	for field, value := range reflect.ValueOf(*answers[2].Analysis).Fields() {
		// The host makes a Segmentation itself, from the answer to Segment, and no decoder sets the other two.
		isHosts := field.Name == "Segmentation" || field.Name == "Language" || field.Name == "Unannotated"
		if value.IsZero() && !isHosts {
			t.Errorf("Analysis.%s is not tested, and may be missing from the contract", field.Name)
		}
	}
	packed, err := PackResponse(answers, conll.Request{Confidence: true})
	if err != nil {
		t.Fatal(err)
	}
	got, err := UnpackResponse(cross(t, packed, &pb.ParseResponse{}), sentForEverything)
	if err != nil || !reflect.DeepEqual(got, answers) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestMisshapenResponseIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(*pb.ParseResponse){
		"lengths has 2":          func(r *pb.ParseResponse) { r.Lengths = r.Lengths[1:] },
		"heads has 4":            func(r *pb.ParseResponse) { r.Lengths[0] = 1<<32 - 1 },
		"labels has 5":           func(r *pb.ParseResponse) { r.Labels += "\x00x" },
		"no labels":              func(r *pb.ParseResponse) { r.Labels = "" },
		"confidence has 0":       func(r *pb.ParseResponse) { r.Confidence = nil },
		"upos has 1":             func(r *pb.ParseResponse) { r.Upos = "X" },
		"tags.xpos has 1":        func(r *pb.ParseResponse) { r.Tags.Xpos = "X" },
		"for sentence 3":         func(r *pb.ParseResponse) { r.Details[0].Sentence = 3 },
		"was not asked for":      func(r *pb.ParseResponse) { r.Details[1].Layers[0].Name = "colours" },
		"for word 0":             func(r *pb.ParseResponse) { r.Details[1].ExtraParents[0].Word = 0 },
		"phrase 0 has depth 1":   func(r *pb.ParseResponse) { r.Details[1].Phrases[0].Depth = 1 },
		"phrase 1 has depth 2":   func(r *pb.ParseResponse) { r.Details[1].Phrases[1].Depth = 2 },
		"phrase 3 has depth 0":   func(r *pb.ParseResponse) { r.Details[1].Phrases[3].Depth = 0 },
		"a k-best tree's labels": func(r *pb.ParseResponse) { r.Details[1].KBest[0].Labels = "one" },
	} {
		packed, _ := PackResponse(everything(), conll.Request{Confidence: true})
		spoil(packed)
		if _, err := UnpackResponse(packed, sentForEverything); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzUnpackResponse(f *testing.F) {
	packed, _ := PackResponse(everything(), conll.Request{Confidence: true})
	seed, _ := proto.Marshal(packed)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		var response pb.ParseResponse
		if proto.Unmarshal(data, &response) != nil {
			return
		}
		answers, _ := UnpackResponse(&response, sentForEverything)
		for i, answer := range answers {
			if (answer.Err == nil) == (answer.Analysis == nil) {
				t.Fatalf("%+v", answer)
			}
			_ = answer.Analysis.Check(int(sentForEverything.Lengths[i]))
		}
	})
}

func TestSegmentsCrossAndMisshapenOnesAreAnError(t *testing.T) {
	segments := []conll.Segment{
		{Tokens: []conll.Token{{Start: 1, End: 3}}},
		{
			Tokens:   []conll.Token{{Start: 4, End: 6, Words: []string{"de", "le"}}, {Start: 6, End: 7}},
			Warnings: []conll.Warning{{Code: conll.WarnLongSentence, Message: "cut"}},
		},
	}
	got, err := UnpackSegments(cross(t, PackSegments(segments, nil), &pb.Segmentation{}))
	if err != nil || !reflect.DeepEqual(got, segments) {
		t.Errorf("%+v, %v", got, err)
	}
	for want, spoil := range map[string]func(*pb.Segmentation){
		"3 starts and 2 ends": func(s *pb.Segmentation) { s.Ends = s.Ends[1:] },
		"for 4 tokens":        func(s *pb.Segmentation) { s.Lengths[0]++ },
		"is token 3":          func(s *pb.Segmentation) { s.Multiwords[0].Token = 3 },
		"for sentence 2":      func(s *pb.Segmentation) { s.Details[0].Sentence = 2 },
	} {
		packed := PackSegments(segments, nil)
		spoil(packed)
		_, err := UnpackSegments(packed)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
