package conll_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/arcstream/arcstream/conll"
)

// summary reads input to its end, and shows each word as form·UPOS·XPOS and each
// error in brackets.
func summary(input io.Reader, options conll.ReadOptions) string {
	var parts []string
	for reader := conll.NewReader(input, options); ; {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return strings.Join(parts, " | ")
		}
		if err != nil {
			parts = append(parts, "["+err.Error()+"]")
			continue
		}
		parts = append(parts, showWords(s))
	}
}

func showWords(s *conll.Sentence) string {
	var words []string
	for _, word := range s.Words {
		words = append(words, word.Form+"·"+word.UPOS+"·"+word.XPOS)
	}
	return strings.Join(words, " ")
}

func mustRead(t testing.TB, input string) []*conll.Sentence {
	t.Helper()
	sentences, err := conll.ReadRecord([]byte(input), conll.ReadOptions{MaxBytes: 1 << 30})
	if err != nil {
		t.Fatalf("reading %.200q: %v", input, err)
	}
	return sentences
}

const (
	pennDogs      = "Dogs··NNS bark··VBP"
	universalDogs = "Dogs·NOUN· bark·VERB·"
	bothDogs      = "Dogs·NOUN·NNS bark·VERB·VBP"
)

var readable = []struct{ name, input, want string }{
	{"CoNLL-U", "# text = Dogs bark\n1\tDogs\tdog\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\tbark\tbark\tVERB\tVBP\t_\t0\troot\t_\t_\n\n", bothDogs},
	{"spaces for tabs", "1  Dogs dog  NOUN NNS _ _ _ _ _\n2  bark bark VERB VBP _ _ _ _ _", bothDogs},
	{"tabs and spaces", "1 Dogs\tdog NOUN NNS _ _ _ _ _\n2\tbark\tbark\tVERB\tVBP", bothDogs},
	{"spaces for tabs and in a word", "1 New York New York PROPN NNP _ 0 root _ _\n2 10 000 _ NUM CD _ _ _ _ _", "New York·PROPN·NNP 10 000·NUM·CD"},
	{"four columns", "1\tDogs\t_\tNOUN\n2\tbark\t_\tVERB\n", universalDogs},
	{"three columns", "1\tDogs\tNNS\n2\tbark\tVBP\n", pennDogs},
	{"three columns, the word like a tag", "1\tIn\tIN\n2\tRome\tNNP\n", "In··IN Rome··NNP"},
	{"Penn tags as UPOS", "1\tDogs\t_\tNNS\t_\n2\tbark\t_\tVBP\t_\n", pennDogs},
	{"Penn tags in both", "1\tDogs\t_\tNNS\tNNS\n2\tbark\t_\tVBP\tVBP\n", pennDogs},
	{"Penn tags cut short", "1\tDogs\t_\tN\tNNS\n2\tbark\t_\tV\tVBP\n", pennDogs},
	{"universal tags as XPOS", "1\tDogs\t_\t_\tNOUN\n2\tbark\t_\t_\tVERB\n", universalDogs},
	{"universal tags in both", "1\tDogs\t_\tNOUN\tNOUN\n2\tbark\t_\tVERB\tVERB\n", universalDogs},
	{"tags swapped", "1\tDogs\t_\tnns\tnoun\n2\tbark\t_\tvbp\tverb\n", bothDogs},
	{"another tag set", "1\tnão\t_\tadv\tadv\n2\tsei\t_\tv\tv-fin\n", "não·adv·adv sei·v·v-fin"},
	{"comments apart", "# newdoc\n\n\n1\tDogs\t_\tNOUN\n2\tbark\t_\tVERB\n\n# the end\n", universalDogs},
	{"CoreNLP with entities", "1\tDogs\tdog\tNNS\tORGANIZATION\t_\t_\n2\tbark\tbark\tVBP\tO\t_\t_\n", pennDogs},
	{"CoreNLP with a tree", "1\tDogs\tdog\tNNS\tPERSON\t2\tnsubj\n2\tbark\tbark\tVBP\tDATE\t0\tROOT\n", pennDogs},
	{"blank lines of blanks", "\n \n1\tDogs\t_\tNOUN\n\t\t\n\n1\tbark\t_\tVERB\n", "Dogs·NOUN· | bark·VERB·"},

	{"slash", "Dogs/NNS bark/VBP\n\nCats/NNS\n", pennDogs + " | Cats··NNS"},
	{"slash with odd words", "#/NN 1/2/CD _/SYM //SYM 3\\/4/CD a_b/NN", "#··NN 1/2··CD _··SYM /··SYM 3/4··CD a_b··NN"},
	{"slash in lower case", "Dogs/nns bark/vbp", pennDogs},
	{"slash with a comment", "# text = 1/2\nDogs/NNS\tbark/VBP", pennDogs},
	{"slash with a grouped number", "100 000/CD dogs/NNS", "100 000··CD dogs··NNS"},
	{"slash after a parenthesis", "(/( see/VB )/)", "(··-LRB- see··VB )··-RRB-"},
	{"slash after a square bracket", "[/-LRB- sic/FW ]/-RRB-", "[··-LRB- sic··FW ]··-RRB-"},
	{"slash after a number", "1/CD dog/NN", "1··CD dog··NN"},
	{"slash with another tag set", "Hunde/NN bellen/VVFIN laut/ADJD", "Hunde··NN bellen··VVFIN laut··ADJD"},
	{"slash with small letters in another tag set", "Il/PRO:PER dort/VER:pres bien/ADV ./SENT", "Il··PRO:PER dort··VER:pres bien··ADV .··SENT"},
	{"slash with a strange tag in lower case", "The/at dog/nn ran/vbd ./.", "The··at dog··nn ran··vbd .··."},
	{"slash with no-break spaces", "New\u00a0York/NNP\u00a0wins/VBZ", "New\u00a0York··NNP wins··VBZ"},
	{"slash after per cent signs", "%%/NN is/VBZ", "%%··NN is··VBZ"},
	{"SYM goes with its company", "a/NOUN +/SYM\nb/NN +/SYM", "a·NOUN· +·SYM· | b··NN +··SYM"},
	{"the older universal tags", "Go/VERB up/PRT and/CONJ ./.", "Go·VERB· up·PART· and·CCONJ· .·PUNCT·"},
	{"underscore", "and/or_CC __SYM a_b_NN 1/2_CD", "and/or··CC _··SYM a_b··NN 1/2··CD"},

	{"vertical", "Dogs\tNNS\nbark\tVBP\n\nCats\tNNS", pennDogs + " | Cats··NNS"},
	{"vertical with spaces", "Dogs NNS\nbark  VBP\nNew York NNP", pennDogs + " New York··NNP"},
	{"vertical in lower case", "Dogs nns\nbark vbp", pennDogs},
	{"vertical hashes", "#\tNN\n#go\tNN\n1\tCD", "#··NN #go··NN 1··CD"},
	{"vertical hash alone", "#\tNN\n", "#··NN"},
	{"vertical with a comment", "# sent_id = 1\nDogs\tNNS\nbark\tVBP", pennDogs},
	{"vertical numbers", "1\tCD\n2\tCD\n", "1··CD 2··CD"},
	{"vertical fraction", "1/2\tCD\t1/2\nNew York\tNNP\tNew York", "1/2··CD New York··NNP"},
	{"vertical parentheses", "(\t(\nsic\tFW\n)\t)", "(··-LRB- sic··FW )··-RRB-"},
	{"vertical from a spreadsheet", "\"Dogs\"\t\"NNS\"\n\"\"\"\"\t''\n\"a\"\tNN", `Dogs··NNS "··'' "a"··NN`},
	{"vertical with both tags", "Dogs\tNOUN\tNNS\nbark\tVERB\tVBP", bothDogs},
	{"vertical with the lemma second", "Dogs\tdog\tNNS\nbark\tbark\tVBP", pennDogs},
	{"vertical with spaces and the lemma second", "Dogs dog NNS\nare be VBP\nin in IN", "Dogs··NNS are··VBP in··IN"},
	{"vertical with a space in every word", "New York NNP\nSan Jose NNP", "New York··NNP San Jose··NNP"},
	{"vertical with the lemma second after a number", "2\ttwo\tCD\ndogs\tdog\tNNS", "2··CD dogs··NNS"},
	{"vertical with a heading", "Token\tPOS\nDogs\tNNS\nbark\tVBP", pennDogs},
	{"CoNLL-2003", "-DOCSTART- -X- -X- O\n\nDogs NNS B-NP B-ORG\nbark VBP B-VP O", pennDogs},
	{"TreeTagger", "<doc>\n1\tCD\t@card@\nran\tVVD\trun\n.\tSENT\t.\n''\t''\t''\nIt\tPP\tit\n!\tSENT\t!\n", "1··CD ran··VBD .··. ''··'' | It··PRP !··."},

	{"NLTK", `[["Dogs", "NNS"], ["bark", "VBP"]]`, pennDogs},
	{"NLTK sentences", "[\n [\n  [\"Dogs\", \"NNS\"],\n  [\"bark\", \"VBP\"]\n ],\n [[\"Cats\", \"NNS\"]]\n]", pennDogs + " | Cats··NNS"},
	{"NLTK lines", `[["Dogs","NOUN"],["bark","VERB"]]` + "\n" + `[["\"]","X"]]`, universalDogs + ` | "]·X·`},
	{"our JSON", `{"id": 7, "sentences": [{"words": [{"form": "Dogs", "xpos": "NNS"}, {"form": "bark", "tag": "VBP"}]}]}`, pennDogs},
	{"our JSON, one sentence", `{"words": [{"form": "Dogs", "pos": "NNS"}, {"form": "bark", "pos": "VBP", "lemma": null}]}`, pennDogs},
	{"a list of documents", `[{"id": 1, "sentences": [[["Dogs", "NNS"], ["bark", "VBP"]]]}, {"tokens": ["Cats"], "tags": ["NNS"]}]`, pennDogs + " | Cats··NNS"},
	{"spaCy", spaCyDocument, "😀·SYM·NFP Dogs·NOUN·NNS bark·VERB·VBP .·PUNCT·. | Go·VERB·VB"},
	{"Stanza", stanzaDocument, "I·PRON·PRP do·AUX·VBP n't·PART·RB .·PUNCT·. | Go·VERB·VB"},

	{"brackets", "( (S (NP-SBJ (NNS Dogs))\n  (VP (VBP bark) (-NONE- *))) )\n(NP (NNS Cats))", pennDogs + " | Cats··NNS"},
	{"nothing", " \n\n", ""},
}

const spaCyDocument = `{"text": "😀 Dogs\nbark.  Go", "ents": [], "sents": [{"start": 0, "end": 14}, {"start": 14, "end": 16}], "tokens": [
 {"id": 0, "start": 0, "end": 1, "tag": "NFP", "pos": "SYM", "morph": "", "head": 3, "dep": "dep"},
 {"id": 1, "start": 2, "end": 6, "tag": "NNS", "pos": "NOUN", "morph": "Number=Plur", "lemma": "dog", "head": 3, "dep": "nsubj"},
 {"id": 2, "start": 6, "end": 7, "tag": "_SP", "pos": "SPACE", "head": 1},
 {"id": 3, "start": 7, "end": 11, "tag": "VBP", "pos": "VERB", "head": 3, "dep": "ROOT"},
 {"id": 4, "start": 11, "end": 12, "tag": ".", "pos": "PUNCT", "head": 3, "dep": "punct"},
 {"id": 5, "start": 13, "end": 14, "tag": "_SP", "pos": "SPACE", "head": 4},
 {"id": 6, "start": 14, "end": 16, "tag": "VB", "pos": "VERB", "head": 6, "dep": "ROOT"}]}`

const stanzaDocument = `[[{"id": 1, "text": "I", "upos": "PRON", "xpos": "PRP", "start_char": 0, "end_char": 1},
 {"id": [2, 3], "text": "don't", "start_char": 3, "end_char": 8},
 {"id": 2, "text": "do", "upos": "AUX", "xpos": "VBP"}, {"id": 3, "text": "n't", "upos": "PART", "xpos": "RB"},
 {"id": 4, "text": ".", "upos": "PUNCT", "xpos": ".", "start_char": 8, "end_char": 9}],
 [{"id": 1, "text": "Go", "upos": "VERB", "xpos": "VB", "start_char": 10, "end_char": 12}]]`

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write(data)
	_ = writer.Close()
	return packed.Bytes()
}

func encoded(e encoding.Encoding, text string) []byte {
	data, _ := e.NewEncoder().Bytes([]byte(text))
	return data
}

func TestEveryFormatInEveryEncoding(t *testing.T) {
	for _, c := range readable {
		variants := map[string][]byte{
			"plain":             []byte(c.input),
			"BOM":               []byte("\uFEFF" + c.input),
			"CRLF":              []byte(strings.ReplaceAll(c.input, "\n", "\r\n")),
			"CR":                []byte(strings.ReplaceAll(c.input, "\n", "\r")),
			"blank lines round": []byte("\n\n" + c.input + "\n\n\n"),
			"gzip":              gzipped([]byte(c.input)),
			"UTF-16LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), c.input),
			"UTF-16BE, no BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), c.input),
			"gzipped UTF-16":    gzipped(encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), c.input)),
		}
		if data := encoded(charmap.Windows1252, c.input); data != nil {
			variants["Windows-1252"] = data
		}
		for variant, data := range variants {
			if got := summary(bytes.NewReader(data), conll.ReadOptions{}); got != c.want {
				t.Errorf("%s, %s:\n got %s\nwant %s", c.name, variant, got, c.want)
			}
			if got := summary(iotest.OneByteReader(bytes.NewReader(data)), conll.ReadOptions{}); got != c.want {
				t.Errorf("%s, %s, a byte at a time:\n got %s\nwant %s", c.name, variant, got, c.want)
			}
			sentences, err := conll.ReadRecord(data, conll.ReadOptions{})
			if c.want == "" && !errors.Is(err, conll.ErrNoSentence) || c.want != "" && len(sentences) != strings.Count(c.want, " | ")+1 {
				t.Errorf("%s, %s, as a record: %d sentences, %v", c.name, variant, len(sentences), err)
			}
		}
	}
}

const goodBlock = "\n\n1\tDogs\t_\t_\tNNS\n2\tbark\t_\t_\tVBP\n"

// Each input has a bad sentence and then a good one.
var refusable = []struct{ name, input, want string }{
	{"repeated ID", "1\ta\t_\tX\n1\tb\t_\tX" + goodBlock, "line 2: the word has the ID 1 where 2 should come (a new sentence needs a blank line"},
	{"ID that is no number", "#\nb\ta\t_\tX\t_\t_\t_\t_\t_\t_" + goodBlock, `line 2: the ID "b" is not a number`},
	{"reversed range", "1\ta\t_\tX\n2-1\tb" + goodBlock, "line 2: the range 2-1 ends before it starts"},
	{"overlapping ranges", "1-2\tab\t_\t_\n1\ta\t_\tX\n2-3\tbc" + goodBlock, "line 3: the range 2-3 overlaps the range 1-2"},
	{"range past the end", "1-2\tab\t_\t_\n1\ta\t_\tX" + goodBlock, "line 1: the range 1-2 goes past the last word"},
	{"eleven columns", "1\ta\t_\tX\t_\t_\t_\t_\t_\t_\tz" + goodBlock, "line 1: 11 columns"},
	{"no form", "1\t\t_\tX" + goodBlock, "line 1: word 1 has no form"},
	{"CoNLL without tags", "1\tHello\t_\t_\t_" + goodBlock, "has no part-of-speech tags"},
	{"plain text", "The dog barks.\nDogs/NNS bark/VBP", `line 1: "The dog barks." has no part-of-speech tags; run a tagger first, and send CoNLL-U or text such as: Dogs/NNS`},
	{"plain text after a number", "1 man went to mow\nDogs/NNS bark/VBP", "has no part-of-speech tags"},
	{"plain text like a tag", "Come in\n\nDogs/NNS bark/VBP", "has no part-of-speech tags"},
	{"plain text with a slash", "Use and/or here\nDogs/NNS bark/VBP", "has no part-of-speech tags"},
	{"last tag missing", "Cats/NNS purr\nDogs/NNS bark/VBP", `line 1: "purr" has no tag`},
	{"tag missing, or a space", "New York/NNP is/VBZ\nDogs/NNS bark/VBP", `either "New" lacks its tag, or "New York" is one word; for the second, give --spaces-in-words`},
	{"tag missing after a slash", "He/PRP and/or she/PRP\nDogs/NNS bark/VBP", `line 1: "and/or" has no tag`},
	{"tag missing after a fraction", "1/2 cup/NN\nDogs/NNS bark/VBP", `line 1: "1/2" has no tag`},
	{"tag missing after an address", "See/VB http://example.com/Page ./.\nDogs/NNS bark/VBP", `"http://example.com/Page" has no tag`},
	{"tag missing after an underscore", "Call_VB my_function ._.\nDogs_NNS bark_VBP", `"my_function" has no tag`},
	{"IDs from 0", "0\tIn\tIN\n1\tRome\tNNP" + goodBlock, "line 1: the word has the ID 0 where 1 should come (IDs count from 1)"},
	{"a sentence's second line alone", "2\tbark\tVBP" + goodBlock, "has the sentence been cut"},
	{"tagged text in JSON", `{"text": "Cats/NNS purr/VBP"} [["Dogs", "NNS"], ["bark", "VBP"]]`, "is tagged, but not in the format"},
	{"two separators", "a/B_C d/E_F\nDogs/NNS bark/VBP", "--from slash or --from underscore"},
	{"two column orders", "1\tCD\tNN" + goodBlock, "--from conllu or --from vertical"},
	{"vertical tag missing", "Cats\npurr\tVBP\n\nDogs\tNNS\nbark\tVBP", `line 1: "Cats" has no tag`},
	{"vertical word missing", "\"\"\t\"NN\"\n\nDogs\tNNS\nbark\tVBP", "line 1: the word is empty"},
	{"two encodings", "é/NN caf\xe9/NN\nDogs/NNS bark/VBP", "--encoding utf-8 or --encoding windows-1252"},
	{"no encoding", "a\x81/NN\nDogs/NNS bark/VBP", "neither UTF-8 nor Windows-1252"},
	{"binary", "abcd\x00/NN\nDogs/NNS bark/VBP", "binary data"},
	{"JSON line cut in a string", `[["Cats", "NN` + "\n" + `[["Dogs", "NNS"], ["bark", "VBP"]]`, "line 1: bad JSON"},
	{"JSON line cut at a comma", `{"words": [["Cats", "NNS"],` + "\n" + `[["Dogs", "NNS"], ["bark", "VBP"]]`, "bad JSON"},
	{"JSON with a fault inside", "{\n \"words\": [\n  oops\n ]\n}\n" + `[["Dogs", "NNS"], ["bark", "VBP"]]`, "line 3: bad JSON: invalid character 'o'"},
	{"JSON sentence without a form", "{\"sentences\": [\n" + `[{"tag": "NN"}], [["Dogs", "NNS"], ["bark", "VBP"]]]}`, "line 2: entry 1"},
	{"JSON without tags", `{"text": "Hello"} [["Dogs", "NNS"], ["bark", "VBP"]]`, "has no part-of-speech tags"},
	{"JSON lists of two lengths", `{"words": ["a", "b"], "tags": ["DT"]} [["Dogs", "NNS"], ["bark", "VBP"]]`, `"tags" has 1 entries for 2 words`},
	{"spaCy offsets", `{"text": "a", "tokens": [{"start": 0, "end": 9}]} [["Dogs", "NNS"], ["bark", "VBP"]]`, "token 0 spans 0 to 9"},
	{"spaCy text changed", `{"text": "cafe\u0301", "tokens": [{"start": 0, "end": 4, "tag": "NN"}]} [["Dogs", "NNS"], ["bark", "VBP"]]`, "is in no token"},
	{"Python's print", "[('Cats', 'NNS')]\n" + `[["Dogs", "NNS"], ["bark", "VBP"]]`, "json.dumps"},
	{"brackets", "\n( (S (NN a) b) )\n( (S (NNS Dogs) (VBP bark)) )", `line 2: the word "b" has no tag`},
}

func TestBadSentenceIsNamedAndTheNextIsRead(t *testing.T) {
	for _, c := range refusable {
		got := summary(strings.NewReader(c.input), conll.ReadOptions{})
		if !strings.Contains(got, c.want) || !strings.HasSuffix(got, "] | "+pennDogs) || strings.Count(got, " | ") != 1 {
			t.Errorf("%s:\n got %s\nwant [%s] | %s", c.name, got, c.want, pennDogs)
		}
		var syntax *conll.SyntaxError
		if _, err := conll.ReadRecord([]byte(c.input), conll.ReadOptions{}); !errors.As(err, &syntax) {
			t.Errorf("%s: as a record, got %v", c.name, err)
		}
	}
}

func TestChunkLabelsAreNotLemmas(t *testing.T) {
	for input, want := range map[string]string{
		"Dogs NNS B-NP\n. . O":                       "|",
		`[["Dogs", "NNS", "B-NP"], [".", ".", "O"]]`: "|",
		"O\tUH\tO\nE-ZPASSES\tNNPS\tE-ZPASS":         "O|E-ZPASS",
	} {
		words := mustRead(t, input)[0].Words
		if got := words[0].Lemma + "|" + words[1].Lemma; got != want {
			t.Errorf("%q has the lemmas %s, want %s", input, got, want)
		}
	}
}

func TestOptionsSettleWhatIsAmbiguous(t *testing.T) {
	for _, c := range []struct{ contentType, input, want string }{
		{"text/x-slash; spaces-in-words=true", "New York/NNP", "New York··NNP"},
		{"text/x-underscore", "a/B_C", "a/B··C"},
		{"vertical", "1\tCD\tNN", "1··NN"},
		{"Text/CoNLL-U", "1\tCD\tNN", "CD··NN"},
		{"text/plain; charset=windows-1252", "Ã©/NN \xe9/NN", "ÃƒÂ©··NN é··NN"},
		{"text/plain; charset=ISO-8859-2", "\xe8/NN", "č··NN"},
		{"text/plain; charset=utf-8", "caf\xe9/NN", `[line 1: "caf\xe9/NN" is not valid UTF-8]`},
		{"application/x-ndjson", "a/DT", `[line 1: "a/DT" is not a JSON object or array]`},
		{"", "PK\x03\x04\x14\x00\x00\x00\x00\na/DT\n", "[this is a zip archive, such as an Excel workbook or a Word document; unpack it, or save it as CSV or as text]"},
		{"application/octet-stream", "\x93/`` caf\xe9/NN", "“··`` café··NN"},
	} {
		if got := summary(strings.NewReader(c.input), conll.ReadOptions{}.WithContentType(c.contentType)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.contentType, got, c.want)
		}
	}
	for _, format := range conll.InputFormats() {
		if got := (conll.ReadOptions{}).WithContentType(format.ContentType()).Format; got != format {
			t.Errorf("the content type of %s gives %q", format, got)
		}
	}
}

// sentenceOf writes a sentence of n words in each kind of input.
func sentenceOf(n int) map[string]string {
	var columns strings.Builder
	for id := 1; id <= n; id++ {
		fmt.Fprintf(&columns, "%d\ta\t_\t_\tDT\n", id)
	}
	return map[string]string{
		"CoNLL":    columns.String() + "\n",
		"slash":    strings.Repeat("a/DT ", n) + "\n",
		"vertical": strings.Repeat("a\tDT\n", n) + "\n",
		"JSON":     "[" + strings.Repeat(`["a","DT"],`, n-1) + `["a","DT"]]` + "\n",
		"brackets": "( (S " + strings.Repeat("(DT a) ", n) + "))\n",
	}
}

func TestLimits(t *testing.T) {
	for format, short := range sentenceOf(3) {
		for _, c := range []struct {
			words   int
			options conll.ReadOptions
			want    string
		}{
			{4, conll.ReadOptions{MaxWords: 3}, "limit of 3 words"},
			{conll.DefaultMaxWords + 1, conll.ReadOptions{}, "limit of 2000 words"},
			{500, conll.ReadOptions{MaxBytes: 200}, "limit of 200"},
		} {
			input := short + sentenceOf(c.words)[format] + short
			got := strings.Split(summary(iotest.HalfReader(strings.NewReader(input)), c.options), " | ")
			if len(got) != 3 || !strings.Contains(got[1], c.want) || got[2] != "a··DT a··DT a··DT" {
				t.Errorf("%s, %s: got %.300q", format, c.want, got)
			}
			if _, err := conll.ReadRecord([]byte(input), c.options); !errors.Is(err, conll.ErrLimit) {
				t.Errorf("%s, %s: as a record, got %v", format, c.want, err)
			}
		}
	}
	bomb := gzipped(bytes.Repeat([]byte("a/DT\n"), 10000))
	if _, err := conll.ReadRecord(bomb, conll.ReadOptions{MaxBytes: 1000}); !errors.Is(err, conll.ErrLimit) {
		t.Errorf("a record that unpacks past the limit gave %v", err)
	}
}

func TestInputThatBreaksOffGivesNoPartialSentence(t *testing.T) {
	for format, text := range sentenceOf(3) {
		input := io.MultiReader(strings.NewReader(text+text[:len(text)/2]), iotest.ErrReader(errors.New("unplugged")))
		if got := summary(input, conll.ReadOptions{}); strings.Count(got, "·DT") != 3 || !strings.HasSuffix(got, "[unplugged]") {
			t.Errorf("%s: got %s", format, got)
		}
	}
	packed := gzipped([]byte("a/DT\n"))
	if got := summary(bytes.NewReader(packed[:len(packed)-4]), conll.ReadOptions{}); !strings.Contains(got, "gzip data is damaged") {
		t.Errorf("truncated gzip gave %s", got)
	}
}

// A pipeline that waits for each parse must not be kept waiting for more input.
func TestSentenceIsReturnedWithoutReadingAhead(t *testing.T) {
	for format, text := range sentenceOf(3) {
		input := io.MultiReader(strings.NewReader(text), readerFunc(func([]byte) (int, error) {
			t.Errorf("%s: read past the sentence", format)
			return 0, io.EOF
		}))
		if _, err := conll.NewReader(input, conll.ReadOptions{}).Read(); err != nil {
			t.Errorf("%s: %v", format, err)
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
