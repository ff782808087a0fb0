package pipeline

import (
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

type markedSentence struct {
	Text, Plain string
	Start       int
	Words       []struct {
		Form       string
		Start, End int
	}
}

// markedSentences reads JSON output, and holds each sentence to the stretch of the source that it names.
func markedSentences(t *testing.T, source, output string) (all []markedSentence) {
	t.Helper()
	characters := []rune(source)
	for line := range strings.Lines(output) {
		var d struct{ Sentences []markedSentence }
		if err := json.Unmarshal([]byte(line), &d); err != nil {
			t.Fatal(err)
		}
		all = append(all, d.Sentences...)
	}
	for _, s := range all {
		length := len([]rune(s.Text))
		if s.Start+length > len(characters) || string(characters[s.Start:s.Start+length]) != s.Text || s.Plain == s.Text {
			t.Fatalf("%q, as %q, is not at %d in %.200q", s.Text, s.Plain, s.Start, source)
		}
		for _, word := range s.Words {
			if !slices.IsSorted([]int{0, word.Start, word.End, length}) {
				t.Fatalf("%+v is not in %q", word, s.Text)
			}
		}
	}
	return all
}

var anyTag = regexp.MustCompile(`<[^>]*>`)

func TestHTMLGivesTheSentencesOfItsPlainTextWithOffsetsInTheSource(t *testing.T) {
	const sentence, plain = `Ca<i>fé</i> &amp; <a href="/">🌊 bar</a> can&#110;ot. `, "Café & 🌊 bar cannot. "
	const long = 3000 // sentences, which make a paragraph of several passages
	for name, c := range map[string]struct{ source, text string }{
		"blocks":           {"<h1>É</h1>\n<p>" + sentence + sentence + "<li>" + sentence, "É\n\n" + plain + plain + "\n\n" + plain},
		"a long paragraph": {"<p>" + strings.Repeat(sentence, long) + "<p>End", strings.Repeat(plain, long) + "\n\nEnd"},
		"references alone": {strings.Repeat("A&eacute;&#233;b &amp; c. ", long), strings.Repeat("Aééb & c. ", long)},
	} {
		p := textStream("", document.JSON, newTextParser(), newTextParser())
		output := annotateText(t, p, iotest.HalfReader(strings.NewReader(c.source)))
		got := markedSentences(t, c.source, output)
		want := markedSentences(t, c.text, annotateText(t, p, strings.NewReader(c.text)))
		inRecord := markedSentences(t, c.source, annotateTextRecord(t, c.source, p))
		if len(got) != len(want) || fmt.Sprint(inRecord) != fmt.Sprint(got) {
			t.Fatalf("%s: %d sentences, and %d in a record, want %d", name, len(got), len(inRecord), len(want))
		}
		for i, s := range got {
			if s.Plain != want[i].Text && s.Text != want[i].Text {
				t.Fatalf("%s: got %q, want %q", name, s.Plain, want[i].Text)
			}
			for _, word := range s.Words {
				if marked := string([]rune(s.Text)[word.Start:word.End]); html.UnescapeString(anyTag.ReplaceAllString(marked, "")) != word.Form {
					t.Fatalf("%s: the offsets of %q mark %q", name, word.Form, marked)
				}
			}
		}
	}
}

func TestAHeaderOrAnExtensionSettlesTheMarkup(t *testing.T) {
	for _, c := range []struct {
		input Input
		want  conll.Markup
	}{
		{Input{}.WithContentType("text/HTML; charset=utf-8"), conll.MarkupHTML},
		{Input{}.WithContentType("text/plain"), conll.MarkupProse},
		{Input{Markup: conll.MarkupPDF}.WithContentType("text/plain"), conll.MarkupPDF},
		{Input{Markup: conll.MarkupHTML}.WithContentType("text/markdown"), conll.MarkupMarkdown},
		{Input{Markup: conll.MarkupNone}.WithContentType("text/html"), conll.MarkupNone},
		{Input{Fields: []string{"a"}}.WithContentType("text/plain"), conll.MarkupAuto},
		{Input{}.forFile("notes.MD.gz"), conll.MarkupMarkdown},
		{Input{Markup: conll.MarkupPDF}.forFile("report.txt"), conll.MarkupPDF},
		{Input{Fields: []string{"a"}}.forFile("articles.txt"), conll.MarkupAuto},
	} {
		if got := c.input.readOptions().Markup; got != c.want {
			t.Errorf("%+v has the markup %q, want %q", c.input, got, c.want)
		}
	}
}

func TestAPageIsReadInTheEncodingThatItNames(t *testing.T) {
	const page = "<html><meta charset=koi8-r><p>\xcd\xc9\xd2"
	if got := annotateText(t, textStream("", document.JSON, newTextParser()), strings.NewReader(page)); !strings.Contains(got, `"мир"`) {
		t.Errorf("got %s", got)
	}
}

func FuzzOffsetsInMarkup(f *testing.F) {
	f.Add("<p>Ca<i>fé</i> &amp; du.<br><br>&nvlt;. &fjlig; <li>x")
	f.Add("# A\n\n*b* [c](d). \\* `e`&#10;&#10;f\n\n|a|\n|-|\n")
	f.Add("A com-\nmittee and\n\n1\n\fB\n\nmore.")
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ToValidUTF8(source, "?")
		if strings.HasPrefix(source, "\ufeff") || strings.ContainsRune(source, 0) {
			return // An encoding's signature is not counted.
		}
		for _, kind := range conll.Markups() {
			p := textStream(document.Text, document.JSON, newTextParser())
			p.Input.Markup, p.Input.Encoding = kind, "utf-8"
			markedSentences(t, source, annotateText(t, p, strings.NewReader(source)))
		}
	})
}
