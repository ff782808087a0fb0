package conll_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/arcstream/arcstream/conll"
)

// readPassages returns the text of each passage, and each error in its place.
func readPassages(input io.Reader, options conll.ReadOptions) []string {
	var passages []string
	for reader := conll.NewReader(input, options); ; {
		s, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF):
			return passages
		case err != nil:
			passages = append(passages, "error: "+err.Error())
		default:
			passages = append(passages, s.Passage.Text)
		}
	}
}

func TestTextIsReadInPassages(t *testing.T) {
	for _, c := range []struct {
		format conll.Format
		want   []string
	}{
		{conll.Text, []string{"One.\nTwo.\n\n", "Three."}},
		{conll.Text, []string{"\ufeff \nOne.\r\n \u00a0\r\n", "\r\n\tTwo.\r\n\r\n\r\n "}},
		{conll.Text, []string{"One.\rTwo.\r\r", "Three.\r"}},
		{conll.Text, []string{"One.\r\r\nTwo.\r\r\n"}},
		{conll.Text, []string{"# no comment\n\n", "{no JSON}\n"}},
		{conll.Lines, []string{"One\n", "\nTwo é\r\n", "Three\n\n"}},
		{conll.Tokens, []string{"a b\r", "c d"}},
	} {
		text := strings.Join(c.want, "")
		options := conll.ReadOptions{Format: c.format, AllowText: true}
		for _, input := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			got := readPassages(input, options)
			if !slices.Equal(got, c.want) {
				t.Errorf("%s: got %q, want %q", c.format, got, c.want)
			}
		}
	}
}

func TestFaultsInTextNameTheirLine(t *testing.T) {
	for _, c := range []struct {
		text    string
		options conll.ReadOptions
		want    []string // the start of each
	}{
		{" \n\t", conll.ReadOptions{AllowText: true}, nil},
		{"caf\xe9\n\n\xa0\n", conll.ReadOptions{AllowText: true}, []string{"café\n\n\u00a0\n"}},
		{"\nDogs bark.\n", conll.ReadOptions{}, []string{`error: line 2: "Dogs bark." has no part-of-speech tags`}},
		{
			"Well,\ncaf\xe9\n\nNext.", conll.ReadOptions{AllowText: true, Encoding: "utf-8"},
			[]string{`error: line 2: "caf\xe9" is not valid UTF-8`, "Next."},
		},
		{
			"One.\n\n" + strings.Repeat(" ", 150) + "Two.", conll.ReadOptions{AllowText: true, MaxBytes: 100},
			[]string{"One.", "error: line 3: the white space here is longer than the limit of 100 bytes", " "},
		},
	} {
		c.options.Format = conll.Text
		got := readPassages(strings.NewReader(c.text), c.options)
		if !slices.EqualFunc(got, c.want, strings.HasPrefix) {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestOnlyOurOwnContentTypesMeanText(t *testing.T) {
	for contentType, want := range map[string]conll.Format{
		"text/x-text": conll.Text, "text/x-lines; charset=utf-8": conll.Lines, "tokens": conll.Tokens,
		"text/plain": "", "text": "", "application/text": "",
	} {
		got := conll.ReadOptions{}.WithContentType(contentType).Format
		if got != want {
			t.Errorf("%s gives the format %q, want %q", contentType, got, want)
		}
	}
}

func TestAFaultInsideALongParagraphSaysWhatIsLeftOut(t *testing.T) {
	text := strings.Repeat("Owls hunt. ", 4000) + "caf\xe9\n\nNext."
	got := readPassages(strings.NewReader(text), conll.ReadOptions{Format: conll.Text, AllowText: true, Encoding: "utf-8"})
	if len(got) != 3 || !strings.Contains(got[1], "with the last sentences before it") || got[2] != "Next." {
		t.Errorf("got %.300q", got[1:])
	}
}
