package pipeline

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
)

func TestAnnotateGivesOneDocumentWhoseWordsKnowTheirPlace(t *testing.T) {
	// As a file, this would be taken for tagged words.
	const text = " Go/VB é\u200b\u200bnow.\r\n\r\nI cannot. 🌊 du"
	whole, err := New(newTextParser()).Annotate(text)
	if err != nil {
		t.Fatal(err)
	}
	var source string
	for _, raw := range whole.Source {
		source += raw.Text
	}
	var found []string
	for _, s := range whole.Sentences {
		for _, at := range s.Origin.Words {
			found = append(found, string([]rune(text)[s.Origin.Start+at.Start:s.Origin.Start+at.End]))
		}
	}
	want := []string{"Go", "/", "VB", "é", "now", ".", "I", "can", "not", ".", "🌊", "du", "du"}
	if source != text || !slices.Equal(found, want) {
		t.Errorf("the source is %q, and the offsets point at %q", source, found)
	}
}

func TestAnnotateOfNoTextGivesNoSentence(t *testing.T) {
	for _, text := range []string{"", " \n\n"} {
		if whole, err := New(newTextParser()).Annotate(text); err != nil || len(whole.Sentences) > 0 {
			t.Errorf("%q gave %v and the error %v", text, whole, err)
		}
	}
}

func TestAnnotateTakesASentenceALine(t *testing.T) {
	p := New(newTextParser())
	p.Input.Format = document.Lines
	if whole, err := p.Annotate("One. Two\nThree"); err != nil || whole.Sentences[0].Text() != "One. Two" {
		t.Errorf("got %v and the error %v", whole, err)
	}
}

func TestWithoutAnObserverTheFirstFailureIsReturned(t *testing.T) {
	p := New(newTextParser())
	if _, err := p.Annotate("One.\n\nREFUSE this.\n\nThree."); !errors.Is(err, errRefused) {
		t.Errorf("a refused sentence gave the error %v", err)
	}
	if _, err := p.Annotate("caf\xe9"); err == nil || !strings.Contains(err.Error(), "UTF-8") {
		t.Errorf("a text that is not UTF-8 gave the error %v", err)
	}
	if _, err := (&Pipeline{}).Annotate("One."); err == nil {
		t.Error("a pipeline with no parser gave no error")
	}
}

func TestRunEndsWithItsContextAlthoughTheInputIsSilent(t *testing.T) {
	input, typing := io.Pipe()
	defer typing.Close()
	ctx, cancel := context.WithCancel(t.Context())
	source := Source{Open: func() (io.ReadCloser, error) {
		cancel()
		return input, nil
	}}
	if err := New(newTextParser()).Run(ctx, []Source{source}, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}

func TestEachSourceIsNumberedFromOne(t *testing.T) {
	first, second := sourceOf(strings.NewReader("A/DT\nB/DT")), sourceOf(strings.NewReader("C/DT"))
	first.ID, second.ID = "x", "y"
	var output strings.Builder
	if err := New(newTextParser()).Run(t.Context(), []Source{first, second}, &output); err != nil {
		t.Fatal(err)
	}
	for _, id := range []string{"x-1", "x-2", "y-1"} {
		if !strings.Contains(output.String(), "# sent_id = "+id+"\n") {
			t.Errorf("no sentence is %s:\n%s", id, &output)
		}
	}
}

func TestOffsetsGoOnAfterAParagraphThatIsLeftOut(t *testing.T) {
	for name, lost := range map[string]string{
		"badly encoded": "caf\xe9 né", "binary": "a\x00b\x00c\x00é", "refused": "REFUSE é",
	} {
		text := "Één.\n\n" + lost + "\n\nDrie één."
		p := textStream(document.Text, document.JSON, newTextParser())
		p.Input.Encoding = "utf-8"
		got := annotateText(t, p, strings.NewReader(text))
		if strings.Count(got, "\n") != 2 {
			t.Errorf("%s: want the two other paragraphs, got %s", name, got)
		}
		checkOffsets(t, text, got)
	}
}

func TestOffsetsCountCodePointsWhateverTheEncoding(t *testing.T) {
	const text = "Café one.\n\nDéjà two."
	for encoding, input := range map[string]string{
		"windows-1252": "Caf\xe9 one.\n\nD\xe9j\xe0 two.",
		"utf-16le":     strings.Join(strings.Split("Caf? one.\n\nD?j! two.", ""), "\x00") + "\x00",
	} {
		input = strings.NewReplacer("?", "\xe9", "!", "\xe0").Replace(input)
		p := textStream(document.Text, document.JSON, newTextParser())
		p.Input.Encoding = encoding
		got := annotateText(t, p, strings.NewReader(input))
		if !strings.Contains(got, "Déjà") {
			t.Errorf("%s: got %s", encoding, got)
		}
		checkOffsets(t, text, got)
	}
}

func TestAnErrorInAParagraphNamesItsOwnLine(t *testing.T) {
	for text, input := range map[string]Input{
		"One\ntwo\ncaf\xe9\n": {Format: document.Text, Encoding: "utf-8"},
		"\n\nNo tags here\n":  {Format: document.Text, TaggedOnly: true},
	} {
		if err := new(Record).Read([]byte(text), input); err == nil || !strings.HasPrefix(err.Error(), "line 3: ") {
			t.Errorf("%q gave the error %v", text, err)
		}
	}
}
