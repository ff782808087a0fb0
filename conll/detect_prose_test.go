package conll_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/arcstream/arcstream/conll"
)

// anyInput has the options of parse and of the stream.
var anyInput = conll.ReadOptions{AllowText: true, AllowUntagged: true}

// asProse returns the text of the passages that an input gives, and the first error.
func asProse(input io.Reader) (text string, err error) {
	var all strings.Builder
	for reader := conll.NewReader(input, anyInput); ; {
		s, fault := reader.Read()
		switch {
		case errors.Is(fault, io.EOF):
			return all.String(), err
		case fault != nil && err == nil:
			err = fault
		case fault == nil && s.Passage != nil:
			all.WriteString(s.Passage.Text)
		}
	}
}

var prose = []string{
	"Hello", "Hi", "No.", "42", "?", "OK", "in", "NASA", "Come in", "Log IN", "Thank you", "GO TO SLEEP IN BED",
	"and/or", "Yes/No", "N/A", "TCP/IP", "CD/DVD", "opt_in", "snake_case", "MAX_SIZE", "1/2/2024", "24/7", "km/h",
	"Use and/or here", "input/output read/write", "Swipe in/out", "Travel to/from Oslo", "he/she and/or they",
	"Set user_id and created_at", "foo_bar baz_qux", "MAX_SIZE MIN_SIZE", "Due 1/2/2024 3/4/2025", "a|b", "cat x | wc",
	"https://example.com/a/b", "http://example.com/in", "See https://example.com/NN/.", "/usr/local/bin",
	"src/main.go\nsrc/util.go\ndocs/index.md\ncmd/run.go", "user_id\nfirst_name\nlast_name\ncreated_at",
	"I know C/C++ and UI/UX.", "Buy a radio/CD player", "Linux/GNU",
	"# Title", "# Title\n\nSome text.", "## In\n\nText", "#", "#winning all day", "#go #rust", "#1 in sales",
	"# Notes\n- buy milk\n- call Ann", "- one\n- two\n- three", "* a\n* b\n* c", "1. Mix\n2. Bake\n3. Eat",
	"1 Introduction\n2 Methods\n3 Results", "1.\tMix\n2.\tBake", "•\tmilk\n•\teggs", "1\tThe dog barks.\n2\tIt runs away.",
	"1 man went to mow a meadow 2 days ago today", "\tIndented, as in a novel.\n\tAnd again.",
	"Name:\tAnn\nCity:\tOslo", "Hello\tworld", "Chapter 1\nChapter 2\nChapter 3", "apples\npears\nplums",
	"| Fruit | Price |\n|---|---|\n| apple | 3 |\n| pear | 4 |", "```go\nx := 1\n```", "---\ntitle: A day\n---\nIt rained.",
	"[1] Smith wrote it.", "[1]", "[ ] buy milk", "[x] done", "[] is empty", "[[Main Page]] links here", "[sic]",
	`["Hi," he said] and left.`, `["Jaws"] is a film.`, "[link](http://example.com)", "[(a) first] point", "[[1]](#note) says so",
	"{name} is here", "{{template}}", "{} is the empty set", "{laughs}", "{Note: see below}",
	"(see below)", "(laughs)", "(a) first item", "(AP) Rain fell.", "(NEW YORK) Rain fell.", "((very nice))", "(IN BRIEF)",
	"(He left (or fled) at noon.)", "(unclosed remark", "(1) one (2) two", "('Tis true, 'tis pity)",
	`"Hello there."`, `"Hello," she said.`, `"Yes", "no", and "maybe"`, `"In" "out"`, "'Twas brillig", `"`, `""`,
	"<3 you", "<ann@example.com> wrote:", "<Insert name here> is invited.", "<<Bonjour>>", "Use <b>bold</b> here.", "<grin>",
	"red, green, blue", "red,green,blue\none,two,three", "Well, yes, in, out, and so on", "Yes; no; maybe",
	"Boston, MA\nAustin, TX\nDenver, CO", "Baltimore MD", "Dear Ann,\nThanks,\nBob", "Hello, world.\nGoodbye, world.",
	"Come in\nGo to\nBreak in", "word for word", "text id", "The NN model", "word order\nsentence length",
	"The quick brown fox jumps over the lazy dog and then runs\nto the river, where it stops to drink, and in\nthe end sleeps.",
	"What direct and\nindirect costs were\nincurred in\ndeveloping the\nNational Energy\nPolicy?",
	"Tools are available\n, and volunteers\nwill help with\nadvice and knowledge\n.",
	"The tags NN and NNS mark the nouns of a sentence.", "The dog barks .\nIt runs .", "%% of sales", "*x* marks it",
	"Собака лает.", "犬が吠える。", "الكلب ينبح", "Der Hund bellt/läuft.", "😀", "\x1b[31mred\x1b[0m alert", "ok ._.",
}

func TestProseIsRecognised(t *testing.T) {
	for _, text := range prose {
		for _, text := range []string{text, text + "\n", "\n " + strings.ReplaceAll(text, "\n", "\r\n") + "\r\n\r\n"} {
			for _, input := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
				got, err := asProse(input)
				if got != text || err != nil {
					t.Errorf("%q gave %q and %v", text, got, err)
				}
			}
		}
	}
}

func TestAllowingTextChangesNothingThatIsTagged(t *testing.T) {
	for _, c := range readable {
		got := summary(strings.NewReader(c.input), anyInput)
		if got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

var notProse = []struct{ input, want string }{
	{"Cats/NNS purr", `"purr" has no tag`},
	{"The cat purrs/VBZ", "lacks its tag"},
	{"The/DT cat purrs loudly all/DT day ./.", "lacks its tag"},
	{"Cats purr\nDogs/NNS bark/VBP ./.", `line 1: "Cats purr" has no tags, and other lines have`},
	{"Dogs/NNS bark/VBP\nCats purr.", `line 2: "Cats purr." has no tags, and other lines have`},
	{"Cats\npurr\tVBP\n.\t.", `"Cats" has no tag`},
	{"Cats NNS\npurr\nloudly RB", `line 2: "purr" has no tag`},
	{"# sent_id = 1\n# text = Cats purr\nCats purr", "has no tags"},
	{"The-DT cat-NN purrs-VBZ", "in a layout that is not known"},
	{"The\\DT cat\\NN purrs\\VBZ", "in a layout that is not known"},
	{"The DT cat NN purrs VBZ . .", "in a layout that is not known"},
	{"The(DET) cat(NOUN) purrs(VERB)", "in a layout that is not known"},
	{"The:DT\ncat:NN\npurrs:VBZ", "in a layout that is not known"},
	{"(The, DT) (cat, NN)", "in a layout that is not known"},
	{`Sentence: "Cats purr loudly" → ["Cats"/NNS, "purr"/VBP, "loudly"/RB]`, "in a layout that is not known"},
	{"Cats purr.\n[Text=Cats Begin=0 PartOfSpeech=NNS]\n[Text=purr Begin=5 PartOfSpeech=VBP]", "in a layout that is not known"},
	{"nsubj(purr-2, Cats-1)\nroot(ROOT-0, purr-2)", "in a layout that is not known"},
	{"^Cats/cat<n><pl>$ ^purr/purr<vblex><pres>$", "in a layout that is not known"},
	{"The cat purrs\nDT NN VBZ", "in a layout that is not known"},
	{"- word: The\n  tag: DT\n- word: cat\n  tag: NN\n- word: purrs\n  tag: VBZ", "in a layout that is not known"},
	{"```json\n{\"text\": \"Cats purr.\"}\n```", "line 1: JSON follows this line"},
	{"// exported today\n[{\"text\": \"Cats purr.\"}]", "line 1: JSON follows this line"},
	{`{"tokens": "Cats purr", "tags": "NNS VBP"}`, `no list of`},
	{"Cats <NNS> purr <VBP>", "angle brackets"},
	{"[ The/DT cat/NN ] purrs/VBZ", "brackets around its chunks"},
	{"(S (NP the cat) (VP purrs))", "a second word under the tag"},
	{"(S (NP (NNS Cats)) (VP (VBP purr))", "line 1"},
	{"Cats\t12\npurr\t7", "numbers where its tags should be"},
	{"Cats 12\npurr 7\nloudly 3\n. 1", "numbers where its tags should be"},
	{"id,text\n1,The cat purrs.\n2,The dog barks.", "running text in a column"},
	{`{"words": [["Cats", "NNS"]`, "bad JSON"},
	{`{"text": "Cats purr."`, "bad JSON"},
	{`{"text" "Cats purr."}`, "bad JSON"},
	{`[["Cats" "NNS"]]`, "bad JSON"},
	{`[{"text": "Cats`, "bad JSON"},
	{`{text: "Cats purr."}`, "bad JSON"},
	{`{'text': 'Cats purr.'}`, "json.dumps"},
	{`[['Cats', 'NNS']]`, "json.dumps"},
	{"('Cats', 'NNS')\n('purr', 'VBP')", "json.dumps"},
	{`{"body": "Cats purr."}`, `has no "text"`},
	{`{"text": "Cats/NNS purr/VBP"}`, "is tagged, but not in the format"},
	{"<?xml version=\"1.0\"?>\n<doc>\nCats purr.\n</doc>", "this is XML"},
	{`<s><w pos="NNS">Cats</w> <w pos="VBP">purr</w></s>`, "this is XML"},
	{"<!DOCTYPE html>\n<title>Cats</title>\nCats purr.", "this is HTML"},
	{"<p>Cats purr.</p>", "this is HTML"},
	{"<div class=\"a\">\n\nCats purr.\n\n</div>", "this is HTML"},
	{"%PDF-1.7\n1 0 obj\n<< /Type /Catalog >>", "this is a PDF"},
	{`{\rtf1\ansi Cats purr.}`, "RTF"},
	{"Obj\x01\x04\x16avro.schema", "Avro"},
	{"\x00\x00\x00\x00\x07\x14Cats purr.", "Schema Registry"},
	{"\x00\x00\x01\x86\xa1\x14Cats purr.", "Schema Registry"},
	{"PAR1\x15\x04\x15", "Parquet"},
	{"\x28\xb5\x2f\xfd\x04\x58Cats purr.", "Zstandard"},
	{"BZh91AY&SYabc", "bzip2"},
	{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Excel"},
	{"\x08\x07\x12\x0aCats purr.", "binary data"},
}

func TestWhatIsNotProseIsNamed(t *testing.T) {
	for _, c := range notProse {
		text, err := asProse(strings.NewReader(c.input))
		if text != "" || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave the text %q and %v; want %s", c.input, text, err, c.want)
		}
	}
}

func TestTaggedDataUnderATitleIsNoProse(t *testing.T) {
	for _, data := range []string{"Dogs/NNS bark/VBP", "Dogs\tNNS\nbark\tVBP", "word,tag\nDogs,NNS\nbark,VBP"} {
		got := summary(strings.NewReader("Sample 1\n\n"+data), anyInput)
		if !strings.Contains(got, "[line 3: ") || !strings.HasSuffix(got, "] | "+pennDogs) {
			t.Errorf("%q gave %s", data, got)
		}
	}
}

func TestRandomBytesAreNoProse(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for i := range 2000 {
		data := make([]byte, 400)
		_, _ = random.Read(data)
		if i%2 == 0 {
			data[i/2%4] = 0 // as UTF-16 has
		}
		text, _ := asProse(bytes.NewReader(data))
		if text != "" {
			t.Errorf("%.20q was read as text", data)
		}
	}
}

func TestProseOnAPipeIsNotKeptWaiting(t *testing.T) {
	for _, text := range []string{"Dogs bark.\n\n", "(Dogs bark.\n\n", "Dogs, cats\nand mice, too\n\n", "[1] Dogs\n\n"} {
		reader := conll.NewReader(io.MultiReader(strings.NewReader(text), readerFunc(func([]byte) (int, error) {
			t.Errorf("%q: read past the paragraph", text)
			return 0, io.EOF
		})), anyInput)
		reader.SetPauseCheck(func() bool { return true })
		s, err := reader.Read()
		if err != nil || s.Passage == nil {
			t.Errorf("%q gave %v and %v", text, s, err)
		}
	}
}

// A record of one paragraph or one sentence gives recognition the least to go on.
func TestRealTextIsRecognisedAlone(t *testing.T) {
	t.Parallel()
	var records []string
	for _, part := range []string{"train", "dev", "test"} {
		for _, s := range mustRead(t, string(readData(t, "treebanks/en_ewt/"+part+".conllu"))) {
			records = append(records, s.Text())
		}
	}
	for _, part := range []string{"dev", "test"} {
		records = append(records, strings.Split(string(readData(t, "peers/en_ewt."+part+".txt")), "\n\n")...)
	}
	refused := 0
	for _, record := range records {
		sentences, err := conll.ReadRecord([]byte(record), anyInput)
		if strings.TrimSpace(record) != "" && (err != nil || sentences[0].Passage == nil) {
			refused++
			t.Logf("%.150q gave %.80v", record, err)
		}
	}
	const recordsPerRefusal = 5000
	t.Logf("%d of %d were not taken for prose", refused, len(records))
	if refused*recordsPerRefusal > len(records) {
		t.Fail()
	}
}

// Each sentence of a treebank is written in each layout, and damaged in one place.
func TestDamagedTaggedTextIsNoProse(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	layouts := [][2]string{{"/", " "}, {"_", " "}, {"|", " "}, {"/", "\n"}, {"\t", "\n"}, {" ", "\n"}, {";", "\n"}}
	tried, passed := 0, 0
	for _, s := range mustRead(t, string(readData(t, "treebanks/en_ewt/dev.conllu"))) {
		const shortest = 4 // of fewer words, too little is left
		if len(s.Words) < shortest {
			continue
		}
		for _, layout := range layouts {
			var tokens []string
			universal := random.IntN(2) == 0
			for _, word := range s.Words {
				if universal {
					word.XPOS = word.UPOS
				}
				tokens = append(tokens, word.Form+layout[0]+word.XPOS)
			}
			at := random.IntN(2) * random.IntN(len(tokens)) // the first word half the time
			form, tag := s.Words[at].Form, s.Words[at].XPOS
			tokens[at] = []string{form, form + layout[0], layout[0] + tag, form + tag, "a note here"}[random.IntN(5)]
			input := strings.Join(tokens, layout[1])
			tried++
			text, _ := asProse(strings.NewReader(input))
			if text != "" {
				passed++
				t.Logf("%.150q", input)
			}
		}
	}
	const damagedPerMiss = 1000
	t.Logf("%d of %d were taken for prose", passed, tried)
	if passed*damagedPerMiss > tried {
		t.Fail()
	}
}
